"""From an instance to a checked solution."""
