"""Cutting edges into pieces."""

from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.roads.edges import inherited
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.ragged import distances_along, spans

_SAME_SPOT = 1e-3
"""Metres within which two cuts, or a cut and an end, are one node."""


def cut(network: RoadNetwork, edges: Ints, fractions: Floats) -> tuple[RoadNetwork, Ints, Ints]:
    """Cut each of ``edges`` at a fraction of its line, counted from its tail.

    Returns the new network, the node of each cut, and the parent of each new edge. Old nodes keep their numbers. The
    pieces of an edge follow each other from its tail to its head, and their lengths add up to its length.
    """
    edges, fractions = np.asarray(edges, dtype=np.int64), np.asarray(fractions, dtype=float)
    metres = fractions * network.length[edges]
    nodes = np.where(fractions < 0.5, network.tail[edges], network.head[edges])
    inside = np.flatnonzero((metres > _SAME_SPOT) & (metres < network.length[edges] - _SAME_SPOT))
    if not len(inside):
        return network, nodes, np.arange(len(network.tail))
    inside = inside[np.lexsort((metres[inside], edges[inside]))]
    is_new = np.append(True, (np.diff(edges[inside]) > 0) | (np.diff(metres[inside]) > _SAME_SPOT))
    nodes[inside] = len(network.node_xy) + np.cumsum(is_new) - 1
    pieces, parent = _split(network, edges[inside[is_new]], fractions[inside[is_new]])
    return pieces, nodes, parent


def _split(network: RoadNetwork, edges: Ints, fractions: Floats) -> tuple[RoadNetwork, Ints]:
    """Make cuts that are distinct, inside their edges and in order."""
    before, after, xy = _locate(network, edges, fractions)
    nodes = len(network.node_xy) + np.arange(len(edges))
    parent = np.sort(np.concatenate([np.arange(len(network.tail)), edges]), kind="stable")

    def starts(of_edges: Ints | Floats, of_cuts: Ints | Floats) -> np.ndarray:
        return np.insert(of_edges, edges + 1, of_cuts)

    def ends(of_edges: Ints | Floats, of_cuts: Ints | Floats) -> np.ndarray:
        return np.insert(of_edges, edges, of_cuts)

    # Each piece borrows the old vertex just beyond each cut, which is then moved on to the cut.
    vertices, offsets = spans(starts(network.offsets[:-1], before), ends(network.offsets[1:] - 1, after))
    points = network.points[vertices]
    ending = edges + np.arange(len(edges))
    points[offsets[ending + 1] - 1] = points[offsets[ending + 1]] = xy
    share = ends(np.ones(len(network.tail)), fractions) - starts(np.zeros(len(network.tail)), fractions)
    pieces = replace(
        network,
        node_xy=np.concatenate([network.node_xy, xy]),
        tail=starts(network.tail, nodes),
        head=ends(network.head, nodes),
        points=points,
        offsets=offsets,
        length=network.length[parent] * share,
        forbidden_turns=_turns_of_pieces(network.forbidden_turns, parent),
        **inherited(network, parent),
    )
    return pieces, parent


def _turns_of_pieces(turns: Ints, parent: Ints) -> Ints:
    """The same turns between pieces: from the last piece of the arc in, to the first piece of the arc out."""
    first, last = np.searchsorted(parent, turns // 2), np.searchsorted(parent, turns // 2, side="right") - 1
    backward = turns % 2
    return np.asarray(2 * np.where(backward == [0, 1], last, first) + backward)


def _locate(network: RoadNetwork, edges: Ints, fractions: Floats) -> tuple[Ints, Ints, Floats]:
    """The vertices before and after each cut, and its position. A cut on a vertex has that vertex for both."""
    along = distances_along(network.points, network.offsets)
    first, last = network.offsets[edges], network.offsets[edges + 1] - 1
    wanted = along[first] + fractions * (along[last] - along[first])
    before = np.clip(np.searchsorted(along, wanted, side="right") - 1, first, last - 1)
    after = before + 1
    share = (wanted - along[before]) / np.maximum(along[after] - along[before], 1e-12)
    xy = network.points[before] + share[:, None] * (network.points[after] - network.points[before])
    on_before = (wanted - along[before] < _SAME_SPOT / 4) & (before > first)
    on_after = (along[after] - wanted < _SAME_SPOT / 4) & (after < last) & ~on_before
    return before + on_after, after - on_before, xy
