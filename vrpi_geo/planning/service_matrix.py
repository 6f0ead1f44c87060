"""Legs on a matrix as a plan for a service level needs them. Each arc is a shared zone of its own."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from vrpi_geo.arrays import Floats
from vrpi_geo.matrix.detours import Detours
from vrpi_geo.matrix.matrix import Matrix
from vrpi_geo.matrix.trees import ranked
from vrpi_geo.model import Instance, Legs
from vrpi_geo.model.passages import Passages
from vrpi_geo.planning.service_ways import Request, Zones, riskiest_first, seek_ways
from vrpi_geo.progress import step

_ARCS_SEARCHED, _MOST_SEARCHES = 100_000_000, 3000
"""The searches for ways round are limited to the first number divided by the number of arcs, and to the second."""


def with_ways_round(instance: Instance, matrix: Matrix, detours: Detours) -> tuple[Instance, Detours]:
    """The instance with the passages of every leg and with legs that avoid arcs, and the nodes inside its legs."""
    if not matrix.interdiction.any():
        return instance, detours
    with step("Finding ways that do not share an arc"):
        finder, size = _Finder(matrix, instance.legs, detours), instance.legs.size
        legs = replace(instance.legs, passages=_passages(matrix, instance.legs, detours))
        seek_ways(instance, legs, finder.find, min(_ARCS_SEARCHED // size**2, _MOST_SEARCHES))
        legs, detours = finder.widened()
        return replace(instance, legs=replace(legs, passages=_passages(matrix, legs, detours))), detours


class _Finder:
    """Zone ``i * size + j`` is the arc from ``i`` to ``j``."""

    def __init__(self, matrix: Matrix, legs: Legs, detours: Detours) -> None:
        self.matrix, self.legs, self.detours = matrix, legs, detours
        self.paths: dict[tuple[int, ...], None] = {}
        size, cost = legs.size, ranked(matrix.cost)
        with np.errstate(divide="ignore"):
            hazard = -np.log1p(-matrix.interdiction)
        columns, rows = np.tile(np.arange(size), size), np.arange(size + 1) * size
        cheapest, safest = np.where(np.isfinite(hazard), cost, np.inf), hazard + 1e-9 * cost / np.median(cost)
        self.graphs = [csr_array((weights.ravel(), columns, rows)) for weights in (cheapest, safest)]

    def find(self, requests: Sequence[Request]) -> list[list[Zones]]:
        return [[self._add(path) for graph in self.graphs if (path := _path(graph, *each))] for each in requests]

    def widened(self) -> tuple[Legs, Detours]:
        """The legs with the paths that were found, and the nodes inside them."""
        legs, matrix = self.legs, self.matrix
        paths = [
            path
            for path in self.paths
            if all(
                self.detours.via(path[0], path[-1], legs.tag[leg]) != list(path[1:-1])
                for leg in legs.between(path[0], path[-1])
            )
        ]
        detours, tags = self.detours.with_paths([path[1:-1] for path in paths])
        pairs = np.array([path[0] * legs.size + path[-1] for path in paths], np.int64)
        cost = np.array([matrix.cost[path[:-1], path[1:]].sum() for path in paths])
        survival = np.array([np.prod(1 - matrix.interdiction[path[:-1], path[1:]]) for path in paths])
        return legs.with_more(pairs, cost, survival, cost, cost, tags), detours

    def _add(self, path: tuple[int, ...]) -> Zones:
        self.paths[path] = None
        return riskiest_first([(i * self.legs.size + j, self.matrix.interdiction[i, j]) for i, j in pairwise(path)])


def _path(graph: "csr_array[np.float64]", origin: int, destination: int, avoid: frozenset[int]) -> tuple[int, ...]:
    """The nodes of the shortest path, or none."""
    arcs = list(avoid)
    weights: Floats = graph.data[arcs]
    graph.data[arcs] = np.inf
    distance, before = dijkstra(graph, indices=origin, return_predecessors=True)
    graph.data[arcs] = weights
    path = [destination] if np.isfinite(distance[destination]) else []
    while path and path[-1] != origin:
        path.append(int(before[path[-1]]))
    return tuple(reversed(path))


def _passages(matrix: Matrix, legs: Legs, detours: Detours) -> Passages:
    leg, arc = detours.arcs(*legs.ends(), legs.tag)
    risk = matrix.interdiction.ravel()[arc]
    leg, arc, risk = leg[risk > 0], arc[risk > 0], risk[risk > 0]
    nodes = range(legs.size)
    names = tuple(f"arc {i} to {j}" for i in nodes for j in nodes)
    start = np.searchsorted(leg, np.arange(len(legs.cost) + 1))
    return Passages(start, arc, risk, risk, names, np.ones(len(names), np.bool_))
