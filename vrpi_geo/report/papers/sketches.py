"""The map of a trip, and the closer map of each detour."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import groupby

import numpy as np
import shapely
from markupsafe import Markup
from scipy.spatial import KDTree

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.frame import EARTH, unwrapped
from vrpi_geo.record.directions import UNITS_PER_DEGREE, Detour, RoadLines
from vrpi_geo.report import tracks
from vrpi_geo.report.papers.drawing import Drawing, along, at
from vrpi_geo.report.papers.itinerary import Blockage, Itinerary
from vrpi_geo.report.papers.language import plain
from vrpi_geo.roads import ragged

MOST_SEGMENTS = {"trip": 4500, "detour": 700}
"""Of other roads on each kind of map."""
MOST_NAMES = {"trip": 14, "detour": 5}
_PRINTED_WIDTH = 190
"""Millimetres."""


class Backdrop:
    """The roads round a plan's routes, as straight segments."""

    def __init__(self, groups: Sequence[RoadLines]) -> None:
        self._groups = groups
        moves = (np.array(group.moves, dtype=float).reshape(-1, 2) for group in groups)
        self._points = np.concatenate([np.zeros((0, 2)), *(own.cumsum(axis=0) / UNITS_PER_DEGREE for own in moves)])
        sizes = np.array([size for group in groups for size in group.sizes], dtype=np.int64)
        self._offsets = ragged.offsets_of(sizes)
        self._first = ragged.segment_starts(self._offsets)
        self._line = ragged.owners(self._offsets)[self._first]
        self._group = np.repeat(np.arange(len(groups)), [len(group.sizes) for group in groups])
        looks = np.array([3 if group.closed else group.rank or bool(group.name) for group in groups], dtype=np.int64)
        self._look = looks[self._group[self._line]]

    def draw(self, drawing: Drawing, route: Floats, most: int) -> dict[str, list[Floats]]:
        """Draw the roads nearest to a route, and return the lines of the named ones, the largest roads first."""
        xy = drawing.project(self._points)
        start, end = xy.take(self._first, axis=0), xy.take(self._first + 1, axis=0)
        low, high = np.minimum(start, end), np.maximum(start, end)
        shown = np.flatnonzero(
            (high[:, 0] >= 0) & (high[:, 1] >= 0) & (low[:, 0] <= drawing.size[0]) & (low[:, 1] <= drawing.size[1])
        )
        in_view = shown
        if len(shown) > most:
            far = KDTree(along(route, 10)).query((start[shown] + end[shown]) / 2, eps=0.3)[0]
            far /= np.array([1, 8, 40, 8])[self._look[shown]]
            shown = np.sort(shown[np.argpartition(far, most)[:most]])
        for look, name in enumerate(("road", "road main", "road trunk", "closed")):
            own = shown[self._look[shown] == look]
            drawing.segments(name, start[own], end[own])
        named, lengths = defaultdict(list), np.bincount(self._line[shown], np.hypot(*(end[shown] - start[shown]).T))
        is_whole = np.bincount(self._line[shown]) == np.bincount(self._line[in_view])[: len(lengths)]
        worth = np.flatnonzero((lengths > 40) & is_whole)
        for line in sorted(
            worth.tolist(), key=lambda line: -lengths[line] * (1 + self._groups[int(self._group[line])].rank)
        ):
            if name := self._groups[self._group[line]].name:
                named[name].append(xy[self._offsets[line] : self._offsets[line + 1]])
        return named


class Sketches:
    """The maps of one trip."""

    def __init__(self, itinerary: Itinerary, backdrop: Backdrop, detail: float = 1.0) -> None:
        """``detail`` is the share of ``MOST_SEGMENTS`` that may be drawn."""
        self._detail = detail
        self._itinerary, self._backdrop, self._round = itinerary, backdrop, itinerary.trip
        self._ways = tracks.ways(self._round.trip)
        self._legs = [tracks.track(way) for way in self._ways]
        self._track = tracks.joined(self._legs)
        self._km = _km_along(self._track)

    def trip(self, room: float) -> Markup:
        """The whole trip, at most ``room`` mm high on paper if that is enough. Empty where nothing has a position."""
        places = [self._round.depot, *(call.place for call in self._round.calls)]
        points = np.vstack([self._track, *(place.position for place in places if place.position)])
        if not len(points):
            return Markup()
        low, high = 420, 760
        fits = round(room * 1000 / _PRINTED_WIDTH)
        return self._drawn(
            Drawing(points, 1000, (low, min(fits, high) if fits >= low else high), 500),
            "trip",
            self._itinerary.blockages,
        )

    def detour(self, blockage: Blockage) -> Markup:
        """From the junction to where the detour joins the route. Empty where it has no part of its own."""
        detour = blockage.fallback.detour
        if detour is None or len(own := _own_part(detour)) < 2:
            return Markup()
        points = np.vstack([own, *(hazard.position for hazard in blockage.hazards)])
        return self._drawn(Drawing(points, 700, (400, 560), 300), "detour", [blockage])

    def _drawn(self, drawing: Drawing, kind: str, blockages: Sequence[Blockage]) -> Markup:
        language, route = self._itinerary.language, drawing.project(self._track)
        metres = drawing.scale_bar()
        detours = [drawing.project(_own_part(one.fallback.detour)) for one in blockages if one.fallback.detour]
        near = np.vstack([*detours, drawing.size / 2]) if kind == "detour" or not len(route) else route
        named = self._backdrop.draw(drawing, near, round(MOST_SEGMENTS[kind] * self._detail))
        hazards = [hazard for told in self._round.trip.directions for hazard in told.hazards]
        for hazard in hazards if len(route) else ():
            drawing.line("hatch", _simple(_between(route, self._km, hazard.km, hazard.km + hazard.length)))
        *out, home = (_simple(drawing.project(leg)) for leg in self._legs)
        planned, round_it = (
            [("route", [home]), ("core", [home]), ("route", out)],
            [("halo", detours), ("detour", detours)],
        )
        # Where both use one road, each map shows the way that it is about.
        for look, lines in planned + round_it if kind == "detour" else round_it + planned:
            for line in lines:
                drawing.line(look, line)
        for line in (route, *detours):
            drawing.keep_clear(line)
        self._mark(drawing, kind, blockages, route)
        own, written = self._own_roads(drawing), 0
        for number, (name, lines) in enumerate(list((own | named | own).items())[:40]):
            if written < MOST_NAMES[kind]:
                is_main = number < min(len(own), MOST_NAMES[kind] // 2)
                written += drawing.label(name, lines[:3]) or (is_main and drawing.callout(name, lines[0]))
        for line in detours if kind == "detour" else (*out, home):
            drawing.arrows(line)
        return Markup(drawing.svg(language.say("Map"), plain(language.distance(metres / 1000)), language.say("N")))

    def _mark(self, drawing: Drawing, kind: str, blockages: Sequence[Blockage], route: Floats) -> None:
        trip = self._round
        places = [("depot", trip.depot, ""), *(("stop", call.place, str(call.number)) for call in trip.calls)]
        for look, place, text in places:
            if place.position:
                drawing.marker(look, drawing.project([place.position])[0], text)
        for blockage in blockages:
            if kind == "detour":
                drawing.marker("junction", drawing.project([blockage.fallback.position])[0], "", np.array([-1, -1]))
            drawing.marker("hazard", drawing.project([blockage.hazards[0].position])[0], blockage.letter, np.ones(2))
        closures = {one.position for told in trip.trip.directions for one in told.closures}
        for point in drawing.project(sorted(closures)) if len(route) else ():
            # The cross stands well off the route, on the side of the closure, so that it cannot seem to be on it.
            nearest = shapely.get_coordinates(shapely.shortest_line(shapely.linestrings(route), shapely.points(point)))
            drawing.marker("closure", point, beside=point - nearest[0], tie=False)

    @cached_property
    def _named_runs(self) -> tuple[list[str], Floats, Ints]:
        """The trip's stretches that have one name, the longest first: their names, points and offsets."""
        runs = [(road, list(run)) for way in self._ways for road, run in groupby(way, lambda one: one.road) if road]
        runs.sort(key=lambda run: -sum(section.km for section in run[1]))
        lines = [[point for section in run for point in section.path] for _, run in runs]
        points = np.array([point for line in lines for point in line]).reshape(-1, 2)
        return [road for road, _ in runs], points, ragged.offsets_of(np.array([len(line) for line in lines]))

    def _own_roads(self, drawing: Drawing) -> dict[str, list[Floats]]:
        """The lines of the named roads that the trip drives on this map, the longest first."""
        names, points, offsets = self._named_runs
        xy, lines = drawing.project(points), defaultdict(list)
        for run in np.unique(ragged.owners(offsets)[drawing.shows(xy)]).tolist():
            lines[names[run]].append(xy[offsets[run] : offsets[run + 1]])
        return dict(list(lines.items())[:16])


def _own_part(detour: Detour) -> Floats:
    """Its line up to the planned route."""
    line = np.array(detour.path).reshape(-1, 2)
    if detour.joins_after is None or not len(line):
        return line
    line = unwrapped(line, line[0, 0])
    return _between(line, _km_along(line), 0, detour.joins_after) if detour.joins_after else line[:0]


def _km_along(lonlat: Floats) -> Floats:
    return np.append(0, np.cumsum(EARTH.line_lengths(*lonlat.T) if len(lonlat) > 1 else [])) / 1000


def _between(line: Floats, km: Floats, start: float, end: float) -> Floats:
    return at(line, km, np.concatenate([[start], km[(km > start) & (km < end)], [end]]))


def _simple(xy: Floats) -> Floats:
    if len(xy) < 3:
        return xy
    return shapely.get_coordinates(shapely.simplify(shapely.linestrings(xy), 0.6, preserve_topology=False))
