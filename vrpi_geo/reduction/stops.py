"""What a truck is sure to have passed when it stops at a site, such as the flood on the only road to a village.

A dip may span a stop, but a leg does not know the leg before it. So a leg counts as paid only the levels that lie
within ``gap`` on every way into its first site. The truck's real chance is then never below the leg's.
"""

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.reduction.entries import GAP
from vrpi_geo.reduction.graph import BARRED, FIRST, Graph
from vrpi_geo.risk.levels import AREA, END, LAYER, NO_RUNS, TOUCH
from vrpi_geo.risk.road_risk import RoadRisk

STEPS = 100
"""Distances behind a site are rounded up to this many steps of the gap."""
MOST_ARCS = 100
"""Where the ways into a site have more arcs than this within the gap, nothing counts as passed."""


def always_behind(
    graph: Graph, leave: Ints, arrive: Ints, risk: RoadRisk, node: Ints, depots: int
) -> tuple[Floats, ...]:
    """For each place, those runs, with metres below 0. The arguments are the fields of a ``PlaceGraph``."""
    if not graph.runs[:, AREA].any():
        return (NO_RUNS,) * len(node)
    order = np.argsort(graph.head, kind="stable")
    entering = order, np.searchsorted(graph.head[order], np.arange(len(graph.start)))
    origins, found = set(leave.tolist()), [NO_RUNS] * depots
    for place in range(depots, len(node)):
        own = np.array([layer.node_level[node[place]] for layer in risk.layers])[:, None]
        least = _least_passed(graph, entering, origins, int(leave[place]), int(arrive[place]), own)
        least = np.where(np.isfinite(least) & (least > own), least, 0.0)
        layer, step = (index[::-1] for index in np.nonzero(np.diff(least, axis=1, prepend=0.0)))
        metres = -(step + 1) * graph.rules[layer, GAP] / STEPS
        found.append(np.column_stack([layer, metres, metres, least[layer, step], least[layer, step]]))
    return tuple(found)


def _least_passed(
    graph: Graph, entering: tuple[Ints, Ints], origins: set[int], leave: int, arrive: int, own: Floats
) -> Floats:
    """``(layers, STEPS)``: the highest level within each distance of a site, on the way in where that is lowest."""
    gap, (order, start) = graph.rules[:, GAP], entering
    least, budget = np.full((len(gap), STEPS), np.inf), MOST_ARCS
    ways = [(arrive, -2, 0.0, np.zeros_like(least), {leave, arrive})]
    while ways:
        node, following, metres, seen, visited = ways.pop()
        for arc in order[start[node] : start[node + 1]].tolist():
            if (tail := int(graph.tail[arc])) in visited or graph.joints[arc, BARRED] == following:
                continue
            runs, back = graph.runs[graph.run_start[arc] : graph.run_start[arc + 1]], metres + graph.metres[arc]
            layer = runs[:, LAYER].astype(int)
            step = ((back - runs[:, END] + TOUCH) / gap[layer] * STEPS).astype(int)
            passed, near = seen.copy(), step < STEPS
            np.maximum.at(passed, (layer[near], step[near]), runs[near, AREA])
            passed = np.maximum.accumulate(passed, axis=1)
            if back >= gap.max() or tail in origins:
                least = np.minimum(least, passed)
            elif (passed < least).any():
                ways.append((tail, graph.joints[arc, FIRST], back, passed, visited | {tail}))
            budget -= 1
            if not budget or (least <= own).all():
                return np.zeros_like(least)
    return least
