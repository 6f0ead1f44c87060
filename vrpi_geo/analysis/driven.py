"""The legs that a plan drives, as arcs of the roads, and what other ways for some of them would come to."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import SupportsFloat

import numpy as np

from vrpi_geo.analysis.effect import Effect
from vrpi_geo.analysis.replanning import Side
from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.reduction.entries import hazards_along
from vrpi_geo.reduction.graph import HAZARD, TRAVEL
from vrpi_geo.reduction.place_graph import PlaceGraph
from vrpi_geo.reduction.tracing import trace
from vrpi_geo.roads.network import Trait

_STRUCTURES = Trait.BRIDGE | Trait.TUNNEL | Trait.FORD | Trait.FERRY


class Driven:
    """Arrays hold an entry for each leg of each route, the ways home included."""

    def __init__(self, side: Side) -> None:
        instance, routes = side.instance, side.routes
        self.reduction = reduction = side.problem.profiles.reductions[0]
        self.terrain = reduction.terrain
        place = {name: number for number, name in enumerate(self.terrain.places.ids)}
        depots = [instance.fleet[route.vehicle_type].depot for route in routes]
        ends = [
            (place[instance.ids[origin]], place[instance.ids[destination]])
            for route, depot in zip(routes, depots, strict=True)
            for origin, destination in pairwise((depot, *route.stops, depot))
        ]
        legs = [leg for route in routes for leg in route.legs]
        self.origin, self.destination = np.array(ends, dtype=int).reshape(-1, 2).T
        self.tag = instance.legs.tag[legs]
        self.arcs = trace(reduction, [(*pair, int(tag)) for pair, tag in zip(ends, self.tag, strict=True)])
        self.travel = instance.legs.travel[legs]
        self.hazard = -np.log(np.maximum(instance.legs.survival[legs], 1e-30))
        self.load = np.array([load for route in routes for load in (*route.loads, 0.0)])
        sizes = np.array([len(route.legs) for route in routes], dtype=int)
        self._home = np.cumsum(sizes) - 1
        self._first = np.repeat(self._home + 1 - sizes, sizes)
        self.depot = self.origin[self._first]
        whole = side.problem.whole
        self.wanted, self.priority = whole.wanted("cost"), whole.priority
        self._spared = self.hazard - self._along_trips()
        self.expected, self.stopped = self._outcome(self.hazard)

    def rerouted(self, roads: PlaceGraph, legs: Iterable[int]) -> tuple[Floats, Floats]:
        """The travel and hazard of every leg, once these are sought again on another graph with the same weights.

        A leg that was added to avoid zones has no weights of its own, and takes those of its origin's first search.
        """
        travel, hazard, together = self.travel.copy(), self.hazard.copy(), defaultdict(list)
        for leg in legs:
            together[self.origin[leg], max(self.tag[leg], 0)].append(leg)
        for (origin, tag), group in together.items():
            totals = roads.totals(origin, self.reduction.weights[origin][tag], self.destination[group])
            travel[group], hazard[group] = totals[:, TRAVEL], totals[:, HAZARD]
        return travel, hazard

    def loss(self, travel: Floats, hazard: Floats, sign: int = 1) -> Effect:
        """What the same stops and loads lose on such legs; with a sign of -1, what they gain."""
        expected, stopped = self._outcome(hazard)
        longer, fewer = (travel - self.travel).sum(), self.expected - expected
        figures: dict[str, SupportsFloat] = {
            "delivery": fewer.sum(),
            "weighted_delivery": fewer @ self.priority,
            "cost": longer + self.reduction.loss_cost * (hazard - self.hazard).sum(),
            "travel_cost": longer,
            "trucks_stopped": stopped - self.stopped,
        }
        rounded = {key: round(sign * float(value), 6) + 0.0 for key, value in figures.items()}
        return Effect.model_validate({"basis": "estimate", "sites": [], **rounded})

    def of_sites(self, places: Ints, amounts: Floats) -> Effect:
        """The effect of cutting these places off or bringing them within reach, each with its amount."""
        return Effect(
            basis="estimate",
            sites=[self.terrain.places.ids[place] for place in places],
            delivery=float(amounts[places].sum()),
            weighted_delivery=float(amounts[places] @ self.priority[places]),
        )

    def stretches(self) -> list[tuple[Ints, tuple[int, ...]]]:
        """The arcs of each stretch in the order that they are driven, with the legs that use it.

        A stretch ends at a place, at either end of a bridge or the like, and where the name or the legs change.
        """
        network, users = self.terrain.risk.network, defaultdict[int, tuple[int, ...]](tuple)
        for leg, arcs in enumerate(self.arcs):
            for edge in (arcs // 2).tolist():
                users[edge] += (leg,)
        number = {legs: index for index, legs in enumerate(dict.fromkeys(users.values()))}
        found, head = [], network.arc_head
        for leg, arcs in enumerate(self.arcs):
            edges = arcs // 2
            kinds = [
                network.name[edges],
                network.traits[edges] & _STRUCTURES,
                np.array([number[users[e]] for e in edges.tolist()]),
            ]
            ends = np.diff(kinds, axis=1).any(axis=0) | np.isin(head[arcs[:-1]], self.terrain.node)
            pieces = [piece for piece in np.split(arcs, np.flatnonzero(ends) + 1) if len(piece)]
            found += [(piece, legs) for piece in pieces if (legs := users[piece[0] // 2])[0] == leg]
        return found

    def _along_trips(self) -> Floats:
        """The hazard of each leg as part of its whole trip, which is lower where a dip spans a stop."""
        roads, firsts = self.reduction.roads, np.unique(self._first)
        trips = [np.concatenate(self.arcs[first : home + 1]) for first, home in zip(firsts, self._home, strict=True)]
        paid = hazards_along(roads.risk, trips, [roads.behind(depot) for depot in self.origin[firsts]]).sum(axis=0)
        leg = np.repeat(np.arange(len(self.arcs)), [len(arcs) for arcs in self.arcs])
        return np.bincount(leg, paid, len(self.arcs)) + np.array([roads.setting_out(place) for place in self.origin])

    def _outcome(self, hazard: Floats) -> tuple[Floats, float]:
        """What each place can expect up to what it wants, and the trucks stopped."""
        hazard = np.maximum(hazard - self._spared, 0.0)
        so_far = np.cumsum(hazard)
        reach = np.exp((so_far - hazard)[self._first] - so_far)
        expected = np.bincount(self.destination, self.load * reach, len(self.wanted))
        return np.minimum(expected, self.wanted), float((1 - reach[self._home]).sum())
