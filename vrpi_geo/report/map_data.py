"""A plan's places and trucks as the map's scripts take them. ``assets/types.d.ts`` describes each key."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from vrpi_geo.frame import unwrapped
from vrpi_geo.record.plan import Place, PlanRecord, Site, Trip, by_vehicle
from vrpi_geo.report import chances, colours, findings, tracks
from vrpi_geo.report.packing import pack
from vrpi_geo.report.text import percent, printable

LONGEST_TAG = 12


def place_numbers(plan: PlanRecord) -> dict[str, int]:
    """The index on the page of each place that has a position, by its id."""
    return {place.id: index for index, place in enumerate(_drawn(plan))}


def centre_of(plan: PlanRecord) -> float:
    """A longitude on the map. All others are counted on from it, so that the map has no seam."""
    return next((place.position[0] for place in _drawn(plan) if place.position), 0.0)


def on_map(lonlat: Any, centre: float) -> list[list[float]]:
    """Longitudes and latitudes as the latitudes and longitudes that Leaflet takes."""
    return unwrapped(np.array(lonlat, dtype=float).reshape(-1, 2), centre)[:, ::-1].tolist()


def place_data(plan: PlanRecord, centre: float) -> list[dict[str, Any]]:
    """Each place that has a position."""
    return [_place(place, centre) for place in _drawn(plan)]


def truck_data(trips: Sequence[Trip], number: dict[str, int], centre: float) -> list[dict[str, Any]]:
    """Each truck with its trips. ``number`` is from ``place_numbers``."""
    return [
        {
            "name": findings.truck(day[0]),
            "tag": _tag(day[0]),
            "colour": colours.truck_colour(index),
            "trips": [_trip(trip, number, centre) for trip in day],
        }
        for index, day in enumerate(by_vehicle(trips).values())
    ]


def _drawn(plan: PlanRecord) -> list[Place]:
    return [place for place in (*plan.depots, *plan.sites) if place.position]


def _place(place: Place, centre: float) -> dict[str, Any]:
    data = {"id": place.id, "name": _name(place), "at": on_map(place.position, centre)[0]}
    if not isinstance(place, Site):
        return data | {"status": "depot", "demand": 0, "doubt": None, "handOver": None}
    return data | {
        "status": place.status,
        "demand": place.demand,
        "doubt": chances.doubt(place),
        "handOver": on_map(place.hand_over.position, centre)[0] if place.hand_over else None,
    }


def _name(place: Place) -> str:
    """A bare id beside a marker would be taken for the number of a stop."""
    name = findings.label(place)
    return f"{'Site' if isinstance(place, Site) else 'Depot'} {name}" if name == place.id and name.isdecimal() else name


def _tag(trip: Trip) -> str:
    """A long name keeps its end, where the truck's number is."""
    name = printable(findings.truck(trip))
    return name if len(name) <= LONGEST_TAG else f"{name[: LONGEST_TAG - 4]}…{name[-3:]}"


def _trip(trip: Trip, number: dict[str, int], centre: float) -> dict[str, Any]:
    legs = [(leg, section) for leg, way in enumerate(tracks.ways(trip)) for section in way if section.path]
    points = np.array([point for _, section in legs for point in section.path]).reshape(-1, 2)
    grades = colours.grade(np.array([1 - section.reach for _, section in legs])).tolist()
    return {
        "depot": number.get(trip.depot),
        "stops": [{"place": number.get(stop.site), "backup": stop.backup} for stop in trip.stops],
        "lines": pack(points, np.array([len(section.path) for _, section in legs], dtype=int), centre),
        "sections": [
            [leg, grade, section.road, percent(section.reach)]
            for (leg, section), grade in zip(legs, grades, strict=True)
        ],
    }
