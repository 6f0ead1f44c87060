"""An easier problem with one vehicle type, for fleets whose flow model would be too large."""

import math
from dataclasses import replace

import numpy as np

from vrpi_geo.model import Instance, Legs, VehicleType


def with_ideal_fleet(instance: Instance) -> Instance:
    """The problem in which every truck is at once the largest, cheapest and quickest, and all stock is at one depot.

    That depot is as near to each site as the nearest real one. Each plan of the instance is matched by one that is no
    worse, so a bound for the easier problem holds for the real one. ``min_load`` is dropped, since a safer road may
    call for a smaller load.
    """
    fleet, counts = instance.fleet, [pool.count for pool in instance.pools]
    truck = VehicleType(
        capacity=max(kind.capacity for kind in fleet),
        count=None if None in counts else sum(filter(None, counts)),
        fixed_cost=min(kind.fixed_cost for kind in fleet),
        max_duration=max(kind.max_duration for kind in fleet),
        volume=max(kind.volume for kind in fleet),
        trips=max(kind.trips for kind in fleet),
        reload_time=min(kind.reload_time for kind in fleet),
        shift_start=min(kind.shift_start for kind in fleet),
        shift_end=max(kind.shift_end for kind in fleet),
    )
    stock = [np.append(good.depot_supply.sum(), np.zeros(instance.depots - 1)) for good in instance.goods]
    goods = tuple(replace(good, depot_supply=supply) for good, supply in zip(instance.goods, stock, strict=True))
    return replace(instance, legs=_ideal_legs(instance), fleet=(truck,), goods=goods, min_load=0.0)


def _ideal_legs(instance: Instance) -> Legs:
    """One leg for each pair that any truck can drive. Those of every depot lead from and to the first."""
    legs, first = instance.legs, instance.depots
    best = np.full((3, legs.size, legs.size), math.inf)
    for profile in {kind.profile for kind in instance.fleet}:
        alike = [kind for kind in instance.fleet if kind.profile == profile]
        tables = np.array([legs.least_cost(profile), -legs.best_survival(profile), legs.least_duration(profile)])
        tables[0][np.isfinite(tables[0])] *= min(kind.cost_factor for kind in alike)
        depots = sorted({kind.depot for kind in alike})
        best[:, first:, first:] = np.minimum(best[:, first:, first:], tables[:, first:, first:])
        best[:, 0, first:] = np.minimum(best[:, 0, first:], tables[:, depots, first:].min(axis=1))
        best[:, first:, 0] = np.minimum(best[:, first:, 0], tables[:, first:, depots].min(axis=2))
    joined = np.isfinite(best[0])
    cost, risk, duration = best[:, joined]
    return Legs(legs.size, np.append(0, np.cumsum(joined)), cost, -risk, cost, duration, np.zeros(len(cost), dtype=int))
