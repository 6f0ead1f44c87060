"""Bytes to tables and geometries: encodings, separators, spellings of numbers and coordinates, and CRS."""
