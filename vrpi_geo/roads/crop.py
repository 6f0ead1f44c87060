"""Keeping only the part of a large network that the places can need."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.roads.edges import select
from vrpi_geo.roads.network import RoadNetwork

LARGE = 50_000
"""Edges. A smaller network is never cropped."""
LEAST_MARGIN = 10_000.0
"""Metres."""


def crop(network: RoadNetwork, places: Floats, margin: float) -> RoadNetwork:
    """The roads round ``places`` (lon/lat), with ``boundary`` set; the whole network where little would be saved.

    Every road within ``margin`` metres of a place is kept, and two nodes that are kept can reach each other exactly if
    they can in the whole network. So places snap as they would there.
    """
    first = network.offsets[:-1]
    low, high = np.minimum.reduceat(network.points, first), np.maximum.reduceat(network.points, first)
    margin = max(1.1 * margin, LEAST_MARGIN)
    # Latitude and longitude may yet turn out to be swapped.
    xy = network.frame.to_xy(np.concatenate([places, places[:, ::-1]]))
    xy = xy[((xy >= low.min(axis=0) - margin) & (xy <= high.max(axis=0) + margin)).all(axis=1)]
    if not len(xy):
        return network
    margin = max(margin, float(np.hypot(*np.ptp(xy, axis=0))) / 2)
    kept = ((high >= xy.min(axis=0) - margin) & (low <= xy.max(axis=0) + margin)).all(axis=1)
    if not 0 < kept.mean() <= 0.5:
        return network
    kept |= _links_outside(network, kept)
    outside = np.union1d(network.tail[~kept], network.head[~kept])
    return select(replace(network, boundary=outside), np.flatnonzero(kept))


def _links_outside(network: RoadNetwork, kept: Bools) -> Bools:
    """Edges that rejoin what the crop has parted: shortest ways to and from one node of each strong component."""
    count = len(network.node_xy)
    arcs = np.flatnonzero(network.arc_allowed)
    tail, head, length = network.arc_tail[arcs], network.arc_head[arcs], network.length[arcs // 2] + 1e-3

    def graph(chosen: Bools | slice) -> csr_array:
        ends = tail[chosen].astype(np.int32), head[chosen].astype(np.int32)
        return csr_array((length[chosen], ends), shape=(count, count))

    whole = connected_components(graph(slice(None)), connection="strong")[1]
    part = connected_components(graph(kept[arcs // 2]), connection="strong")[1]
    nodes = np.union1d(network.tail[kept], network.head[kept])
    nodes = nodes[np.argsort(-np.bincount(part)[part[nodes]], kind="stable")]
    roots = nodes[np.unique(whole[nodes], return_index=True)[1]]
    parted = ~np.isin(part, part[roots])
    strays = nodes[np.unique(part[nodes], return_index=True)[1]]
    within = graph(whole[tail] == whole[head])
    needed = np.zeros(len(kept), dtype=bool)
    for matrix, near, far in ((within, tail, head), (within.T, head, tail)):
        before = dijkstra(matrix, indices=roots, min_only=True, return_predecessors=True)[1]
        on_a_way = _walk_back(before, strays[parted[strays]], parted)
        needed[arcs[on_a_way[far] & (before[far] == near)] // 2] = True
    return needed


def _walk_back(before: Ints, nodes: Ints, parted: Bools) -> Bools:
    """The nodes on the ways from ``nodes`` towards their roots, as far as they are ``parted`` from these."""
    seen = np.zeros(len(before), dtype=bool)
    while len(nodes):
        seen[nodes] = True
        nodes = np.unique(before[nodes])
        nodes = nodes[parted[nodes] & ~seen[nodes]]
    return seen
