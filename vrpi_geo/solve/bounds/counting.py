"""The counting bound, which takes a moment at any size.

Every load is taken to travel by its site's safest way, and is charged for the cheapest and the quickest.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance
from vrpi_geo.solve.bounds.bound import SLACK, Bound, can_bound, ratio, round_up
from vrpi_geo.solve.bounds.outlook import Outlook
from vrpi_geo.solve.bounds.travel import Travel
from vrpi_geo.solve.objectives import COST


class _Resource(NamedTuple):
    """Something of which all loads together can use only so much, such as weight or working time."""

    use: Floats
    """What one unit of load takes, for each node (rows) and good (columns)."""
    room: float


def is_plainly_infeasible(instance: Instance) -> bool:
    """Whether counting alone proves that no plan meets all demand and safety stock."""
    return can_bound(instance, COST) and _falls_short(Outlook(instance, COST))


def most_deliverable(instance: Instance) -> float:
    """A limit on the weight that can be credited to all sites together, each up to its demand and safety stock."""
    # Without splits, a site that no truck can serve whole would count as getting nothing, though it can get a part.
    outlook = Outlook(replace(instance, split=True), COST)
    if not can_bound(instance, COST):
        return float(outlook.wanted.sum(axis=0) @ instance.weights)
    return _most_worth(outlook, outlook.best_credit * instance.weights, ratio(outlook.wanted, outlook.best_credit))


def counting_bound(outlook: Outlook) -> Bound:
    """The bound under the outlook's objective."""
    if outlook.objective.leximin:
        return Bound(_highest_share(outlook))
    if outlook.objective.must_meet and _falls_short(outlook):
        return Bound(infeasible=True)
    if not outlook.least_loads.any():
        return Bound(0.0)
    return Bound(_least_cost(outlook) if outlook.objective.must_meet else _highest_value(outlook))


def fewest_trucks(outlook: Outlook) -> float:
    """The trucks that it takes to carry the least loads."""
    largest = (outlook.capacity * outlook.trips)[outlook.count > 0].max()
    return float(round_up(outlook.least_loads.sum(axis=0) @ outlook.measure.size / largest))


def _falls_short(outlook: Outlook) -> bool:
    loads = outlook.least_loads
    if np.any((outlook.wanted > 0) & (loads == 0)):
        return True
    return any((use * loads).sum() > room * (1 + SLACK) for use, room in _resources(outlook))


def _highest_share(outlook: Outlook) -> float:
    loads = ratio(outlook.wanted, outlook.best_credit)
    shares = [room / needed for use, room in _resources(outlook) if (needed := float((use * loads).sum()))]
    return min([float(ratio(outlook.attainable, outlook.wanted, 1.0).min()), *shares])


def _least_cost(outlook: Outlook) -> float:
    instance, travel = outlook.instance, Travel(outlook)
    trucks = [instance.fleet[kind] for kind in np.flatnonzero(outlook.count)]
    loads = outlook.least_loads @ outlook.measure.size
    truckloads = loads / outlook.capacity.max()
    fewest = fewest_trucks(outlook) * min(truck.fixed_cost for truck in trucks)
    hire = max(fewest, float(loads @ _cost_for_each_unit(outlook, np.zeros(len(loads)))))
    driving = min(truck.cost_factor for truck in trucks) * travel.least(truckloads)
    by_units = float(loads @ _cost_for_each_unit(outlook, travel.round_trips))
    return float(max(hire + driving, by_units) + instance.stop_cost * round_up(truckloads).sum())


def _highest_value(outlook: Outlook) -> float:
    instance, loads, size = outlook.instance, outlook.least_loads, outlook.measure.size
    goal = outlook.objective.goal(instance)
    stopping = ratio(instance.stop_cost, np.minimum(loads @ size, outlook.capacity.max()))
    cost = _cost_for_each_unit(outlook, Travel(outlook).round_trips) + stopping
    return _most_worth(outlook, goal.worth * outlook.best_credit - goal.cost_weight * np.outer(cost, size), loads)


def _cost_for_each_unit(outlook: Outlook, round_trips: Floats) -> Floats:
    """For each node: the least part of a full truck's round trip and fixed cost that falls on a load of 1 for it."""
    least = np.full(len(round_trips), math.inf)
    for kind in np.flatnonzero(outlook.count):
        truck, served = outlook.instance.fleet[kind], outlook.unloads[kind].any(axis=1)
        trip = truck.cost_factor * round_trips[served] + truck.fixed_cost / outlook.trips[kind]
        least[served] = np.minimum(least[served], trip / outlook.capacity[kind])
    return np.where(least < math.inf, least, 0.0)


def _most_worth(outlook: Outlook, worth: Floats, loads: Floats) -> float:
    """The most that parts of ``loads`` are worth, at ``worth`` for each unit, within the tightest resource."""
    resources, goods = list(_resources(outlook)), loads.shape[1]
    totals = np.maximum(worth, 0.0) * loads
    each_good = sum(_fill(totals[:, good], loads[:, good], resources[good].room) for good in range(goods))
    return min([each_good, *(_fill(totals.ravel(), (use * loads).ravel(), room) for use, room in resources[goods:])])


def _fill(worth: Floats, sizes: Floats, room: float) -> float:
    """The most that ``room`` is worth, filled with parts of items of this worth and these sizes."""
    order = np.argsort(-ratio(worth, sizes))
    before = np.cumsum(sizes[order]) - sizes[order]
    return float(worth[order] @ np.clip(ratio(room - before, sizes[order], 1.0), 0.0, 1.0))


def _resources(outlook: Outlook) -> Iterator[_Resource]:
    """The room in each measure, those of the single goods first, and then the trucks' working time."""
    for measure in outlook.measures:
        yield _Resource(np.broadcast_to(measure.size, outlook.wanted.shape), measure.room)
    shares = _shares_of_a_shift(outlook)
    pools = [list(pool.types) for pool in outlook.instance.pools]
    # Any weight for each truck gives a true limit. Its capacity suits a fleet of large and small trucks.
    for weights in np.ones(len(outlook.count)), outlook.capacity:
        use = np.min(shares * weights[:, None], axis=0, where=outlook.unloads.any(axis=2), initial=math.inf)
        limited = [types for types in pools if outlook.count[types].max() < math.inf]
        room = sum(outlook.count[types].max() * weights[types].max() for types in limited)
        yield _Resource(np.outer(np.where(use < math.inf, use, 0.0), outlook.measure.size), float(room))


def _shares_of_a_shift(outlook: Outlook) -> Floats:
    """For each vehicle type and node: the least share of one truck's shift that a load of 1 in the measure takes.

    It is 0 where there is no limit on the shift or on the number of trucks.
    """
    instance, shares = outlook.instance, np.zeros(outlook.stops.shape)
    most = np.maximum(outlook.least_loads, ratio(outlook.wanted, outlook.best_credit)) @ outlook.measure.size
    for kind, (truck, best) in enumerate(zip(instance.fleet, outlook.round_trips, strict=True)):
        if 0 < outlook.count[kind] < math.inf and 0 < best.working_time < math.inf:
            stops, capacity = outlook.stops[kind], outlook.capacity[kind]
            driving = (best.minutes_out + best.minutes_home + truck.reload_time) / capacity
            unloading = ratio(instance.service_time, np.minimum(most, capacity))
            shares[kind, stops] = (driving + unloading)[stops] / best.working_time
    return shares
