"""Trees of paths on a complete graph: all that are worth having where that is affordable, else a few for each pair."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, floyd_warshall

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.matrix.pareto import empty_fronts, fill_fronts

COMPLETE_NODES = 320
COMPLETE_PATHS = 2_000_000
_SLOTS = 30_000
_NEIGHBOURS = 12
_TRADE_OFFS = (0.5, 1.5, 5.0)
"""Prices of hazard, as multiples of the one at which a typical arc's hazard weighs as much as its cost."""


class PathTree(NamedTuple):
    """Paths from one origin: the node where each ends, and the path that it extends (-1 for the origin alone)."""

    node: Ints
    parent: Ints


def ranked(cost: Floats) -> Floats:
    """Costs raised by a trifle, so that of two paths that cost the same the one with fewer arcs comes first."""
    positive = cost[cost > 0]
    # The lower quartile is untouched by the huge costs that stand for missing arcs.
    return cost + 1e-11 * (np.quantile(positive, 0.25, method="lower") if len(positive) else 1.0)


def complete_trees(cost: Floats, survival: Floats) -> list[PathTree] | None:
    """For each origin, every path that no other beats. None where they would be too many."""
    size = len(cost)
    if size > COMPLETE_NODES:
        return None
    rank, slots = ranked(cost), _SLOTS // size
    trees, paths = [], 0
    for origin in range(size):
        fronts = empty_fronts(size, slots)
        fitted = fill_fronts(fronts, origin, rank, survival)
        paths += int(fronts.settled.sum())
        if not fitted or paths * size > COMPLETE_PATHS * (origin + 1):
            return None
        used = np.flatnonzero(np.arange(slots) < fronts.settled[:, None])
        parent = fronts.parent.ravel()[used]
        trees.append(PathTree(used // slots, np.where(parent < 0, -1, np.searchsorted(used, parent))))
    return trees


def thinned_trees(cost: Floats, survival: Floats) -> Iterator[PathTree]:
    """For each origin, the cheapest and the safest path to each node, and a few between the two."""
    layers = np.stack([before.astype(np.int16) for before in _predecessors(cost, survival)], axis=1)
    size, count, _ = layers.shape
    node = np.tile(np.arange(size), count)
    offset = size * np.arange(count)[:, None]
    for before in layers:
        yield PathTree(node, np.where(before < 0, -1, before + offset).ravel())


def has_trade_offs(survival: Floats) -> bool:
    """Whether any path that can be survived is safer than another."""
    return bool(np.any((survival > 0) & (survival < 1)))


def _predecessors(cost: Floats, survival: Floats) -> Iterator[Ints]:
    passable = (survival > 0) & ~np.eye(len(cost), dtype=bool)
    rank = ranked(cost)
    yield floyd_warshall(_graph(rank, passable), return_predecessors=True)[1]
    if not has_trade_offs(survival):
        return
    hazard = -np.log(np.where(passable, survival, 1.0))
    price = np.median(rank[passable]) / np.median(hazard[hazard > 0])
    for multiple in _TRADE_OFFS:
        weight = rank + multiple * price * hazard
        yield dijkstra(_graph(weight, _lightest(weight, passable)), return_predecessors=True)[1]
    weight = hazard + 1e-10 * rank / price
    arcs = _lightest(weight, passable)
    least, before = dijkstra(_graph(weight, arcs), return_predecessors=True)
    # An arc that a path already beats is on no shortest path, so one more round with the others is exact.
    missed = passable & ~arcs & (weight < least)
    if missed.any():
        search = floyd_warshall if missed.mean() > 0.1 else dijkstra
        before = search(_graph(weight, arcs | missed), return_predecessors=True)[1]
    yield before


def _lightest(weight: Floats, passable: Bools) -> Bools:
    """The few lightest arcs out of each node and into it."""
    weight = np.where(passable, weight, np.inf)
    few = min(_NEIGHBOURS, len(weight)) - 1
    leaving, entering = np.partition(weight, few, axis=1)[:, [few]], np.partition(weight, few, axis=0)[[few]]
    return passable & ((weight <= leaving) | (weight <= entering))


def _graph(weight: Floats, arcs: Bools) -> csr_array:
    return csr_array(np.where(arcs, weight, 0.0))
