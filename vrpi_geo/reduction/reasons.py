"""Why no truck can get to a place and back."""

from functools import cache

import numpy as np

from vrpi_geo.arrays import Bools, Ints
from vrpi_geo.reading.cells import listing
from vrpi_geo.reduction.arcs import road_graph
from vrpi_geo.reduction.barriers import Barriers
from vrpi_geo.reduction.dijkstra import HAZARD, path_to, search
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.risk.road_risk import RoadRisk

_BESIDE = 1000.0
"""Metres within which a road that trucks may not use counts as the road of a place that has no other."""


def explain(terrain: Terrain, places: Ints) -> dict[int, str]:
    """The reason for each of these places, none of which shares a piece of open roads with a depot."""
    reasons = {}
    enclosed, network = terrain.enclosed, terrain.risk.network
    barriers = cache(lambda: Barriers(network, terrain.node[: terrain.places.depots]))
    for place in places.tolist():
        if terrain.node[place] < 0:
            nearest = distance_text(terrain.snap[place])
            xy = network.frame.to_xy(terrain.places.lonlat[[place]])[0]
            if bars := barriers().beside(xy, min(_BESIDE, terrain.snap[place])):
                reasons[place] = f"{_barred(bars)}: the nearest open road is {nearest} away, beyond max_snap"
            else:
                reasons[place] = f"too far from a road: the nearest is {nearest} away, beyond max_snap"
        elif enclosed[place]:
            reasons[place] = f"inside a closed area of {enclosing_layers(terrain, place)}"
    if rest := [place for place in places.tolist() if place not in reasons]:
        ways = (_closed_on_the_way(terrain, terrain.node[rest], backward) for backward in (False, True))
        for place, *closed in zip(rest, *ways, strict=True):
            trips = list(zip(*closed, strict=True))
            reasons[place] = _closure(terrain.risk, trips) or _no_way(
                barriers().before(terrain.node[place]), trips, len(network.forbidden_turns) > 0
            )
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
            found.append(arcs[closed[arcs]] if tree.reaches(node) else None)
    return ways


def _barred(bars: list[str]) -> str:
    return f"cut off by {listing(bars, 3)}"


def _no_way(bars: list[str] | None, trips: list[tuple[Ints | None, Ints | None]], has_bans: bool) -> str:
    """The reason where the roads themselves allow no round trip. ``bars`` is what ``Barriers.before`` found."""
    if bars:
        return _barred(bars)
    if bars is not None and has_bans:
        return "cut off by turn restrictions (turn_restrictions = false ignores them)"
    if any(out is not None for out, _ in trips):
        return "no way back: one-way roads lead there, and none leads back to the depot"
    if any(back is not None for _, back in trips):
        return "cut off: one-way roads only lead away from it"
    return "cut off: its roads do not join those of any depot"


def _closure(risk: RoadRisk, trips: list[tuple[Ints | None, Ints | None]]) -> str:
    """The closure to blame, if any, from the closed arcs on the way out from each depot and on the way back to it."""
    whole = [(out, back) for out, back in trips if out is not None and back is not None and len(out) + len(back)]
    if not whole:
        return ""
    out, back = min(whole, key=lambda trip: risk.network.length[np.concatenate(trip) // 2].sum())
    arcs = out if len(out) else back
    names = dict.fromkeys(risk.network.names[name] for name in risk.network.name[arcs // 2])
    roads = ", ".join([name for name in names if name][:3])
    closure = f"a closure of {_closing_layers(risk, arcs)}" + (f" on {roads}" if roads else "")
    return f"cut off by {closure}" if len(out) else f"no way back: one-way roads lead only into {closure}"
