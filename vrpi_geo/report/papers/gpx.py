"""A GPX 1.1 file for each truck: its places as waypoints, and a track for each trip and each detour."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise

import numpy as np
import shapely

from vrpi_geo.arrays import Floats
from vrpi_geo.frame import Frame
from vrpi_geo.record.plan import Place
from vrpi_geo.report import tracks
from vrpi_geo.report.papers.days import Day, Dispatch, Round, name_of
from vrpi_geo.report.papers.itinerary import Itinerary
from vrpi_geo.report.papers.language import plain
from vrpi_geo.report.text import printable

MOST_POINTS = 500
"""Older Garmin devices cut a longer track off."""
OFF_ROAD = 1.0
"""The most metres by which a simplified track differs from the middle of the road."""


def gpx_files(dispatch: Dispatch) -> dict[str, bytes]:
    """The content of each truck's file, by name."""
    return {f"{day.stem}.gpx": "\n".join(_lines(dispatch, day)).encode() for day in dispatch.days}


def _lines(dispatch: Dispatch, day: Day) -> Iterator[str]:
    say, several = dispatch.language.say, len(day.rounds) > 1
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<gpx version="1.1" creator="vrpi-geo" xmlns="http://www.topografix.com/GPX/1/1">'
    yield f"<metadata>{_elements(name=day.name, desc=dispatch.plan.attribution)}</metadata>"
    depot, load = day.rounds[0].depot, dispatch.cargo(dispatch.total([trip.load for trip in day.rounds]))
    yield _waypoint(depot, name_of(depot), say("Depot. Load {load}.", load=load), "Flag, Green")
    for trip in day.rounds:
        yield from _stops(dispatch, trip, f"{trip.number}." if several else "")
    # A device shows only the start of a name, so what tells the tracks apart comes first.
    for trip in day.rounds:
        name = f"{say('Trip')} {trip.number}, {day.name}" if several else day.name
        yield from _tracks(name, "", [tracks.track(way) for way in tracks.ways(trip.trip)])
    for trip in day.rounds:
        itinerary = Itinerary(dispatch, trip)
        for blockage in itinerary.blockages:
            if (detour := blockage.fallback.detour) and detour.path:
                name = f"{trip.number if several else ''}{blockage.letter} {say('Way if blocked')}, {day.name}"
                yield from _tracks(name, " ".join(itinerary.advice(blockage)), [np.array(detour.path)])
    yield "</gpx>\n"


def _stops(dispatch: Dispatch, trip: Round, prefix: str) -> Iterator[str]:
    say = dispatch.language.say
    for call in trip.calls:
        words = [say("Unload {load}.", load=dispatch.cargo(call.load))]
        if call.arrival is not None:
            words.append(say("Arrival: {time}.", time=dispatch.time(call.arrival)))
        words.append(say("Chance of arriving: {chance}.", chance=dispatch.language.chance(call.stop.reach)))
        if call.site and call.site.contact:
            words.append(f"{say('Contact:')} {call.site.contact}")
        yield _waypoint(call.place, f"{prefix}{call.number}. {name_of(call.place)}", " ".join(words), "Flag, Blue")


def _tracks(name: str, words: str, legs: Sequence[Floats]) -> Iterator[str]:
    parts = short_tracks(legs)
    for number, part in enumerate(parts, 1):
        own = f"{number}/{len(parts)} {name}" if len(parts) > 1 else name
        yield f"<trk>{_elements(name=own, desc=words)}<trkseg>"
        yield from (f"<trkpt {_position(lon, lat)}/>" for lon, lat in part.tolist())
        yield "</trkseg></trk>"


def short_tracks(legs: Sequence[Floats]) -> list[Floats]:
    """Lines that follow each other, as few tracks of at most ``MOST_POINTS``. Each starts where the last one ends."""
    line = tracks.joined(legs)
    if len(line) > MOST_POINTS:
        # Each leg is simplified by itself, so that a road to a stop and back is not taken for a wiggle.
        frame = Frame.around(line)
        shapes = [shapely.linestrings(frame.to_xy(leg)) for leg in legs if len(leg) > 1]
        simple = shapely.simplify(shapes, OFF_ROAD, preserve_topology=False)
        line = tracks.joined([frame.to_lonlat(shapely.get_coordinates(simple)).round(7)])
    count = max(1, math.ceil((len(line) - 1) / (MOST_POINTS - 1)))
    ends = np.linspace(0, len(line) - 1, count + 1).round().astype(int)
    return [line[first : last + 1] for first, last in pairwise(ends)]


def _waypoint(place: Place, name: str, words: str, symbol: str) -> str:
    if place.position is None:
        return ""
    return f"<wpt {_position(*place.position)}>{_elements(name=name, cmt=words, desc=words, sym=symbol)}</wpt>"


def _position(lon: float, lat: float) -> str:
    # GPX allows -180 but not 180.
    return f'lat="{lat:.6f}" lon="{-180 if lon > 179.999999 else lon:.6f}"'


def _elements(**texts: str) -> str:
    # Many devices have no glyph for a space that does not break.
    shown = {tag: printable(plain(text)).replace("\u00a0", " ").replace("\u202f", " ") for tag, text in texts.items()}
    return "".join(f"<{tag}>{escape(text, quote=False)}</{tag}>" for tag, text in shown.items() if text)
