"""From a leg back to its roads, and to the zones on them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Ints
from vrpi_geo.reduction.dijkstra import path_to, search
from vrpi_geo.reduction.road_graph import Reduction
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


def passages(risk: RoadRisk, arcs: Ints, depot_node: int | None = None) -> list[tuple[int, float]]:
    """Each stay in a zone along a leg, in order: the zone's index and the chance of being stopped there.

    ``depot_node`` is given for a leg that leaves a depot, whose own zones then count as entered. The product of the
    chances of getting through is the leg's survival.
    """
    found = []
    for layer in risk.layers:
        zone, hazard = layer.edge_zone[arcs // 2], layer.hazard[arcs]
        at_depot = (-1, 0.0) if depot_node is None else (layer.node_zone[depot_node], layer.node_level[depot_node])
        zone, hazard = np.append(at_depot[0], zone), np.append(at_depot[1], hazard)
        entries = np.flatnonzero(np.append(True, np.diff(zone) != 0))
        for entry, paid in zip(entries, np.add.reduceat(hazard, entries), strict=True):
            if paid > 0:
                found.append((entry, int(zone[entry]), float(-np.expm1(-paid))))
    return [(zone_index, probability) for _, zone_index, probability in sorted(found)]
