"""What safety costs: plans under other prices on risk and other limits on it. Start reading at ``command``."""

from vrpi_geo.analysis.frontier.command import frontier
from vrpi_geo.analysis.frontier.result import Frontier

__all__ = ["Frontier", "frontier"]
