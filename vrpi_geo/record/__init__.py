"""A plan as it is saved: the content of ``plan.json``."""
