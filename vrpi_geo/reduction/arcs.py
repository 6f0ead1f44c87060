"""The arcs that a truck may drive, as graphs and as strongly connected pieces."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.reduction.graph import Graph, build_graph
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads.network import RoadNetwork


def open_arcs(risk: RoadRisk) -> Bools:
    """For each arc: whether it goes the permitted way and no layer closes it."""
    return risk.network.arc_allowed & np.isfinite(risk.hazard)


def travel_costs(network: RoadNetwork, cost: str) -> Floats:
    """For each edge: minutes where ``cost`` is time, else km."""
    return network.minutes if cost == "time" else network.length / 1000


def pieces(network: RoadNetwork, arcs: Bools) -> Ints:
    """For each node, a number shared by the nodes that these arcs lead to and back from."""
    nodes = len(network.node_xy)
    ends = network.arc_tail[arcs], network.arc_head[arcs]
    return connected_components(csr_array((np.ones(len(ends[0])), ends), (nodes, nodes)), connection="strong")[1]


def road_graph(network: RoadNetwork, arcs: Bools, travel: Floats, hazard: Floats, backward: bool = False) -> Graph:
    """The graph of the chosen arcs, labelled with their numbers. ``travel`` is for each edge, ``hazard`` each arc.

    It knows no turn restrictions and no entries, so it serves for bounds and reasons. Trucks drive a ``PlaceGraph``.
    """
    chosen = np.flatnonzero(arcs)
    measures = np.column_stack([travel[chosen // 2], hazard[chosen], network.minutes[chosen // 2]])
    tail, head = network.arc_tail[chosen], network.arc_head[chosen]
    ends = (head, tail) if backward else (tail, head)
    return build_graph(len(network.node_xy), *ends, measures, chosen, network.length[chosen // 2])
