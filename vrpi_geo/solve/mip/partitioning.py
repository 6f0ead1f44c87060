"""Set partitioning over a route pool: the best choice among days that trucks could drive."""

from collections.abc import Iterable, Sequence

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.model.vehicles import expected
from vrpi_geo.solve.check import first_fault
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.evaluate import Evaluator
from vrpi_geo.solve.mip.greedy import greedy_vehicles
from vrpi_geo.solve.mip.items import Items, without_loads
from vrpi_geo.solve.mip.loads import optimise_loads
from vrpi_geo.solve.mip.neighbours import neighbouring_days
from vrpi_geo.solve.mip.partition_model import partitioned
from vrpi_geo.solve.objectives import Objective, Plan

_ITEMS_PER_SECOND = 4000
"""The items that the route model takes for each second on the clock, so that building leaves time for solving."""
_STOPS_PER_SECOND = 60_000
"""The same for the model without load variables."""
_LEAST_SECONDS = 0.3
"""With less time than this, as many are still taken, for the greedy plan."""
_FEW_SITES = 8
"""Up to here, days near those of the start join the pool where loads move in steps."""
_NODES = 500
"""The limit on branch and bound where the clock is endless."""


def select_vehicles(
    instance: Instance,
    objective: Objective,
    pool: Sequence[Vehicle],
    clock: Clock,
    start: Sequence[Vehicle] | None = None,
    nodes: int = _NODES,
) -> Plan | None:
    """The best plan found that drives each day of the pool any number of times, loaded and no worse than ``start``.

    Put the most promising days first: where time is short only those are used. Their loads are ignored, and days that
    break a limit are left out. An endless clock stops after ``nodes`` nodes of branch and bound. None means that no
    plan was found that gives each site what it must get, not that there is none.
    """
    if start and (instance.whole_units or instance.min_load) and len(instance.sites) <= _FEW_SITES:
        pool = [*pool, *neighbouring_days(instance, start)]
    selection = _Selection(instance, objective, pool, nodes if clock.endless else None, clock)
    selection.consider(start or ())
    if objective.must_meet and not instance.split:
        selection.by_partition_model(clock.part(0.95))
    elif objective.leximin:
        selection.by_route_model(clock.part(0.5))
        selection.at_least_cost(clock.part(0.95))
    else:
        selection.by_route_model(clock.part(0.95))
    return selection.best


class _Selection:
    """The best plan so far, and the ways to look for a better one. PuLP is slow to import, so it is imported late."""

    def __init__(
        self, instance: Instance, objective: Objective, pool: Sequence[Vehicle], nodes: int | None, clock: Clock
    ) -> None:
        self.instance, self.objective, self.pool, self.nodes, self.clock = instance, objective, pool, nodes, clock
        self.goal = objective.goal(instance)
        self.best: Plan | None = None

    def consider(self, vehicles: Sequence[Vehicle] | None) -> None:
        plan = None if vehicles is None else optimise_loads(self.instance, self.objective, vehicles, self.clock)
        if plan is not None and not first_fault(self.instance, self.objective.name, plan):
            self.best = self.objective.better(self.instance, self.best, plan)

    def by_partition_model(self, clock: Clock) -> None:
        days = self._days(_STOPS_PER_SECOND * max(clock.remaining, _LEAST_SECONDS))
        if days and self.goal.must.any():
            start = [without_loads(vehicle) for vehicle in self.best or ()]
            self.consider(partitioned(self.instance, self.goal.must, days, start, clock, self.nodes))

    def by_route_model(self, clock: Clock) -> None:
        from vrpi_geo.solve.mip.route_model import RouteModel

        items = self._items(self.goal.may, clock)
        for by_cost in (True, False) if self.objective.must_meet else (False,):
            if not self.best and len(items):
                self.consider(greedy_vehicles(items, self.goal, by_cost))
                # Loading may have changed the days, and the model must hold those of its start.
                items = Items(self.instance, self.goal.may, _distinct([*items.vehicles, *(self.best or ())]))
        if len(items) and not clock.expired:
            model = RouteModel(items)
            if self.objective.must_meet:
                model.least_cost(self.goal.must.ravel(), items.credit)
            elif self.objective.leximin:
                model.highest_level()
            else:
                model.most_worth(self.goal)
            self.consider(model.solve(clock, self.nodes, self.best))

    def at_least_cost(self, clock: Clock) -> None:
        """Look for a cheaper plan that delivers as much as the best one to each site."""
        from vrpi_geo.solve.mip.route_model import RouteModel

        instance = self.instance
        delivered = np.minimum(expected(instance, self.best or ()), self.goal.may)
        items = self._items(delivered if instance.cover_losses and not instance.min_load else self.goal.may, clock)
        if self.best and len(items) and not clock.expired:
            model = RouteModel(items)
            model.least_cost(delivered.ravel(), items.reach)
            self.consider(model.solve(clock, self.nodes, self.best))

    def _items(self, wanted: Floats, clock: Clock) -> Items:
        stops = _ITEMS_PER_SECOND * max(clock.remaining, _LEAST_SECONDS) / len(self.instance.goods)
        return Items(self.instance, wanted, self._days(stops))

    def _days(self, stops: float) -> list[Vehicle]:
        """The days of the best plan, and the first of the pool that keep their limits, up to this many stops."""
        days, evaluator = dict.fromkeys(_distinct(self.best or ())), Evaluator(self.instance)
        for day in map(without_loads, self.pool):
            if day not in days and evaluator.keeps_limits(day):
                stops -= len(day.stops)
                if stops < 0:
                    break
                days[day] = None
        return list(days)


def _distinct(vehicles: Iterable[Vehicle]) -> list[Vehicle]:
    return list(dict.fromkeys(map(without_loads, vehicles)))
