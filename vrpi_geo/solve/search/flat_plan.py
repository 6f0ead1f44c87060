"""A plan as a few flat arrays, which pass between workers quickly."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.model import Instance, Trip, Vehicle
from vrpi_geo.solve.search.kernels.state import UNCHOSEN


@dataclass(frozen=True, eq=False)
class FlatPlan:
    """Trips in the order of their trucks' days. Each has an *entry* for each stop, and one for the way home."""

    types: Ints
    """For each trip: the vehicle type."""
    firsts: Bools
    """For each trip: whether it is its truck's first."""
    sizes: Ints
    """For each trip: the number of stops."""
    nodes: Ints
    """For each entry: the site or the depot."""
    legs: Ints
    reach: Floats
    amounts: Floats
    """By entry and good, as a stop holds them in the kernels."""

    @staticmethod
    def of(instance: Instance, vehicles: Sequence[Vehicle]) -> "FlatPlan":
        """The plan of these vehicles. Where a truck has trips without legs, its loads are taken to arrive."""
        trips = [(vehicle.vehicle_type, trip) for vehicle in vehicles for trip in vehicle.trips]
        nodes = np.array([node for kind, trip in trips for node in (*trip.stops, instance.fleet[kind].depot)], int)
        legs = np.array([leg for _, trip in trips for leg in trip.legs or [UNCHOSEN] * (len(trip.stops) + 1)], int)
        reach, amounts = np.ones(len(nodes)), np.zeros((len(nodes), len(instance.goods)))
        if vehicles:
            stops = nodes >= instance.depots
            reach[stops] = np.concatenate([_reach(instance, vehicle) for vehicle in vehicles])
            amounts[stops] = np.concatenate([vehicle.loads(instance) for vehicle in vehicles]) * instance.weights
        return FlatPlan(
            np.array([kind for kind, _ in trips], int),
            np.array([not number for vehicle in vehicles for number in range(len(vehicle.trips))], bool),
            np.array([len(trip.stops) for _, trip in trips], int),
            nodes,
            legs,
            reach,
            amounts * reach[:, None] if instance.cover_losses else amounts,
        )

    def vehicles(self, instance: Instance) -> tuple[Vehicle, ...]:
        """The plan in the terms of the model."""
        units = self.amounts / instance.weights / (self.reach[:, None] if instance.cover_losses else 1.0)
        units = np.where([good.whole_units for good in instance.goods], np.ceil(units * (1 - 1e-10)), units)
        nodes, legs, loads = self.nodes.tolist(), self.legs.tolist(), list(map(tuple, units.tolist()))
        days: list[tuple[int, list[Trip]]] = []
        start = 0
        for vehicle_type, first, size in zip(self.types.tolist(), self.firsts, self.sizes.tolist(), strict=True):
            if first:
                days.append((vehicle_type, []))
            end = start + size
            days[-1][1].append(Trip(tuple(nodes[start:end]), tuple(legs[start : end + 1]), tuple(loads[start:end])))
            start = end + 1
        return tuple(Vehicle(vehicle_type, tuple(trips)) for vehicle_type, trips in days)

    @cached_property
    def day_of_trip(self) -> Ints:
        """For each trip: the number of its truck."""
        return np.cumsum(self.firsts) - 1

    @cached_property
    def trip_of_entry(self) -> Ints:
        """For each entry: the number of its trip."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes + 1)

    @cached_property
    def day_of_entry(self) -> Ints:
        """For each entry: the number of its truck."""
        return self.day_of_trip[self.trip_of_entry]

    @cached_property
    def is_stop(self) -> Bools:
        """For each entry: whether it is a stop, and not a way home."""
        return np.diff(self.trip_of_entry, append=-1) == 0

    @property
    def days(self) -> int:
        """The number of trucks."""
        return int(np.count_nonzero(self.firsts))

    def only(self, days: Bools) -> "FlatPlan":
        """The plan of the trucks that are marked."""
        trips, entries = days[self.day_of_trip], days[self.day_of_entry]
        by_trip = self.types[trips], self.firsts[trips], self.sizes[trips]
        return FlatPlan(*by_trip, self.nodes[entries], self.legs[entries], self.reach[entries], self.amounts[entries])

    @staticmethod
    def joined(plans: Sequence["FlatPlan"]) -> "FlatPlan":
        """The trucks of all these plans, of which there is at least one."""
        names = FlatPlan.__dataclass_fields__
        return FlatPlan(*(np.concatenate([getattr(plan, name) for plan in plans]) for name in names))


def _reach(instance: Instance, vehicle: Vehicle) -> Floats:
    if all(trip.legs for trip in vehicle.trips):
        return vehicle.reach(instance).clip(1e-12)
    return np.ones(len(vehicle.stops))
