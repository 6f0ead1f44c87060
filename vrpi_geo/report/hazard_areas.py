"""Hazard layers as areas and signs on a page."""

from typing import Any

import numpy as np
import shapely

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.frame import unwrapped
from vrpi_geo.report import colours
from vrpi_geo.report.packing import pack_shapes, simplified
from vrpi_geo.report.text import percent
from vrpi_geo.risk.road_risk import RoadRisk

MOST_POINTS = 300_000
"""For all layers together."""
MOST_SPOTS = 60
"""A layer with more zones gets no signs, since they would hide the map."""
LONGEST_SIDE = 5000
"""Metres. A longer side would be drawn visibly off its course, since the page has another projection."""


def hazard_data(risk: RoadRisk, centre: float) -> dict[str, Any]:
    """What ``assets/hazards.js`` draws. ``centre`` is the longitude that the roads were drawn with."""
    return {"areas": _areas(risk, centre), "spots": _spots(risk, centre)}


def _areas(risk: RoadRisk, centre: float) -> list[dict[str, Any]]:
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
        grade = _grade(probability)
        look = 1000 * grade + np.round(100 * probability)
        per_km = any(zone.per_km for zone in risk.zones if zone.layer == index)
        for one in np.unique(look):
            chosen = look == one
            rings = shapely.segmentize(shapely.get_rings(parts[chosen]), LONGEST_SIDE)
            groups.append(
                {
                    "layer": index,
                    "name": layer.name,
                    "grade": int(grade[chosen][0]),
                    "words": _words(float(probability[chosen].max()), per_km),
                    "lines": pack_shapes(rings, risk.network.frame, centre),
                }
            )
    return sorted(groups, key=lambda group: group["grade"])


def _spots(risk: RoadRisk, centre: float) -> list[dict[str, Any]]:
    """Each zone as a point on a road, with the metres of road in it, the lowest probability first."""
    spots = []
    for index, layer in enumerate(risk.layers):
        zones = [(number, zone) for number, zone in enumerate(risk.zones) if zone.layer == index]
        if len(zones) > MOST_SPOTS:
            continue
        metres = np.bincount(layer.edge_zone + 1, risk.network.length, len(risk.zones) + 1)[1:]
        spots += [
            {
                "layer": index,
                "name": zone.name,
                "grade": int(_grade(np.array(zone.probability))),
                "words": _words(zone.probability, zone.per_km),
                "at": unwrapped(np.array([[zone.lon, zone.lat]]), centre)[0, ::-1].tolist(),
                "metres": round(metres[number]),
            }
            for number, zone in zones
        ]
    return sorted(spots, key=lambda spot: spot["grade"])


def _grade(probability: Floats) -> Ints:
    return np.where(probability >= 1, colours.CLOSED, colours.grade(probability))


def _words(probability: float, per_km: bool) -> str:
    if probability >= 1:
        return "Closed"
    return f"{percent(probability)} chance of being stopped {'for each km' if per_km else 'on entering'}"
