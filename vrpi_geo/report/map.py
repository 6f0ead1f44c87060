"""The map of a plan."""

from collections.abc import Sequence
from typing import Any

import folium
import numpy as np

from vrpi_geo.errors import InputError
from vrpi_geo.frame import unwrapped
from vrpi_geo.record.plan import Place, PlanRecord, Site, Trip
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report import colours, findings, tracks
from vrpi_geo.report.gpx import gpx_names
from vrpi_geo.report.ground import ground
from vrpi_geo.report.markup import asset, render
from vrpi_geo.report.packing import pack
from vrpi_geo.report.page import offline_map
from vrpi_geo.report.text import percent

SCRIPTS = "lanes.js", "routes.js", "places.js", "labels.js", "print.js", "plan.js"
STYLES = "panel.css", "places.css", "print.css"


def build_map(plan: PlanRecord, terrain: Terrain | None, tiles: str | None = None) -> folium.Map:
    """The plan as a folium map that works offline. Without a terrain it has no roads or hazards under the routes."""
    if plan.unit is None:
        raise InputError("A plan for a matrix instance has no map. Writing its folder gives a plot of its routes.")
    places, number, centre = place_data(plan)
    data: dict[str, Any] = {
        "places": places,
        "routes": route_data(plan.routes, number, centre),
        "blind": route_data(plan.risk_blind.routes if plan.risk_blind else [], number, centre),
    }
    note = ""
    if terrain is not None:
        focus = np.concatenate([terrain.places.lonlat, *map(tracks.whole_track, plan.routes)])
        under, note = ground(terrain, focus, centre)
        data |= under
    body = render(
        asset("plan.html"),
        plan=plan,
        tracks=tracks,
        tiles=tiles,
        places=findings.places_by_id(plan),
        number=number,
        visits=_visits(plan),
        gpx_names=gpx_names(plan.routes),
        risk=terrain.risk if terrain else None,
        note=note,
    )
    scripts, styles = [*map(asset, SCRIPTS)], [*map(asset, STYLES)]
    heading = findings.title(plan)
    return offline_map(heading, body, data, scripts=scripts, styles=styles, attribution=plan.attribution, tiles=tiles)


def place_data(plan: PlanRecord) -> tuple[list[dict[str, Any]], dict[str, int], float]:
    """Places as ``assets/places.js`` draws them, the index of each by its id, and a longitude on the map."""
    places = [place for place in (*plan.depots, *plan.sites) if place.position]
    positions = np.array([place.position for place in places]).reshape(-1, 2)
    centre = float(positions[0, 0]) if places else 0.0
    drawn = [_place(place, at) for place, at in zip(places, unwrapped(positions, centre).tolist(), strict=True)]
    return drawn, {place.id: index for index, place in enumerate(places)}, centre


def route_data(trips: Sequence[Trip], number: dict[str, int], centre: float) -> list[dict[str, Any]]:
    """Routes as ``assets/routes.js`` draws them. ``number`` gives each place's index on the page, by its id."""
    routes = []
    for index, trip in enumerate(trips):
        legs = [(leg, section) for leg, way in enumerate(tracks.ways(trip)) for section in way if section.path]
        points = np.array([point for _, section in legs for point in section.path]).reshape(-1, 2)
        grades = colours.grade(np.array([1 - section.reach for _, section in legs])).tolist()
        routes.append(
            {
                "name": findings.truck(trip),
                "colour": colours.truck_colour(index),
                "depot": number.get(trip.depot),
                "stops": [number.get(stop.site) for stop in trip.stops],
                "lines": pack(points, np.array([len(section.path) for _, section in legs], dtype=int), centre),
                "sections": [
                    [leg, grade, section.road, percent(section.reach)]
                    for (leg, section), grade in zip(legs, grades, strict=True)
                ],
            }
        )
    return routes


def _place(place: Place, lonlat: list[float]) -> dict[str, Any]:
    return {
        "name": _map_name(place),
        "at": lonlat[::-1],
        "status": getattr(place, "status", "depot"),
        "demand": getattr(place, "demand", 0),
    }


def _visits(plan: PlanRecord) -> dict[str, list[tuple[int, int]]]:
    """For each site's id: the index of each route that stops there, and of that stop."""
    visits: dict[str, list[tuple[int, int]]] = {}
    for route, trip in enumerate(plan.routes):
        for index, stop in enumerate(trip.stops):
            visits.setdefault(stop.site, []).append((route, index))
    return visits


def _map_name(place: Place) -> str:
    """A bare id beside a marker would be taken for the number of a stop."""
    name = findings.label(place)
    return f"{'Site' if isinstance(place, Site) else 'Depot'} {name}" if name == place.id and name.isdecimal() else name
