"""Shortest paths on a weighted sum of travel, hazard and minutes, with the entries counted along each path.

What an arc costs depends on the path before it, so the best path to a node need not be the best one to go on from: a
path that has just paid for a flood may enter it again for nothing. Each node therefore keeps up to three *labels*,
which are paths that end there: the best as it stands, and the best two if what they have just passed were paid back.
Where there are no levels the three are one, and this is Dijkstra's algorithm.
"""

from typing import NamedTuple

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.jit import kernel
from vrpi_geo.reduction.entries import GAP, credit, drive
from vrpi_geo.reduction.graph import BARRED, FIRST, HAZARD, MINUTES, TRAVEL, Graph
from vrpi_geo.reduction.heap import drop_top, rise
from vrpi_geo.risk.levels import END, NO_RUNS

__all__ = ["HAZARD", "MINUTES", "TRAVEL", "Graph", "ShortestPaths", "path_to", "search"]

_METRES, _KEY, _CREDIT = range(3, 6)
"""The columns of a label's figures, after its three measures."""
_NODE, _ARC, _PARENT = range(3)
"""The columns of a label's links."""


class ShortestPaths(NamedTuple):
    """The best paths from one node."""

    totals: Floats
    """``(nodes, 3)``: the measures of the path to each node; infinite where the search did not get."""
    last: Ints
    """The label of that path, or -1."""
    links: Ints
    """For each label: its node, its last arc and the label before that."""


def search(graph: Graph, source: int, weights: Floats, targets: Ints, behind: Floats = NO_RUNS) -> ShortestPaths:
    """Grow the tree that is least in ``measures @ weights`` until it holds all ``targets``.

    ``behind`` are the runs that the truck has paid for before it sets out. Targets decide only when the search ends,
    so the path to a node is the same whatever they are.
    """
    nodes, layers = len(graph.start) - 1, len(graph.rules)
    wanted = np.zeros(nodes, np.bool_)
    wanted[targets] = True
    missing, weights = int(np.count_nonzero(wanted)), np.array(weights, dtype=np.float64)
    room = 4 * nodes + len(behind)
    while True:
        tree = ShortestPaths(np.full((nodes, 3), np.inf), np.full(nodes, -1, np.int32), np.empty((room, 3), np.int32))
        labels = np.empty((room, 6)), np.empty((room, layers), np.int32), np.empty((4 * room if layers else 0, 5))
        slots = np.full((nodes, 3), np.inf), np.empty((nodes, 3), np.int32)
        heap = np.empty(room), np.empty(room, np.int32)
        if _grow(graph, int(source), behind, weights, wanted, missing, *tree, *labels, *slots, *heap):
            return tree
        room *= 4


def path_to(graph: Graph, tree: ShortestPaths, target: int) -> Ints:
    """The graph's labels of the arcs from a tree's source to one of its targets."""
    arcs, label, links = [], int(tree.last[target]), tree.links
    while label > 0:
        arcs.append(links.item(label, _ARC))
        label = links.item(label, _PARENT)
    return graph.label[arcs[::-1]].astype(np.int64)


@kernel
def _grow(
    graph: Graph,
    source: int,
    behind: Floats,
    weights: Floats,
    wanted: Bools,
    missing: int,
    totals: Floats,
    last: Ints,
    links: Ints,
    figures: Floats,
    latest: Ints,
    trail: Floats,
    best: Floats,
    holder: Ints,
    keys: Floats,
    waiting: Ints,
) -> bool:
    """Returns False if it runs out of room. ``best`` and ``holder`` give the score and the label in a node's slots."""
    measures, rules, run_start, joints, clear = graph.measures, graph.rules, graph.run_start, graph.joints, graph.clear
    start, heads, lengths, runs, alone = graph.start, graph.head, graph.metres, graph.runs, graph.alone
    on_travel, price, on_minutes = weights[TRAVEL], weights[HAZARD], weights[MINUTES]
    for layer in range(len(rules)):
        latest[0, layer] = -1
    for column in range(3):
        figures[0, column] = figures[0, 3 + column] = 0.0
        best[source, column], holder[source, column] = -np.inf, 0
    used = drive(behind, 0, len(behind), 0.0, rules, trail, latest[0], 0)[1]
    figures[0, _CREDIT] = credit(rules, trail, latest[0], 0.0)[1]
    links[0, _NODE], keys[0], waiting[0] = source, 0.0, 0
    size = count = 1
    while size and missing:
        key, label = keys[0], waiting[0]
        size -= 1
        drop_top(keys, waiting, size)
        node = links[label, _NODE]
        if label != holder[node, 0] and label != holder[node, 1] and label != holder[node, 2]:
            continue
        if last[node] < 0:
            last[node] = label
            missing -= wanted[node]
            for measure in range(3):
                totals[node, measure] = figures[label, measure]
        barred = joints[links[label, _ARC], BARRED] if label else -1
        metres, held = figures[label, _METRES], figures[label, _CREDIT]
        lasts = 0.0  # the metres after which nothing is left of the trail
        for layer in range(len(rules) if held > 0 else 0):
            if latest[label, layer] >= 0:
                lasts = max(lasts, trail[latest[label, layer], END] + rules[layer, GAP] - metres)
        for arc in range(start[node], start[node + 1]):
            weight = on_travel * measures[arc, TRAVEL] + price * measures[arc, HAZARD]
            offer, head = key + (weight + on_minutes * measures[arc, MINUTES]), heads[arc]
            # A trail saves at most its credit, which rules out most arcs before their runs are driven.
            hope = offer - price * held * (clear[arc] < lasts)
            if not hope < best[head, 0] or joints[arc, FIRST] == barred:
                continue
            if not (
                max(offer, hope + price * alone[arc, 0]) < best[head, 0]
                or hope + price * alone[arc, 1] < best[head, 1]
                or hope + price * alone[arc, 2] < best[head, 2]
            ):
                continue
            first, past, end = run_start[arc], run_start[arc + 1], metres + lengths[arc]
            if count == len(links) or used + past - first > len(trail):
                return False
            paid = recent = whole = 0.0
            rows = used
            for layer in range(len(rules)):
                latest[count, layer] = latest[label, layer]
            if held > 0 or first < past:
                own = latest[count]
                paid, rows = drive(runs, first, past, metres, rules, trail, own, used)
                recent, whole = credit(rules, trail, own, end)
                offer += price * paid
            scores = offer, offer - price * recent, offer - price * whole
            if offer >= best[head, 0]:
                if scores[1] >= best[head, 1] and scores[2] >= best[head, 2]:
                    continue
                # No truck drives a loop through the water only to be counted as still in it.
                earlier = label
                while earlier and links[earlier, _NODE] != head and figures[earlier, _KEY] >= best[head, 0]:
                    earlier = links[earlier, _PARENT]
                if links[earlier, _NODE] == head:
                    continue
            for column in range(3):
                if scores[column] < best[head, column]:
                    best[head, column], holder[head, column] = scores[column], count
                figures[count, column] = figures[label, column] + measures[arc, column]
            figures[count, HAZARD] += paid
            figures[count, _METRES], figures[count, _KEY], figures[count, _CREDIT] = end, offer, whole
            links[count, _NODE], links[count, _ARC], links[count, _PARENT] = head, arc, label
            rise(keys, waiting, size, offer, count)
            size, count, used = size + 1, count + 1, rows
    return True
