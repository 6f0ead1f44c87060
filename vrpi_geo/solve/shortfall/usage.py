"""What a plan leaves of the trucks, their trips and the stock."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.model import Instance, Trip, Vehicle
from vrpi_geo.solve.shortfall.breaches import first_breach
from vrpi_geo.solve.shortfall.obstacles import lone_trips

USED_UP = 1 - 1e-6
"""A limit of which this share is taken has nothing left."""
_TRIED = 3
"""Only so many trucks, or places on a trip, are tried for a short site, so that large plans are explained quickly."""


class Usage:
    """Trips are numbered through all vehicles."""

    def __init__(self, instance: Instance, vehicles: Sequence[Vehicle]) -> None:
        self.instance, self.vehicles = instance, vehicles
        fleet, goods = instance.fleet, instance.goods
        self.whole = np.array([good.whole_units for good in goods])
        self.trips = [(vehicle, place) for vehicle in vehicles for place in range(len(vehicle.trips))]
        self.trip_type = np.array([vehicle.vehicle_type for vehicle, _ in self.trips], dtype=np.int64)
        loads = np.reshape([np.sum(vehicle.trips[place].loads, 0) for vehicle, place in self.trips], (-1, len(goods)))
        limits = np.array([(kind.capacity, kind.volume) for kind in fleet], dtype=np.float64)[self.trip_type].T
        self.weight_left = _left(loads @ instance.weights, limits[0])
        self.volume_left = _left(loads @ instance.volumes, limits[1])
        loaded = np.zeros((instance.depots, len(goods)))
        np.add.at(loaded, np.array([kind.depot for kind in fleet])[self.trip_type], loads)
        self.loaded = loaded
        """For each depot and good."""
        self.stock_left = self._in_units(loaded.sum(axis=0), np.array([good.supply for good in goods]))
        self.depot_stock_left = self._in_units(loaded, np.column_stack([good.depot_supply for good in goods]))
        used = Counter(vehicle.vehicle_type for vehicle in vehicles)
        free = (pool for pool in instance.pools if pool.count is None or sum(used[n] for n in pool.types) < pool.count)
        self.idle = {kind for pool in free for kind in pool.types}
        """The vehicle types of which a truck stays at home."""
        self.trips_to: dict[int, list[int]] = {}
        steps = []
        for number, (vehicle, place) in enumerate(self.trips):
            kind, trip = fleet[vehicle.vehicle_type], vehicle.trips[place]
            nodes = (kind.depot, *trip.stops, kind.depot)
            steps += [(number, at, kind.profile, *nodes[at : at + 2], leg) for at, leg in enumerate(trip.legs)]
            for site in trip.stops:
                self.trips_to.setdefault(site, []).append(number)
        self._steps = np.array(steps, dtype=np.int64).reshape(-1, 6)
        waiting = [vehicle for vehicle in vehicles if len(vehicle.trips) < fleet[vehicle.vehicle_type].trips]
        self.with_trips_left = sorted(waiting, key=self._busy)
        """The trucks that may make another trip, the least busy first."""

    def room_for(self, good: int) -> tuple[Bools, Bools]:
        """For each trip: whether its weight, and whether its volume, would allow more of this good."""
        unit = self.whole[good] * USED_UP
        by_weight = (self.weight_left > 0) & (self.weight_left >= unit * self.instance.weights[good])
        volume = self.instance.volumes[good]
        return by_weight, ((self.volume_left > 0) | (volume == 0)) & (self.volume_left >= unit * volume)

    def with_another_trip(self, types: Sequence[int], site: int) -> Iterator[tuple[Vehicle, int]]:
        """Some days of the plan with one more trip, to this site alone, and the place of that trip in the day."""
        for kind in types:
            trips = list(lone_trips(self.instance, kind, site))
            trips = [trip for trip in trips if not first_breach(self.instance, Vehicle(kind, (trip,)))]
            trips = [*trips[:1], *sorted(trips[1:], key=lambda trip: self._busy(Vehicle(kind, (trip,))))[:1]]
            for vehicle in [each for each in self.with_trips_left if each.vehicle_type == kind][:_TRIED]:
                places = len(vehicle.trips)
                for place in (places, 0) if np.isfinite(self.instance.closes[site]) else (places,):
                    for trip in trips:
                        yield replace(vehicle, trips=(*vehicle.trips[:place], trip, *vehicle.trips[place:])), place

    def with_another_stop(self, trips: Ints, site: int) -> Iterator[Vehicle]:
        """Some days of the plan with this site added to one of these trips, where the detour is least."""
        legs, steps = self.instance.legs, self._steps[np.isin(self._steps[:, 0], trips)]
        _, _, profile, origin, end, leg = steps.T
        pairs = np.array(
            [(profile * legs.size + origin) * legs.size + site, (profile * legs.size + site) * legs.size + end]
        )
        joined = (legs.start[pairs + 1] > legs.start[pairs]).all(axis=0)
        detour = legs.cost[legs.start[pairs[:, joined]]].sum(axis=0) - legs.cost[leg[joined]]
        for number, at, profile, origin, end, _ in steps[joined][np.argsort(detour, kind="stable")[:_TRIED]].tolist():
            vehicle, place = self.trips[number]
            trip, ways = vehicle.trips[place], (legs.between(origin, site, profile), legs.between(site, end, profile))
            quickest = tuple(way[int(np.argmin(legs.duration[way]))] for way in ways)
            safest = tuple(way[int(np.argmax(legs.survival[way]))] for way in ways)
            for chosen in dict.fromkeys((quickest, safest)):
                longer = Trip((*trip.stops[:at], site, *trip.stops[at:]), trip.legs[:at] + chosen + trip.legs[at + 1 :])
                yield replace(vehicle, trips=(*vehicle.trips[:place], longer, *vehicle.trips[place + 1 :]))

    def _busy(self, vehicle: Vehicle) -> float:
        return float(self.instance.legs.duration[vehicle.legs].sum() + self.instance.service_time[vehicle.stops].sum())

    def _in_units(self, used: Floats, limit: Floats) -> Floats:
        return np.where(self.whole, np.floor(limit - used + 1e-9), _left(used, limit))


def _left(used: Floats, limit: Floats) -> Floats:
    return np.where(used >= limit * USED_UP, 0.0, limit - used)
