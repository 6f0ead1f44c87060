"""Legs on a matrix: paths through other nodes, the depot included. The thesis calls those nodes detour points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.matrix.matrix import Matrix
from vrpi_geo.matrix.pareto import SAFER
from vrpi_geo.matrix.trees import PathTree, complete_trees, has_trade_offs, ranked, thinned_trees
from vrpi_geo.model import Legs

_DIRECT, _HOMEWARD, _ADDED = -1, -2, -3
"""The tags of an arc by itself, of the cheapest way to a depot whatever its risk, and of the first added path."""


@dataclass(frozen=True, eq=False)
class Detours:
    """The nodes inside each leg."""

    trees: tuple[PathTree, ...]
    """For each origin. A leg's tag is its path's place in the tree."""
    homeward: Ints
    """For each depot, the next node on each node's cheapest way to it."""
    added: tuple[tuple[int, ...], ...] = ()
    """The nodes inside the paths that were added to avoid arcs. Their tags count down."""

    def with_paths(self, paths: Sequence[tuple[int, ...]]) -> tuple["Detours", Ints]:
        """The same with more paths, each given by the nodes inside it, and their tags."""
        return replace(self, added=(*self.added, *paths)), _ADDED - len(self.added) - np.arange(len(paths))

    def arcs(self, origins: Ints, destinations: Ints, tags: Ints) -> tuple[Ints, Ints]:
        """Every arc of some legs, leg after leg: the leg's position, and the arc as ``tail * size + head``."""
        size, direct = len(self.trees), np.flatnonzero(tags == _DIRECT)
        legs, arcs = [direct], [origins[direct] * size + destinations[direct]]
        for origin, tree in enumerate(self.trees):
            own = np.flatnonzero((origins == origin) & (tags >= 0))
            ends, node = tags[own], tree.node.astype(np.int64)
            while len(own := own[further := tree.parent[ends] >= 0]):
                heads, ends = ends[further], tree.parent[ends[further]]
                legs.append(own)
                arcs.append(node[ends] * size + node[heads])
        for leg in np.flatnonzero(tags < _DIRECT).tolist():
            way = np.array([origins[leg], *self.via(origins[leg], destinations[leg], tags[leg]), destinations[leg]])
            legs.append(np.full(len(way) - 1, leg))
            arcs.append(way[:-1] * size + way[1:])
        order = np.argsort(of_leg := np.concatenate(legs), kind="stable")
        return of_leg[order], np.concatenate(arcs)[order]

    def via(self, origin: int, destination: int, tag: int) -> list[int]:
        """The nodes that a leg passes between its ends, in order."""
        nodes: list[int] = []
        if tag <= _ADDED:
            nodes += self.added[_ADDED - tag]
        elif tag == _HOMEWARD:
            while (origin := int(self.homeward[destination, origin])) != destination:
                nodes.append(origin)
        elif tag != _DIRECT:
            tree = self.trees[origin]
            while tree.parent[tag := int(tree.parent[tag])] >= 0:
                nodes.insert(0, int(tree.node[tag]))
        return nodes


def matrix_legs(matrix: Matrix, safe_ways_home: bool = False) -> tuple[Legs, Detours]:
    """The paths that no other beats on both cost and survival, and the cheapest way to each depot.

    The other ways to a depot are kept only with ``safe_ways_home``.
    A leg lasts as long as it costs, so the cheapest is also the quickest.
    """
    arcs = np.array([matrix.cost, 1 - matrix.interdiction], dtype=np.float64)
    size = len(matrix.cost)
    complete = complete_trees(*arcs)
    homeward = dijkstra(csr_array(ranked(arcs[0]).T), indices=np.arange(matrix.depots), return_predecessors=True)[1]
    trees, counts, costs, survivals, tags = [], [], [], [], []
    for origin, tree in enumerate(complete or thinned_trees(*arcs)):
        node, cost, survival, tag = _unbeaten(origin, tree, arcs, homeward, safe_ways_home)
        trees.append(PathTree(tree.node.astype(np.int16), tree.parent.astype(np.int16)))
        counts.append(np.bincount(node, minlength=size))
        costs.append(cost)
        survivals.append(survival)
        tags.append(tag.astype(np.int32))
    start = np.concatenate([[0], *counts]).cumsum()
    cost = np.concatenate(costs)
    whole = complete is not None or not has_trade_offs(arcs[1])
    legs = Legs(size, start, cost, np.concatenate(survivals), cost, cost, np.concatenate(tags), whole, arcs)
    return legs, Detours(tuple(trees), homeward)


def _unbeaten(
    origin: int, tree: PathTree, arcs: Floats, homeward: Ints, safe_ways_home: bool
) -> tuple[Ints, Floats, Floats, Ints]:
    """The destination, cost, survival and tag of each leg from one origin, by destination and then by cost."""
    size = arcs.shape[1]
    paths = np.flatnonzero(tree.parent >= 0)
    # Direct arcs come first, and so win ties.
    node = np.concatenate([np.arange(size), tree.node[paths]])
    tag = np.concatenate([np.full(size, _DIRECT), paths])
    cost, survival = np.concatenate([arcs[:, origin], _totals(tree, arcs)[:, paths]], axis=1)
    order = np.lexsort((-survival, cost, node))
    order = order[(node[order] != origin) & ((node[order] >= len(homeward)) | safe_ways_home)]
    slot = np.arange(len(order)) - np.searchsorted(node[order], node[order])
    safest = np.zeros((size, slot.max(initial=0) + 2))
    safest[node[order], slot + 1] = survival[order]
    kept = order[survival[order] > np.maximum.accumulate(safest, axis=1)[node[order], slot] * SAFER]
    for depot in (depot for depot in range(len(homeward)) if depot != origin):
        way = [origin]
        while way[-1] != depot:
            way.append(int(homeward[depot, way[-1]]))
        steps = np.array([arcs[:, tail, head] for tail, head in pairwise(way)])
        # The cheapest way may be one that nobody survives, which no tree holds.
        if not (cost[kept[node[kept] == depot]] <= steps[:, 0].sum() * SAFER).any():
            kept = np.insert(kept, np.searchsorted(node[kept], depot), len(node))
            node, tag = np.append(node, depot), np.append(tag, _HOMEWARD)
            cost, survival = np.append(cost, steps[:, 0].sum()), np.append(survival, steps[:, 1].prod())
    return node[kept], cost[kept], survival[kept], tag[kept]


def _totals(tree: PathTree, arcs: Floats) -> Floats:
    """The cost and survival of each path, found by doubling the stretch that is summed."""
    above = np.where(tree.parent < 0, np.arange(len(tree.parent)), tree.parent)
    cost, survival = np.where(tree.parent < 0, [[0.0], [1.0]], arcs[:, tree.node[above], tree.node])
    while np.any(tree.parent[above] >= 0):
        cost, survival, above = cost + cost[above], survival * survival[above], above[above]
    return np.array([cost, survival])
