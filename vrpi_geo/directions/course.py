"""A path along the roads as a driver sees it: distances, bearings and the roads that branch off."""

import math
from bisect import bisect_right
from functools import cache, cached_property

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.frame import EARTH
from vrpi_geo.roads import ragged
from vrpi_geo.roads.network import RoadNetwork

SIGHT = 20.0
"""Metres of road before and after a junction from which its angles are judged."""
_NO_LENGTH = 0.01
"""Metres. A shorter edge, such as the ramp of a ferry, has no direction."""


def bearing(start: Floats | tuple[float, float], end: Floats | tuple[float, float]) -> float:
    """Degrees clockwise from the frame's north."""
    return math.degrees(math.atan2(end[0] - start[0], end[1] - start[1]))


def angle_between(before: float, after: float) -> float:
    """The turn from one bearing to another in degrees, from -180 to 180. Left is negative."""
    return (after - before + 180) % 360 - 180


class Junctions:
    """The roads at each node of a network, also those that a truck may not take."""

    def __init__(self, network: RoadNetwork) -> None:
        self.network = network
        self.tail, self.head = network.arc_tail, network.arc_head
        self.degree = np.bincount(self.tail, minlength=len(network.node_xy))
        self._arcs, self._start = np.argsort(self.tail, kind="stable"), ragged.offsets_of(self.degree)
        # Many trips pass the same junctions.
        self.leaving, self.bearing = cache(self._leaving), cache(self._bearing)

    def _leaving(self, node: int) -> list[int]:
        """The arcs that start at a node and have a direction."""
        arcs = self._arcs[self._start[node] : self._start[node + 1]].tolist()
        return [arc for arc in arcs if self.network.length[arc // 2] > _NO_LENGTH]

    def is_wrong_way(self, arc: int) -> bool:
        return bool(arc % 2 and self.network.oneway[arc // 2])

    def name(self, arc: int) -> str:
        return self.network.names[self.network.name[arc // 2]]

    def _bearing(self, arc: int) -> float:
        """The direction in which an arc leaves its node."""
        offsets = self.network.offsets
        points = self.network.points[offsets[arc // 2] : offsets[arc // 2 + 1]].tolist()
        (x, y), *rest = points[::-1] if arc % 2 else points
        first, left = (x, y), SIGHT
        for next_x, next_y in rest:
            metres = math.hypot(next_x - x, next_y - y)
            share = min(1.0, left / metres) if metres else 1.0
            x, y, left = x + share * (next_x - x), y + share * (next_y - y), left - metres
            if left <= 0:
                break
        return math.degrees(math.atan2(x - first[0], y - first[1]))


class Course:
    """A path of at least one arc. Its *joints* are its nodes: joint ``i`` is where arc ``i`` starts."""

    def __init__(self, junctions: Junctions, arcs: Ints, start_km: float = 0.0) -> None:
        network = junctions.network
        low, high, back = network.offsets[arcs // 2], network.offsets[arcs // 2 + 1] - 1, arcs % 2 == 1
        vertices, offsets = ragged.spans(np.where(back, high, low), np.where(back, low, high))
        self.junctions, self.arcs, self.xy = junctions, arcs, network.points[vertices]
        self._along = ragged.distances_along(self.xy, offsets)
        self.metres: Floats = self._along[np.append(offsets[:-1], -1)]
        """Of each joint, in the flat frame. They serve for geometry."""
        self.km: Floats = start_km + np.append(0, np.cumsum(network.length[arcs // 2])) / 1000
        """Of each joint, on the ellipsoid. They are the ones that a driver is told."""
        self.nodes: Ints = np.append(junctions.tail[arcs], junctions.head[arcs[-1]])

    @cached_property
    def _vertices(self) -> tuple[list[float], list[list[float]]]:
        """As lists, which are many times quicker than arrays for one point at a time."""
        return self._along.tolist(), self.xy.tolist()

    def point(self, metres: float) -> tuple[float, float]:
        """The point so far along, in the frame."""
        along, xy = self._vertices
        after = min(max(bisect_right(along, metres), 1), len(along) - 1)
        length, (x, y), (next_x, next_y) = along[after] - along[after - 1], xy[after - 1], xy[after]
        share = min(max((metres - along[after - 1]) / length, 0.0), 1.0) if length else 0.0
        return x + share * (next_x - x), y + share * (next_y - y)

    def bearing(self, start: float, end: float) -> float:
        """From the point at ``start`` metres to that at ``end``, in the frame."""
        return bearing(self.point(float(start)), self.point(float(end)))

    def compass(self, start: float, end: float) -> int:
        """The same in whole degrees from true north."""
        return round(self.bearing(start, end) + self._north) % 360

    @cached_property
    def _north(self) -> float:
        """The true bearing of the frame's north. It changes by about a degree in 100 km, so one serves a whole path."""
        lonlat = self.junctions.network.frame.to_lonlat(self.xy[len(self.xy) // 2] + np.array([[0, 0], [0, 100]]))
        return EARTH.inv(*lonlat[0], *lonlat[1])[0]


def position(network: RoadNetwork, xy: Floats) -> tuple[float, float]:
    """A point of the frame as longitude and latitude, to about a decimetre."""
    lon, lat = network.frame.to_lonlat(xy[None]).round(6)[0].tolist()
    return lon, lat
