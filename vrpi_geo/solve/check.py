"""The one checker, which re-derives every plan from its legs and loads before it is returned."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from vrpi_geo.model import Instance, Objective, Route

TOLERANCE = 1e-7
"""The share of a limit by which rounding error may pass it."""


class BrokenPlanError(RuntimeError):
    """A plan breaks a limit. This is a fault in the solver, never in the input."""


def check(instance: Instance, objective: Objective, routes: Sequence[Route]) -> None:
    """Raise BrokenPlanError if the routes break any limit."""
    if fault := first_fault(instance, objective, routes):
        raise BrokenPlanError(f"The solver made a plan that does not hold, so it is withheld: {fault}")


def first_fault(instance: Instance, objective: Objective, routes: Sequence[Route]) -> str | None:
    """One limit that the routes break, or None if they make a plan."""
    for number, route in enumerate(routes, 1):
        if fault := next(_route_faults(instance, route), None):
            return f"route {number} {fault}"
    return next(_fleet_faults(instance, routes), None) or next(_site_faults(instance, objective, routes), None)


def exceeds(amount: float, limit: float) -> bool:
    """Whether an amount passes a limit by more than rounding error."""
    return not amount <= limit * (1 + TOLERANCE)


def _route_faults(instance: Instance, route: Route) -> Iterator[str]:
    """Only the first fault means anything, since each test relies on those before it."""
    if not 0 <= route.vehicle_type < len(instance.fleet):
        yield f"has the unknown vehicle type {route.vehicle_type}"
    if not route.stops or len(route.loads) != len(route.stops) or len(route.legs) != len(route.stops) + 1:
        yield f"has {len(route.stops)} stops, {len(route.loads)} loads and {len(route.legs)} legs"
    if len(set(route.stops)) < len(route.stops) or not all(int(stop) in instance.sites for stop in route.stops):
        yield f"has the stops {route.stops}, which are not distinct sites"
    truck = instance.fleet[route.vehicle_type]
    for leg, origin, end in zip(route.legs, (truck.depot, *route.stops), (*route.stops, truck.depot), strict=True):
        if int(leg) not in instance.legs.between(origin, end):
            yield f"takes leg {leg}, which does not lead from {instance.ids[origin]} to {instance.ids[end]}"
    for stop, load, reach in zip(route.stops, route.loads, route.reach(instance), strict=True):
        if not 0 <= load < math.inf or (instance.whole_units and load % 1):
            yield f"has a load of {load} for {instance.ids[stop]}"
        if load and (reach <= 0 or exceeds(instance.min_reliability, reach)):
            yield f"brings a load to {instance.ids[stop]} with a reach of only {reach}"
    if _too_much(instance, math.fsum(route.loads), truck.capacity):
        yield f"carries {math.fsum(route.loads)} in a truck of {truck.capacity}"
    if exceeds(route.duration(instance), truck.max_duration):
        yield f"takes {route.duration(instance)} minutes where {truck.max_duration} are allowed"


def _fleet_faults(instance: Instance, routes: Sequence[Route]) -> Iterator[str]:
    for vehicle_type, used in Counter(route.vehicle_type for route in routes).items():
        count = instance.fleet[vehicle_type].count
        if count is not None and used > count:
            yield f"{used} trucks of type {vehicle_type} are used, and there are {count}"
    loaded = np.zeros(instance.depots)
    for route in routes:
        loaded[instance.fleet[route.vehicle_type].depot] += math.fsum(route.loads)
    for depot, supply in enumerate(instance.depot_supply):
        if _too_much(instance, loaded[depot], supply):
            yield f"{loaded[depot]} is loaded at {instance.ids[depot]}, which has {supply}"
    if _too_much(instance, loaded.sum(), instance.supply):
        yield f"{loaded.sum()} is loaded from a supply of {instance.supply}"


def _site_faults(instance: Instance, objective: Objective, routes: Sequence[Route]) -> Iterator[str]:
    expected, last_unit = np.zeros((2, len(instance.ids)))
    for route in routes:
        for stop, load, reach in zip(route.stops, route.loads, route.reach(instance), strict=True):
            expected[stop] += reach * load
            if load and instance.whole_units:
                last_unit[stop] = max(last_unit[stop], reach)
    for name, got, unit, wanted in zip(instance.ids, expected, last_unit, instance.wanted(objective), strict=True):
        # A last unit overshoots only if the site would be short without it.
        too_much = got - unit >= wanted if unit else exceeds(got, wanted)
        if too_much or (objective == "cost" and exceeds(wanted, got)):
            yield f"{name} expects {got} and wants {wanted}"


def _too_much(instance: Instance, load: float, limit: float) -> bool:
    # Sums of whole numbers are exact, and in a large limit the tolerance would hide whole units.
    return exceeds(load, limit) or (instance.whole_units and load >= limit + 1)
