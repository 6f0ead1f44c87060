"""Routes as RFC 7946 GeoJSON."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.record.plan import PlanRecord, by_vehicle
from vrpi_geo.report import timeline
from vrpi_geo.report.colours import truck_colour
from vrpi_geo.report.findings import label, load, loads, places_by_id
from vrpi_geo.report.tracks import cut_at_antimeridian, whole_track

Feature = dict[str, Any]
_ROUTE_PROPERTIES = (
    *("vehicle", "vehicle_type", "depot", "stops", "sites", "load", "expected"),
    *("km", "minutes", "travel_cost", "survival", "stroke"),
    *("trip", "departure", "departure_time", "return_time", "risk", "backups", "unit"),
)


def line_geometry(line: Floats) -> dict[str, Any]:
    """A LineString, or a MultiLineString where the line crosses the 180th meridian."""
    parts = [part.tolist() for part in cut_at_antimeridian(line)]
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


def collection_bytes(features: Iterable[Feature]) -> bytes:
    """A FeatureCollection in UTF-8, with a feature on each line."""
    lines = (json.dumps(feature, ensure_ascii=False, allow_nan=False, separators=(",", ":")) for feature in features)
    text = '{"type":"FeatureCollection","features":[\n' + ",\n".join(lines) + "\n]}\n"
    return text.encode(errors="replace")


def route_properties(plan: PlanRecord) -> list[str]:
    """The names of the properties of a route. Each good adds one."""
    return [*_ROUTE_PROPERTIES, *(f"load_{good.name}" for good in plan.goods)]


def route_features(plan: PlanRecord) -> list[Feature]:
    """A feature for each trip, from its depot round its stops and home, with flat properties."""
    places = places_by_id(plan)
    colour = {vehicle: truck_colour(index) for index, vehicle in enumerate(by_vehicle(plan.routes))}
    features = []
    for trip in plan.routes:
        line = whole_track(trip)
        if len(line) < 2:
            # On a matrix, or where the truck need not move, straight lines stand in for roads.
            visited = [trip.depot, *(stop.site for stop in trip.stops), trip.depot]
            line = np.array([places[place].position for place in visited if places[place].position])
        units = loads(trip.stops)
        values = (
            *(trip.vehicle, trip.vehicle_type, label(places[trip.depot]), len(trip.stops)),
            " > ".join(label(places[stop.site]) for stop in trip.stops),
            *(load(trip), sum(stop.load * stop.reach for stop in trip.stops)),
            *(trip.km, trip.duration, trip.travel_cost, trip.survival, colour[trip.vehicle]),
            *(
                trip.trip,
                trip.departure,
                timeline.clock(plan, trip.departure),
                timeline.clock(plan, timeline.returns(trip)),
            ),
            *(trip.risk, sum(stop.backup for stop in trip.stops), plan.load_unit),
            *(units.get(good.name, 0.0) for good in plan.goods),
        )
        geometry = None
        if len(line) > 1:
            geometry = line_geometry(line) if plan.unit else {"type": "LineString", "coordinates": line.tolist()}
        properties = dict(zip(route_properties(plan), values, strict=True))
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return features
