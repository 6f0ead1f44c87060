"""The earlier place of ``solve.mip.highs``."""

from vrpi_geo.solve.mip.highs import IN_BURSTS, Result, linear_model, new_model, run, run_pulp

__all__ = ["IN_BURSTS", "Result", "linear_model", "new_model", "run", "run_pulp"]
