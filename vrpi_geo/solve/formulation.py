"""VRPI-1 and VRPI-2 (Xu 2017, chapter 3) in PuLP, with the limits of a real fleet.

Each route has a whole number of trucks x, and each of its stops a load y that is pooled over those trucks.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pulp

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.model import Objective, Route
from vrpi_geo.solve import highs
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.loading.stops import ROUNDING, Stops

_SOLVE_GAP = 1e-6
_COUNTED_UNITS = 1e5
"""Whole loads beyond this are fractions here, since one unit would be lost in the tolerances. Settling rounds them."""


class RouteModel:
    """The model over the routes of ``stops``. For ``fair`` it raises only the lowest share."""

    def __init__(self, stops: Stops, objective: Objective) -> None:
        self.stops, self.instance = stops, stops.instance
        self.problem = pulp.LpProblem("vrpi", pulp.LpMinimize)
        self.whole = self.instance.whole_units & (stops.most <= _COUNTED_UNITS)
        self.unit = np.where(self.whole, 1.0, stops.most)
        """What a 1 in each y stands for. This keeps the coefficients near 1 whatever the quantities are."""
        self.x = [
            self.problem.add_variable(f"x{route}", 0, most, "Integer")
            for route, most in enumerate(self._most_trucks().tolist())
        ]
        self.y = [
            self.problem.add_variable(f"y{stop}", 0, None, "Integer" if whole else "Continuous")
            for stop, whole in enumerate(self.whole)
        ]
        self.cost = np.array([route.cost(self.instance) for route in stops.routes])
        self.at_site = _grouped(stops.site)
        self.possible = objective != "cost" or len(self.at_site) == np.count_nonzero(stops.wanted)
        self._limit_fleet()
        self._limit_loads()
        {"cost": self._least_cost, "fulfillment": self._most_delivered, "fair": self._highest_level}[objective]()

    def solve(self, clock: Clock, nodes: int | None, start: Sequence[Route] | None) -> list[Route] | None:
        """A route for each truck of the best solution found. ``start`` must use only the model's routes."""
        if not self.possible or clock.expired:
            return None
        _, values = highs.run_pulp(
            self.problem,
            clock,
            nodes,
            None if start is None else self._values_of(start),
            mip_rel_gap=_SOLVE_GAP,
            mip_abs_gap=0.0,
            mip_feasibility_tolerance=1e-8,
            small_matrix_value=1e-12,
        )
        if not values:
            return None
        pooled = np.array([values[y.name] for y in self.y]).clip(0) * self.unit
        trucks = {route: round(values[x.name]) for route, x in zip(self.stops.routes, self.x, strict=True)}
        pooled = np.round(pooled) if self.instance.whole_units else pooled
        return [
            single
            for route in self.stops.loaded(pooled)
            for single in self._unpooled(route, trucks[replace(route, loads=())])
        ]

    def _most_trucks(self) -> Floats:
        stops = self.stops
        routes = len(stops.routes)
        useful = np.bincount(stops.route, np.ceil(stops.wanted[stops.site] / stops.reach / stops.most), routes)
        counts = [self.instance.fleet[route.vehicle_type].count for route in stops.routes]
        return np.minimum(useful, [math.inf if count is None else count for count in counts])

    def _limit_fleet(self) -> None:
        for kind, routes in _grouped(np.array([route.vehicle_type for route in self.stops.routes])).items():
            if (count := self.instance.fleet[kind].count) is not None:
                self.problem += pulp.lpSum(self.x[route] for route in routes) <= count

    def _limit_loads(self) -> None:
        stops = self.stops
        for route, members in _grouped(stops.route).items():
            x, capacity = self.x[route], stops.room[route]
            if stops.most[members].sum() > capacity:
                self.problem += _sum(self.y, members, self.unit[members] / capacity, (x, -1.0)) <= 0
            # Far tighter than the thesis's y <= Q x, since no stop needs more than its site wants.
            for stop in members:
                if stops.most[stop] < capacity or len(members) == 1:
                    self.problem += _sum(self.y, [stop], [self.unit[stop] / stops.most[stop]], (x, -1.0)) <= 0
        for limits in stops.limits[1:]:
            for limit, members in _grouped(limits).items():
                if stops.room[limit] < math.inf:
                    self.problem += _sum(self.y, members, self.unit[members] / stops.room[limit]) <= 1

    def _share(self, site: int) -> Any:
        members = self.at_site[site]
        return _sum(self.y, members, self.unit[members] * self.stops.reach[members] / self.stops.wanted[site])

    def _least_cost(self) -> None:
        stops = self.stops
        self._minimise(self.x, self.cost)
        least_load = 0.0
        for site, members in self.at_site.items():
            self.problem += self._share(site) >= 1 - ROUNDING
            visits = _at_least(stops.wanted[site] / (stops.most[members] * stops.reach[members]).max())
            self.problem += pulp.lpSum(self.x[route] for route in stops.route[members]) >= visits
            least_load += stops.wanted[site] / stops.reach[members].max()
        self.problem += pulp.lpSum(self.x) >= _at_least(least_load / stops.room[stops.route].max())

    def _most_delivered(self) -> None:
        worth = (self.instance.priority * self.stops.wanted)[list(self.at_site)]
        self._minimise([*self.x, *self._counted_shares()], np.append(self.instance.epsilon * self.cost, -worth))

    def _highest_level(self) -> None:
        level = self.problem.add_variable("level", 0, 1)
        shares = self._counted_shares()
        for share in shares:
            self.problem += share >= level
        # The mean share has a small say, so that trucks are not left idle where the lowest cannot be raised.
        self._minimise([level, *shares], -np.array([1.0] + [1e-4 / len(shares)] * len(shares)))

    def _counted_shares(self) -> list[Any]:
        """For each site, the share of what it wants that it gets, counted up to 1."""
        shares = [self.problem.add_variable(f"share{site}", 0, 1) for site in self.at_site]
        for site, share in zip(self.at_site, shares, strict=True):
            self.problem += self._share(site) >= share
        return shares

    def _minimise(self, variables: Sequence[Any], costs: Floats) -> None:
        scale = np.abs(costs).max() / 1e4 or 1.0
        self.problem += _sum(variables, range(len(variables)), costs / scale)

    def _values_of(self, plan: Sequence[Route]) -> dict[str, float]:
        """The whole numbers that make up a plan. HiGHS works out the rest."""
        trucks = Counter(replace(route, loads=()) for route in plan)
        values = {x.name: float(trucks[route]) for x, route in zip(self.x, self.stops.routes, strict=True)}
        if self.instance.whole_units:
            pooled: dict[tuple[Route, int], float] = defaultdict(float)
            for route in plan:
                for site, load in zip(route.stops, route.loads, strict=True):
                    pooled[replace(route, loads=()), site] += load
            for stop in np.flatnonzero(self.whole):
                route = self.stops.routes[self.stops.route[stop]]
                values[self.y[stop].name] = pooled[route, int(self.stops.site[stop])]
        return values

    def _unpooled(self, route: Route, trucks: int) -> Iterator[Route]:
        """Fill one truck after another in the order of the stops."""
        capacity = self.instance.fleet[route.vehicle_type].capacity
        if self.instance.whole_units:
            capacity = math.floor(capacity + ROUNDING)
        filled = np.cumsum([0.0, *route.loads])
        for truck in range(trucks):
            yield replace(route, loads=tuple(np.diff(filled.clip(truck * capacity, (truck + 1) * capacity)).tolist()))


def _sum(variables: Sequence[Any], chosen: Iterable[int], weights: Iterable[float], *more: tuple[Any, float]) -> Any:
    terms = [(variables[index], float(weight)) for index, weight in zip(chosen, weights, strict=True)]
    return pulp.lpSum([variable * weight for variable, weight in (*terms, *more)])


def _grouped(keys: Ints) -> dict[int, list[int]]:
    groups = defaultdict(list)
    for index, key in enumerate(keys.tolist()):
        groups[key].append(index)
    return dict(groups)


def _at_least(amount: float) -> int:
    return math.ceil(amount * (1 - 1e-7))
