"""Quick figures for every zone and stretch: each truck keeps its stops and loads, and only its roads change."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from vrpi_geo.analysis.driven import Driven
from vrpi_geo.analysis.effect import Effect
from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.reduction.arcs import open_arcs, road_graph, travel_costs
from vrpi_geo.reduction.dijkstra import HAZARD, TRAVEL, Graph, build_graph, path_to, search
from vrpi_geo.reduction.shortcuts import shorten
from vrpi_geo.risk.road_risk import RoadRisk

_CLOSURE = 20.0
"""The hazard that stands for a closed arc when the zones that bar the way to a site are sought."""


def lost_stretches(driven: Driven) -> list[tuple[Ints, Effect]]:
    """The arcs of each stretch that the plan drives, with what losing it in both directions would cost."""
    stretches = driven.stretches()
    if not stretches:
        return []
    graph, node, position = _round_the_routes(driven)
    level, served = driven.depot_levels(driven.terrain.risk.node_level), _joined(driven, _pieces(graph, node))
    found = []
    for arcs, legs in stretches:
        both = position[np.concatenate([arcs, arcs ^ 1])]
        with _changed(graph, both[both >= 0], TRAVEL, np.inf):
            travel, hazard = driven.rerouted(graph, node, level, legs)
            is_joined = np.isfinite(travel).all()
            effect = driven.loss(travel, hazard) if is_joined else _severed(driven, _pieces(graph, node), served)
        found.append((arcs, effect))
    return found


def cleared_zones(driven: Driven, unreachable: Ints, floor: float) -> list[Effect]:
    """What clearing each zone would gain. ``unreachable`` are the places to which no load may go today.

    A leg is sought again without each zone that lies on it, or on the way that it would take with no hazard at all.
    """
    terrain = driven.terrain
    risk, network, node = terrain.risk, terrain.risk.network, terrain.node
    graph = road_graph(network, network.arc_allowed, travel_costs(network, driven.reduction.cost), risk.hazard)
    legs_by_zone, barring = defaultdict[int, list[int]](list), set[int]()
    with _changed(graph, slice(None), HAZARD, np.minimum(graph.measures[:, HAZARD], _CLOSURE)):
        for leg, (origin, destination) in enumerate(zip(node[driven.origin], node[driven.destination], strict=True)):
            free = path_to(graph, search(graph, origin, np.eye(3)[TRAVEL], destination), destination)
            for zone in _zones_on(risk, np.concatenate([free, driven.arcs[leg]]), origin):
                legs_by_zone[zone].append(leg)
        for depot in node[: terrain.places.depots]:
            for measure in TRAVEL, HAZARD:
                tree = search(graph, depot, np.eye(3)[measure], node[unreachable])
                for site in node[unreachable]:
                    barring |= _zones_on(risk, path_to(graph, tree, site), depot)
    before = _best_reach(driven, graph, risk, unreachable)
    effects = [driven.loss(driven.travel, driven.hazard)] * len(risk.zones)
    for zone in legs_by_zone.keys() | barring:
        cleared = risk.without_zone(zone)
        with _changed(graph, slice(None), HAZARD, cleared.hazard[graph.label]):
            level = driven.depot_levels(cleared.node_level)
            effects[zone] = driven.loss(*driven.rerouted(graph, node, level, legs_by_zone[zone]), sign=-1)
            if zone in barring:
                after = _best_reach(driven, graph, cleared, unreachable)
                opened = unreachable[(after >= max(floor, 1e-9)) & (before < max(floor, 1e-9))]
                effects[zone] = driven.of_sites(opened, driven.wanted) if len(opened) else effects[zone]
    return effects


@contextmanager
def _changed(graph: Graph, arcs: Ints | slice, measure: int, values: Floats | float) -> Iterator[None]:
    """Set a measure of some arcs for a while. No search takes an arc with an infinite one."""
    before = graph.measures[arcs, measure].copy()
    graph.measures[arcs, measure] = values
    yield
    graph.measures[arcs, measure] = before


def _round_the_routes(driven: Driven) -> tuple[Graph, Ints, Ints]:
    """A small graph of the driven roads and shortcuts for all others; each place's node; each driven arc's position."""
    risk, network = driven.terrain.risk, driven.terrain.risk.network
    usable, travel = open_arcs(risk), travel_costs(network, driven.reduction.cost)
    used = np.zeros(len(travel), np.bool_)
    used[np.concatenate(driven.arcs) // 2] = True
    own, others = (
        road_graph(network, usable & (used.repeat(2) == side), travel, risk.hazard) for side in (True, False)
    )
    places = np.maximum(driven.terrain.node, 0)
    rest = shorten(others, np.concatenate([own.tail, own.head, places]).astype(np.int64))
    tail, head, node = np.split(rest.node, [len(own.tail), 2 * len(own.tail)])
    graph = build_graph(
        len(rest.graph.start) - 1,
        np.append(tail, rest.graph.tail),
        np.append(head, rest.graph.head),
        np.vstack([own.measures, rest.graph.measures]),
        np.arange(len(tail) + len(rest.graph.tail)),
    )
    position = np.full(len(usable), -1)
    position[own.label] = np.argsort(graph.label)[: len(tail)]
    return graph, node, position


def _pieces(graph: Graph, node: Ints) -> Ints:
    """For each place, a number that it shares with those to which a way leads, and back."""
    is_open, size = np.isfinite(graph.measures[:, TRAVEL]), len(graph.start) - 1
    arcs = csr_array((np.ones(is_open.sum()), (graph.tail[is_open], graph.head[is_open])), (size, size))
    return np.asarray(connected_components(arcs, connection="strong")[1][node])


def _joined(driven: Driven, piece: Ints) -> Bools:
    """For each place: whether it is in the piece of some depot."""
    return np.isin(piece, piece[: driven.terrain.places.depots]) & (driven.terrain.node >= 0)


def _severed(driven: Driven, piece: Ints, served: Bools) -> Effect:
    """A site that its own truck cannot get to loses its delivery, but is cut off only if no depot reaches it."""
    cut_off = np.flatnonzero(served & ~_joined(driven, piece) & (driven.wanted > 0))
    missed = np.union1d(cut_off, driven.destination[piece[driven.destination] != piece[driven.depot]])
    sites = driven.of_sites(cut_off, driven.expected).sites
    return driven.of_sites(missed, driven.expected).model_copy(update={"sites": sites})


def _zones_on(risk: RoadRisk, arcs: Ints, start: int) -> set[int]:
    zones = (np.append(layer.edge_zone[arcs // 2], layer.node_zone[start]) for layer in risk.layers)
    return {zone for found in zones for zone in found.tolist()} - {-1}


def _best_reach(driven: Driven, graph: Graph, risk: RoadRisk, places: Ints) -> Floats:
    node, level = driven.terrain.node, risk.node_level
    hazards = [
        level[depot] + search(graph, depot, np.eye(3)[HAZARD], node[places]).totals[node[places], HAZARD]
        for depot in node[: driven.terrain.places.depots]
    ]
    return np.exp(-np.min(hazards, axis=0))
