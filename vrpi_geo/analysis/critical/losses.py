"""A quick figure for losing each stretch: every truck keeps its stops and loads, and only its roads change."""

import threading
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from vrpi_geo.analysis.critical.driven import Driven, Graphs
from vrpi_geo.analysis.critical.record import Effect
from vrpi_geo.analysis.critical.watching import watched
from vrpi_geo.arrays import Bools, Ints
from vrpi_geo.reduction.arcs import open_arcs
from vrpi_geo.reduction.graph import TRAVEL
from vrpi_geo.reduction.place_graph import PlaceGraph
from vrpi_geo.roads.network import Trait

_STRUCTURES = Trait.BRIDGE | Trait.TUNNEL | Trait.FORD | Trait.FERRY


def lost_stretches(driven: Driven, cancel: threading.Event | None) -> list[tuple[Ints, Effect]]:
    """The arcs of each stretch that the plan drives, with what losing it in both directions would cost."""
    stretches = _stretches(driven)
    if not stretches:
        return []
    used = np.zeros(len(driven.terrain.risk.network.tail), np.bool_)
    used[np.concatenate(driven.arcs) // 2] = True
    roads = {
        profile: replace(shortened, passed=reduction.roads.passed)
        for profile, reduction in enumerate(driven.reductions)
        for shortened in [driven.graph(profile, open_arcs(reduction.roads.risk)).shortened(spared=used.repeat(2))]
    }
    served, found = _joined(driven, _pieces(roads)), []
    for arcs, legs in watched(stretches, "Estimating the loss of each road", cancel):
        with ExitStack() as closures:
            for graph in (own.graph for own in roads.values()):
                lost = np.flatnonzero(np.isin(graph.label // 2, arcs // 2))
                closures.enter_context(graph.changed(lost, TRAVEL, np.inf))
            measures = driven.rerouted(roads, legs)
            is_joined = np.isfinite(measures[:, TRAVEL]).all()
            found.append((arcs, driven.loss(measures) if is_joined else _severed(driven, _pieces(roads), served)))
    return found


def _stretches(driven: Driven) -> list[tuple[Ints, tuple[int, ...]]]:
    """The arcs of each stretch in the order that they are driven, with the legs that use it.

    A stretch ends at a place, at either end of a bridge or the like, and where the name or the legs change.
    """
    network, users = driven.terrain.risk.network, defaultdict[int, tuple[int, ...]](tuple)
    for leg, arcs in enumerate(driven.arcs):
        for edge in (arcs // 2).tolist():
            users[edge] += (leg,)
    number = {legs: index for index, legs in enumerate(dict.fromkeys(users.values()))}
    found, head = [], network.arc_head
    for leg, arcs in enumerate(driven.arcs):
        edges = arcs // 2
        kinds = [
            network.name[edges],
            network.traits[edges] & _STRUCTURES,
            np.array([number[users[edge]] for edge in edges.tolist()]),
        ]
        ends = np.diff(kinds, axis=1).any(axis=0) | np.isin(head[arcs[:-1]], driven.terrain.node)
        pieces = [piece for piece in np.split(arcs, np.flatnonzero(ends) + 1) if len(piece)]
        found += [(piece, legs) for piece in pieces if (legs := users[piece[0] // 2])[0] == leg]
    return found


def _pieces(roads: Graphs) -> Ints:
    """For each profile and place, a number that the place shares with those to which a way leads, and back."""

    def of_profile(own: PlaceGraph) -> Ints:
        graph = own.graph
        is_open, size = np.isfinite(graph.measures[:, TRAVEL]), len(graph.start) - 1
        tail, head = np.append(graph.tail[is_open], own.arrive), np.append(graph.head[is_open], own.leave)
        arcs = csr_array((np.ones(len(tail)), (tail, head)), (size, size))
        return np.asarray(connected_components(arcs, connection="strong")[1][own.leave])

    return np.array([*map(of_profile, roads.values())])


def _joined(driven: Driven, piece: Ints) -> Bools:
    """For each place: whether, for some kind of truck that may serve it, it is in the piece of a depot."""
    whole = driven.whole
    at_a_depot = [np.isin(own, own[: whole.depots]) for own in piece]
    joined = [at_a_depot[kind.profile] & allowed for kind, allowed in zip(whole.fleet, whole.may_serve, strict=True)]
    return np.asarray(np.any(joined, axis=0) & (driven.terrain.node >= 0))


def _severed(driven: Driven, piece: Ints, served: Bools) -> Effect:
    """A site that its own truck cannot get to loses its delivery, but is cut off only if no truck reaches it."""
    cut_off = np.flatnonzero(served & ~_joined(driven, piece) & driven.wanted.any(axis=1))
    cut_off = np.intersect1d(cut_off, driven.planned_for)
    apart = piece[driven.profile, driven.destination] != piece[driven.profile, driven.depot]
    missed = np.union1d(cut_off, driven.destination[apart])
    sites = [driven.terrain.places.ids[place] for place in cut_off]
    return driven.of_sites(missed, driven.expected[missed]).model_copy(update={"sites": sites})
