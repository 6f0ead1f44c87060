"""The best chance of getting along each road."""

from dataclasses import replace
from typing import Any

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.memory import hand_back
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
    roads, copies = _with_copies(roads)
    graph, least = roads.graph, np.full(len(risk.network.tail), np.inf)
    hand_back()
    for depot in range(depots):
        every = np.arange(len(graph.start) - 1)
        tree = search(graph, roads.leave[depot], weights(TRAVEL, SAFEST), every, roads.behind(depot))
        to_node = tree.totals(every)[:, HAZARD]
        del tree
        hazard = to_node[graph.tail] + graph.measures[:, HAZARD]
        hazard[copies] = hazard[copies - 1] = to_node[graph.head[copies]]
        np.minimum.at(least, graph.label // 2, hazard + roads.setting_out(depot))
    return np.exp(-least)


def _with_copies(roads: PlaceGraph) -> tuple[PlaceGraph, Ints]:
    """What an arc with levels costs depends on the way to it, so a copy after it leads to a node of its own.

    Returns the wider graph and the positions of the copies.
    """
    graph = roads.graph
    nodes, uneven = len(graph.start) - 1, np.flatnonzero(np.diff(graph.run_start))
    columns: tuple[Any, ...] = graph.tail, graph.head, graph.measures, graph.label, graph.metres, graph.joints
    tail, head, *rest = (np.insert(column, uneven + 1, column[uneven], axis=0) for column in columns)
    copies = uneven + np.arange(len(uneven)) + 1
    head[copies] = nodes + np.arange(len(uneven))
    wider = build_graph(nodes + len(uneven), tail, head, *rest)
    return replace(roads, graph=wider.with_runs(*roads.risk.runs_along(wider.label), graph.rules)), copies
