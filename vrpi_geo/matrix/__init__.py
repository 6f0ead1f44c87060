"""Instances given as matrices: reading them, drawing them at random, and finding their legs."""
