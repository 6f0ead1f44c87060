"""The compiled part of the search for service levels. Begin reading at ``step.py``."""
