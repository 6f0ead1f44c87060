"""Shortest paths on a weighted sum of travel, hazard and minutes."""

from typing import NamedTuple

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.jit import inner, kernel

TRAVEL, HAZARD, MINUTES = range(3)
"""The measures of an arc or a path, in the order of their columns."""


class Graph(NamedTuple):
    """Directed arcs, parallel ones allowed. Those that leave a node run from ``start[node]`` to ``start[node + 1]``."""

    start: Ints
    tail: Ints
    head: Ints
    measures: Floats
    """``(arcs, 3)``: travel, hazard and minutes, all finite."""
    label: Ints
    """The number by which the graph's maker knows each arc."""


class Tree(NamedTuple):
    """The best paths from one node."""

    totals: Floats
    """``(nodes, 3)``: the measures of the path to each node; infinite where the search did not get."""
    via: Ints
    """The last arc of that path, or -1."""


class _Heap(NamedTuple):
    key: Floats
    node: Ints


def build_graph(nodes: int, tail: Ints, head: Ints, measures: Floats, label: Ints) -> Graph:
    """A graph of arcs that come in any order."""
    order = np.argsort(tail, kind="stable")
    start = np.concatenate([[0], np.cumsum(np.bincount(tail, minlength=nodes))])
    start, tail, head, label = (part.astype(np.uint32) for part in (start, tail[order], head[order], label[order]))
    return Graph(start, tail, head, np.ascontiguousarray(measures[order], dtype=np.float64), label)


def search(graph: Graph, source: int, weights: Floats, targets: Ints) -> Tree:
    """Grow the tree that is least in ``measures @ weights`` until it holds all ``targets``.

    Targets decide only when the search ends, so the path to a node is the same whatever they are.
    """
    nodes, room = len(graph.start) - 1, len(graph.head) + 1
    wanted = np.zeros(nodes, np.bool_)
    wanted[targets] = True
    tree = Tree(np.full((nodes, 3), np.inf), np.full(nodes, -1, np.int32))
    heap = _Heap(np.empty(room), np.empty(room, np.uint32))
    weights = np.array(weights, dtype=np.float64)
    _grow(graph, int(source), weights, wanted, int(np.count_nonzero(wanted)), tree, heap, np.full(nodes, np.inf))
    return tree


def path_to(graph: Graph, tree: Tree, target: int) -> Ints:
    """The labels of the arcs from a tree's source to one of its targets."""
    arcs = []
    while (arc := tree.via[target]) >= 0:
        arcs.append(arc)
        target = graph.tail[arc]
    return graph.label[arcs[::-1]].astype(np.int64)


@kernel
def _grow(
    graph: Graph, source: int, weights: Floats, wanted: Bools, missing: int, tree: Tree, heap: _Heap, best: Floats
) -> None:
    measures, totals = graph.measures, tree.totals
    on_travel, on_hazard, on_minutes = weights[TRAVEL], weights[HAZARD], weights[MINUTES]
    best[source] = heap.key[0] = 0.0
    heap.node[0] = source
    size = 1
    while size and missing:
        key, node = heap.key[0], heap.node[0]
        size -= 1
        _refill_top(heap, size)
        if key > best[node]:  # a better entry for this node came out before
            continue
        via = tree.via[node]
        for measure in range(3):
            totals[node, measure] = 0.0 if via < 0 else totals[graph.tail[via], measure] + measures[via, measure]
        missing -= wanted[node]
        for arc in range(graph.start[node], graph.start[node + 1]):
            weight = on_travel * measures[arc, TRAVEL] + on_hazard * measures[arc, HAZARD]
            offer = key + (weight + on_minutes * measures[arc, MINUTES])
            head = graph.head[arc]
            if offer < best[head]:
                best[head] = offer
                tree.via[head] = arc
                _rise(heap, size, offer, head)
                size += 1


@inner
def _rise(heap: _Heap, hole: int, key: float, node: int) -> None:
    """Put an entry into a binary heap, at ``hole`` or above."""
    while hole > 0:
        parent = (hole - 1) >> 1
        if heap.key[parent] <= key:
            break
        heap.key[hole], heap.node[hole] = heap.key[parent], heap.node[parent]
        hole = parent
    heap.key[hole], heap.node[hole] = key, node


@inner
def _refill_top(heap: _Heap, size: int) -> None:
    """Drop the top of a heap whose last entry is at ``size``. Sinking to the bottom first avoids branches."""
    hole, child = 0, 1
    while child < size:
        child += heap.key[child + 1] < heap.key[child]
        heap.key[hole], heap.node[hole] = heap.key[child], heap.node[child]
        hole, child = child, 2 * child + 1
    if hole < size:
        _rise(heap, hole, heap.key[size], heap.node[size])
