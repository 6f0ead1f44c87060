"""The ways of measuring cargo, and how much the trucks and the stock allow in each of them."""

import math
from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance
from vrpi_geo.solve.bounds.bound import ratio


@dataclass(frozen=True, eq=False)
class Measure:
    """The units of one good, or the weight or the volume of all goods together."""

    size: Floats
    """For each good: what one unit counts."""
    per_trip: Floats
    """For each vehicle type: the most that one trip can carry."""
    at_depots: Floats
    """For each depot: the stock that can be loaded there."""
    room: float
    """The most that the whole fleet can load in all its trips."""


def measures(instance: Instance, trips: Floats) -> list[Measure]:
    """A measure for each good in turn. Several goods also have their weight, and their volume where it is limited.

    ``trips`` is the most trips that one truck of each type can make.
    """
    fleet, goods = instance.fleet, instance.goods
    capacity, volume = (np.array([[getattr(truck, key)] for truck in fleet], float) for key in ("capacity", "volume"))
    depot = np.array([truck.depot for truck in fleet], dtype=int)

    def loadable(units: Floats) -> Floats:
        return np.where([good.whole_units for good in goods], np.floor(units * (1 + 1e-9)), units)

    supply = loadable(np.array([good.supply for good in goods], dtype=float))
    stock = np.minimum(loadable(np.column_stack([good.depot_supply for good in goods])), supply)
    fitting = np.minimum(capacity / instance.weights, ratio(volume, instance.volumes, math.inf))
    alone = np.where(instance.may_carry & (trips > 0)[:, None], np.minimum(loadable(fitting), stock[depot]), 0.0)

    def measure(size: Floats) -> Measure:
        counted = size > 0
        densest = (size / instance.weights).max(), ratio(size, instance.volumes, math.inf)[counted].max()
        by_volume = volume[:, 0] * densest[1] if densest[1] < math.inf else math.inf
        per_trip = np.minimum(alone[:, counted] @ size[counted], np.minimum(capacity[:, 0] * densest[0], by_volume))
        at_depots = stock[:, counted] @ size[counted]
        room = _room(instance, per_trip * trips, at_depots)
        return Measure(size, per_trip, at_depots, min(room, float(supply[counted] @ size[counted])))

    sizes: list[Floats] = list(np.eye(len(goods)))
    if len(goods) > 1:
        sizes.append(instance.weights)
        if instance.volumes.any() and np.isfinite(volume).any():
            sizes.append(instance.volumes)
    return [measure(size) for size in sizes]


def _room(instance: Instance, per_truck: Floats, at_depots: Floats) -> float:
    """What all trucks can load. Those of a pool count once in all, and once for each depot where they may start."""
    by_depot, in_all = np.zeros(instance.depots), 0.0
    for pool in instance.pools:
        count = math.inf if pool.count is None else pool.count
        loads = {kind: count * per_truck[kind] for kind in pool.types if count and per_truck[kind]}
        in_all += max(loads.values(), default=0.0)
        for kind, load in loads.items():
            by_depot[instance.fleet[kind].depot] += load
    return float(min(in_all, np.minimum(by_depot, at_depots).sum()))
