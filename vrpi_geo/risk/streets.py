"""Streets: edges chained through junctions by their straightest continuation."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.roads import ragged
from vrpi_geo.roads.components import components
from vrpi_geo.roads.network import RoadNetwork

SHARPEST_TURN = 100.0
"""Degrees: two roads that meet more sharply at a junction are not one street."""


class Chains(NamedTuple):
    """Every edge once, as an arc in its chain. Chain ``i`` is ``arcs[offsets[i]:offsets[i + 1]]``."""

    arcs: Ints
    offsets: Ints
    ring: Bools
    """For each chain: whether it closes on itself."""
    of_edge: Ints


@dataclass(frozen=True, eq=False)
class Streets:
    """How the edges of a network go on into each other. Ends are numbered as the arcs that leave by them."""

    network: RoadNetwork

    @cached_property
    def node(self) -> Ints:
        """The node at each end."""
        return self.network.arc_tail

    @cached_property
    def degree(self) -> Ints:
        """The number of ends at each node."""
        return np.bincount(self.node, minlength=len(self.network.node_xy))

    @cached_property
    def partner(self) -> Ints:
        """For each end, the end by which its street goes on, or -1."""
        bearing = self._bearings()
        by_node, first = np.argsort(self.node, kind="stable"), ragged.offsets_of(self.degree)[:-1]
        partner = np.full(len(self.node), -1)
        for degree in np.unique(self.degree[self.degree > 1]):
            ends = by_node[first[self.degree == degree, None] + np.arange(degree)]
            # Going round the junction settles ties in the same way however the edges are numbered.
            ends = np.take_along_axis(ends, np.argsort(bearing[ends], axis=1), axis=1)
            _pair_up(ends, bearing, partner)
        return partner

    @cached_property
    def streets(self) -> Chains:
        return _chains(self.partner)

    @cached_property
    def links(self) -> Chains:
        """The roads from one junction or dead end to the next."""
        return _chains(np.where(self.degree[self.node] == 2, self.partner, -1))

    def _bearings(self) -> Floats:
        """The direction in which each end leaves its node, in radians."""
        points, first, last = self.network.points, self.network.offsets[:-1], self.network.offsets[1:] - 1
        ways = points[first + 1] - points[first], points[last - 1] - points[last]
        return np.column_stack([np.arctan2(way[:, 1], way[:, 0]) for way in ways]).ravel().round(7)


def _pair_up(ends: Ints, bearing: Floats, partner: Ints) -> None:
    """Join the straightest two of each row of ``ends``, then the straightest two of the rest, and so on."""
    degree, rows = ends.shape[1], np.arange(len(ends))
    left, right = np.triu_indices(degree, 1)
    turn = np.abs(np.degrees(np.abs(bearing[ends][:, left] - bearing[ends][:, right])) - 180).round(3)
    for taken in range(degree // 2):
        best = turn.argmin(axis=1)
        joined = rows[turn[rows, best] <= (SHARPEST_TURN if taken else 180)]
        one, other = ends[joined, left[best[joined]]], ends[joined, right[best[joined]]]
        partner[one], partner[other] = other, one
        for used in (left[best, None], right[best, None]):
            turn[(left == used) | (right == used)] = np.inf


def _chains(partner: Ints) -> Chains:
    arcs, joined = len(partner), np.flatnonzero(partner >= 0)
    of_edge = components(arcs // 2, joined // 2, partner[joined] // 2)
    start, free = np.full(of_edge.max() + 1, -1), np.flatnonzero(partner < 0)
    start[of_edge[free // 2]] = free
    ring = start < 0
    in_ring = np.flatnonzero(ring[of_edge])
    start[of_edge[in_ring]] = 2 * in_ring
    # A search from one root that leads to every start meets the arcs of each chain in their order.
    leaving = np.concatenate([joined ^ 1, np.full(len(start), arcs)])
    entering = np.concatenate([partner[joined], start])
    graph = csr_array((np.ones(len(leaving)), (leaving, entering)), shape=(arcs + 1, arcs + 1))
    order = csgraph.breadth_first_order(graph, arcs, return_predecessors=False)[1:]
    order = order[np.argsort(of_edge[order // 2], kind="stable")]
    return Chains(order, ragged.offsets_of(np.bincount(of_edge)), ring, of_edge)
