"""The legs that a plan drives, as arcs of the roads, and what other ways for some of them would come to."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count, pairwise
from typing import SupportsFloat

import numpy as np

from vrpi_geo.analysis.critical.record import Effect
from vrpi_geo.analysis.critical.sides import Side
from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.model.service import chances, is_at_level
from vrpi_geo.planning.road_trips import trip_paths
from vrpi_geo.reduction.entries import hazards_along
from vrpi_geo.reduction.graph import HAZARD, MINUTES, TRAVEL
from vrpi_geo.reduction.place_graph import PlaceGraph
from vrpi_geo.solve.evaluate import Evaluator
from vrpi_geo.solve.objectives import SERVICE

Graphs = Mapping[int, PlaceGraph]
"""The roads of each profile."""


class Driven:
    """Arrays hold an entry for each leg of each truck's day, the ways home included. Places are the terrain's."""

    def __init__(self, side: Side) -> None:
        instance, vehicles, profiles = side.instance, side.vehicles, side.problem.profiles
        self.whole, self.terrain, self.reductions = side.problem.whole, profiles.terrain, profiles.reductions
        place = {name: number for number, name in enumerate(self.terrain.places.ids)}
        kinds = [instance.fleet[vehicle.vehicle_type] for vehicle in vehicles]
        trips = [(kind, trip) for kind, vehicle in zip(kinds, vehicles, strict=True) for trip in vehicle.trips]
        ends = [pair for kind, trip in trips for pair in pairwise((kind.depot, *trip.stops, kind.depot))]
        places = np.array([place[name] for name in instance.ids], dtype=int)
        self.planned_for = places
        """The places that are not set aside."""
        self.origin, self.destination = places[np.array(ends, dtype=int).reshape(-1, 2).T]
        legs, sizes = [leg for vehicle in vehicles for leg in vehicle.legs], [len(each.legs) for each in vehicles]
        self._truck = np.repeat(np.arange(len(vehicles)), sizes)
        self._last = np.cumsum(sizes, dtype=int) - 1
        self._first = (self._last + 1 - np.array(sizes, dtype=int))[self._truck]
        self.depot = self.origin[self._first]
        self.profile = np.array([kind.profile for kind in kinds], dtype=int)[self._truck]
        self.tag = instance.legs.tag[legs]
        hazard = -np.log(np.maximum(instance.legs.survival[legs], 1e-30))
        self.measures = np.column_stack([instance.legs.travel[legs], hazard, instance.legs.duration[legs]])
        """``(legs, 3)``: travel, hazard and minutes."""
        factor = np.array([kind.cost_factor for kind in kinds])[self._truck]
        loss_cost = np.array([reduction.loss_cost for reduction in self.reductions])[self.profile]
        self._prices = np.column_stack([factor, factor * loss_cost, np.zeros(len(legs))])
        traced = [
            paths
            for kind, vehicle in zip(kinds, vehicles, strict=True)
            for paths in trip_paths(instance, [vehicle], self.reductions[kind.profile])
        ]
        self.arcs = [arcs for paths in traced for arcs in paths]
        self._spared = hazard - self._along_trips(traced)
        goods = len(instance.goods)
        loads = [load for _, trip in trips for load in (*trip.loads, (0.0,) * goods)]
        self._load = np.reshape(loads, (-1, goods)) * instance.weights
        self.loaded = self._load.sum(axis=0)
        """The weight of each good on all trucks."""
        self.wanted = self.whole.needs(with_safety_stock=True) * instance.weights
        """The weight of each good (columns) that each place (rows) wants."""
        self._worth = np.outer(self.whole.priority, [good.priority for good in instance.goods])
        self._counted, self._most, self._by_backups = self._load, self.wanted, np.zeros(self.wanted.shape)
        self._has_level = (self.whole.service_level > 0) & self.wanted.any(axis=1) & (side.objective is SERVICE)
        if side.objective is SERVICE:
            # A site's chance is taken to rise and fall with the reach of its main loads. Backups add what they do now.
            chance, level = np.zeros(len(self.wanted)), self.whole.service_level
            chance[places] = chances(instance, vehicles)
            spare = np.array([mark for _, trip in trips for mark in (*trip.backups, False)], np.bool_)
            self.wanted, self._counted = self.whole.needs() * instance.weights, self._load * ~spare[:, None]
            self._most = self.wanted
            self._by_backups = chance[:, None] * self.wanted - self._outcome(hazard)[0]
            self._most = self.wanted * np.where(level > 0, level, 1.0)[:, None]
        self.expected, self._stopped, self._arrived = self._outcome(hazard)
        # For judging limits, the trucks drive legs of their own, which are numbered as they are here.
        numbers = count()
        self._vehicles = [
            replace(each, trips=tuple(replace(t, legs=tuple(next(numbers) for _ in t.legs)) for t in each.trips))
            for each in vehicles
        ]
        own = {name: np.zeros(len(legs)) for name in ("cost", "survival", "duration")}
        self._evaluator = Evaluator(replace(instance, legs=replace(instance.legs, **own)))  # type: ignore[arg-type]

    def graph(self, profile: int, usable: Bools) -> PlaceGraph:
        """These arcs between the plan's places, as the trucks of a profile meet them."""
        own = self.reductions[profile]
        roads = PlaceGraph.of(own.roads.risk, self.terrain.node, own.roads.depots, usable, own.cost)
        return replace(roads, passed=own.roads.passed)

    def weights(self, leg: int) -> Floats:
        """Those of the search that found a leg. One that was added to avoid zones takes its origin's first."""
        return np.asarray(self.reductions[self.profile[leg]].weights[self.origin[leg]][max(self.tag[leg], 0)])

    def rerouted(self, roads: Graphs, legs: Iterable[int]) -> Floats:
        """The measures of every leg, once these are sought again on other roads with the same weights."""
        measures, together = self.measures.copy(), defaultdict(list)
        for leg in legs:
            together[self.profile[leg], self.origin[leg], max(self.tag[leg], 0)].append(leg)
        for (profile, origin, _), group in together.items():
            measures[group] = roads[profile].totals(origin, self.weights(group[0]), self.destination[group])
        return measures

    def loss(self, measures: Floats, sign: int = 1) -> Effect:
        """What the same stops and loads lose on legs with these measures; with a sign of -1, what they gain."""
        expected, stopped, arrived = self._outcome(measures[:, HAZARD])
        more, fewer = measures - self.measures, self.expected - expected
        figures: dict[str, SupportsFloat] = {
            "delivery": fewer.sum(),
            "weighted_delivery": (fewer * self._worth).sum(),
            "cost": (more * self._prices).sum(),
            "travel_cost": more[:, TRAVEL].sum(),
            "trucks_stopped": stopped - self._stopped,
            "cargo_lost": self._arrived - arrived,
        }
        if self._has_level.any():
            figures["sites_at_level"] = self._at_level(self.expected) - self._at_level(expected)
        rounded = {key: round(sign * float(value), 6) + 0.0 for key, value in figures.items()}
        over_limit = self._over_limit(measures)
        return Effect.model_validate({"basis": "estimate", "sites": [], "trucks_over_limit": over_limit, **rounded})

    def of_sites(self, places: Ints, amounts: Floats) -> Effect:
        """The effect of cutting these places off or bringing them within reach. ``amounts`` has a row for each."""
        return Effect(
            basis="estimate",
            sites=[self.terrain.places.ids[place] for place in places],
            delivery=float(amounts.sum()),
            weighted_delivery=float((amounts * self._worth[places]).sum()),
        )

    def _at_level(self, expected: Floats) -> int:
        return int((self._has_level & is_at_level(expected.sum(axis=1), self._most.sum(axis=1))).sum())

    def _over_limit(self, measures: Floats) -> int:
        legs = self._evaluator.instance.legs
        legs.survival[:], legs.duration[:] = np.exp(-measures[:, HAZARD]), measures[:, MINUTES]
        changed = np.unique(self._truck[(measures != self.measures).any(axis=1)])
        return sum(not self._evaluator.is_drivable(self._vehicles[truck]) for truck in changed)

    def _along_trips(self, trips: list[list[Ints]]) -> Floats:
        """The hazard of each leg as part of its whole trip, which is lower where a dip spans a stop."""
        hazards: list[float] = []
        for paths in trips:
            roads, depot = self.reductions[self.profile[len(hazards)]].roads, self.origin[len(hazards)]
            paid = hazards_along(roads.risk, [np.concatenate(paths)], [roads.behind(depot)]).sum(axis=0)
            by_leg = np.bincount(np.repeat(np.arange(len(paths)), [*map(len, paths)]), paid, len(paths)).tolist()
            hazards += [by_leg[0] + roads.setting_out(depot), *by_leg[1:]]
        return np.array(hazards)

    def _outcome(self, hazard: Floats) -> tuple[Floats, float, float]:
        """What each place can expect up to what it wants, the trucks stopped, and the weight that arrives in all."""
        hazard = np.maximum(hazard - self._spared, 0.0)
        so_far = np.cumsum(hazard)
        reach = np.exp((so_far - hazard)[self._first] - so_far)
        expected = self._by_backups.copy()
        np.add.at(expected, self.destination, self._counted * reach[:, None])
        return expected.clip(0.0, self._most), float((1 - reach[self._last]).sum()), float((reach @ self._load).sum())
