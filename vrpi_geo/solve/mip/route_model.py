"""VRPI-1 and VRPI-2 (Xu 2017, chapter 3) in PuLP, with the limits of a real fleet.

Where the thesis has a route, this has a truck's whole day. Each day has a whole number of trucks x, and each of its
items a load y that is pooled over those trucks.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pulp

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Vehicle
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip import highs
from vrpi_geo.solve.mip.items import ROUNDING, Items, grouped, sums, with_loads, without_loads
from vrpi_geo.solve.objectives import Goal

_SOLVE_GAP = 1e-6
_COUNTED_UNITS = 1e5
"""Whole loads beyond this are rounded later, since one unit would be lost in the tolerances."""


class RouteModel:
    """The model over the vehicles of ``items``. Give it one of the three aims, and then solve it."""

    def __init__(self, items: Items) -> None:
        self.items, self.instance = items, items.instance
        self.problem = pulp.LpProblem("vrpi", pulp.LpMinimize)
        self.whole = items.whole & (items.most <= _COUNTED_UNITS)
        self.unit = np.where(self.whole, 1.0, items.most)
        """What a 1 in each y stands for. This keeps the coefficients near 1 whatever the quantities are."""
        self.x = [self._variable(f"x{day}", most, True) for day, most in enumerate(self._most_trucks().tolist())]
        self.y = [self._variable(f"y{item}", None, whole) for item, whole in enumerate(self.whole)]
        self.cost = np.array([vehicle.cost(self.instance) for vehicle in items.vehicles])
        self.items_for = grouped(items.need)
        self.possible = True
        self._limit_fleet()
        self._limit_loads()
        self._limit_drops()

    def least_cost(self, must: Floats, counted: Floats) -> None:
        """Aim for the least cost at which each need gets ``must``, where a unit of each item counts as ``counted``."""
        items, least_weight = self.items, 0.0
        self._minimise(self.x, self.cost)
        self.possible = all(need in self.items_for for need in np.flatnonzero(must).tolist())
        for need, members in self.items_for.items():
            if must[need]:
                self.problem += self._load(members, counted / must[need]) >= 1 - ROUNDING
                visits = _at_least(must[need] / (items.most[members] * counted[members]).max())
                self.problem += pulp.lpSum(self.x[day] for day in items.vehicle[members]) >= visits
                least_weight += must[need] / counted[members].max() * items.weight[members[0]]
        trips = [len(vehicle.trips) for vehicle in items.vehicles]
        self.problem += _sum(self.x, trips) >= _at_least(float(least_weight / items.room[items.trip].max()))

    def most_worth(self, goal: Goal) -> None:
        """Aim for the most worth delivered, less the weighted cost."""
        worth = (goal.worth * goal.may).ravel()[list(self.items_for)]
        self._minimise([*self.x, *self._counted_shares()], np.append(goal.cost_weight * self.cost, -worth))

    def highest_level(self) -> None:
        """Aim for the highest lowest share."""
        level, shares = self._variable("level", 1, False), self._counted_shares()
        for share in shares:
            self.problem += share >= level
        # The mean share has a small say, so that trucks are not left idle where the lowest cannot be raised.
        self._minimise([level, *shares], -np.array([1.0] + [1e-4 / len(shares)] * len(shares)))

    def solve(self, clock: Clock, nodes: int | None, start: Sequence[Vehicle] | None) -> list[Vehicle] | None:
        """Each truck of the best solution found, with loads as a hint. ``start`` must use only the model's days."""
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
        pooled = np.array([values.get(y.name, 0) for y in self.y]).clip(0) * self.unit
        trucks = {day: round(values.get(x.name, 0)) for day, x in zip(self.items.vehicles, self.x, strict=True)}
        days = self.items.loaded(np.where(self.items.whole, np.round(pooled), pooled))
        return [single for day in days for single in self._unpooled(day, trucks[without_loads(day)])]

    def _variable(self, name: str, most: float | None, whole: bool) -> Any:
        return self.problem.add_variable(name, 0, most, "Integer" if whole else "Continuous")

    def _load(self, members: Sequence[int], per_unit: Floats) -> Any:
        return _sum((self.y[item] for item in members), self.unit[members] * per_unit[members])

    def _most_trucks(self) -> Floats:
        items = self.items
        useful = sums(items.vehicle, np.ceil(items.full_loads() / items.most), len(items.vehicles))
        counts = [self.instance.fleet[vehicle.vehicle_type].count for vehicle in items.vehicles]
        return np.minimum(useful, [math.inf if count is None else count for count in counts])

    def _limit_fleet(self) -> None:
        items = self.items
        of_type = grouped(np.array([vehicle.vehicle_type for vehicle in items.vehicles]))
        for pool in self.instance.pools:
            if pool.count is not None and (days := [day for kind in pool.types for day in of_type.get(kind, ())]):
                self.problem += pulp.lpSum(self.x[day] for day in days) <= pool.count
        if not self.instance.split:
            for stops in grouped(items.stop_site).values():
                self.problem += pulp.lpSum(self.x[day] for day in items.trip_vehicle[items.stop_trip[stops]]) <= 1

    def _limit_loads(self) -> None:
        items = self.items
        fullest, shares = items.used(items.most), items.takes / items.room[items.limits].clip(1e-300)
        for kind, (limits, share) in enumerate(zip(items.limits, shares, strict=True)):
            for limit, members in grouped(limits).items():
                if kind < 2 and fullest[limit] > items.room[limit]:
                    self.problem += self._load(members, share) <= self.x[items.vehicle[members[0]]]
                elif kind >= 2 and items.room[limit] < math.inf:
                    self.problem += self._load(members, share) <= 1
        # Far tighter than the thesis's y <= Q x, since no stop needs more than its site wants.
        implied = ((shares[:2] * items.most >= 1) & (fullest > items.room)[items.limits[:2]]).any(axis=0)
        for item in np.flatnonzero(~implied).tolist():
            self.problem += self.y[item] * float(self.unit[item] / items.most[item]) <= self.x[items.vehicle[item]]

    def _limit_drops(self) -> None:
        """Rows that matter only where loads cannot simply be cut back to what a site wants."""
        items = self.items
        if self.instance.min_load or not self.instance.cover_losses:
            for need, members in self.items_for.items():
                last_unit = (items.credit[members] * items.whole[members]).max() * (1 - 1e-4)
                self.problem += self._load(members, items.credit / (items.wanted[need] + last_unit)) <= 1
        heaviest = items.drops(items.most)
        for stop, members in grouped(items.stop).items():
            if least := float(items.least_drop[stop] / heaviest[stop]):
                drops = self._variable(f"drops{stop}", None, True)
                weight = _sum((self.y[item] for item in members), (self.unit[members] * items.weight[members]))
                self.problem += drops <= self.x[items.vehicle[members[0]]]
                self.problem += weight * (1 / float(heaviest[stop])) <= drops
                self.problem += weight * (1 / float(heaviest[stop])) >= drops * least

    def _counted_shares(self) -> list[Any]:
        """For each need, the share of what it wants that it expects, counted up to 1."""
        shares = [self._variable(f"share{need}", 1, False) for need in self.items_for]
        per_unit = self.items.reach / self.items.wanted[self.items.need]
        for members, share in zip(self.items_for.values(), shares, strict=True):
            self.problem += self._load(members, per_unit) >= share
        return shares

    def _minimise(self, variables: Sequence[Any], costs: Floats) -> None:
        self.problem += _sum(variables, costs / (np.abs(costs).max() / 1e4 or 1.0))

    def _values_of(self, plan: Sequence[Vehicle]) -> dict[str, float]:
        """The whole numbers that make up a plan. HiGHS works out the rest."""
        items, trucks = self.items, Counter(map(without_loads, plan))
        values = {x.name: float(trucks[day]) for x, day in zip(self.x, items.vehicles, strict=True)}
        if self.whole.any():
            pooled = {day: np.zeros((len(day.stops), len(self.instance.goods))) for day in items.vehicles}
            for vehicle in plan:
                pooled[without_loads(vehicle)] += vehicle.loads(self.instance)
            loads = items.loads_in(np.concatenate(list(pooled.values())))
            values |= {self.y[item].name: float(loads[item]) for item in np.flatnonzero(self.whole)}
        return values

    def _unpooled(self, day: Vehicle, trucks: int) -> Iterator[Vehicle]:
        """Share each load evenly among the trucks. Whole units that are left over go round the trucks in turn."""
        pooled = day.loads(self.instance)
        whole = np.array([good.whole_units for good in self.instance.goods])
        ends = np.cumsum(pooled * whole).reshape(pooled.shape)
        for truck in range(trucks):
            dealt = (ends + truck) // trucks - (ends - pooled + truck) // trucks
            yield with_loads(day, np.where(whole, dealt, pooled / trucks))


def _sum(variables: Iterable[Any], weights: Iterable[float]) -> Any:
    return pulp.lpSum([variable * float(weight) for variable, weight in zip(variables, weights, strict=True)])


def _at_least(amount: float) -> int:
    return math.ceil(amount * (1 - 1e-7))
