"""What lies under the routes of an exported page: roads and hazards."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from vrpi_geo.record.plan import Trip
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report.hazard_areas import hazard_data
from vrpi_geo.report.road_drawing import RoadDrawing
from vrpi_geo.report.tracks import whole_track


def ground(terrain: Terrain, trips: Iterable[Trip], centre: float) -> tuple[dict[str, Any], str]:
    """The data that ``assets/exported.js`` draws, and a note for the reader if roads are left out.

    No road is left out near the trips or the places. ``centre`` is any longitude on the map.
    """
    risk = terrain.risk
    focus = np.concatenate([terrain.places.lonlat, *map(whole_track, trips)])
    roads = RoadDrawing(risk.network, focus, centre, risk.closed)
    data = {"geometry": roads.geometry(), "colours": roads.colours(terrain), "hazards": hazard_data(risk, centre)}
    return data, roads.note
