"""Finding the edges of a network near given points."""

import numpy as np
import shapely

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.roads import ragged
from vrpi_geo.roads.network import RoadNetwork

FAN = 16
"""The number of boxes that one box of the level above holds."""
_POINTS_AT_ONCE = 1000
_FAR = 1e9
"""Metres. The far side of the Earth lies at infinity in a frame, and is taken to be this far away."""


class EdgeIndex:
    """A tree of boxes in arrays. shapely's needs a shape for each edge, which takes more memory than the network."""

    def __init__(self, network: RoadNetwork, among: Bools | None = None) -> None:
        """``among`` marks the edges to search, of which there must be one at least. The default is all."""
        self._network = network
        edges = np.arange(len(network.tail)) if among is None else np.flatnonzero(among)
        self._edges = edges = edges[_tiled(network.node_xy[network.tail[edges]])]
        low, high = (end.reduceat(network.points, network.offsets[:-1])[edges] for end in (np.minimum, np.maximum))
        self._levels = [(low, high)]
        while len(low) > 1:
            firsts = np.arange(0, len(low), FAN)
            low, high = np.minimum.reduceat(low, firsts), np.maximum.reduceat(high, firsts)
            self._levels.append((low, high))

    def within(self, xy: Floats, metres: float) -> tuple[Ints, Ints, Floats]:
        """The pairs of a point and an edge that are at most so far apart, by point and edge, with their distances."""
        point, edge, apart = self._candidates(xy, metres)
        near = apart <= metres
        return point[near], edge[near], apart[near]

    def nearest(self, xy: Floats) -> Ints:
        """The nearest edge to each point. Of several that are equally near, it is the first."""
        point, edge, apart = self._candidates(xy, None)
        return np.asarray(edge[np.lexsort((apart, point))[np.searchsorted(point, np.arange(len(xy)))]])

    def _candidates(self, xy: Floats, metres: float | None) -> tuple[Ints, Ints, Floats]:
        xy, found = on_the_plane(xy), []
        for own in np.array_split(np.arange(len(xy)), 1 + len(xy) // _POINTS_AT_ONCE):
            point, edge = self._descend(xy[own], metres)
            order = np.lexsort((edge, point))
            point, edge = own[point[order]], edge[order]
            found.append((point, edge, shapely.distance(self._network.lines_of(edge), shapely.points(xy[point]))))
        point, edge, apart = map(np.concatenate, zip(*found, strict=True))
        return point, edge, apart

    def _descend(self, xy: Floats, metres: float | None) -> tuple[Ints, Ints]:
        """The pairs of a point and an edge whose box is within ``metres``, or else no further than some node."""
        network, limits = self._network, np.full(len(xy), np.inf if metres is None else metres)
        point: Ints = np.arange(len(xy))
        box: Ints = np.zeros(len(xy), np.int64)
        for level, (low, high) in reversed(list(enumerate(self._levels))):
            box, offsets = ragged.spans(box * FAN, np.minimum(box * FAN + FAN, len(low)) - 1)
            point = np.repeat(point, np.diff(offsets))
            at = xy[point]
            if metres is None:
                inside = network.node_xy[network.tail[self._edges[box * FAN**level]]]
                np.minimum.at(limits, point, np.hypot(*(inside - at).T))
            near = np.hypot(*(at - at.clip(low[box], high[box])).T) <= limits[point] + 1e-6
            point, box = point[near], box[near]
        return point, self._edges[box]


def on_the_plane(xy: Floats) -> Floats:
    """The points, with a very distant place for each that has none in its frame."""
    return np.nan_to_num(xy, nan=_FAR).clip(-_FAR, _FAR)


def _tiled(xy: Floats) -> Ints:
    """An order of points in which those of one box lie close together: in strips from west to east, each northwards."""
    order, per_strip = np.argsort(xy[:, 0]), FAN**2 * int(np.ceil(np.sqrt(len(xy)) / FAN))
    for first in range(0, len(xy), per_strip):
        strip = order[first : first + per_strip]
        strip[:] = strip[np.argsort(xy[strip, 1])]
    return order
