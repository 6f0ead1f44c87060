"""Limits that hold for every plan of an instance."""

from vrpi_geo.solve.bounds.best import best_bound
from vrpi_geo.solve.bounds.quick import most_deliverable

__all__ = ["best_bound", "most_deliverable"]
