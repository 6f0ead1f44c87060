"""A smaller graph with the same best paths between the nodes that matter, whatever the weights.

Most nodes of a road network are dead ends, bends or small junctions. Each is replaced by a shortcut for every way
through it, so that the thousands of searches that follow need not visit it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.memory import hand_back
from vrpi_geo.reduction.graph import BARRED, FIRST, Graph, build_graph
from vrpi_geo.reduction.witnesses import METRES, figures_of, needless
from vrpi_geo.risk.levels import END, START, joined, without_filled
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads import ragged

MOST_WAYS = 64
"""A node stays if its arcs in times its arcs out are more than this."""
LEAST_GAIN = 0.03
"""Rounds of bypassing end when one would remove less than this share of the nodes."""
_ARCS_AT_ONCE = 20_000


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


@dataclass
class _Arcs:
    """Arcs as columns. They change one column at a time, which keeps memory low on a large network."""

    tail: Ints
    head: Ints
    figures: Floats
    """As ``witnesses`` reads them."""
    label: Ints
    joints: Ints
    has_runs: Bools

    def keep(self, chosen: Ints) -> None:
        for name in vars(self):
            setattr(self, name, getattr(self, name).take(chosen, axis=0))

    def merge(self, new: "_Arcs", chosen: Ints) -> None:
        """Keep the chosen arcs and add the new ones, in order of tail and then of head."""
        size = len(self.tail)
        pairs = np.append(self.pairs()[chosen], new.pairs())
        order = np.append(chosen, size + np.arange(len(new.tail)))[np.argsort(pairs, kind="stable")]
        added = np.flatnonzero(order >= size)
        for name in vars(self):
            column = getattr(self, name)
            column = column.take(order, axis=0, mode="clip") if size else getattr(new, name).copy()
            column[added] = getattr(new, name).take(order[added] - size, axis=0)
            setattr(self, name, column)

    def prune(self, tails: Ints, dip: Floats) -> None:
        """Drop the arcs out of ``tails`` that have a witness."""
        start = ragged.offsets_of(np.bincount(self.tail, minlength=len(dip)))
        self.keep(np.flatnonzero(~needless(start, self.head, self.figures, tails, dip)))

    def pairs(self) -> Ints:
        return self.tail.astype(np.int64) << 32 | self.head


def shorten(roads: Graph, risk: RoadRisk, kept: Ints, spared: Bools | None = None) -> tuple[Graph, Ints, Shortcuts]:
    """Bypass as many nodes as pays, apart from ``kept`` and the ends of the road arcs in ``spared``.

    ``roads`` is labelled with the arcs of ``risk.network``. Returns the new graph and the nodes of ``kept`` in it.
    """
    nodes, first, asked = len(roads.start) - 1, 2 * len(risk.network.tail), len(kept)
    figures, dip = figures_of(roads, risk)
    arcs = _Arcs(roads.tail, roads.head, figures, roads.label, roads.joints, np.diff(roads.run_start) > 0)
    del figures
    apart, fixed = np.zeros(len(roads.label), np.bool_) if spared is None else spared[roads.label], replace(arcs)
    fixed.keep(np.flatnonzero(apart))
    arcs.keep(np.flatnonzero(~apart & (arcs.tail != arcs.head)))
    arcs.keep(np.argsort(arcs.pairs(), kind="stable"))
    arcs.prune(np.arange(nodes), dip)
    kept = np.concatenate([kept, fixed.tail, fixed.head])
    halves: list[Ints] = [np.empty((0, 2), np.uint32)]
    hand_back()
    while True:
        used = np.zeros(nodes, np.bool_)
        used[arcs.tail] = used[arcs.head] = used[kept] = True
        number = np.cumsum(used, dtype=np.uint32) - np.uint32(1)
        nodes, kept, dip = int(used.sum()), number[kept].astype(np.int64), dip[used]
        arcs.tail, arcs.head = number[arcs.tail], number[arcs.head]
        going = _choose(arcs, nodes, kept)
        if going.sum() <= LEAST_GAIN * nodes:
            break
        halves.append(_bypass(arcs, going, first + sum(map(len, halves)), dip))
    fixed.tail, fixed.head = np.split(kept[asked:], 2)
    arcs.merge(fixed, np.arange(len(arcs.tail)))
    measures, metres = arcs.figures[:, :METRES], arcs.figures[:, METRES]
    graph = build_graph(nodes, arcs.tail, arcs.head, measures, arcs.label, metres, arcs.joints)
    shortcuts = Shortcuts(first, np.concatenate(halves))
    if len(roads.runs):
        graph = graph.with_runs(*_runs(graph, np.flatnonzero(arcs.has_runs), shortcuts, risk), roads.rules)
    return graph._replace(rules=roads.rules), kept[:asked], shortcuts


def _runs(graph: Graph, chosen: Ints, shortcuts: Shortcuts, risk: RoadRisk) -> tuple[Ints, Floats]:
    """The levels on the chosen arcs of a graph with shortcuts."""
    gaps, found = np.array([layer.levels.gap for layer in risk.layers]), []
    for batch in np.array_split(chosen, 1 + len(chosen) // _ARCS_AT_ONCE):
        arcs, owner = shortcuts.unfold(graph.label[batch], np.arange(len(batch)))
        driven = np.append(0, np.cumsum(risk.network.length[arcs // 2]))
        index, runs = risk.runs_along(arcs)
        begins = ragged.offsets_of(np.bincount(owner))[owner[index]]
        runs[:, START : END + 1] += (driven[index] - driven[begins])[:, None]
        found.append(without_filled(*joined(batch[owner[index]], runs), gaps))
    owner, runs = map(np.concatenate, zip(*found, strict=True))
    return owner, runs


def _choose(arcs: _Arcs, nodes: int, kept: Ints) -> Bools:
    """Nodes with few ways through them, no two of which are neighbours."""
    ways = np.bincount(arcs.tail, minlength=nodes) * np.bincount(arcs.head, minlength=nodes)
    ways[kept] = MOST_WAYS + 1
    # Scrambling the numbers lets a third of a chain go in one round, where their own order would let one node go.
    rank = (ways << 32) + (np.arange(nodes, dtype=np.int64) * 2654435761 & 0xFFFFFFFF)
    going: Bools = ways <= MOST_WAYS
    going[np.where(rank[arcs.tail] > rank[arcs.head], arcs.tail, arcs.head)] = False
    return going


def _bypass(arcs: _Arcs, going: Bools, next_label: int, dip: Floats) -> Ints:
    """Join each arc into a going node to each arc out of it. Returns the halves of the shortcuts that are kept."""
    degree = np.bincount(arcs.tail, minlength=len(going))
    entering = np.flatnonzero(going[arcs.head])
    middle = arcs.head[entering]
    fan = degree[middle]
    into = np.repeat(entering, fan)
    out = np.repeat(np.cumsum(degree)[middle] - np.cumsum(fan), fan) + np.arange(len(into))
    onward = (arcs.tail[into] != arcs.head[out]) & (arcs.joints[into, BARRED] != arcs.joints[out, FIRST])
    into, out = into[onward], out[onward]
    through = _Arcs(
        arcs.tail[into],
        arcs.head[out],
        arcs.figures.take(into, axis=0) + arcs.figures.take(out, axis=0),
        np.arange(next_label, next_label + len(into), dtype=np.uint32),
        np.column_stack([arcs.joints[into, FIRST], arcs.joints[out, BARRED]]),
        arcs.has_runs[into] | arcs.has_runs[out],
    )
    halves = np.column_stack([arcs.label[into], arcs.label[out]])
    arcs.merge(through, np.flatnonzero(~(going[arcs.tail] | going[arcs.head])))
    arcs.prune(np.flatnonzero(np.bincount(through.tail)), dip)
    new = np.flatnonzero(arcs.label >= next_label)
    halves, arcs.label[new] = halves[arcs.label[new] - next_label], next_label + np.arange(len(new))
    return halves
