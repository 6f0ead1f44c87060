"""A bound on the travel of a way outside a crop that counts the distance from where it leaves to where it comes back.

No road is shorter than a straight line, and that is at least the progress which it makes in any one direction. For a
fixed direction the bound splits into a part for the origin and a part for the destination, so two searches serve all
pairs of places.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.reduction.arcs import open_arcs
from vrpi_geo.reduction.road_graph import Terrain

DIRECTIONS = 8
_SHRINK = 0.97
"""Distances in the flat frame are too long by less than this allows, up to 2,000 km from its centre."""
_TINY = 1e-12
"""The least weight of an arc, since scipy takes a zero for no arc."""


class Crossing:
    """Bounds for one measure, given as the ``weights`` of the edges and the least ``per_metre`` of any road."""

    def __init__(self, terrain: Terrain, weights: Floats, per_metre: float) -> None:
        network = terrain.risk.network
        arcs = np.flatnonzero(open_arcs(terrain.risk))
        arcs = arcs[np.argsort(weights[arcs // 2], kind="stable")]
        self._count = len(network.node_xy)
        # scipy would add up parallel arcs, so only the least of each is kept.
        pairs = network.arc_tail[arcs].astype(np.int64) * self._count + network.arc_head[arcs]
        arcs = arcs[np.unique(pairs, return_index=True)[1]]
        self._tail, self._head, self._weights = network.arc_tail[arcs], network.arc_head[arcs], weights[arcs // 2]
        self._boundary, self._nodes = network.boundary, terrain.node
        self._spots = _SHRINK * per_metre * network.node_xy[network.boundary]

    def least(self, direction: int, origins: Ints, destinations: Ints) -> Floats:
        """For each pair of places, a measure that no way through the roads outside can be below."""
        angle = 2 * np.pi * direction / DIRECTIONS
        progress = self._spots @ [np.cos(angle), np.sin(angle)]
        leaving = self._from_boundary(self._head, self._tail, -progress)
        entering = self._from_boundary(self._tail, self._head, progress)
        return np.asarray(leaving[origins] + entering[destinations])

    def _from_boundary(self, tail: Ints, head: Ints, head_starts: Floats) -> Floats:
        """For each place, the least measure from a node of the boundary plus that node's head start."""
        source, lowest = self._count, head_starts.min()
        ends = np.append(tail, np.full(len(self._boundary), source)), np.append(head, self._boundary)
        weights = np.maximum(np.append(self._weights, head_starts - lowest), _TINY)
        graph = csr_array((weights, tuple(own.astype(np.int32) for own in ends)), shape=(source + 1, source + 1))
        return np.asarray(dijkstra(graph, indices=source)[self._nodes] + lowest)


def directions(terrain: Terrain, origins: Ints, destinations: Ints) -> list[int]:
    """Every direction, beginning with those in which most of these pairs of places lie."""
    xy = terrain.risk.network.node_xy[terrain.node]
    east, north = (xy[destinations] - xy[origins]).T
    nearest = np.rint(np.arctan2(north, east) * DIRECTIONS / (2 * np.pi)).astype(int) % DIRECTIONS
    return list(np.argsort(-np.bincount(nearest, minlength=DIRECTIONS), kind="stable").tolist())
