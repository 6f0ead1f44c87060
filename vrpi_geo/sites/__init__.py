"""A table to depots and sites."""
