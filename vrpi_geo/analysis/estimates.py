"""Quick figures for every zone and stretch: each truck keeps its stops and loads, and only its roads change."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from vrpi_geo.analysis.driven import Driven
from vrpi_geo.analysis.effect import Effect
from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.reduction.arcs import open_arcs
from vrpi_geo.reduction.graph import HAZARD, TRAVEL
from vrpi_geo.reduction.place_graph import PlaceGraph
from vrpi_geo.risk.road_risk import RoadRisk

_CLOSURE = 20.0
"""The hazard that stands for a closed arc when the zones that bar the way to a site are sought."""


def lost_stretches(driven: Driven) -> list[tuple[Ints, Effect]]:
    """The arcs of each stretch that the plan drives, with what losing it in both directions would cost."""
    stretches = driven.stretches()
    if not stretches:
        return []
    used = np.zeros(len(driven.terrain.risk.network.tail), np.bool_)
    used[np.concatenate(driven.arcs) // 2] = True
    roads = _graph(driven, open_arcs(driven.terrain.risk)).shortened(spared=used.repeat(2))
    roads = replace(roads, passed=driven.reduction.roads.passed)
    served, found = _joined(driven, _pieces(roads)), []
    for arcs, legs in stretches:
        with roads.graph.changed(np.flatnonzero(np.isin(roads.graph.label // 2, arcs // 2)), TRAVEL, np.inf):
            travel, hazard = driven.rerouted(roads, legs)
            is_joined = np.isfinite(travel).all()
            effect = driven.loss(travel, hazard) if is_joined else _severed(driven, _pieces(roads), served)
        found.append((arcs, effect))
    return found


def cleared_zones(driven: Driven, unreachable: Ints, floor: float) -> list[Effect]:
    """What clearing each zone would gain. ``unreachable`` are the places to which no load may go today.

    A leg is sought again without each zone that lies on it, or on the way that it would take with no hazard at all.
    """
    risk, node = driven.terrain.risk, driven.terrain.node
    roads = _graph(driven, risk.network.arc_allowed)
    legs_by_zone, barring = defaultdict[int, list[int]](list), set[int]()
    with roads.graph.changed(slice(None), HAZARD, np.minimum(roads.graph.measures[:, HAZARD], _CLOSURE)):
        for leg, origin in enumerate(driven.origin):
            free = roads.paths(origin, np.eye(3)[TRAVEL], driven.destination[[leg]])
            for zone in _zones_on(risk, [*free, driven.arcs[leg]], node[origin]):
                legs_by_zone[zone].append(leg)
        for depot in range(roads.depots if len(unreachable) else 0):
            for measure in TRAVEL, HAZARD:
                barring |= _zones_on(risk, roads.paths(depot, np.eye(3)[measure], unreachable), node[depot])
    before = _best_reach(roads, unreachable)
    effects = [driven.loss(driven.travel, driven.hazard)] * len(risk.zones)
    for zone in legs_by_zone.keys() | barring:
        cleared = roads.under(risk.without_zone(zone))
        effects[zone] = driven.loss(*driven.rerouted(cleared, legs_by_zone[zone]), sign=-1)
        if zone in barring:
            after = _best_reach(cleared, unreachable)
            opened = unreachable[(after >= max(floor, 1e-9)) & (before < max(floor, 1e-9))]
            effects[zone] = driven.of_sites(opened, driven.wanted) if len(opened) else effects[zone]
    return effects


def _graph(driven: Driven, usable: Bools) -> PlaceGraph:
    """These arcs, between the plan's places."""
    own = driven.reduction.roads
    roads = PlaceGraph.of(own.risk, driven.terrain.node, own.depots, usable, driven.reduction.cost)
    return replace(roads, passed=own.passed)


def _pieces(roads: PlaceGraph) -> Ints:
    """For each place, a number that it shares with those to which a way leads, and back."""
    graph = roads.graph
    is_open, size = np.isfinite(graph.measures[:, TRAVEL]), len(graph.start) - 1
    tail, head = np.append(graph.tail[is_open], roads.arrive), np.append(graph.head[is_open], roads.leave)
    arcs = csr_array((np.ones(len(tail)), (tail, head)), (size, size))
    return np.asarray(connected_components(arcs, connection="strong")[1][roads.leave])


def _joined(driven: Driven, piece: Ints) -> Bools:
    """For each place: whether it is in the piece of some depot."""
    return np.isin(piece, piece[: driven.terrain.places.depots]) & (driven.terrain.node >= 0)


def _severed(driven: Driven, piece: Ints, served: Bools) -> Effect:
    """A site that its own truck cannot get to loses its delivery, but is cut off only if no depot reaches it."""
    cut_off = np.flatnonzero(served & ~_joined(driven, piece) & (driven.wanted > 0))
    missed = np.union1d(cut_off, driven.destination[piece[driven.destination] != piece[driven.depot]])
    sites = driven.of_sites(cut_off, driven.expected).sites
    return driven.of_sites(missed, driven.expected).model_copy(update={"sites": sites})


def _zones_on(risk: RoadRisk, paths: list[Ints | None], start: int) -> set[int]:
    edges = np.concatenate([np.zeros(0, np.int64), *(arcs // 2 for arcs in paths if arcs is not None)])
    zones = (np.append(layer.edge_zone[edges], layer.node_zone[start]) for layer in risk.layers)
    return {zone for found in zones for zone in found.tolist()} - {-1}


def _best_reach(roads: PlaceGraph, places: Ints) -> Floats:
    hazards = [roads.totals(depot, np.eye(3)[HAZARD], places)[:, HAZARD] for depot in range(roads.depots)]
    return np.exp(-np.min(hazards, axis=0))
