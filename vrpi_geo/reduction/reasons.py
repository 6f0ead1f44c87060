"""Why no truck can get to a place and back."""

import numpy as np

from vrpi_geo.arrays import Bools, Ints
from vrpi_geo.reduction.arcs import road_graph
from vrpi_geo.reduction.dijkstra import HAZARD, path_to, search
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.risk.road_risk import RoadRisk


def explain(terrain: Terrain, places: Ints) -> dict[int, str]:
    """The reason for each of these places, none of which shares a piece of open roads with a depot."""
    reasons = {}
    enclosed = terrain.enclosed
    for place in places.tolist():
        if terrain.node[place] < 0:
            nearest = distance_text(terrain.snap[place])
            reasons[place] = f"too far from a road: the nearest is {nearest} away, beyond max_snap"
        elif enclosed[place]:
            reasons[place] = f"inside a closed area of {enclosing_layers(terrain, place)}"
    if rest := [place for place in places.tolist() if place not in reasons]:
        ways = (_closed_on_the_way(terrain, terrain.node[rest], backward) for backward in (False, True))
        for place, *closed in zip(rest, *ways, strict=True):
            reasons[place] = _cut_off(terrain.risk, list(zip(*closed, strict=True)))
    return dict(sorted(reasons.items()))


def distance_text(metres: float) -> str:
    """A distance as people say it."""
    return f"{metres:,.0f} m" if metres < 10_000 else f"{metres / 1000:,.0f} km"


def enclosing_layers(terrain: Terrain, place: int) -> str:
    """The names of the layers that close the road at a place."""
    network, node = terrain.risk.network, terrain.node[place]
    return _closing_layers(terrain.risk, np.flatnonzero((network.arc_tail == node) | (network.arc_head == node)))


def _closing_layers(risk: RoadRisk, arcs: Ints) -> str:
    return " and ".join(f'"{layer.name}"' for layer in risk.layers if np.isinf(layer.hazard[arcs]).any())


def _closed_on_the_way(terrain: Terrain, nodes: Ints, backward: bool) -> list[list[Ints | None]]:
    """For each node and depot: the closed arcs on the way with the least closed road, or None for no way."""
    network = terrain.risk.network
    closed: Bools = np.isinf(terrain.risk.hazard)
    closed_metres = closed * (np.repeat(network.length, 2) + 1e-3)
    graph = road_graph(network, network.arc_allowed, network.length, closed_metres, backward)
    ways: list[list[Ints | None]] = [[] for _ in nodes]
    for depot in terrain.node[: terrain.places.depots]:
        tree = search(graph, depot, np.eye(3)[HAZARD], nodes)
        for found, node in zip(ways, nodes, strict=True):
            arcs = path_to(graph, tree, node)
            found.append(arcs[closed[arcs]] if np.isfinite(tree.totals[node, HAZARD]) else None)
    return ways


def _cut_off(risk: RoadRisk, trips: list[tuple[Ints | None, Ints | None]]) -> str:
    """The reason, from the closed arcs on the way out from each depot and on the way back to it."""
    whole = [(out, back) for out, back in trips if out is not None and back is not None]
    if not whole:
        if any(out is not None for out, _ in trips):
            return "no way back: one-way roads lead there, and none leads back to the depot"
        if any(back is not None for _, back in trips):
            return "cut off: one-way roads only lead away from it"
        return "cut off: its roads do not join those of any depot"
    out, back = min(whole, key=lambda trip: risk.network.length[np.concatenate(trip) // 2].sum())
    arcs = out if len(out) else back
    names = dict.fromkeys(risk.network.names[name] for name in risk.network.name[arcs // 2])
    roads = ", ".join([name for name in names if name][:3])
    closure = f"a closure of {_closing_layers(risk, arcs)}" + (f" on {roads}" if roads else "")
    return f"cut off by {closure}" if len(out) else f"no way back: one-way roads lead only into {closure}"
