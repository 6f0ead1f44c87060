"""Picking edges out of a network."""

from dataclasses import replace
from typing import Any

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.ragged import spans

_INHERITED = ("speed", "oneway", "kind", "name", "traits", "layer", "way", "rule", "shut")


def inherited(network: RoadNetwork, edges: Ints) -> dict[str, Any]:
    """The fields that any piece of these edges shares with the whole."""
    return {key: getattr(network, key)[edges] for key in _INHERITED}


def select(network: RoadNetwork, edges: Ints) -> RoadNetwork:
    """The network of these edges alone, with its nodes numbered afresh in the same order.

    Every field stays right, so this is the one way to take a part of a network. ``edges`` holds each number once.
    """
    vertices, offsets = spans(network.offsets[edges], network.offsets[edges + 1] - 1)
    used = np.zeros(len(network.node_xy), dtype=bool)
    used[network.tail[edges]] = used[network.head[edges]] = True
    number = np.cumsum(used) - 1
    arc = np.full((len(network.tail), 2), -1)
    arc[edges] = np.arange(2 * len(edges)).reshape(-1, 2)
    turns = arc.ravel()[network.forbidden_turns]
    return replace(
        network,
        node_xy=network.node_xy[used],
        tail=number[network.tail[edges]],
        head=number[network.head[edges]],
        points=network.points[vertices],
        offsets=offsets,
        length=network.length[edges],
        boundary=number[network.boundary[used[network.boundary]]],
        forbidden_turns=turns[(turns >= 0).all(axis=1)],
        **inherited(network, edges),
    )


def bearings(network: RoadNetwork, arcs: Ints) -> Floats:
    """The direction in which each arc sets out, in radians anticlockwise from east."""
    edges, backward = np.divmod(arcs, 2)
    start = network.offsets[edges + backward] - backward
    east, north = (network.points[start + 1 - 2 * backward] - network.points[start]).T
    return np.asarray(np.arctan2(north, east))
