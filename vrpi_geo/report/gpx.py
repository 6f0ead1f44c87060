"""A GPX 1.1 track with waypoints for each truck."""

import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape

from vrpi_geo.record.plan import Place, PlanRecord, Trip
from vrpi_geo.report.findings import label, load, places_by_id, truck
from vrpi_geo.report.text import amount, duration, percent, printable
from vrpi_geo.report.tracks import whole_track


def gpx_names(trips: Sequence[Trip]) -> list[str]:
    """Each truck's file name: by its own number where all trucks are numbered, else by its place in the plan."""
    numbers = [trip.vehicle for trip in trips]
    if len(set(numbers)) < len(numbers) or not all(re.fullmatch("[1-9][0-9]{0,5}", number) for number in numbers):
        numbers = [str(place + 1) for place in range(len(trips))]
    return [f"truck-{number}.gpx" for number in numbers]


def gpx_files(plan: PlanRecord) -> dict[str, bytes]:
    """The content of each truck's file, by name."""
    places = places_by_id(plan)
    texts = ("\n".join(_lines(trip, places, plan.attribution)) for trip in plan.routes)
    return {name: text.encode() for name, text in zip(gpx_names(plan.routes), texts, strict=True)}


def _lines(trip: Trip, places: Mapping[str, Place], attribution: str) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<gpx version="1.1" creator="vrpi-geo" xmlns="http://www.topografix.com/GPX/1/1">'
    yield f"<metadata>{_elements(name=truck(trip), desc=attribution)}</metadata>"
    depot = places[trip.depot]
    yield _waypoint(depot, label(depot), f"Depot. Load {amount(load(trip))}.", "Flag, Green")
    for number, stop in enumerate(trip.stops, 1):
        words = f"Unload {amount(stop.load)}. Chance of getting here: {percent(stop.reach)}."
        if stop.arrival is not None:
            words += f" {duration(stop.arrival)} after leaving."
        yield _waypoint(places[stop.site], f"{number}. {label(places[stop.site])}", words, "Flag, Blue")
    yield f"<trk>{_elements(name=truck(trip))}<trkseg>"
    yield from (f"<trkpt {_position(lon, lat)}/>" for lon, lat in whole_track(trip).tolist())
    yield "</trkseg></trk></gpx>\n"


def _waypoint(place: Place, name: str, words: str, symbol: str) -> str:
    if place.position is None:
        return ""
    return f"<wpt {_position(*place.position)}>{_elements(name=name, cmt=words, desc=words, sym=symbol)}</wpt>"


def _position(lon: float, lat: float) -> str:
    # GPX allows -180 but not 180.
    return f'lat="{lat:.6f}" lon="{-180 if lon > 179.999999 else lon:.6f}"'


def _elements(**texts: str) -> str:
    return "".join(f"<{tag}>{escape(printable(text), quote=False)}</{tag}>" for tag, text in texts.items() if text)
