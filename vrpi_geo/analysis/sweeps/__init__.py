"""Making many runs on one prepared scenario, in local processes or on a cluster."""
