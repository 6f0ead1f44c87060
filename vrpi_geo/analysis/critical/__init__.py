"""Which road first: what repairs would gain, and what losing a road would cost. Start reading at ``command``."""

from vrpi_geo.analysis.critical.command import critical, rank
from vrpi_geo.analysis.critical.result import Ranking
from vrpi_geo.analysis.critical.watching import Cancelled

__all__ = ["Cancelled", "Ranking", "critical", "rank"]
