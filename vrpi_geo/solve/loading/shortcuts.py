"""Cheaper ways for loaded routes: past stops with no load, and by riskier legs where there is room to make up."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from vrpi_geo.model import Instance, Route
from vrpi_geo.solve.loading.stops import ROUNDING

_SLACK = 1 + ROUNDING


def shortened(instance: Instance, routes: Sequence[Route]) -> list[Route]:
    """Routes that deliver as much at each site, at no more cost and with no more stops. None may be empty."""
    depots = [instance.fleet[route.vehicle_type].depot for route in routes]
    loaded = np.bincount(np.array(depots, dtype=np.int64), [sum(route.loads) for route in routes], instance.depots)
    better = []
    for route, depot in zip(routes, depots, strict=True):
        before = sum(route.loads)
        spare = min(instance.supply - loaded.sum(), instance.depot_supply[depot] - loaded[depot])
        room = min(instance.fleet[route.vehicle_type].capacity, before + spare)
        better.append(_shortened(instance, route, room + ROUNDING if instance.whole_units else room * _SLACK))
        loaded[depot] += sum(better[-1].loads) - before
    return better


def _shortened(instance: Instance, route: Route, room: float) -> Route:
    while True:
        for _, first, end, leg in sorted(_shortcuts(instance, route)):
            if changed := _taking(instance, route, first, end, leg, room):
                route = changed
                break
        else:
            return route


def _shortcuts(instance: Instance, route: Route) -> Iterator[tuple[float, int, int, int]]:
    """The change in cost where one leg takes the place of ``route.legs[first:end]``; first; end; and that leg."""
    legs, depot = instance.legs, instance.fleet[route.vehicle_type].depot
    nodes = (depot, *route.stops, depot)
    for first, taken in enumerate(route.legs):
        cost = legs.cost[taken]
        for leg in range(legs.between(nodes[first], nodes[first + 1]).start, taken):
            if legs.cost[leg] < cost:
                yield legs.cost[leg] - cost, first, first + 1, leg
        for skipped in range(first, len(route.stops)):
            if route.loads[skipped]:
                break
            cost += legs.cost[route.legs[skipped + 1]]
            for leg in legs.between(nodes[first], nodes[skipped + 2]):
                if legs.cost[leg] <= cost * _SLACK:
                    yield legs.cost[leg] - cost, first, skipped + 2, leg


def _taking(instance: Instance, route: Route, first: int, end: int, leg: int, room: float) -> Route | None:
    """The route by way of a shortcut, with loads that deliver as much. None if that breaks a limit."""
    survival = instance.legs.survival
    loads = route.loads[end - 1 :]
    if any(loads):
        if not survival[leg]:
            return None
        factor = float(math.prod(survival[old] for old in route.legs[first:end]) / survival[leg])
        loads = tuple(load * factor for load in loads)
        if instance.whole_units:
            loads = tuple(float(math.ceil(load - min(load * ROUNDING, 1e-5))) for load in loads)
    loads = route.loads[:first] + loads
    if sum(loads) > max(room, sum(route.loads)):
        return None
    stops, legs = route.stops[:first] + route.stops[end - 1 :], (*route.legs[:first], leg, *route.legs[end:])
    changed = Route(route.vehicle_type, stops, legs, loads)
    safe = np.all(changed.reach(instance)[np.array(loads) > 0] >= instance.min_reliability * (1 - ROUNDING))
    limit = max(instance.fleet[route.vehicle_type].max_duration * _SLACK, route.duration(instance))
    return changed if safe and changed.duration(instance) <= limit else None
