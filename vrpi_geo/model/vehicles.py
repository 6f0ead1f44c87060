"""A plan as the solver holds it: vehicles, their trips and their stops."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model.instance import Instance

Load = tuple[float, ...]
"""The units of each good that are loaded for one stop."""

SMALL_SHARE_OF_TRUCK = 0.05
SMALL_SHARE_OF_DEMAND = 0.25
"""A drop is very small where it is under both of these shares."""


@dataclass(frozen=True)
class Trip:
    """From the depot to one or more stops and back. Places that the truck only passes through are inside its legs."""

    stops: tuple[int, ...]
    """Site nodes, each at most once."""
    legs: tuple[int, ...]
    """The leg to each stop, and then the one home. It is empty in a trip of an earlier plan that is to be repaired."""
    loads: tuple[Load, ...] = ()
    """One for each stop. It is empty in a trip whose loads are not chosen yet."""
    backups: tuple[bool, ...] = ()
    """For each stop: whether its load is a spare one. It is empty unless the objective is ``service``."""


@dataclass(frozen=True)
class Vehicle:
    """One truck that is used, with its trips in the order in which it drives them."""

    vehicle_type: int
    trips: tuple[Trip, ...]

    @property
    def stops(self) -> list[int]:
        """The site of each stop, trip after trip."""
        return [stop for trip in self.trips for stop in trip.stops]

    @property
    def legs(self) -> list[int]:
        """All legs that the truck drives, with the way home from each trip."""
        return [leg for trip in self.trips for leg in trip.legs]

    def loads(self, instance: Instance) -> Floats:
        """A table with a row for each stop and a column for each good. A trip without loads has zeros."""
        empty = (0.0,) * len(instance.goods)
        rows = [load for trip in self.trips for load in trip.loads or (empty,) * len(trip.stops)]
        return np.array(rows, dtype=np.float64).reshape(-1, len(empty))

    def reach(self, instance: Instance) -> Floats:
        """The chance of arriving at each stop. A truck that is stopped makes no later trip."""
        ways_home = np.cumsum([len(trip.legs) for trip in self.trips]) - 1
        return np.delete(np.cumprod(instance.legs.survival[self.legs]), ways_home)

    def cost(self, instance: Instance) -> float:
        """Travel and loss cost, the price of the stops, and the truck's fixed cost."""
        kind = instance.fleet[self.vehicle_type]
        driving = kind.cost_factor * float(instance.legs.cost[self.legs].sum())
        return driving + instance.stop_cost * len(self.stops) + kind.fixed_cost


def total_cost(instance: Instance, vehicles: Sequence[Vehicle]) -> float:
    """The cost of all vehicles together."""
    return float(sum(vehicle.cost(instance) for vehicle in vehicles))


def sent(instance: Instance, vehicles: Sequence[Vehicle]) -> Floats:
    """The units that are loaded for each node (rows) of each good (columns)."""
    table = np.zeros((len(instance.ids), len(instance.goods)))
    for vehicle in vehicles:
        np.add.at(table, vehicle.stops, vehicle.loads(instance))
    return table


def expected(instance: Instance, vehicles: Sequence[Vehicle]) -> Floats:
    """The units that each node (rows) receives of each good (columns) on average."""
    table = np.zeros((len(instance.ids), len(instance.goods)))
    for vehicle in vehicles:
        np.add.at(table, vehicle.stops, vehicle.reach(instance)[:, None] * vehicle.loads(instance))
    return table


def credited(instance: Instance, vehicles: Sequence[Vehicle]) -> Floats:
    """What counts against each node's demand: the expected delivery, or what is sent where losses are not covered."""
    return expected(instance, vehicles) if instance.cover_losses else sent(instance, vehicles)
