"""Plans from which the search begins: that of the ordinary search, or an earlier one."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.kernel_tables import columns
from vrpi_geo.model import Instance, Trip, Vehicle
from vrpi_geo.solve.objectives import COST, Plan
from vrpi_geo.solve.search import Budget, Search
from vrpi_geo.solve.service import parameters
from vrpi_geo.solve.service.kernels.data import ROUNDING, ServiceData

StopKey = tuple[int, int, int]
"""A stop by the positions of its vehicle, its trip and itself."""


def routed_once(instance: Instance, data: ServiceData, seed: int, workers: int, budget: Budget) -> Plan:
    """The ordinary search's plan for sending each site its demand once. It is empty where that found none."""
    needs = columns(data.needs) * (columns(data.sites)["worth"] > 0)[:, None]
    if (needs.sum(axis=0) > np.minimum(columns(data.stock)[:-1].sum(axis=0), columns(data.stock)[-1])).any():
        return ()
    plain = replace(instance.with_demand(needs), cover_losses=False, service_level=np.zeros(0))
    search = Search(plain, COST, seed, workers)
    search.begin(budget)
    if search.best is not None:
        search.run(budget.part(1.0, at_most=len(needs) ** 3))
    return with_whole_loads(instance, data, search.best or ())


def with_whole_loads(instance: Instance, data: ServiceData, plan: Sequence[Vehicle]) -> Plan:
    """A plan's trips with main loads that make up each site's demand exactly, and any further stops as backups.

    A site is left out where its earlier trucks may not serve it now, or the stock is used up.
    """
    pool_of, used = columns(data.types)["pool"], Counter[int]()
    drops: dict[int, dict[StopKey, Floats]] = defaultdict(dict)
    for truck, vehicle in enumerate(plan):
        used[pool := pool_of[vehicle.vehicle_type]] += 1
        for turn, trip in enumerate(vehicle.trips if used[pool] <= data.pool_sizes[pool] else ()):
            for position, (site, load) in enumerate(zip(trip.stops, trip.loads, strict=False)):
                if columns(data.sites)["worth"][site] and instance.may_serve[vehicle.vehicle_type, site] and any(load):
                    drops[site][truck, turn, position] = np.array(load)
    stock = columns(data.stock).copy()
    chosen: dict[StopKey, tuple[Floats, bool]] = {}
    for site, earlier in drops.items():
        loads, left = _whole_loads(instance, data, site, earlier, plan), stock.copy()
        for (truck, _, _), (units, _) in loads.items():
            vehicle_type = plan[truck].vehicle_type
            left[[instance.fleet[vehicle_type].depot, -1]] -= units
            too_small = units @ instance.weights < instance.least_drop[site] * (1 - ROUNDING)
            if too_small or units[~instance.may_carry[vehicle_type]].any():
                left[:] = -np.inf
        if (left >= -ROUNDING * columns(data.needs)[site]).all():
            stock, chosen = left, chosen | loads
    return tuple(filter(None, (_vehicle(truck, vehicle, chosen) for truck, vehicle in enumerate(plan))))


def with_change_cost(instance: Instance, data: ServiceData, earlier: Sequence[Vehicle]) -> ServiceData:
    """The data with a price on each drive between two places that did not follow each other in the earlier plan."""
    cheapest: Any = data.cheapest
    new = np.ones(cheapest.shape[1:])
    for vehicle in earlier:
        depot = instance.fleet[vehicle.vehicle_type].depot
        for trip in vehicle.trips:
            for pair in pairwise((depot, *trip.stops, depot)):
                new[pair] = 0.0
    driven = cheapest.min(axis=0)[new == 0]
    driven = driven[np.isfinite(driven)]
    price = parameters.CHANGE_COST * (driven.mean() if len(driven) else 0.0) * new
    legs = columns(data.legs).copy()
    legs["cost"] += price[instance.legs.ends()]
    return data._replace(legs=legs, cheapest=cheapest + price)


def _whole_loads(
    instance: Instance, data: ServiceData, site: int, earlier: dict[StopKey, Floats], plan: Sequence[Vehicle]
) -> dict[StopKey, tuple[Floats, bool]]:
    """The new load of each stop of one site, and whether it is a backup."""
    need, whole_units = columns(data.needs)[site], columns(data.goods)["whole_units"]

    def main_loads_first(stop: StopKey) -> tuple[bool, float]:
        marks = plan[stop[0]].trips[stop[1]].backups
        return bool(marks and marks[stop[2]]), -float(earlier[stop] @ instance.weights)

    stops = sorted(earlier, key=main_loads_first)[: None if data.split else 1]
    capacity = min(instance.fleet[plan[truck].vehicle_type].capacity for truck, _, _ in stops)
    copies = all(np.array_equal(earlier[stop], earlier[stops[0]]) for stop in stops)
    loads, lacking, backups = {}, need.copy(), 0
    for stop in stops:
        load = need if copies and need @ instance.weights <= capacity else earlier[stop]
        load = np.minimum(np.where(whole_units, np.floor(load + ROUNDING), load), need)
        if (main := np.minimum(load, lacking)).any():
            main = np.where(lacking - main > ROUNDING * need, main, lacking)
            loads[stop], lacking = (main, False), lacking - main
        elif load.any() and backups < data.backups:
            loads[stop], backups = (load, True), backups + 1
    first = next((stop for stop, (_, backup) in loads.items() if not backup), None)
    return loads | {first: (loads[first][0] + lacking, False)} if first else {}


def _vehicle(truck: int, vehicle: Vehicle, chosen: dict[StopKey, tuple[Floats, bool]]) -> Vehicle | None:
    trips = []
    for turn, trip in enumerate(vehicle.trips):
        kept = {site: chosen[truck, turn, at] for at, site in enumerate(trip.stops) if (truck, turn, at) in chosen}
        if kept:
            loads, backups = zip(*((tuple(load.tolist()), backup) for load, backup in kept.values()), strict=True)
            trips.append(Trip(tuple(kept), trip.legs if len(kept) == len(trip.stops) else (), loads, backups))
    return Vehicle(vehicle.vehicle_type, tuple(trips)) if trips else None
