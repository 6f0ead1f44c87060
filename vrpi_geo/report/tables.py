"""The manifest and the table of legs."""

from collections.abc import Iterator

import numpy as np

from vrpi_geo.model import Instance
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.report.findings import label, places_by_id
from vrpi_geo.report.spreadsheet import Cell, csv_bytes
from vrpi_geo.report.tracks import main_roads

MANIFEST = (
    *("vehicle", "vehicle_type", "depot", "stop", "site", "name"),
    *("load", "reach", "expected", "arrival_minutes", "lat", "lon", "roads"),
)
LEGS = ("from", "to", "cost", "travel_cost", "minutes", "interdiction")


def manifest_csv(plan: PlanRecord) -> bytes:
    """A row for each stop of each truck."""
    return csv_bytes(MANIFEST, _stops(plan))


def _stops(plan: PlanRecord) -> Iterator[tuple[Cell, ...]]:
    places = places_by_id(plan)
    for trip in plan.routes:
        for number, stop in enumerate(trip.stops, 1):
            place = places[stop.site]
            lon, lat = place.position if plan.unit and place.position else (None, None)
            yield (
                *(trip.vehicle, trip.vehicle_type, label(places[trip.depot]), number, place.id, label(place)),
                *(_rounded(stop.load), _rounded(stop.reach), _rounded(stop.load * stop.reach)),
                None if stop.arrival is None else round(stop.arrival, 1),
                *(lat, lon, " > ".join(main_roads(stop.way))),
            )


def _rounded(value: float) -> float:
    """Four decimals, or four significant digits below 1."""
    return round(value, 4) if value >= 1 else float(f"{value:.4g}")


def legs_csv(instance: Instance) -> bytes:
    """A row for each leg of the complete graph of depots and sites."""
    legs = instance.legs
    ends = legs.ends()
    ids = np.array(instance.ids, dtype=object)
    figures = legs.cost, legs.travel, legs.duration, 1 - legs.survival
    return csv_bytes(LEGS, zip(ids[ends[0]], ids[ends[1]], *figures, strict=True))
