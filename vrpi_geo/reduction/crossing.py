"""Bounds on a way outside a crop that count the straight line from where it leaves to where it comes back.

The exact bound needs two searches for each origin. A weaker one needs two for all pairs of places together: a line is
at least as long as the progress that it makes in one fixed direction, and that splits into a part for each of its ends.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array, vstack
from scipy.sparse.csgraph import dijkstra

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.reduction.arcs import open_arcs
from vrpi_geo.reduction.road_graph import Terrain

DIRECTIONS = 8
MOST_ORIGINS = 40
"""For more origins than this, exact bounds take about as long as reading a wider area."""
_SHRINK = 0.97
"""Distances in the flat frame are too long by less than this allows, up to 2,000 km from its centre."""
_TINY = 1e-12
"""The least weight of an arc, since scipy may take a zero for no arc."""


class Crossing:
    """Bounds for one measure, given as the ``weights`` of the edges and the least ``per_metre`` of any road."""

    def __init__(self, terrain: Terrain, weights: Floats, per_metre: float) -> None:
        network = terrain.risk.network
        size = len(network.node_xy) + 1  # The last node is where searches from the boundary begin.
        arcs = np.flatnonzero(open_arcs(terrain.risk))
        arcs = arcs[np.argsort(weights[arcs // 2], kind="stable")]
        # scipy would add up parallel arcs, so only the least of each is kept.
        pairs = network.arc_tail[arcs].astype(np.int64) * size + network.arc_head[arcs]
        arcs = arcs[np.unique(pairs, return_index=True)[1]]
        ends = network.arc_tail[arcs].astype(np.int32), network.arc_head[arcs].astype(np.int32)
        self._forward = csr_array((np.maximum(weights[arcs // 2], _TINY), ends), shape=(size, size))
        self._backward = self._forward.T.tocsr()
        self._boundary, self._nodes = np.unique(network.boundary).astype(np.int32), terrain.node
        self._spots = _SHRINK * per_metre * network.node_xy[self._boundary] @ np.array([1, 1j])

    def along(self, direction: int, origins: Ints, destinations: Ints) -> Floats:
        """For each pair of places, the bound from the progress in one of the ``DIRECTIONS``."""
        progress = (self._spots * np.exp(-2j * np.pi * direction / DIRECTIONS)).real
        leaving, entering = self._from_boundary(self._backward, -progress), self._from_boundary(self._forward, progress)
        return np.asarray(leaving[origins] + entering[destinations])

    def exactly(self, origin: int) -> Floats:
        """For each destination, the bound from the best two nodes of the boundary."""
        leaving = dijkstra(self._forward, indices=self._nodes[origin])[self._boundary]
        arrivals = np.array([(leaving + np.abs(self._spots - spot)).min() for spot in self._spots])
        return self._from_boundary(self._forward, arrivals)

    def _from_boundary(self, graph: csr_array, starts: Floats) -> Floats:
        """For each place, the least sum of a boundary node's value in ``starts`` and the way from there."""
        size, lowest = graph.shape[0], starts.min()
        arcs = np.maximum(starts - lowest, _TINY), (np.zeros_like(self._boundary), self._boundary)
        joined = vstack([graph[:-1], csr_array(arcs, shape=(1, size))], format="csr")
        return np.asarray(dijkstra(joined, indices=size - 1)[self._nodes] + lowest)


def directions(terrain: Terrain, origins: Ints, destinations: Ints) -> Iterator[int]:
    """Every direction, beginning with those in which most of these pairs of places lie."""
    xy = terrain.risk.network.node_xy[terrain.node]
    east, north = (xy[destinations] - xy[origins]).T
    nearest = np.rint(np.arctan2(north, east) * DIRECTIONS / (2 * np.pi)).astype(int) % DIRECTIONS
    yield from np.argsort(-np.bincount(nearest, minlength=DIRECTIONS), kind="stable").tolist()
