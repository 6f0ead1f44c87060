"""Shortest paths on a weighted sum of travel, hazard and minutes, with the entries counted along each path.

What an arc costs depends on the path before it, so the best path to a node need not be the best one to go on from: a
path that has just paid for a flood may enter it again for nothing. Each node therefore keeps up to three *labels*,
which are paths that end there: the best as it stands, and the best two if what they have just passed were paid back.
Where there are no levels the three are one, and this is Dijkstra's algorithm.
"""

from typing import Any, NamedTuple

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.jit import by_reference, inner, kernel
from vrpi_geo.kernel_tables import Index, Table, columns, new_table
from vrpi_geo.reduction.entries import GAP, credit, drive
from vrpi_geo.reduction.graph import BARRED, FIRST, HAZARD, MINUTES, TRAVEL, Graph
from vrpi_geo.reduction.heap import drop_top, rise
from vrpi_geo.risk.levels import END, NO_RUNS

__all__ = ["HAZARD", "MINUTES", "TRAVEL", "Graph", "ShortestPaths", "path_to", "search"]

_NO_LABEL, _SOURCE = range(2)
"""The first two labels. The former has infinite measures."""


class _Label:
    """A path: the label ``parent`` and one more arc."""

    travel: float
    hazard: float
    minutes: float
    metres: float
    key: float
    """The weighted sum of its measures."""
    credit: float
    """The most hazard that its trail can save."""
    node: Index
    arc: Index
    parent: Index
    barred: int
    """The road arc that may not come next."""


class _Node:
    """The labels that a node keeps. All is zero until a path gets there, so a short search touches little memory."""

    recent_score: float
    """The least key of a path if its recent credit were paid back."""
    whole_score: float
    """The same with all of its credit."""
    best: Index
    recent: Index
    whole: Index
    settled: Index
    """The first label that was taken from the heap, which is the best path to the node."""


class ShortestPaths(NamedTuple):
    """The best paths from one node."""

    nodes: Table[_Node]
    labels: Table[_Label]

    def reaches(self, node: int) -> bool:
        return bool(columns(self.nodes)["settled"][node])

    def totals(self, nodes: Any) -> Floats:
        """The measures of the path to each node, along a last axis. They are infinite where the search did not get."""
        last, labels = columns(self.nodes)["settled"][nodes], columns(self.labels)
        return np.stack([labels[measure][last] for measure in ("travel", "hazard", "minutes")], axis=-1)


class _Work(NamedTuple):
    """What a search writes."""

    nodes: Table[_Node]
    labels: Table[_Label]
    least: Floats
    """For each node, the key of its best label."""
    latest: Ints
    """For each label and layer: the row of ``trail`` at which its list begins."""
    trail: Floats
    keys: Floats
    waiting: Ints
    """The heap."""


def search(graph: Graph, source: int, weights: Floats, targets: Ints, behind: Floats = NO_RUNS) -> ShortestPaths:
    """Grow the tree that is least in ``measures @ weights`` until it holds all ``targets``.

    ``behind`` are the runs that the truck has paid for before it sets out. Targets decide only when the search ends,
    so the path to a node is the same whatever they are.
    """
    size, layers = len(graph.start) - 1, len(graph.rules)
    wanted = np.zeros(size, np.bool_)
    wanted[targets] = True
    room = 4 * size + len(behind) + 2
    while True:
        nodes, labels = new_table(_Node, size), new_table(_Label, room, zeroed=False)
        labels[_NO_LABEL], labels[_SOURCE] = (np.inf,) * 6 + (0, 0, 0, -1), (0.0,) * 6 + (source, 0, _NO_LABEL, -1)
        latest, trail = np.empty((room, layers), np.int32), np.empty((4 * room if layers else 0, 5))
        latest[_SOURCE] = -1
        work = _Work(nodes, labels, np.full(size, np.inf), latest, trail, np.empty(room), np.empty(room, np.uint32))
        if _search(graph, work, behind, np.array(weights, dtype=np.float64), wanted, int(np.count_nonzero(wanted))):
            return ShortestPaths(nodes, labels)
        room *= 4


def path_to(graph: Graph, tree: ShortestPaths, target: int) -> Ints:
    """The graph's labels of the arcs from a tree's source to one of its targets."""
    arcs, label = [], columns(tree.nodes)["settled"].item(target)
    arc, parent = columns(tree.labels)["arc"], columns(tree.labels)["parent"]
    while label > _SOURCE:
        arcs.append(arc.item(label))
        label = parent.item(label)
    return graph.label[arcs[::-1]].astype(np.int64)


@kernel
def _search(graph: Graph, work: _Work, behind: Floats, weights: Floats, wanted: Bools, missing: int) -> bool:
    return _grow(by_reference(graph), by_reference(work), behind, weights, wanted, missing)


@inner
def _grow(graph: Graph, work: _Work, behind: Floats, weights: Floats, wanted: Bools, missing: int) -> bool:
    """Settle nodes until none that is wanted is ``missing``. Returns False if it runs out of room."""
    measures, rules, least, labels, latest = graph.measures, graph.rules, work.least, work.labels, work.latest
    on_travel, price, on_minutes = weights[TRAVEL], weights[HAZARD], weights[MINUTES]
    used = drive(behind, 0, len(behind), 0.0, rules, work.trail, latest[_SOURCE], 0)[1]
    labels[_SOURCE].credit = credit(rules, work.trail, latest[_SOURCE], 0.0)[1]
    least[labels[_SOURCE].node], work.nodes[labels[_SOURCE].node].best = -np.inf, _SOURCE
    work.keys[0], work.waiting[0] = 0.0, _SOURCE
    size, count = 1, _SOURCE + 1
    while size and missing:
        number = work.waiting[0]
        size -= 1
        drop_top(work.keys, work.waiting, size)
        label = labels[number]
        here = work.nodes[label.node]
        if number != here.best and number != here.recent and number != here.whole:
            continue
        if here.settled == _NO_LABEL:
            here.settled = number
            missing -= wanted[label.node]
        key, saving = label.key, price * label.credit
        lasts = _trail_ends(rules, work.trail, latest[number]) - label.metres if saving else 0.0
        for arc in range(graph.start[label.node], graph.start[label.node + 1]):
            weight = on_travel * measures[arc, TRAVEL] + price * measures[arc, HAZARD]
            offer, head = key + (weight + on_minutes * measures[arc, MINUTES]), graph.head[arc]
            # A trail saves at most its credit, which rules out most arcs before their runs are driven.
            hope = offer - saving if saving and graph.clear[arc] < lasts else offer
            if not hope < least[head] or graph.joints[arc, FIRST] == label.barred:
                continue
            there, first, past = work.nodes[head], graph.run_start[arc], graph.run_start[arc + 1]
            if least[head] == np.inf:
                there.recent_score = there.whole_score = np.inf
            elif not _may_win(graph, there, least[head], offer, hope, price, first if first < past else -1):
                continue
            if count == len(labels) or used + past - first > len(work.trail):
                return False
            paid = recent = whole = 0.0
            rows, end = used, label.metres + graph.metres[arc]
            for layer in range(len(rules)):
                latest[count, layer] = latest[number, layer]
            if label.credit > 0 or first < past:
                paid, rows = drive(graph.runs, first, past, label.metres, rules, work.trail, latest[count], used)
                recent, whole = credit(rules, work.trail, latest[count], end)
                offer += price * paid
            if not _keeps(work, head, count, number, offer, offer - price * recent, offer - price * whole):
                continue
            new = labels[count]
            new.travel, new.minutes = label.travel + measures[arc, TRAVEL], label.minutes + measures[arc, MINUTES]
            new.hazard = label.hazard + measures[arc, HAZARD] + paid
            new.metres, new.key, new.credit = end, offer, whole
            new.node, new.arc, new.parent, new.barred = head, arc, number, graph.joints[arc, BARRED]
            rise(work.keys, work.waiting, size, offer, count)
            size, count, used = size + 1, count + 1, rows
    return True


@inner
def _may_win(graph: Graph, node: _Node, least: float, offer: float, hope: float, price: float, run: int) -> bool:
    """Whether one more arc can give a node a better label. ``run`` is the arc's first run, or -1."""
    if run < 0:
        return offer < least or hope < node.recent_score or hope < node.whole_score
    return bool(
        max(offer, hope + price * graph.alone[run, 0]) < least
        or hope + price * graph.alone[run, 1] < node.recent_score
        or hope + price * graph.alone[run, 2] < node.whole_score
    )


@inner
def _trail_ends(rules: Floats, trail: Floats, latest: Ints) -> float:
    """The metres of a path from which on nothing is left of its trail."""
    metres = -np.inf
    for layer in range(len(rules)):
        if latest[layer] >= 0:
            metres = max(metres, trail[latest[layer], END] + rules[layer, GAP])
    return metres


@inner
def _keeps(work: _Work, head: int, new: int, parent: int, key: float, recent_score: float, whole_score: float) -> bool:
    """Whether a node keeps a new label, which then takes the place of each one that it beats."""
    node = work.nodes[head]
    if key < work.least[head]:
        work.least[head], node.best = key, new
    elif (recent_score >= node.recent_score and whole_score >= node.whole_score) or _passes(work, parent, head):
        return False
    if recent_score < node.recent_score:
        node.recent_score, node.recent = recent_score, new
    if whole_score < node.whole_score:
        node.whole_score, node.whole = whole_score, new
    return True


@inner
def _passes(work: _Work, number: int, node: int) -> bool:
    """Whether a path has been at a node. No truck drives a loop through the water only to be counted as still in it."""
    label = work.labels[number]
    while label.parent != _NO_LABEL and label.node != node and label.key >= work.least[node]:
        label = work.labels[label.parent]
    return label.node == node
