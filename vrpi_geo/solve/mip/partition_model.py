"""Set partitioning without load variables, for where each site has one stop and must get all that it wants.

A column is a slot whose full loads fit.
"""

import math
from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np
from scipy.sparse import block_array, coo_array, csc_array, eye_array

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip import highs
from vrpi_geo.solve.mip.items import ROUNDING, Items, sums
from vrpi_geo.solve.mip.set_partitioning import OPTIONS, cheapest_columns
from vrpi_geo.solve.mip.slots import Slot, Slots, joined


def partitioned(
    instance: Instance,
    wanted: Floats,
    pool: Sequence[Vehicle],
    start: Sequence[Vehicle],
    clock: Clock,
    nodes: int | None,
) -> list[Vehicle] | None:
    """The cheapest days found that serve each site once, without loads. The pool must hold the days of ``start``."""
    for by_trips in (True, False):
        slots = Slots(instance, by_trips)
        model = _Model(instance, wanted, list(dict.fromkeys(s for day in pool for s in slots.with_other_times(day))))
        chosen = model.best({slot for day in start for slot in slots.as_driven(day)}, clock, nodes)
        if chosen is None:
            return None
        # The model limits the number of trips for all trucks together, so in rare cases they cannot be shared out.
        if (days := _days(instance, chosen)) is not None:
            return days
    return None


def _days(instance: Instance, chosen: Sequence[Slot]) -> list[Vehicle] | None:
    days: list[Vehicle] = []
    for pool in instance.pools:
        trucks = len(chosen) if pool.count is None else pool.count
        for kind in pool.types:
            own = joined(instance, kind, [slot for slot in chosen if slot.day.vehicle_type == kind], trucks)
            if own is None:
                return None
            days, trucks = days + own, trucks - len(own)
    return days


class _Model:
    """Columns are the slots, the trucks of each vehicle type, and the trucks that are idle at each busy moment."""

    def __init__(self, instance: Instance, wanted: Floats, slots: Sequence[Slot]) -> None:
        self.instance = instance
        numbers = {day: number for number, day in enumerate(dict.fromkeys(slot.day for slot in slots))}
        items = Items(instance, wanted, list(numbers))
        fits = _full_loads_fit(items, wanted)
        self.slots = [slot for slot in slots if fits[numbers[slot.day]]]
        day = np.array([numbers[slot.day] for slot in self.slots], dtype=np.int64)
        self.kind = np.array([vehicle.vehicle_type for vehicle in numbers], dtype=np.int64)[day]
        self.fixed_cost = np.array([kind.fixed_cost for kind in instance.fleet], dtype=np.float64)
        self.cost = np.array([vehicle.cost(instance) for vehicle in numbers])[day] - self.fixed_cost[self.kind]
        self.start, self.end = np.array([slot[1:] for slot in self.slots]).reshape(-1, 2).T
        stop_day = items.trip_vehicle[items.stop_trip]
        visits = _matrix(items.stop_site, stop_day, 1.0, len(wanted), len(numbers))
        of_day = _matrix(np.arange(len(items)), items.vehicle, 1.0, len(items), len(numbers))
        stocks = items.limit_rows(items.most)[2 * len(items.trip_vehicle) :] @ of_day
        self.uses = csc_array(block_array([[visits], [stocks]]))[:, day]
        """A row for each node and each stock, of which no plan uses more than 1."""
        self.least = np.append(wanted.any(axis=1), np.zeros(stocks.shape[0]))

    def best(self, start: set[Slot], clock: Clock, nodes: int | None) -> list[Slot] | None:
        """The slots of the best solution found."""
        chosen = cheapest_columns(self._program, np.array([slot in start for slot in self.slots], bool), clock, nodes)
        return [self.slots[column] for column in np.flatnonzero(chosen)] if chosen.any() else None

    def _program(self, columns: Ints, integer: bool) -> highspy.Highs:
        fleet, pools, count = self.instance.fleet, self.instance.pools, len(columns)
        kind, start, end = self.kind[columns], self.start[columns], self.end[columns]
        most_trips = np.array([each.trips for each in fleet], dtype=np.float64)
        trips = _matrix(kind, np.arange(count), np.where(np.isneginf(start), most_trips[kind], 1), len(fleet), count)
        pool_of = {kind: number for number, pool in enumerate(pools) for kind in pool.types}
        in_pool = _matrix(np.array(list(pool_of.values())), np.array(list(pool_of)), 1.0, len(pools), len(fleet))
        leaving, arriving, idle = _timelines(kind, start, end, len(fleet))
        matrix = block_array(
            [
                [self.uses[:, columns], None, None],
                [trips, -eye_array(len(fleet)) * most_trips, None],
                [None, in_pool, None],
                [leaving, arriving, idle],
            ]
        )
        counts, moments = [math.inf if pool.count is None else pool.count for pool in pools], np.zeros(idle.shape[0])
        return highs.linear_model(
            np.concatenate([self.cost[columns], self.fixed_cost, moments]),
            matrix,
            np.concatenate([self.least, np.full(len(fleet) + len(pools), -np.inf), moments]),
            np.concatenate([np.ones(len(self.least)), np.zeros(len(fleet)), counts, moments]),
            np.concatenate([np.full(count, 1.0 if integer else np.inf), np.full(len(fleet) + len(moments), np.inf)]),
            np.arange(count + len(fleet)) if integer else (),
            **OPTIONS,
        )


def _timelines(kind: Ints, start: Floats, end: Floats, types: int) -> tuple[csc_array, csc_array, csc_array]:
    """Rows that pass each type's trucks from one busy moment to the next, for the three kinds of column.

    At each moment, the trucks that were idle or have come back either leave or stay idle.
    """
    rows, columns, entries, first_rows, total = [], [], [], [], 0
    for number in range(types):
        own = np.flatnonzero((kind == number) & (start < math.inf))
        starts = np.unique(np.append(start[own], -math.inf))
        # Departures with no return between them are one moment.
        back_by = np.searchsorted(starts, end[own])
        moment = np.cumsum(np.isin(np.arange(len(starts) + 1), np.append(back_by, len(starts))))
        returns = back_by < len(starts)
        rows += [total + moment[np.searchsorted(starts, start[own])], total + moment[back_by[returns]]]
        columns += [own, own[returns]]
        entries += [np.ones(len(own)), -np.ones(int(returns.sum()))]
        first_rows.append(total)
        total += int(moment[-1])
    later = np.setdiff1d(np.arange(total), first_rows)
    return (
        _matrix(np.concatenate(rows), np.concatenate(columns), np.concatenate(entries), total, len(kind)),
        _matrix(np.array(first_rows), np.arange(types), -1.0, total, types),
        csc_array(eye_array(total) - _matrix(later, later - 1, 1.0, total, total)),
    )


def _full_loads_fit(items: Items, wanted: Floats) -> Bools:
    """For each vehicle: whether it can bring all that each of its sites wants."""
    full = items.most * items.credit >= items.enough()[items.need] * (1 - ROUNDING)
    goods = sums(items.stop, full.astype(np.float64), len(items.stop_site))
    lacking = (goods < np.count_nonzero(wanted, axis=1)[items.stop_site]) | items.too_light(items.most)
    trips = len(items.trip_vehicle)
    too_full: Any = (items.used(items.most) > items.room * (1 + ROUNDING))[: 2 * trips].reshape(2, trips).any(axis=0)
    too_full[items.stop_trip[lacking]] = True
    return ~np.isin(np.arange(len(items.vehicles)), items.trip_vehicle[too_full])


def _matrix(rows: Ints, columns: Ints, entries: Floats | float, *shape: int) -> csc_array:
    return csc_array(coo_array((np.broadcast_to(entries, rows.shape), (rows, columns)), shape=shape))
