"""Service levels: what each site asks for, what it is worth, and its chance under a plan."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.model.chances import site_chances
from vrpi_geo.model.exposure import Exposure, Gates
from vrpi_geo.model.instance import Instance
from vrpi_geo.model.legs import Legs
from vrpi_geo.model.passages import UNLISTED
from vrpi_geo.model.vehicles import Vehicle

ANY_CHANCE = 1e-9
"""The target of a site that has no level. It only has to be sent its whole demand."""
_LEAST_PRIORITY = 1e-4
"""A priority of 0 counts as this share of the lowest other one, so that such a site is served last."""


def targets(instance: Instance) -> Floats:
    """The chance at which each node has all that it asks for."""
    return np.maximum(instance.service_level, ANY_CHANCE)


def is_at_level(chance: Floats | float, level: Floats | float) -> Bools:
    """Whether a chance reaches a level, apart from rounding error."""
    return np.asarray(chance >= level * (1 - 1e-7))


def worths(instance: Instance) -> Floats:
    """What each node adds to a plan when it is at its target: priority times the weight of its demand times its level.

    Under the target it adds that in proportion to its chance. A site with no level counts with the lowest level.
    """
    levels = instance.service_level
    levels = np.where(levels > 0, levels, levels[levels > 0].min(initial=1.0))
    by_good = np.outer(instance.priority, [good.priority for good in instance.goods])
    by_good = np.maximum(by_good, _LEAST_PRIORITY * by_good[by_good > 0].min(initial=1.0))
    return np.asarray((by_good * instance.needs()) @ instance.weights * levels)


def full_loads(instance: Instance) -> Floats:
    """The units that make up the whole demand of each node (rows) for each good (columns)."""
    needs = instance.needs()
    return np.where([good.whole_units for good in instance.goods], np.ceil(needs - 1e-9 * needs.clip(max=1)), needs)


def most_backups(instance: Instance) -> int:
    """The backups that a site may get. None is allowed where it may have only one stop."""
    return instance.backups if instance.split else 0


def gates_along(legs: Legs, driven: Sequence[int], truck: Hashable) -> list[Gates]:
    """The gates of a truck at the end of each leg of its day."""
    exposure, gates = Exposure(truck), []
    for leg in driven:
        listed = 1.0
        for zone, probability, depth in legs.passages.of(leg) if legs.passages else ():
            if legs.passages and legs.passages.shared[zone]:
                exposure.add_shared(zone, probability, depth)
                listed *= 1 - probability
        if legs.survival[leg] < listed * (1 - UNLISTED if legs.passages else 1):
            exposure.add_own(1 - float(legs.survival[leg]) / listed)
        gates.append(exposure.gates())
    return gates


def chances(instance: Instance, vehicles: Sequence[Vehicle]) -> Floats:
    """Each node's chance of receiving its whole demand in one period. It is 0 for a node with no stop."""
    drops: dict[int, list[tuple[Gates, Floats]]] = defaultdict(list)
    for truck, vehicle in enumerate(vehicles):
        for site, gates, load in zip(
            vehicle.stops, _at_stops(instance, vehicle, truck), vehicle.loads(instance), strict=True
        ):
            drops[site].append((gates, load))
    chance, needs = np.zeros(len(instance.ids)), instance.needs()
    for site, stops in drops.items():
        loads = np.array([load for _, load in stops])
        chance[site] = site_chances([gates for gates, _ in stops], loads, needs[site]).whole_demand
    return chance


def with_surest_as_main(instance: Instance, vehicles: Sequence[Vehicle]) -> tuple[Vehicle, ...]:
    """The same plan, in which the backups are the least sure of each site's equal loads."""
    equal = defaultdict(list)
    for truck, vehicle in enumerate(vehicles):
        marked = [each for trip in vehicle.trips for each in zip(trip.stops, trip.loads, trip.backups, strict=True)]
        for place, ((site, load, backup), reach) in enumerate(zip(marked, vehicle.reach(instance), strict=True)):
            equal[site, load].append((reach, not backup, truck, place))
    backups = {
        stop[2:] for stops in equal.values() for stop in sorted(stops)[: sum(not is_main for _, is_main, *_ in stops)]
    }

    def marked_anew(truck: int, vehicle: Vehicle) -> Vehicle:
        marks = iter([(truck, place) in backups for place in range(len(vehicle.stops))])
        trips = (replace(trip, backups=tuple(next(marks) for _ in trip.stops)) for trip in vehicle.trips)
        return replace(vehicle, trips=tuple(trips))

    return tuple(marked_anew(*each) for each in enumerate(vehicles))


def _at_stops(instance: Instance, vehicle: Vehicle, truck: int) -> list[Gates]:
    ways_home = set((np.cumsum([len(trip.legs) for trip in vehicle.trips]) - 1).tolist())
    return [gates for leg, gates in enumerate(gates_along(instance.legs, vehicle.legs, truck)) if leg not in ways_home]
