"""The least that any way out of a cropped network, or into it, can cost."""

from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.reduction.arcs import open_arcs, road_graph, travel_costs
from vrpi_geo.reduction.dijkstra import search
from vrpi_geo.reduction.entries import rules_of
from vrpi_geo.reduction.graph import HAZARD
from vrpi_geo.reduction.road_graph import Reduction
from vrpi_geo.risk.levels import LAYER, LEVEL, NO_RUNS

_ANY_LEVEL = 100.0
"""Higher than the level of any open road."""


def to_the_edge(reduction: Reduction, backward: bool) -> Floats:
    """``(places, 3)``: the least of each measure from the edge of the crop to each place, or ``backward`` from it.

    A depot's own level counts on leaving it. Turn restrictions are left out, which can only lower the figures.
    """
    terrain, roads = reduction.terrain, reduction.roads
    risk, network = terrain.risk, terrain.risk.network
    merged = np.arange(len(network.node_xy))
    merged[network.boundary] = edge = network.boundary[0]
    joined = replace(network, tail=merged[network.tail], head=merged[network.head])
    graph = road_graph(joined, open_arcs(risk), travel_costs(network, reduction.cost), risk.hazard, backward)
    graph = graph.with_runs(*risk.runs_along(graph.label.astype(np.int64) ^ backward), rules_of(risk))
    # A truck that comes in may have just paid for any level outside.
    outside = np.array([(layer, 0, 0, _ANY_LEVEL, _ANY_LEVEL) for layer in range(len(risk.layers))]).reshape(-1, 5)
    nodes, behind = merged[terrain.node], NO_RUNS if backward else outside
    trees = (search(graph, edge, weights, nodes, behind) for weights in np.eye(3))
    least = np.column_stack([tree.totals(nodes)[:, own] for own, tree in enumerate(trees)])
    if backward:
        # A path has the same entries in both directions if its first level counts, but at a site that is paid already.
        for site in range(roads.depots, len(nodes)):
            runs, paid = roads.behind(site), np.zeros(len(risk.layers))
            np.maximum.at(paid, runs[:, LAYER].astype(int), runs[:, LEVEL])
            least[site, HAZARD] = max(least[site, HAZARD] - paid.sum(), 0.0)
    return np.where(((terrain.node < 0) | terrain.enclosed)[:, None], np.inf, least)
