"""What lies under the routes of any page: roads and hazards."""

from typing import Any

from vrpi_geo.arrays import Floats
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report.base_roads import base_roads
from vrpi_geo.report.hazard_areas import hazard_areas, hazard_spots


def ground(terrain: Terrain, focus: Floats, centre: float) -> tuple[dict[str, Any], str]:
    """The data that ``assets/ground.js`` and ``spots.js`` draw, and a note for the reader if roads are left out.

    No road is left out near the longitudes and latitudes in ``focus``. ``centre`` is any longitude on the map.
    """
    roads, note = base_roads(terrain, focus, centre)
    risk = terrain.risk
    return {"roads": roads, "hazards": hazard_areas(risk, centre), "spots": hazard_spots(risk, centre)}, note
