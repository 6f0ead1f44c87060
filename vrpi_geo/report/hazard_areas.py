"""Hazard layers as areas on a page."""

from typing import Any

import numpy as np
import shapely

from vrpi_geo.report import colours
from vrpi_geo.report.packing import pack_shapes, simplified
from vrpi_geo.report.text import percent
from vrpi_geo.risk.road_risk import RoadRisk

MOST_POINTS = 300_000
"""For all layers together."""
LONGEST_SIDE = 5000
"""Metres. A longer side would be drawn visibly off its course, since the page has another projection."""


def hazard_areas(risk: RoadRisk, centre: float) -> list[dict[str, Any]]:
    """Each layer's areas round the roads, in groups of one probability, the lowest first."""
    low, high = risk.network.node_xy.min(axis=0), risk.network.node_xy.max(axis=0)
    margin = max((high - low).max() / 2, 2000)
    groups = []
    for index, layer in enumerate(risk.layers):
        shapes = layer.shapes()
        near = shapely.clip_by_rect(shapes.polygons, *(low - margin), *(high + margin))
        parts, source = shapely.get_parts(simplified(near, MOST_POINTS // len(risk.layers)), return_index=True)
        areas = shapely.area(parts) > 0
        # In normal form holes wind the other way, so that one path can hold many areas, overlapping or not.
        parts, probability = shapely.normalize(parts[areas]), shapes.probability[source[areas]]
        grade = np.where(probability >= 1, colours.CLOSED, colours.grade(probability))
        look = 1000 * grade + np.round(100 * probability)
        unit = "for each km" if any(zone.per_km for zone in risk.zones if zone.layer == index) else "on entering"
        for one in np.unique(look):
            chosen = look == one
            highest = float(probability[chosen].max())
            rings = shapely.segmentize(shapely.get_rings(parts[chosen]), LONGEST_SIDE)
            groups.append(
                {
                    "layer": index,
                    "name": layer.name,
                    "grade": int(grade[chosen][0]),
                    "words": "Closed" if highest >= 1 else f"{percent(highest)} chance of being stopped {unit}",
                    "lines": pack_shapes(rings, risk.network.frame, centre),
                }
            )
    return sorted(groups, key=lambda group: group["grade"])
