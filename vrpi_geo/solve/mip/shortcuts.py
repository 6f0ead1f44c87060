"""Cheaper ways for loaded vehicles: past stops and trips with no load, and by riskier legs where there is room."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Trip, Vehicle
from vrpi_geo.solve.evaluate import Evaluator
from vrpi_geo.solve.mip.items import ROUNDING, with_loads
from vrpi_geo.solve.objectives import Objective

_SLACK = 1 + ROUNDING


class _Shortcut(NamedTuple):
    """One leg in the place of ``legs[first:end]`` of a trip. Without a leg, the whole trip is left out."""

    change: float
    """In cost."""
    trip: int
    first: int
    end: int
    leg: tuple[int, ...]


def shortened(instance: Instance, objective: Objective, vehicles: Sequence[Vehicle]) -> list[Vehicle]:
    """Vehicles that serve each site as well, at no more cost and with no more stops. None may be empty."""
    spare = np.array([[*good.depot_supply, good.supply] for good in instance.goods], dtype=np.float64).T
    for vehicle in vehicles:
        spare[[instance.fleet[vehicle.vehicle_type].depot, -1]] -= vehicle.loads(instance).sum(axis=0)
    better = []
    for vehicle in vehicles:
        stocks = [instance.fleet[vehicle.vehicle_type].depot, -1]
        spare[stocks] += vehicle.loads(instance).sum(axis=0)
        better.append(_shortened(instance, objective, vehicle, spare[stocks].min(axis=0)))
        spare[stocks] -= better[-1].loads(instance).sum(axis=0)
    return better


def _shortened(instance: Instance, objective: Objective, vehicle: Vehicle, stock: Floats) -> Vehicle:
    while shortcuts := sorted(_shortcuts(instance, vehicle)):
        loads, reach = vehicle.loads(instance), vehicle.reach(instance)
        for shortcut in shortcuts:
            changed, dropped = _taking(vehicle, shortcut)
            new_loads = _as_good(instance, objective, changed, np.delete(loads, dropped, 0), np.delete(reach, dropped))
            if new_loads is not None and _holds(instance, changed, new_loads, stock):
                vehicle = with_loads(changed, new_loads)
                break
        else:
            break
    return vehicle


def _shortcuts(instance: Instance, vehicle: Vehicle) -> Iterator[_Shortcut]:
    legs, kind = instance.legs, instance.fleet[vehicle.vehicle_type]
    for number, trip in enumerate(vehicle.trips):
        nodes = (kind.depot, *trip.stops, kind.depot)
        if not any(map(any, trip.loads)):
            yield _Shortcut(-np.inf, number, 0, len(trip.legs), ())
        for first, taken in enumerate(trip.legs):
            cost = kind.cost_factor * legs.cost[taken]
            for leg in range(legs.between(nodes[first], nodes[first + 1], kind.profile).start, taken):
                if (change := kind.cost_factor * legs.cost[leg] - cost) < 0:
                    yield _Shortcut(change, number, first, first + 1, (leg,))
            for skipped in range(first, len(trip.stops)):
                if any(trip.loads[skipped]):
                    break
                cost += kind.cost_factor * legs.cost[trip.legs[skipped + 1]] + instance.stop_cost
                for leg in legs.between(nodes[first], nodes[skipped + 2], kind.profile):
                    if (change := kind.cost_factor * legs.cost[leg] - cost) <= cost * ROUNDING:
                        yield _Shortcut(change, number, first, skipped + 2, (leg,))


def _taking(vehicle: Vehicle, shortcut: _Shortcut) -> tuple[Vehicle, range]:
    """The vehicle by way of a shortcut, and the places among all its stops of those that are left out."""
    _, number, first, end, leg = shortcut
    before, trip, after = vehicle.trips[:number], vehicle.trips[number], vehicle.trips[number + 1 :]
    changed = Trip(trip.stops[:first] + trip.stops[end - 1 :], trip.legs[:first] + leg + trip.legs[end:])
    earlier = sum(len(each.stops) for each in before)
    trips = (*before, changed, *after) if leg else (*before, *after)
    return replace(vehicle, trips=trips), range(earlier + first, earlier + end - 1)


def _as_good(instance: Instance, objective: Objective, vehicle: Vehicle, loads: Floats, reach: Floats) -> Floats | None:
    """Loads for the vehicle that do for each site what ``loads`` did with the earlier ``reach``, if there are any."""
    loaded, now = loads.any(axis=1), vehicle.reach(instance)
    if not now[loaded].all():
        return None
    factor = np.divide(reach, now, where=loaded, out=np.ones(len(now)))
    if not instance.cover_losses:
        return loads if objective.must_meet or np.all(factor <= _SLACK) else None
    loads = loads * factor[:, None]
    whole = [good.whole_units for good in instance.goods]
    return np.where(whole, np.ceil(loads - np.minimum(loads * ROUNDING, 1e-5)) + 0.0, loads)


def _holds(instance: Instance, vehicle: Vehicle, loads: Floats, stock: Floats) -> bool:
    kind, weights = instance.fleet[vehicle.vehicle_type], loads @ instance.weights
    starts = np.cumsum([0, *(len(trip.stops) for trip in vehicle.trips[:-1])])
    amounts = np.add.reduceat(weights, starts).max(), np.add.reduceat(loads @ instance.volumes, starts).max()
    used, room = np.append(amounts, loads.sum(axis=0)), np.append([kind.capacity, kind.volume], stock)
    if np.any(used > room + np.minimum(room * ROUNDING, 0.5)):
        return False
    evaluator = Evaluator(instance)
    allowed = np.array(evaluator.loadable_stops(vehicle)) & (weights * _SLACK >= instance.least_drop[vehicle.stops])
    return bool(allowed[weights > 0].all()) and evaluator.keeps_limits(vehicle)
