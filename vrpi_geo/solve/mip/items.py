"""The items that some vehicles could carry, as arrays, with the limits that their loads share.

An *item* is one good for one stop. A *need* is one good at one node, numbered ``node * goods + good``.
"""

from collections.abc import Sequence
from copy import copy
from itertools import islice

import numpy as np
from scipy.sparse import coo_array, csr_array

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.model import Instance, Trip, Vehicle
from vrpi_geo.solve.evaluate import Evaluator

ROUNDING = 1e-9
"""The share of a quantity that is put down to rounding error. It lies well inside the checker's tolerance."""


class Items:
    """Only the items that may get a load, stop after stop. Loads are arrays in this order, in each good's own units.

    Stops and trips are numbered through all vehicles. ``wanted`` is a table with a row for each node.
    """

    def __init__(self, instance: Instance, wanted: Floats, vehicles: Sequence[Vehicle]) -> None:
        self.instance, self.vehicles = instance, vehicles
        self.wanted = wanted.ravel()
        """The most that may be credited to each need."""
        goods = len(instance.goods)
        trips = [trip for vehicle in vehicles for trip in vehicle.trips]
        self.trip_vehicle = np.repeat(np.arange(len(vehicles)), [len(vehicle.trips) for vehicle in vehicles])
        self.stop_trip = np.repeat(np.arange(len(trips)), [len(trip.stops) for trip in trips])
        self.stop_site = np.array([stop for trip in trips for stop in trip.stops], dtype=np.int64)
        self.least_drop = instance.least_drop[self.stop_site]
        """For each stop: the least weight, if it has a load."""
        trip_type = np.array([vehicle.vehicle_type for vehicle in vehicles], dtype=np.int64)[self.trip_vehicle]
        self.room = _room(instance, trip_type)
        """The limits: each trip's weight, each trip's volume, each depot's stock of each good, and all stock."""

        stop, good = np.divmod(np.arange(len(self.stop_site) * goods), goods)
        trip, need = self.stop_trip[stop], self.stop_site[stop] * goods + good
        depot = np.array([kind.depot for kind in instance.fleet])[trip_type[trip]]
        stocks = 2 * len(trips) + np.array([depot, np.full(len(depot), instance.depots)]) * goods + good
        limits = np.array([trip, len(trips) + trip, *stocks])
        takes = np.array([instance.weights[good], instance.volumes[good], *np.ones(stocks.shape)])
        whole = np.array([each.whole_units for each in instance.goods])[good]
        fits = _units_in(self.room[limits], takes, whole)
        reach, safe = _reach(instance, vehicles)
        self._usable = usable = safe[stop] & instance.may_carry[trip_type[trip], good] & (self.wanted[need] > 0)
        usable &= fits > 0

        self.stop, self.trip, self.need, self.whole = stop[usable], trip[usable], need[usable], whole[usable]
        self.vehicle = self.trip_vehicle[self.trip]
        self.limits, self.takes = limits[:, usable], takes[:, usable]
        """The four limits that each item counts against, and how much of each one unit takes."""
        self.weight = self.takes[0]
        self.reach = reach[self.stop]
        self.credit = self.reach if instance.cover_losses else np.ones(len(self))
        """What one unit counts against the demand."""
        enough = np.where(self.whole, np.ceil(self.enough()[self.need] / self.credit), self.full_loads())
        self.most = np.minimum(fits[usable], enough)
        """The largest load that each item has a use for."""

    def __len__(self) -> int:
        return len(self.need)

    def beside(self, loads: Floats) -> "Items":
        """Only the items that need not be whole, with the room that these loads of the others leave."""
        rest, fixed = copy(self), loads * self.whole
        for name in (
            "stop",
            "trip",
            "vehicle",
            "need",
            "whole",
            "limits",
            "takes",
            "weight",
            "reach",
            "credit",
            "most",
        ):
            setattr(rest, name, getattr(self, name)[..., ~self.whole])
        rest.room = np.maximum(self.room - self.used(fixed), ROUNDING * self.room.clip(max=1e100) / 10)
        rest.least_drop = np.maximum(self.least_drop - self.drops(fixed), 0.0)
        rest.most = np.minimum(rest.most, _units_in(rest.room[rest.limits], rest.takes, rest.whole))
        return rest

    def full_loads(self) -> Floats:
        """For each item: the load that meets its need alone."""
        return self.wanted[self.need] / self.credit

    def enough(self) -> Floats:
        """What each need wants, less rounding error that must not call for one more whole unit."""
        return self.wanted - np.minimum(ROUNDING * self.wanted, 1e-5)

    def expected(self, loads: Floats) -> Floats:
        """What each need receives on average."""
        return sums(self.need, self.reach * loads, len(self.wanted))

    def credited(self, loads: Floats) -> Floats:
        """What counts against each need."""
        return sums(self.need, self.credit * loads, len(self.wanted))

    def used(self, loads: Floats) -> Floats:
        """How much of each limit the loads take."""
        return sums(self.limits.ravel(), (self.takes * loads).ravel(), len(self.room))

    def drops(self, loads: Floats) -> Floats:
        """The weight for each stop."""
        return sums(self.stop, self.weight * loads, len(self.stop_site))

    def too_light(self, loads: Floats) -> Bools:
        """For each stop: whether it has a load that is under its least drop."""
        drops = self.drops(loads)
        return (drops > 0) & (drops < self.least_drop * (1 - 10 * ROUNDING))

    def fitting(self, room: Floats, item: int) -> float:
        """The units of an item that fit into what is left of each limit."""
        limits = zip(room[self.limits[:, item]].tolist(), self.takes[:, item].tolist(), strict=True)
        units = max(0.0, min(left / takes for left, takes in limits if takes))
        return float(np.floor(units + ROUNDING)) if self.whole[item] else units

    def given_loads(self) -> Floats:
        """The loads that the vehicles came with, or zeros."""
        tables = [vehicle.loads(self.instance).ravel() for vehicle in self.vehicles]
        return self.loads_in(np.concatenate([np.zeros(0), *tables]))

    def loads_in(self, table: Floats) -> Floats:
        """The loads in a table that has a row for each stop and a column for each good."""
        return table.ravel()[self._usable]

    def loaded(self, loads: Floats) -> list[Vehicle]:
        """The vehicles with these loads, less those that stay empty."""
        table = np.zeros(len(self._usable))
        # A load such as 575.0000000000003 is only the solver's rounding error.
        table[self._usable] = np.where(np.abs(loads.round(6) - loads) < 1e-12 * loads, loads.round(6), loads)
        ends = np.cumsum([len(vehicle.stops) for vehicle in self.vehicles], dtype=np.int64)
        tables = np.split(table.reshape(-1, len(self.instance.goods)), ends)
        return [with_loads(vehicle, own) for vehicle, own in zip(self.vehicles, tables, strict=False) if own.any()]

    def need_rows(self, per_unit: Floats) -> csr_array:
        """A row for each need and a column for each item: the share of the need that ``per_unit`` of the item is."""
        return self._rows(self.need, per_unit / self.wanted[self.need], len(self.wanted))

    def limit_rows(self, per_unit: Floats) -> csr_array:
        """A row for each limit: the share of it that ``per_unit`` of each item takes. An endless limit's is empty."""
        return self._rows(self.limits, self.takes * per_unit / self.room[self.limits].clip(1e-300), len(self.room))

    def drop_rows(self, per_unit: Floats, weights: Floats) -> csr_array:
        """A row for each stop: the weight of ``per_unit`` of each item, as a share of the stop's ``weights``."""
        return self._rows(self.stop, self.weight * per_unit / weights[self.stop], len(weights))

    def _rows(self, rows: Ints, entries: Floats, count: int) -> csr_array:
        columns, kept = np.broadcast_to(np.arange(len(self)), rows.shape), entries != 0
        return csr_array(coo_array((entries[kept], (rows[kept], columns[kept])), shape=(count, len(self))))


def with_loads(vehicle: Vehicle, table: Floats) -> Vehicle:
    """The vehicle with the loads of a table that has a row for each stop."""
    rows = map(tuple, table.tolist())
    trips = (Trip(trip.stops, trip.legs, tuple(islice(rows, len(trip.stops)))) for trip in vehicle.trips)
    return Vehicle(vehicle.vehicle_type, tuple(trips))


def without_loads(vehicle: Vehicle) -> Vehicle:
    """The vehicle's day alone."""
    return Vehicle(vehicle.vehicle_type, tuple(Trip(trip.stops, trip.legs) for trip in vehicle.trips))


def sums(groups: Ints, values: Floats, count: int) -> Floats:
    """The sum of the values in each of ``count`` groups."""
    return np.bincount(groups, values, count).astype(np.float64)


def grouped(keys: Ints) -> dict[int, list[int]]:
    """The positions at which each key stands."""
    groups: dict[int, list[int]] = {}
    for index, key in enumerate(keys.tolist()):
        groups.setdefault(key, []).append(index)
    return groups


def _reach(instance: Instance, vehicles: Sequence[Vehicle]) -> tuple[Floats, Bools]:
    """For each stop: its reach, and whether it may get a load."""
    if np.all(instance.legs.survival[[leg for vehicle in vehicles for leg in vehicle.legs]] == 1):
        stops = sum(len(vehicle.stops) for vehicle in vehicles)
        return np.ones(stops), np.ones(stops, dtype=np.bool_)
    evaluator = Evaluator(instance)
    loadable = [safe for vehicle in vehicles for safe in evaluator.loadable_stops(vehicle)]
    return np.concatenate([vehicle.reach(instance) for vehicle in vehicles]), np.array(loadable)


def _room(instance: Instance, trip_type: Ints) -> Floats:
    whole = np.array([good.whole_units for good in instance.goods])
    capacity, volume = np.array([(kind.capacity, kind.volume) for kind in instance.fleet], dtype=np.float64).T
    if whole.all() and not (instance.weights % 1).any():
        capacity = np.floor(capacity + ROUNDING)
    stock = np.array([[*good.depot_supply, good.supply] for good in instance.goods], dtype=np.float64).T
    stock = np.where(whole, np.floor(stock + ROUNDING), stock)
    return np.concatenate([capacity[trip_type], volume[trip_type], stock.ravel()])


def _units_in(room: Floats, takes: Floats, whole: Bools) -> Floats:
    units = np.divide(room, takes, where=takes > 0, out=np.full(room.shape, np.inf)).min(axis=0)
    return np.where(whole, np.floor(units + ROUNDING), units)
