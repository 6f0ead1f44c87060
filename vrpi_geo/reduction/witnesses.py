"""Finding the arcs that no best path needs, because a *witness* matches them: another way between the same nodes.

A witness is no worse in any measure, nor in entries. What a rise in level costs depends on where the path left that
level before. So a witness has the same changes of level as the arc or none, and no more road where that could matter.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.jit import inner, kernel
from vrpi_geo.reduction.entries import GAP
from vrpi_geo.reduction.graph import HAZARD, MINUTES, TRAVEL, Graph
from vrpi_geo.risk.levels import END, LAYER, LEVEL, START, TOUCH
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads import ragged

METRES, CHANGES = 3, 4
"""The columns of an arc's *figures* after its measures. The last identifies its changes of level, or is 0 for none."""
MOST_STEPS = 40
"""The search for the witnesses of one node's arcs goes on from at most this many nodes."""


def figures_of(roads: Graph, risk: RoadRisk) -> tuple[Floats, Floats]:
    """The figures of road arcs, and for each node the metres for which a dip that began before it may still go on."""
    nodes, runs = len(roads.start) - 1, roads.runs
    figures = np.column_stack([roads.measures, roads.metres, np.zeros(len(roads.head))])
    if not len(runs):
        return figures, np.zeros(nodes)
    arc, layer = ragged.owners(roads.run_start), runs[:, LAYER].astype(int)
    edge, at_nodes = roads.label[arc] // 2, np.array([own.node_level for own in risk.layers])
    at_ends = at_nodes[layer, [risk.network.tail[edge], risk.network.head[edge]]]
    is_whole = (runs[:, START] < TOUCH) & (roads.metres[arc] - runs[:, END] < TOUCH)
    changing = np.unique(arc[~is_whole | (runs[:, LEVEL] != at_ends).any(axis=0)])
    # Sums of large random numbers are equal only for the same arcs, but for a very small chance.
    figures[changing, CHANGES] = np.random.default_rng(0).integers(1, 2**40, len(changing))
    lengths = csr_array((roads.metres, roads.head.astype(np.int32), roads.start.astype(np.int32)), (nodes, nodes))
    gap, sources = roads.rules[:, GAP].max(), np.unique(roads.head[changing])
    return figures, np.maximum(gap - dijkstra(lengths, indices=sources, limit=gap, min_only=True), 0.0)


def needless(start: Ints, head: Ints, figures: Floats, tails: Ints, dip: Floats) -> Bools:
    """Marks arcs out of ``tails`` for which the unmarked arcs hold a witness.

    The arcs that leave a node run from ``start[node]`` to ``start[node + 1]``. ``figures_of`` gives the rest.
    """
    marked, nodes = np.zeros(len(head), np.bool_), len(start) - 1
    by_node = np.full(nodes, -1, np.int32), np.full(nodes, np.inf)
    by_step = np.empty(MOST_STEPS, np.int32), np.zeros((MOST_STEPS + 1, 5))
    _mark(start, head, figures, tails, dip, marked, *by_node, *by_step)
    return marked


@kernel
def _mark(
    start: Ints,
    head: Ints,
    figures: Floats,
    tails: Ints,
    dip: Floats,
    marked: Bools,
    direct: Ints,
    least: Floats,
    queue: Ints,
    ways: Floats,
) -> None:
    """Searches breadth first from each tail. The way to ``queue[step]`` has the figures ``ways[step]``.

    ``direct`` is the tail's first arc to each node, and ``least`` the travel of the best way to it that is queued.
    The arcs of a node are in order of their heads.
    """
    for index in range(len(tails)):
        tail, furthest = tails[index], 0.0
        past = start[tail + 1]
        for arc in range(past - 1, start[tail] - 1, -1):
            direct[head[arc]], furthest = arc, max(furthest, figures[arc, TRAVEL])
        queue[0], least[tail], step, size = tail, 0.0, 0, 1
        while step < size:
            node = queue[step]
            for arc in range(start[node], start[node + 1] if ways[step, TRAVEL] == least[node] else 0):
                travel, end = ways[step, TRAVEL] + figures[arc, TRAVEL], head[arc]
                if travel > furthest or marked[arc]:
                    continue
                for column in range(5):
                    ways[size, column] = ways[step, column] + figures[arc, column]
                rival = direct[end]
                while 0 <= rival < past and head[rival] == end:
                    # A way of several arcs must have less travel, so that it cannot lead over the rival itself.
                    is_other = travel < figures[rival, TRAVEL] if step else rival != arc
                    marked[rival] |= is_other and _matches(ways, size, figures, rival, dip[tail])
                    rival += 1
                if travel < least[end] and size < MOST_STEPS:
                    queue[size], least[end] = end, travel
                    size += 1
            step += 1
        for step in range(size):
            least[queue[step]] = np.inf
        for arc in range(start[tail], past):
            direct[head[arc]] = -1


@inner
def _matches(ways: Floats, way: int, figures: Floats, arc: int, dip: float) -> bool:
    for measure in (TRAVEL, HAZARD, MINUTES):
        if ways[way, measure] > figures[arc, measure]:
            return False
    changes = ways[way, CHANGES]
    if ways[way, METRES] > figures[arc, METRES]:
        return bool(changes == 0 and figures[arc, METRES] >= dip)
    return bool(changes == 0 or changes == figures[arc, CHANGES])
