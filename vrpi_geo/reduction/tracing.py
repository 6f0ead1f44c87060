"""From a leg back to its roads, and to the zones on them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Ints
from vrpi_geo.reduction.dijkstra import path_to, search
from vrpi_geo.reduction.road_graph import Reduction
from vrpi_geo.risk.cover import probability_of
from vrpi_geo.risk.road_risk import RoadRisk


def trace(reduction: Reduction, wanted: Sequence[tuple[int, int, int]]) -> list[Ints]:
    """The arcs of each leg, given as origin place, destination place and tag. Two places on one spot have none.

    The search that costed the leg is run again, so this is the very same path.
    """
    shortcuts = reduction.shortcuts
    destinations = defaultdict(set)
    for origin, destination, tag in wanted:
        destinations[origin, tag].add(destination)
    arcs = {}
    for (origin, tag), places in destinations.items():
        weights = reduction.weights[origin][tag]
        tree = search(shortcuts.graph, shortcuts.node[origin], weights, shortcuts.node[list(places)])
        for place in places:
            arcs[origin, place, tag] = shortcuts.expand(path_to(shortcuts.graph, tree, shortcuts.node[place]))
    return [arcs[origin, destination, tag] for origin, destination, tag in wanted]


def passages(risk: RoadRisk, arcs: Ints, depot_node: int | None = None) -> list[tuple[int, float, float]]:
    """Each stay in a zone along a leg, in order: the zone's index, the chance of being stopped, and the depth.

    The depth is the zone's highest probability on the way through.
    ``depot_node`` is given for a leg that leaves a depot, whose own zones then count as entered. The product of the
    chances of getting through is the leg's survival.
    """
    found, network = [], risk.network
    heads = np.where(arcs % 2, network.tail[arcs // 2], network.head[arcs // 2])
    for layer in risk.layers:
        zone, hazard = layer.edge_zone[arcs // 2], layer.hazard[arcs]
        at_depot = (-1, 0.0) if depot_node is None else (layer.node_zone[depot_node], layer.node_level[depot_node])
        zone, hazard = np.append(at_depot[0], zone), np.append(at_depot[1], hazard)
        entries = np.flatnonzero(np.append(True, np.diff(zone) != 0))
        at_nodes = probability_of(np.append(at_depot[1], layer.node_level[heads]))
        depths = np.maximum.reduceat(np.maximum(at_nodes, np.append(0, layer.edge_probability[arcs // 2])), entries)
        for entry, paid, depth in zip(entries, np.add.reduceat(hazard, entries), depths, strict=True):
            if paid > 0:
                found.append((entry, int(zone[entry]), float(probability_of(paid)), float(depth)))
    return [stay[1:] for stay in sorted(found)]
