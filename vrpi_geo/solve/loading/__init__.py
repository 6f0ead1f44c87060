"""Loads for routes that are already chosen."""
