"""Hazard layers to a hazard for each arc, and the zones that it comes from."""
