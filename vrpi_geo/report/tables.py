"""The manifest and the table of legs."""

from collections.abc import Iterator

import numpy as np

from vrpi_geo.model import Instance
from vrpi_geo.record.plan import PlanRecord, Site
from vrpi_geo.report import timeline
from vrpi_geo.report.chances import completed
from vrpi_geo.report.findings import label, places_by_id
from vrpi_geo.report.spreadsheet import Cell, csv_bytes
from vrpi_geo.report.tracks import main_roads

MANIFEST = (
    *("vehicle", "vehicle_type", "depot", "stop", "site", "name"),
    *("load", "reach", "expected", "arrival_minutes", "lat", "lon", "roads"),
    *("trip", "departure_time", "start_time", "start_minutes", "unit", "backup", "contact"),
    *("site_chance", "site_chance_of_nothing"),
)
LEGS = ("from", "to", "cost", "travel_cost", "minutes", "interdiction")


def manifest_csv(plan: PlanRecord) -> bytes:
    """A row for each stop of each trip. Each good adds two columns."""
    goods = (f"{key}_{good.name}" for good in plan.goods for key in ("load", "unit"))
    return csv_bytes((*MANIFEST, *goods), _stops(completed(plan)))


def _stops(plan: PlanRecord) -> Iterator[tuple[Cell, ...]]:
    places = places_by_id(plan)
    for trip in plan.routes:
        for number, stop in enumerate(trip.stops, 1):
            place = places[stop.site]
            lon, lat = place.position if plan.unit and place.position else (None, None)
            start = timeline.unloads(trip, stop)
            site = place if isinstance(place, Site) else None
            yield (
                *(trip.vehicle, trip.vehicle_type, label(places[trip.depot]), number, place.id, label(place)),
                *(_rounded(stop.load), _rounded(stop.reach), _rounded(stop.load * stop.reach)),
                None if stop.arrival is None else round(stop.arrival, 1),
                *(lat, lon, " > ".join(main_roads(stop.way))),
                *(trip.trip, timeline.clock(plan, trip.departure), timeline.clock(plan, start)),
                *(None if start is None else round(start, 1), plan.load_unit, "yes" if stop.backup else "no"),
                *((site.contact, _rounded(site.chance), _rounded(site.chance_of_nothing)) if site else (None,) * 3),
                *(cell for good in plan.goods for cell in (_rounded(stop.loads.get(good.name, 0.0)), good.unit)),
            )


def _rounded(value: float | None) -> float | None:
    """Four decimals, or four significant digits below 1."""
    if value is None:
        return None
    return round(value, 4) if value >= 1 else float(f"{value:.4g}")


def legs_csv(instance: Instance) -> bytes:
    """A row for each leg of the complete graph of depots and sites."""
    legs = instance.legs
    ends = legs.ends()
    ids = np.array(instance.ids, dtype=object)
    figures = legs.cost, legs.travel, legs.duration, 1 - legs.survival
    return csv_bytes(LEGS, zip(ids[ends[0]], ids[ends[1]], *figures, strict=True))
