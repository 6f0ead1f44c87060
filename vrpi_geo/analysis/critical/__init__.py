"""Which road first: what repairs would gain, and what losing a road would cost. Start reading at ``command``."""

from vrpi_geo.analysis.critical.command import critical
from vrpi_geo.analysis.critical.result import Ranking

__all__ = ["Ranking", "critical"]
