"""Trucks that may start from any depot, where their number is a total for all depots.

The solver limits the trucks of each depot alone. So a pool is either ``loose``, with its whole number at every depot,
which gives true bounds but perhaps too many trucks, or ``shared`` out, which gives true plans but no bound.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.model import Instance, Route, VehicleType


@dataclass(frozen=True)
class Pool:
    vehicles: int
    types: range
    """Its vehicle types in the loose fleet: one for each depot, in their order."""


@dataclass(frozen=True)
class Sharing:
    instance: Instance
    routes: list[Route]
    """The routes that it was made for, on its own vehicle types."""
    words: str
    """Such as "1 at West and 3 at East"."""


@dataclass(frozen=True)
class Pools:
    fleet: tuple[VehicleType, ...]
    """The loose fleet, with the trucks that have a depot of their own."""
    pools: tuple[Pool, ...]

    @property
    def room(self) -> float:
        """What all trucks together carry, wherever they start."""
        own = [kind for number, kind in enumerate(self.fleet) if number not in self._pooled]
        pooled = [self.fleet[pool.types[0]] for pool in self.pools]
        return sum(map(_room, own + pooled))

    def loose(self, instance: Instance) -> Instance:
        return replace(instance, fleet=self.fleet)

    def suffice(self, routes: Iterable[Route]) -> bool:
        """Whether routes of the loose fleet take no more trucks than there are."""
        used = Counter(route.vehicle_type for route in routes)
        return all(sum(used[number] for number in pool.types) <= pool.vehicles for pool in self.pools)

    def shared(self, instance: Instance, routes: Sequence[Route] = ()) -> Sharing:
        """Give these routes of the loose fleet their trucks, and share out the rest by the load near each depot."""
        used, words = Counter(route.vehicle_type for route in routes), []
        placed = {number: kind for number, kind in enumerate(self.fleet) if number not in self._pooled}
        for pool in self.pools:
            kind = self.fleet[pool.types[0]]
            counts = _share(instance, kind, pool.vehicles, [used[number] for number in pool.types], placed.values())
            placed |= {n: replace(self.fleet[n], count=int(c)) for n, c in zip(pool.types, counts, strict=True) if c}
            shares = " and ".join(f"{count} at {instance.depot_name(depot)}" for depot, count in enumerate(counts))
            name = kind.name or f"trucks of {kind.capacity:,g}"
            words.append(f"{name}: {shares}" if len(self.fleet) > len(counts) else shares)
        kept = sorted(placed)
        return Sharing(
            replace(instance, fleet=tuple(placed[number] for number in kept)),
            [replace(route, vehicle_type=kept.index(route.vehicle_type)) for route in routes],
            "; ".join(words),
        )

    @property
    def _pooled(self) -> set[int]:
        return {number for pool in self.pools for number in pool.types}


def _room(kind: VehicleType) -> float:
    return kind.capacity * (kind.count or math.inf)


def _share(
    instance: Instance, kind: VehicleType, vehicles: int, used: list[int], placed: Iterable[VehicleType]
) -> Ints:
    """Each truck that is not ``used`` yet goes to the depot with the most load that no truck carries."""
    counts = np.array(used, dtype=np.int64)
    room = counts * float(kind.capacity)
    for other in placed:
        room[other.depot] += _room(other)
    near, alone = _loads_near(instance, kind.max_duration, scarce=False)
    if near.sum() > room.sum() + (vehicles - counts.sum()) * kind.capacity:
        near, alone = _loads_near(instance, kind.max_duration, scarce=True)
    while counts.sum() < vehicles and (near > room).any():
        stranded = (alone > 0) & (room == 0) & (near > 0)
        depot = np.argmax(np.where(stranded, alone, 0) if stranded.any() else near - room)
        counts[depot] += 1
        room[depot] += kind.capacity
    # Real routes lose more load and take more time than that, so the spare trucks follow the load too.
    weight = np.cumsum(near if near.any() else np.ones(instance.depots))
    spare = np.rint(weight / weight[-1] * (vehicles - counts.sum())).astype(np.int64)
    return counts + np.diff(spare, prepend=0)


def _loads_near(instance: Instance, max_duration: float, scarce: bool) -> tuple[Floats, Floats]:
    """For each depot: the load of the sites that are best served from it, and of those that it alone can serve.

    The best depot is the cheapest, or the safest where trucks are ``scarce``.
    """
    depots, legs = instance.depots, instance.legs
    cost, minutes, reach = legs.least_cost(), legs.least_duration(), legs.best_survival()[:depots]
    round_trip = cost[:depots] + cost[:, :depots].T
    in_time = minutes[:depots] + minutes[:, :depots].T + instance.service_time <= max_duration
    able = np.isfinite(round_trip) & in_time & (reach > 0) & (reach >= instance.min_reliability)
    wanted, stock = instance.wanted("cost"), instance.depot_supply.copy()
    near, alone = np.zeros(depots), np.zeros(depots)
    for site in sorted(instance.sites, key=lambda site: able[:, site].sum()):
        choices = sorted(
            np.flatnonzero(able[:, site]), key=lambda depot: (-reach[depot, site] * scarce, round_trip[depot, site])
        )
        lacking = wanted[site]
        for depot in choices:
            load = min(lacking / reach[depot, site], stock[depot])
            lacking = max(0.0, lacking - load * reach[depot, site])
            stock[depot] -= load
            near[depot] += load
            alone[depot] += load * (len(choices) == 1)
    return near, alone
