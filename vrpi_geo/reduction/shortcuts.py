"""A smaller graph with the same best paths between the nodes that matter, whatever the weights.

Most nodes of a road network are dead ends, bends or small junctions. Each is replaced by a shortcut for every way
through it, so that the thousands of searches that follow need not visit it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.reduction.graph import BARRED, FIRST, Graph, build_graph
from vrpi_geo.risk.levels import END, LAYER, LEVEL, START, TOUCH, joined, without_filled
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads import ragged

MOST_WAYS = 64
"""A node stays if its arcs in times its arcs out are more than this."""
LEAST_GAIN = 0.03
"""Rounds of bypassing end when one would remove less than this share of the nodes."""
RIVALS = 3
"""How many parallel arcs on either side an arc is compared with."""


@dataclass(frozen=True, eq=False)
class Shortcuts:
    """Labels below ``first`` are arcs of the roads, and from there on are shortcuts."""

    first: int = 2**32
    halves: Ints = field(default_factory=lambda: np.empty((0, 2), np.uint32))
    """``(shortcuts, 2)``: the labels of the two arcs that each stands for."""

    def expand(self, paths: Sequence[Ints]) -> list[Ints]:
        """The road arcs of each path."""
        labels = np.concatenate([np.zeros(0, np.int64), *paths])
        arcs, path = self.unfold(labels, np.repeat(np.arange(len(paths)), [len(own) for own in paths]))
        return np.split(arcs, np.searchsorted(path, np.arange(len(paths))))[1:]

    def unfold(self, labels: Ints, owner: Ints) -> tuple[Ints, Ints]:
        """The road arcs that these labels stand for, in order, each with its label's ``owner``."""
        while (short := labels >= self.first).any():
            halves, copies = self.halves[labels[short] - self.first], 1 + short
            labels, owner = np.repeat(labels, copies), np.repeat(owner, copies)
            labels[np.repeat(short, copies)] = halves.ravel()
        return labels, owner


class _Arcs(NamedTuple):
    tail: Ints
    head: Ints
    measures: Floats
    label: Ints
    metres: Floats
    joints: Ints
    rises: Ints
    """A sum that identifies the road arcs in it on which a level rises: 0 if there is none."""

    def only(self, chosen: Ints) -> "_Arcs":
        return _Arcs._make(column.take(chosen, axis=0) for column in self)

    def plus(self, other: "_Arcs") -> "_Arcs":
        return _Arcs._make(np.concatenate(columns) for columns in zip(self, other, strict=True))


def shorten(roads: Graph, risk: RoadRisk, kept: Ints, spared: Bools | None = None) -> tuple[Graph, Ints, Shortcuts]:
    """Bypass as many nodes as pays, apart from ``kept`` and the ends of the road arcs in ``spared``.

    ``roads`` is labelled with the arcs of ``risk.network``. Returns the new graph and the nodes of ``kept`` in it.
    """
    nodes, first, asked = len(roads.start) - 1, 2 * len(risk.network.tail), len(kept)
    ends = roads.tail.astype(np.int64), roads.head.astype(np.int64)
    arcs = _Arcs(*ends, roads.measures, roads.label, roads.metres, roads.joints, _rises(roads, risk))
    apart = np.zeros(len(roads.label), np.bool_) if spared is None else spared[roads.label]
    fixed, arcs = arcs.only(np.flatnonzero(apart)), _unbeaten(arcs.only(np.flatnonzero(~apart)), nodes)
    kept = np.concatenate([kept, fixed.tail, fixed.head])
    halves: list[Ints] = [np.empty((0, 2), np.uint32)]
    while True:
        used = np.zeros(nodes, np.bool_)
        used[arcs.tail] = used[arcs.head] = used[kept] = True
        number = np.cumsum(used) - 1
        nodes, kept = int(used.sum()), number[kept]
        arcs = arcs._replace(tail=number[arcs.tail], head=number[arcs.head])
        going = _choose(arcs, nodes, kept)
        if going.sum() <= LEAST_GAIN * nodes:
            break
        arcs, pairs = _bypass(arcs, going, first + sum(map(len, halves)))
        arcs = _unbeaten(arcs, nodes)
        halves.append(pairs)
    tail, head = np.split(kept[asked:], 2)
    graph = build_graph(nodes, *arcs.plus(fixed._replace(tail=tail, head=head))[:-1])
    shortcuts = Shortcuts(first, np.concatenate(halves))
    if len(roads.runs):
        graph = graph.with_runs(*_runs(graph, shortcuts, risk), roads.rules)
    return graph._replace(rules=roads.rules), kept[:asked], shortcuts


def _rises(roads: Graph, risk: RoadRisk) -> Ints:
    """For each road arc: 0 if no level rises on it, or else a large number that no other arc is likely to have."""
    rising, runs = np.zeros(len(roads.label), np.bool_), roads.runs
    if len(runs):
        arc, layer = ragged.owners(roads.run_start), runs[:, LAYER].astype(int)
        at_tail = np.array([own.node_level for own in risk.layers])[layer, risk.network.arc_tail[roads.label[arc]]]
        before = np.where(runs[:, START] < TOUCH, at_tail, 0.0)
        follows = (np.diff(arc) == 0) & (np.diff(layer) == 0) & (runs[1:, START] - runs[:-1, END] < TOUCH)
        before[1:][follows] = runs[:-1, LEVEL][follows]
        rising[arc[runs[:, LEVEL] > before]] = True
    return np.where(rising, np.random.default_rng(0).integers(1, 2**40, len(rising)), 0)


def _runs(graph: Graph, shortcuts: Shortcuts, risk: RoadRisk) -> tuple[Ints, Floats]:
    """The levels on each arc of a graph with shortcuts."""
    arcs, owner = shortcuts.unfold(graph.label.astype(np.int64), np.arange(len(graph.label)))
    driven = np.append(0, np.cumsum(risk.network.length[arcs // 2]))
    index, runs = risk.runs_along(arcs)
    begins = ragged.offsets_of(np.bincount(owner))[owner[index]]
    runs[:, START : END + 1] += (driven[index] - driven[begins])[:, None]
    return without_filled(*joined(owner[index], runs), np.array([layer.levels.gap for layer in risk.layers]))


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
    onward = (arcs.tail[into] != arcs.head[out]) & (arcs.joints[into, BARRED] != arcs.joints[out, FIRST])
    before, after = arcs.only(into[onward]), arcs.only(out[onward])
    through = _Arcs(
        before.tail,
        after.head,
        before.measures + after.measures,
        np.arange(next_label, next_label + len(before.tail), dtype=np.uint32),
        before.metres + after.metres,
        np.column_stack([before.joints[:, FIRST], after.joints[:, BARRED]]),
        before.rises + after.rises,
    )
    staying = arcs.only(np.flatnonzero(~(going[arcs.tail] | going[arcs.head])))
    return staying.plus(through), np.column_stack([before.label, after.label])


def _unbeaten(arcs: _Arcs, nodes: int) -> _Arcs:
    """The arcs in order of tail, without loops or those that a parallel arc matches in every measure and in entries.

    What a rise costs depends on the path before it. So an arc matches in entries only if it has no rise, or the same
    rises as its rival with no more road between them.
    """
    pair = arcs.tail * nodes + arcs.head
    order = np.argsort(pair, kind="stable")
    pair = pair[order]
    beaten = (arcs.tail == arcs.head)[order]
    for apart in range(1, RIVALS + 1):
        left = np.flatnonzero(pair[:-apart] == pair[apart:])
        one, other = order[left], order[left + apart]
        excess, longer = arcs.measures[one] - arcs.measures[other], arcs.metres[one] - arcs.metres[other]
        own, theirs = arcs.rises[one], arcs.rises[other]
        left_wins = (excess <= 0).all(axis=1) & ((own == 0) | ((own == theirs) & (longer <= 0)))
        right_wins = (excess >= 0).all(axis=1) & ((theirs == 0) | ((own == theirs) & (longer >= 0)))
        beaten[left[left_wins] + apart] = True
        beaten[left[~left_wins & right_wins]] = True
    return arcs.only(order[~beaten])
