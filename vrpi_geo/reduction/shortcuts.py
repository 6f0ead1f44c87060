"""A smaller graph with the same best paths between the nodes that matter, whatever the weights.

Most nodes of a road network are dead ends, bends or small junctions. Each is replaced by a shortcut for every way
through it, so that the thousands of searches that follow need not visit it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.reduction.dijkstra import Graph, build_graph

MOST_WAYS = 64
"""A node stays if its arcs in times its arcs out are more than this."""
LEAST_GAIN = 0.03
"""Rounds of bypassing end when one would remove less than this share of the nodes."""
RIVALS = 3
"""How many parallel arcs on either side an arc is compared with."""


@dataclass(frozen=True, eq=False)
class Shortcuts:
    """A graph whose labels below ``first`` are arcs of the roads, and from there on are shortcuts."""

    graph: Graph
    node: Ints
    """Where each kept node is in ``graph``."""
    first: int
    halves: Ints
    """``(shortcuts, 2)``: the labels of the two arcs that each stands for."""

    def expand(self, labels: Ints) -> Ints:
        """The road arcs of a path."""
        while (short := labels >= self.first).any():
            halves = self.halves[labels[short] - self.first]
            labels = np.repeat(labels, 1 + short)
            labels[np.repeat(short, 1 + short)] = halves.ravel()
        return labels


class _Arcs(NamedTuple):
    tail: Ints
    head: Ints
    measures: Floats
    label: Ints

    def only(self, chosen: Ints) -> "_Arcs":
        return _Arcs._make(column.take(chosen, axis=0) for column in self)


def shorten(roads: Graph, kept: Ints) -> Shortcuts:
    """Bypass as many nodes as pays, apart from ``kept``."""
    nodes = len(roads.start) - 1
    arcs = _Arcs(roads.tail.astype(np.int64), roads.head.astype(np.int64), roads.measures, roads.label)
    arcs = _unbeaten(arcs, nodes)
    first = int(roads.label.max(initial=0)) + 1
    halves: list[Ints] = [np.empty((0, 2), np.uint32)]
    while True:
        used = np.zeros(nodes, np.bool_)
        used[arcs.tail] = used[arcs.head] = used[kept] = True
        number = np.cumsum(used) - 1
        nodes, kept = int(used.sum()), number[kept]
        arcs = arcs._replace(tail=number[arcs.tail], head=number[arcs.head])
        going = _choose(arcs, nodes, kept)
        if going.sum() <= LEAST_GAIN * nodes:
            return Shortcuts(build_graph(nodes, *arcs), kept, first, np.concatenate(halves))
        arcs, pairs = _bypass(arcs, going, first + sum(map(len, halves)))
        arcs = _unbeaten(arcs, nodes)
        halves.append(pairs)


def _choose(arcs: _Arcs, nodes: int, kept: Ints) -> Bools:
    """Nodes with few ways through them, no two of which are neighbours."""
    ways = np.bincount(arcs.tail, minlength=nodes) * np.bincount(arcs.head, minlength=nodes)
    ways[kept] = MOST_WAYS + 1
    # Scrambling the numbers lets a third of a chain go in one round, where their own order would let one node go.
    rank = (ways << 32) + (np.arange(nodes, dtype=np.int64) * 2654435761 & 0xFFFFFFFF)
    going: Bools = ways <= MOST_WAYS
    going[np.where(rank[arcs.tail] > rank[arcs.head], arcs.tail, arcs.head)] = False
    return going


def _bypass(arcs: _Arcs, going: Bools, next_label: int) -> tuple[_Arcs, Ints]:
    """Join each arc into a going node to each arc out of it. The arcs are sorted by tail."""
    degree = np.bincount(arcs.tail, minlength=len(going))
    entering = np.flatnonzero(going[arcs.head])
    middle = arcs.head[entering]
    fan = degree[middle]
    into = np.repeat(entering, fan)
    out = np.repeat(np.cumsum(degree)[middle] - np.cumsum(fan), fan) + np.arange(len(into))
    onward = arcs.tail[into] != arcs.head[out]
    before, after = arcs.only(into[onward]), arcs.only(out[onward])
    labels = np.arange(next_label, next_label + len(before.tail), dtype=np.uint32)
    joined = _Arcs(before.tail, after.head, before.measures + after.measures, labels)
    staying = arcs.only(np.flatnonzero(~(going[arcs.tail] | going[arcs.head])))
    merged = _Arcs._make(np.concatenate(columns) for columns in zip(staying, joined, strict=True))
    return merged, np.column_stack([before.label, after.label])


def _unbeaten(arcs: _Arcs, nodes: int) -> _Arcs:
    """The arcs in order of tail, without loops or those that a parallel arc matches in every measure."""
    pair = arcs.tail * nodes + arcs.head
    order = np.argsort(pair, kind="stable")
    pair = pair[order]
    beaten = (arcs.tail == arcs.head)[order]
    for apart in range(1, RIVALS + 1):
        left = np.flatnonzero(pair[:-apart] == pair[apart:])
        excess = arcs.measures[order[left]] - arcs.measures[order[left + apart]]
        left_wins = (excess <= 0).all(axis=1)
        beaten[left[left_wins] + apart] = True
        beaten[left[~left_wins & (excess >= 0).all(axis=1)]] = True
    return arcs.only(order[~beaten])
