"""The one checker, which works out every plan again from its legs and loads before it is returned.

It shares no code with the methods that make plans, so that one mistake cannot be in both.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Good, Instance, Trip, Vehicle, VehicleType
from vrpi_geo.model.timetable import timetable

TOLERANCE = 1e-7
"""The share of a limit by which rounding error may pass it."""


class BrokenPlanError(RuntimeError):
    """A plan breaks a limit. This is a fault in the solver, never in the input."""


def check(instance: Instance, objective: str, vehicles: Sequence[Vehicle]) -> None:
    """Raise BrokenPlanError if the vehicles break any limit under the objective of this name."""
    if fault := first_fault(instance, objective, vehicles):
        raise BrokenPlanError(f"The solver made a plan that does not hold, so it is withheld: {fault}")


def first_fault(instance: Instance, objective: str, vehicles: Sequence[Vehicle]) -> str | None:
    """One limit that the vehicles break, or None if they make a plan."""
    for number, vehicle in enumerate(vehicles, 1):
        if fault := next(_vehicle_faults(instance, vehicle), None):
            return f"truck {number} {fault}"
    return next(_fleet_faults(instance, vehicles), None) or next(_site_faults(instance, objective, vehicles), None)


def exceeds(amount: float, limit: float) -> bool:
    """Whether an amount passes a limit by more than rounding error."""
    return not amount <= limit * (1 + TOLERANCE)


def _vehicle_faults(instance: Instance, vehicle: Vehicle) -> Iterator[str]:
    """Only the first fault means anything, since each test relies on those before it."""
    if not 0 <= vehicle.vehicle_type < len(instance.fleet):
        yield f"has the unknown vehicle type {vehicle.vehicle_type}"
    kind = instance.fleet[vehicle.vehicle_type]
    if not 1 <= len(vehicle.trips) <= kind.trips:
        yield f"makes {len(vehicle.trips)} trips where {kind.trips} are allowed"
    for trip in vehicle.trips:
        yield from _path_faults(instance, kind, trip)
        yield from _load_faults(instance, kind, trip)
    yield from _risk_faults(instance, vehicle)
    yield from _time_faults(instance, vehicle)


def _path_faults(instance: Instance, kind: VehicleType, trip: Trip) -> Iterator[str]:
    if not trip.stops or len(trip.loads) != len(trip.stops) or len(trip.legs) != len(trip.stops) + 1:
        yield f"has {len(trip.stops)} stops, {len(trip.loads)} loads and {len(trip.legs)} legs"
    if len(trip.backups) not in (0, len(trip.stops)):
        yield f"has {len(trip.stops)} stops and {len(trip.backups)} marks for backups"
    if len(set(trip.stops)) < len(trip.stops) or not all(int(stop) in instance.sites for stop in trip.stops):
        yield f"has the stops {trip.stops}, which are not distinct sites"
    for leg, origin, end in zip(trip.legs, (kind.depot, *trip.stops), (*trip.stops, kind.depot), strict=True):
        if int(leg) not in instance.legs.between(origin, end, kind.profile):
            yield f"takes leg {leg}, which does not lead from {instance.ids[origin]} to {instance.ids[end]}"
    for stop in trip.stops:
        if instance.ids[stop] in kind.barred:
            yield f"stops at {instance.ids[stop]}, which it may not serve"


def _load_faults(instance: Instance, kind: VehicleType, trip: Trip) -> Iterator[str]:
    for stop, load in zip(trip.stops, trip.loads, strict=True):
        if len(load) != len(instance.goods):
            yield f"has a load of {load} for {len(instance.goods)} goods"
        for number, (good, units) in enumerate(zip(instance.goods, load, strict=True)):
            if not 0 <= units < math.inf or (good.whole_units and units % 1):
                yield f"has a load of {units} for {instance.ids[stop]}"
            if units and kind.goods is not None and number not in kind.goods:
                yield f"carries {good.name}, which it may not carry"
        if any(load) and exceeds(instance.least_drop[stop], weight := _total([load], instance.weights)):
            yield f"drops only {weight} at {instance.ids[stop]}, and min_load is {instance.min_load}"
    weight, volume = _total(trip.loads, instance.weights), _total(trip.loads, instance.volumes)
    if _too_much(weight, kind.capacity, instance.whole_units):
        yield f"carries {weight} in a truck of {kind.capacity}"
    if exceeds(volume, kind.volume):
        yield f"carries {volume} cubic metres in a truck of {kind.volume}"


def _risk_faults(instance: Instance, vehicle: Vehicle) -> Iterator[str]:
    earlier_trips = 1.0
    for trip in vehicle.trips:
        survival = np.cumprod(instance.legs.survival[list(trip.legs)])
        for stop, load, reach in zip(trip.stops, trip.loads, survival.tolist(), strict=False):
            if any(load) and (earlier_trips * reach <= 0 or exceeds(instance.min_reliability, reach)):
                yield f"brings a load to {instance.ids[stop]} with a reach of only {earlier_trips * reach}"
        if exceeds(1 - instance.max_risk, survival[-1]):
            yield f"is stopped on one trip with a chance of {1 - survival[-1]}, and max_risk is {instance.max_risk}"
        earlier_trips *= survival[-1]


def _time_faults(instance: Instance, vehicle: Vehicle) -> Iterator[str]:
    kind = instance.fleet[vehicle.vehicle_type]
    for trip, times in zip(vehicle.trips, timetable(instance, vehicle), strict=True):
        for stop, start in zip(trip.stops, times.starts, strict=True):
            if exceeds(start, instance.closes[stop]):
                yield f"starts unloading at {instance.ids[stop]} at {start}, and it closes at {instance.closes[stop]}"
        if exceeds(times.duration, kind.max_duration):
            yield f"takes {times.duration} minutes where {kind.max_duration} are allowed"
        if exceeds(times.home, kind.shift_end):
            yield f"is home at {times.home}, and its shift ends at {kind.shift_end}"


def _fleet_faults(instance: Instance, vehicles: Sequence[Vehicle]) -> Iterator[str]:
    used = Counter(vehicle.vehicle_type for vehicle in vehicles)
    for pool in instance.pools:
        if pool.count is not None and (total := sum(used[kind] for kind in pool.types)) > pool.count:
            yield f"{total} trucks of type {pool.types[0]} are used, and there are {pool.count}"
    loaded = np.zeros((instance.depots, len(instance.goods)))
    for vehicle in vehicles:
        loaded[instance.fleet[vehicle.vehicle_type].depot] += vehicle.loads(instance).sum(axis=0)
    for good, at_depots in zip(instance.goods, loaded.T, strict=True):
        for name, units, supply in zip(instance.ids, at_depots, good.depot_supply, strict=False):
            if _too_much(units, supply, good.whole_units):
                yield f"{_amount(units, good)} is loaded at {name}, which has {supply}"
        if _too_much(at_depots.sum(), good.supply, good.whole_units):
            yield f"{_amount(at_depots.sum(), good)} is loaded from a supply of {good.supply}"


def _site_faults(instance: Instance, objective: str, vehicles: Sequence[Vehicle]) -> Iterator[str]:
    if not instance.split:
        for site, stops in Counter(stop for vehicle in vehicles for stop in vehicle.stops).items():
            if stops > 1:
                yield f"{instance.ids[site]} has {stops} stops, and split is false"
    if objective == "service":
        yield from _service_faults(instance, vehicles)
        return
    credited, last_unit = np.zeros((2, len(instance.ids), len(instance.goods)))
    for vehicle in vehicles:
        for stop, load, reach in zip(vehicle.stops, vehicle.loads(instance), vehicle.reach(instance), strict=True):
            credit = reach if instance.cover_losses else 1.0
            credited[stop] += credit * load
            last_unit[stop] = np.maximum(last_unit[stop], credit * (load > 0))
    must_meet = objective == "cost"
    for (node, number), need in np.ndenumerate(instance.needs(with_safety_stock=must_meet)):
        wanted = float(need)
        good, got, unit = instance.goods[number], float(credited[node, number]), float(last_unit[node, number])
        # A last whole unit may overshoot, but only if the site would be short without it.
        too_much = got - unit >= wanted if good.whole_units and unit else exceeds(got, wanted)
        if too_much or (must_meet and exceeds(wanted, got)):
            verb = "expects" if instance.cover_losses else "is sent"
            yield f"{instance.ids[node]} {verb} {_amount(got, good)} and wants {wanted}"


def _service_faults(instance: Instance, vehicles: Sequence[Vehicle]) -> Iterator[str]:
    """A site's main loads are exactly its demand, or it gets nothing. No backup is larger than the demand."""
    demand = np.where(
        [good.whole_units for good in instance.goods], np.ceil(instance.needs().round(9)), instance.needs()
    )
    main, backups = np.zeros(demand.shape), Counter[int]()
    for trip in (trip for vehicle in vehicles for trip in vehicle.trips):
        for site, load, backup in zip(trip.stops, trip.loads, trip.backups or [False] * len(trip.stops), strict=True):
            backups[site] += backup
            if not backup:
                main[site] += load
            if any(map(exceeds, load, demand[site])):
                yield f"{instance.ids[site]} has a load of {load}, which is more than its demand"
    for site, spare in backups.items():
        if any(map(exceeds, main[site], demand[site])) or any(map(exceeds, demand[site], main[site])):
            yield f"{instance.ids[site]} has main loads of {main[site].tolist()} and wants {demand[site].tolist()}"
        if spare > instance.backups:
            yield f"{instance.ids[site]} has {spare} backups where {instance.backups} are allowed"


def _total(loads: Sequence[Sequence[float]], per_unit: Floats) -> float:
    return math.fsum(units * measure for load in loads for units, measure in zip(load, per_unit, strict=True))


def _amount(units: float, good: Good) -> str:
    return f"{units} {good.name}".strip()


def _too_much(load: float, limit: float, whole_units: bool) -> bool:
    # Sums of whole numbers are exact, and in a large limit the tolerance would hide whole units.
    return exceeds(load, limit) or (whole_units and load >= limit + 1)
