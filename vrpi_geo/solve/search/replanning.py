"""Repairing an earlier plan, and changing it only where that pays."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from vrpi_geo.kernel_tables import columns
from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.solve.check import first_fault
from vrpi_geo.solve.evaluate import Evaluator
from vrpi_geo.solve.mip.loads import optimise_loads
from vrpi_geo.solve.objectives import Plan
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.fair import level_up
from vrpi_geo.solve.search.flat_plan import FlatPlan
from vrpi_geo.solve.search.search import Search

Orders = tuple[int, tuple[tuple[int, ...], ...]]
"""What a driver is told: the vehicle type, and the stops of each trip in their order."""


def repair(search: Search, earlier: Sequence[Vehicle], budget: Budget, worthwhile: bool = True) -> None:
    """Search from an earlier plan, of which only the trucks, trips, stops and loads are read.

    The plan is first kept as it is, with new loads. A search at a high price on each new stop then makes it valid,
    and one at a low price looks for gains. Each time, only the changes that pay are taken over. Without
    ``worthwhile``, every gain is.
    """
    instance, objective = search.instance, search.objective
    heaviest_first = sorted(earlier, key=lambda vehicle: -(vehicle.loads(instance) @ instance.weights).sum())
    start = [_with_legs(instance, vehicle) for vehicle in heaviest_first if vehicle.stops]
    plan = optimise_loads(instance, objective, _usable(instance, start), budget.clock_for_models(0.2))
    sites = len(instance.sites)
    stages = (
        (parameters.REPAIR_CHANGE_COST, 0.3 if objective.leximin else 0.1, 200 * sites, 0.02),
        (parameters.CHANGE_COST, 0.85, 2000 + 2 * sites**3, 0.3),
    )
    for change_cost, share, steps, heat in stages:
        found = _search_near(search, start, plan, change_cost, budget.part(share, steps), heat)
        plan = _what_pays(search, plan, found, budget) if worthwhile else objective.better(instance, plan, found)
    if plan is not None:
        search.keep(_with_earlier_loads(search, plan, start))


def _with_legs(instance: Instance, vehicle: Vehicle) -> Vehicle:
    """On the safest legs, earlier loads deliver the most that they can. If those take too long, the quickest do.

    Where neither keeps the limits, the search picks the legs.
    """
    kind, legs = instance.fleet[vehicle.vehicle_type], instance.legs
    trips = [replace(trip, legs=()) for trip in vehicle.trips if trip.stops]
    ways = [[legs.between(*pair, kind.profile) for pair in pairwise((kind.depot, *t.stops, kind.depot))] for t in trips]
    for merit in (legs.survival.__getitem__, lambda leg: -legs.duration[leg]) if all(map(all, ways)) else ():
        chosen = [tuple(max(choice, key=merit) for choice in way) for way in ways]
        driven = replace(vehicle, trips=tuple(replace(t, legs=each) for t, each in zip(trips, chosen, strict=True)))
        if Evaluator(instance).is_drivable(driven):
            return driven
    return replace(vehicle, trips=tuple(trips))


def _usable(instance: Instance, vehicles: Sequence[Vehicle]) -> list[Vehicle]:
    """Those that have legs and for which there is a truck, first come, first served."""
    pool_of = {kind: pool for pool in instance.pools for kind in pool.types}
    used: Counter[object] = Counter()
    kept: list[Vehicle] = []
    for vehicle in vehicles:
        pool = pool_of[vehicle.vehicle_type]
        if vehicle.trips[0].legs and (pool.count is None or used[pool] < pool.count):
            used[pool] += 1
            kept.append(vehicle)
    return kept


def _search_near(
    search: Search, start: Sequence[Vehicle], plan: Plan | None, change_cost: float, budget: Budget, heat: float
) -> Plan | None:
    """The best plan found at a price on each new stop, which is given as a share of the mean cost of a stop."""
    instance, objective, data = search.instance, search.objective, search.data
    trips = sum(len(vehicle.trips) for vehicle in start)
    round_trip = float(columns(data.sites)["round_trip"][instance.depots :].mean())
    stop = data.usual_detour + data.stop_cost + round_trip * min(1.0, trips / len(instance.sites))
    data = data._replace(change_cost=change_cost * stop)
    if objective.leximin:
        fairer = [plan or ()]
        level_up(instance, objective, data, search.annealer, budget, fairer[0], fairer.append)
        return fairer[-1]
    found = search.annealer.improve(data, budget, FlatPlan.of(instance, start), heat)
    if found is None:
        return None
    return optimise_loads(instance, objective, found.vehicles(instance), budget.clock_for_models(1.0))


def _orders(vehicle: Vehicle) -> Orders:
    return vehicle.vehicle_type, tuple(trip.stops for trip in vehicle.trips)


def _changed(old: Sequence[Vehicle], new: Sequence[Vehicle]) -> int:
    """The number of trucks that get other orders."""
    before, after = Counter(map(_orders, old)), Counter(map(_orders, new))
    return max((before - after).total(), (after - before).total())


def _what_pays(search: Search, plan: Plan | None, found: Plan | None, budget: Budget) -> Plan | None:
    """The plan with those changes of a better one that gain enough for the number of trucks that they concern."""
    instance, objective = search.instance, search.objective
    if plan is None or found is None:
        return found if plan is None else plan

    pays = partial(_pays, search)
    mixed = same_orders = plan
    for group in sorted(
        _groups(instance, plan, found), key=lambda sites: _changed(_at(plan, sites), _at(found, sites))
    ):
        if budget.clock.expired or _at(mixed, group) == _at(found, group):
            continue
        tried: Plan | None = (*(each for each in mixed if each.stops[0] not in group), *_at(found, group))
        if tried and first_fault(instance, objective.name, tried) is None and pays(mixed, tried):
            mixed = tried
            same_orders = same_orders if _changed(plan, mixed) else mixed
    if pays(mixed, found):
        mixed = found
    if not pays(same_orders, mixed, parameters.WORTHWHILE):
        return same_orders
    return _without_idle_changes(search, same_orders, mixed, budget)


def _without_idle_changes(search: Search, before: Plan, plan: Plan, budget: Budget) -> Plan:
    """Undo the changes that came along with those that pay: those of a group of trucks, or one truck's new order."""
    instance, objective = search.instance, search.objective
    parts = [(_at(before, group), _at(plan, group)) for group in _groups(instance, before, plan)]
    calls = {_calls(vehicle): vehicle for vehicle in before}
    parts += [([calls[_calls(vehicle)]], [vehicle]) for vehicle in plan if _calls(vehicle) in calls]
    for old, new in parts:
        if budget.clock.expired or not 0 < _changed(old, new) < _changed(before, plan):
            continue
        others, gone = list(plan), Counter(map(_orders, new))
        for vehicle in plan:
            if gone[_orders(vehicle)]:
                gone[_orders(vehicle)] -= 1
                others.remove(vehicle)
        vehicles = [*others, *old]
        if gone.total() or len(_usable(instance, vehicles)) < len(vehicles):
            continue
        undone = optimise_loads(instance, objective, vehicles, budget.clock_for_models(0.5))
        if undone and first_fault(instance, objective.name, undone) is None and not _pays(search, undone, plan):
            plan = undone
    return plan


def _calls(vehicle: Vehicle) -> tuple[int, frozenset[int]]:
    return vehicle.vehicle_type, frozenset(vehicle.stops)


def _pays(search: Search, old: Plan, new: Plan, least: float = 0.0) -> bool:
    """Whether the new plan is better by enough for the trucks that get other orders, and by the share ``least``."""
    instance, objective = search.instance, search.objective
    if objective.better(instance, old, new) is old:
        return False
    if not (part := _changed(old, new) / max(len(old), len(new), 1)):
        return True
    before, after = objective.merit(instance, old), objective.merit(instance, new)
    needed = np.full(len(before), max(least, parameters.WORTHWHILE_FOR_ALL * part))
    if objective.leximin:
        # One unit more or less moves a single share a lot, so the means of the lowest 1, 2, 3, ... shares are compared.
        for merit in before, after:
            merit[:-1] = np.cumsum(merit[:-1]) / np.arange(1, len(merit))
        needed[:-1] = max(least, parameters.FAIRER_FOR_ALL * part)
    differing = np.flatnonzero(np.abs(after - before) > needed * np.abs(before))
    return bool(len(differing) and after[differing[0]] > before[differing[0]])


def _groups(instance: Instance, *plans: Sequence[Vehicle]) -> Iterator[set[int]]:
    """The sets of sites that trucks of these plans link. One set's trucks can change without regard to the others."""
    linked = DisjointSet(instance.sites)
    for vehicle in (vehicle for plan in plans for vehicle in plan):
        for stop in (stops := vehicle.stops):
            linked.merge(stops[0], stop)
    yield from linked.subsets()


def _at(plan: Sequence[Vehicle], sites: set[int]) -> list[Vehicle]:
    return [vehicle for vehicle in plan if vehicle.trips[0].stops[0] in sites]


def _with_earlier_loads(search: Search, plan: Plan, earlier: Sequence[Vehicle]) -> Plan:
    """Give each group of trucks that kept their orders the earlier loads too, where those are as good."""
    instance, objective = search.instance, search.objective
    had = defaultdict(list)
    for vehicle in earlier:
        had[_orders(vehicle)].append(vehicle)
    restored = list(plan)
    for number, vehicle in enumerate(plan):
        if same := had[_orders(vehicle)]:
            trips = zip(vehicle.trips, same.pop().trips, strict=True)
            restored[number] = replace(vehicle, trips=tuple(replace(new, loads=old.loads) for new, old in trips))
    for group in _groups(instance, plan):
        tried = tuple(old if new.trips[0].stops[0] in group else new for old, new in zip(restored, plan, strict=True))
        valid = tried != plan and first_fault(instance, objective.name, tried) is None
        if valid and objective.better(instance, tried, plan) is tried:
            plan = tried
    return plan
