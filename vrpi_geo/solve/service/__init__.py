"""Planning for service levels.

A site's chance depends on every zone that its trucks pass before they reach it, so it is no sum over stops, and one
route changes what another is worth. The ordinary search therefore only routes the main loads, as a start. Ruin and
recreate (``kernels``) then chooses loads, backups and legs against the exact chances.
"""

from vrpi_geo.solve.service.reasons import reasons
from vrpi_geo.solve.service.search import plan_for_service

__all__ = ["plan_for_service", "reasons"]
