"""Proving a plan optimal, or that there is none."""

from vrpi_geo.solve.exact.proof import solve_exact, unsupported

__all__ = ["solve_exact", "unsupported"]
