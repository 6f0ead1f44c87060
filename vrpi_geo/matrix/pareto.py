"""Every path from one node that no other beats on both cost and survival, on a complete graph.

This is Dijkstra's method for two criteria (Sedeño-Noda and Colebrook 2019): paths are settled cheapest first, and
each node holds just one waiting path, the cheapest that is safer than all which are settled there.
"""

from typing import NamedTuple

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.jit import inner, kernel

SAFER = 1 + 1e-12
"""A path is safer than another only by more than rounding error."""


class Fronts(NamedTuple):
    """The paths to each node, in arrays of nodes by slots. The slot after a node's last holds its waiting path."""

    settled: Ints
    rank: Floats
    """Cost plus a trifle for each arc, so that ties go to the path with fewer arcs."""
    survival: Floats
    parent: Ints
    """The path that this one extends by an arc, as ``node * slots + slot``."""
    to_beat: Floats
    """For each node, the survival that a path must exceed to be worth having."""
    cursor: Ints
    """For each node and each node before it, the first path to the latter that may still be worth extending."""


def empty_fronts(size: int, slots: int) -> Fronts:
    """Room for fewer than ``slots`` paths to each node."""
    return Fronts(
        np.zeros(size, dtype=np.int64),
        np.full((size, slots), np.inf),
        np.zeros((size, slots)),
        np.full((size, slots), -1, dtype=np.int64),
        np.zeros(size),
        np.zeros((size, size), dtype=np.int64),
    )


@kernel
def fill_fronts(fronts: Fronts, origin: int, rank: Floats, survival: Floats) -> bool:
    """Fill empty fronts with the paths from ``origin``. False if a node has too few slots."""
    size, slots = fronts.rank.shape
    fronts.rank[origin, 0] = 0.0
    fronts.survival[origin, 0] = 1.0
    node = origin
    while node >= 0:
        slot = fronts.settled[node]
        if slot + 1 == slots:
            return False
        fronts.settled[node] = slot + 1
        fronts.to_beat[node] = fronts.survival[node, slot] * SAFER
        for other in range(size):
            _offer(fronts, node, slot, other, rank, survival)
            # The node's next waiting path extends the first path to another node that would arrive safer.
            cursor = fronts.cursor[node, other]
            while cursor < fronts.settled[other] and not _offer(fronts, other, cursor, node, rank, survival):
                cursor += 1
            fronts.cursor[node, other] = cursor
        node, least = -1, np.inf
        for other in range(size):
            if fronts.rank[other, fronts.settled[other]] < least:
                node, least = other, fronts.rank[other, fronts.settled[other]]
    return True


@inner
def _offer(fronts: Fronts, tail: int, slot: int, head: int, rank: Floats, survival: Floats) -> bool:
    """Extend a settled path by an arc, and let it wait if it is the cheapest. False if it is not safe enough."""
    new_survival = fronts.survival[tail, slot] * survival[tail, head]
    if new_survival <= fronts.to_beat[head]:
        return False
    new_rank = fronts.rank[tail, slot] + rank[tail, head]
    waiting = fronts.settled[head]
    if new_rank < fronts.rank[head, waiting]:
        fronts.rank[head, waiting] = new_rank
        fronts.survival[head, waiting] = new_survival
        fronts.parent[head, waiting] = tail * fronts.rank.shape[1] + slot
    return True
