"""The best chance of getting along each road."""

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.reduction.arcs import open_arcs
from vrpi_geo.reduction.dijkstra import search
from vrpi_geo.reduction.graph import HAZARD, TRAVEL, build_graph
from vrpi_geo.reduction.place_graph import PlaceGraph
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.reduction.sweep import SAFEST, weights


def road_reach(terrain: Terrain) -> Floats:
    """For each edge, the best chance of driving to its far end from any depot: 0 where it is closed or cut off."""
    risk, depots = terrain.risk, terrain.places.depots
    roads = PlaceGraph.of(risk, terrain.node[:depots], depots, open_arcs(risk), "distance")
    graph, nodes = roads.graph, len(roads.graph.start) - 1
    # What an arc with levels costs depends on the way to it, so the search drives a copy of it to a node of its own.
    uneven = np.flatnonzero(np.diff(graph.run_start))
    own, copied = nodes + np.arange(len(uneven)), np.append(np.arange(len(graph.head)), uneven)
    parts = graph.measures[copied], graph.label[copied], graph.metres[copied], graph.joints[copied]
    wider = build_graph(nodes + len(own), graph.tail[copied], np.append(graph.head, own), *parts)
    wider = wider.with_runs(*risk.runs_along(wider.label.astype(np.int64)), graph.rules)
    least = np.full(len(risk.network.tail), np.inf)
    for depot in range(depots):
        tree = search(
            wider, roads.leave[depot], weights(TRAVEL, SAFEST), np.arange(nodes + len(own)), roads.behind(depot)
        )
        to_node = tree.totals(slice(None))[:, HAZARD]
        hazard = to_node[graph.tail] + graph.measures[:, HAZARD]
        hazard[uneven] = to_node[own]
        np.minimum.at(least, graph.label // 2, hazard + roads.setting_out(depot))
    return np.exp(-least)
