"""What could go wrong: a plan played over many periods. Start reading at ``command``."""

from vrpi_geo.analysis.simulation.command import simulate
from vrpi_geo.analysis.simulation.result import Simulation

__all__ = ["Simulation", "simulate"]
