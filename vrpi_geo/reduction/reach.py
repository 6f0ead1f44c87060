"""The best chance of getting to each road."""

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.reduction.arcs import open_arcs, road_graph
from vrpi_geo.reduction.dijkstra import HAZARD, search
from vrpi_geo.reduction.road_graph import Terrain


def road_reach(terrain: Terrain) -> Floats:
    """For each edge, the best chance of driving it from any depot: 0 where it is closed or cut off."""
    risk, network = terrain.risk, terrain.risk.network
    usable, hazard, level = open_arcs(risk), risk.hazard, risk.node_level
    graph = road_graph(network, usable, network.length, hazard)
    nodes = np.arange(len(network.node_xy))
    least = np.full(len(nodes), np.inf)
    for depot in terrain.node[: terrain.places.depots]:
        tree = search(graph, depot, np.eye(3)[HAZARD], nodes)
        least = np.minimum(least, level[depot] + tree.totals[:, HAZARD])
    return np.exp(-np.where(usable, least[network.arc_tail] + hazard, np.inf).reshape(-1, 2).min(axis=1))
