"""Junctions for line layers: where lines cross without a shared vertex, and where they narrowly miss."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.frame import EARTH
from vrpi_geo.roads import ragged
from vrpi_geo.roads.components import components
from vrpi_geo.roads.cutting import cut
from vrpi_geo.roads.edges import select
from vrpi_geo.roads.network import RoadNetwork, Trait
from vrpi_geo.roads.segments import boxes, cross

_TOUCH = 0.05
"""Metres within which lines touch, whatever the join distance."""
_SAME_SIDE = np.cos(np.radians(30))
_BATCH = 50_000


class _Spots(NamedTuple):
    """Places on a network: metres along edges."""

    edge: Ints
    metres: Floats


class _Segments:
    """The straight pieces of all edges, indexed by their boxes widened by ``margin``."""

    def __init__(self, network: RoadNetwork, margin: float) -> None:
        first = ragged.segment_starts(network.offsets)
        along = ragged.distances_along(network.points, network.offsets)
        self.edge_length = np.maximum(along[network.offsets[1:] - 1] - along[network.offsets[:-1]], 1e-9)
        self.edge = ragged.owners(network.offsets)[first]
        self.start, end = network.points[first], network.points[first + 1]
        self.vector = end - self.start
        self.length = np.maximum(np.hypot(*self.vector.T), 1e-9)
        self.metres = along[first] - along[network.offsets[self.edge]]
        # A line that is straight in degrees bows by up to this much in the frame.
        self.bow = self.length**2 * abs(np.tan(np.radians(network.frame.lat))) / (6 * EARTH.a)
        self.tree = shapely.STRtree(boxes(self.start, end, (margin + self.bow)[:, None]))

    def spots(self, segments: Ints, shares: Floats) -> _Spots:
        return _Spots(self.edge[segments], self.metres[segments] + shares * self.length[segments])


def connect(network: RoadNetwork, join_distance: float) -> RoadNetwork:
    """Add junctions where lines cross on one level, and join loose ends to lines within ``join_distance`` metres."""
    join_distance = max(join_distance, _TOUCH)
    segments = _Segments(network, join_distance)
    loose = _loose_ends(network)
    crossings = _crossings(network, segments)
    if (crossed := sum(len(one.edge) for one, _ in crossings)) and not network.layer.any():
        note = (
            f"In some places ({crossed:,}), two roads cross without a shared point. These places were treated as "
            "junctions. If some are flyovers, mark the upper road with yes in a column called bridge."
        )
        network = replace(network, notes=(*network.notes, note))
    pairs = [*crossings, _near_misses(network, segments, loose, join_distance)]
    sides = [pair[0] for pair in pairs] + [pair[1] for pair in pairs]
    edges, metres = np.concatenate([side.edge for side in sides]), np.concatenate([side.metres for side in sides])
    if not len(edges):
        return network
    pieces, nodes, _ = cut(network, edges, metres / segments.edge_length[edges])
    return _fuse(pieces, nodes[: len(nodes) // 2], nodes[len(nodes) // 2 :], join_distance)


def _crossings(network: RoadNetwork, segments: _Segments) -> list[tuple[_Spots, _Spots]]:
    """Where two roads cross at grade. Motorways never do, nor bridges, tunnels and ferries."""
    motorway = np.array([kind.startswith("motorway") for kind in network.kinds])[network.kind]
    at_grade = (~motorway & (network.traits & (Trait.BRIDGE | Trait.TUNNEL | Trait.FERRY) == 0))[segments.edge]
    layer = network.layer[segments.edge]
    found = []
    for begin in range(0, len(layer), _BATCH):
        one, other = segments.tree.query(segments.tree.geometries[begin : begin + _BATCH])
        one += begin
        follows = (other == one + 1) & (segments.edge[one] == segments.edge[other])
        wanted = (one < other) & ~follows & at_grade[one] & at_grade[other] & (layer[one] == layer[other])
        one, other = one[wanted], other[wanted]
        turn = cross(segments.vector[one], segments.vector[other])
        turn[np.abs(turn) < 1e-6 * segments.length[one] * segments.length[other]] = np.nan
        gap = segments.start[other] - segments.start[one]
        on_one, on_other = cross(gap, segments.vector[other]) / turn, cross(gap, segments.vector[one]) / turn
        past_one = (np.abs(on_one - 0.5) - 0.5) * segments.length[one]
        past_other = (np.abs(on_other - 0.5) - 0.5) * segments.length[other]
        # Segments that share a vertex are joined already.
        hit = (np.maximum(past_one, past_other) <= _TOUCH) & (np.maximum(abs(past_one), abs(past_other)) > 1e-4)
        found.append(
            (segments.spots(one[hit], on_one[hit].clip(0, 1)), segments.spots(other[hit], on_other[hit].clip(0, 1)))
        )
    return found


def _loose_ends(network: RoadNetwork) -> Bools:
    """The nodes that no road goes on through: one line ends there, or several that come from much the same side."""
    first, last = network.offsets[:-1], network.offsets[1:] - 1
    heading = network.points[np.column_stack([first + 1, last - 1]).ravel()] - network.node_xy[network.arc_tail]
    angle = np.arctan2(*heading.T)
    pull = np.hypot(np.bincount(network.arc_tail, np.cos(angle)), np.bincount(network.arc_tail, np.sin(angle)))
    return pull > _SAME_SIDE * np.bincount(network.arc_tail)


def _near_misses(network: RoadNetwork, segments: _Segments, loose: Bools, join: float) -> tuple[_Spots, _Spots]:
    """For each node, the nearest spot on each other edge that it should be joined to."""
    node, segment = segments.tree.query(shapely.points(network.node_xy))
    offset, vector = network.node_xy[node] - segments.start[segment], segments.vector[segment]
    share = ((offset * vector).sum(axis=1) / segments.length[segment] ** 2).clip(0, 1)
    distance = np.hypot(*(offset - share[:, None] * vector).T)
    edge, metres = segments.spots(segment, share)
    remaining = segments.edge_length[edge] - metres
    near = distance <= np.where(loose[node], join, _TOUCH) + 4 * share * (1 - share) * segments.bow[segment]
    near &= ~(
        (network.tail[edge] == node) & (metres < 4 * join) | (network.head[edge] == node) & (remaining < 4 * join)
    )

    arc = np.empty(len(loose), dtype=np.int64)
    arc[network.arc_tail] = np.arange(2 * len(network.tail))
    own = arc[node] // 2
    aloft = (network.layer != 0) | (network.traits & Trait.FERRY != 0)
    same_level = (network.layer[own] == network.layer[edge]) & (network.traits[edge] & Trait.FERRY == 0)
    # A bridge lands on whatever it ends at. A road that ends under a bridge meets it only at an end or a shared vertex.
    at_vertex = (distance <= _TOUCH) & (np.minimum(share, 1 - share) * segments.length[segment] <= _TOUCH)
    at_end = np.minimum(metres, remaining) <= join
    near &= same_level | loose[node] & (at_end | at_vertex | aloft[own] & ~aloft[edge])

    order = np.flatnonzero(near)[np.argsort(distance[near], kind="stable")]
    best = order[np.unique(node[order] * len(network.tail) + edge[order], return_index=True)[1]]
    # A spot just short of a node takes the node, so that no sliver of road is left.
    metres = np.where(at_end & loose[node], np.where(metres < remaining, 0.0, metres + remaining), metres)
    own_end = arc[node[best]] % 2 * segments.edge_length[own[best]]
    return _Spots(own[best], own_end), _Spots(edge[best], metres[best])


def _fuse(network: RoadNetwork, one: Ints, other: Ints, join: float) -> RoadNetwork:
    """Make one node of each pair, where the best connected of them lies."""
    group = components(len(network.node_xy), one, other)
    by_degree = np.argsort(-np.bincount(network.arc_tail), kind="stable")
    node_xy = network.node_xy[by_degree[np.unique(group[by_degree], return_index=True)[1]]]
    tail, head = group[network.tail], group[network.head]
    points = network.points.copy()
    points[network.offsets[:-1]], points[network.offsets[1:] - 1] = node_xy[tail], node_xy[head]
    length = ragged.geodesic_lengths(network.frame.to_lonlat(points), network.offsets)
    fused = replace(network, node_xy=node_xy, tail=tail, head=head, points=points, length=length)
    collapsed = (tail == head) & (network.tail != network.head) & (network.length <= 2 * join)
    return fused if collapsed.all() else select(fused, np.flatnonzero(~collapsed))
