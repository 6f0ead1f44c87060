"""Limits that hold for every plan of an instance."""

from vrpi_geo.solve.bounds.best import best_bound
from vrpi_geo.solve.bounds.bound import Bound
from vrpi_geo.solve.bounds.counting import is_plainly_infeasible, most_deliverable

__all__ = ["Bound", "best_bound", "is_plainly_infeasible", "most_deliverable"]
