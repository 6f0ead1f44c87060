"""The stops of some routes as arrays, with the limits that their loads share."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Route

ROUNDING = 1e-9
"""The share of a quantity that is put down to rounding error. It lies well inside the checker's tolerance."""


class Stops:
    """Only the stops that may get a load, route after route. Loads are arrays in this order."""

    def __init__(self, instance: Instance, wanted: Floats, routes: Sequence[Route]) -> None:
        self.instance, self.wanted, self.routes = instance, wanted, routes
        trucks = [instance.fleet[route.vehicle_type] for route in routes]
        room = np.array([*(truck.capacity for truck in trucks), *instance.depot_supply, instance.supply])
        self.room = np.floor(room + ROUNDING) if instance.whole_units else room
        """The limits: each truck's capacity, then each depot's supply, then the supply in all."""

        route = np.repeat(np.arange(len(routes)), [len(route.stops) for route in routes])
        site = np.array([stop for route in routes for stop in route.stops], dtype=np.int64)
        reach = np.concatenate([np.zeros(0), *(route.reach(instance) for route in routes)])
        depot = np.array([truck.depot for truck in trucks], dtype=np.int64)[route]
        limits = np.array([route, len(routes) + depot, np.full(len(route), len(room) - 1)])
        least_room = self.room[limits].min(axis=0)
        safe = (reach > 0) & (reach >= instance.min_reliability * (1 - ROUNDING))
        self._usable = safe & (wanted[site] > 0) & (least_room > 0)

        self.route, self.site, self.reach = route[self._usable], site[self._usable], reach[self._usable]
        self.limits = limits[:, self._usable]
        """The three limits that each stop's load counts against."""
        enough = wanted[self.site] / self.reach
        self.most = np.minimum(least_room[self._usable], np.ceil(enough) if instance.whole_units else enough)
        """The largest load that each stop has a use for."""

    def __len__(self) -> int:
        return len(self.site)

    def expected(self, loads: Floats) -> Floats:
        """What each node receives on average."""
        return np.bincount(self.site, self.reach * loads, len(self.wanted)).astype(np.float64)

    def used(self, loads: Floats) -> Floats:
        """How much of each limit the loads take."""
        return np.bincount(self.limits.ravel(), np.tile(loads, 3), len(self.room)).astype(np.float64)

    def given_loads(self) -> Floats:
        """The loads that the routes came with, or zeros."""
        loads = [load for route in self.routes for load in route.loads or (0.0,) * len(route.stops)]
        return np.array(loads, dtype=np.float64)[self._usable]

    def loaded(self, loads: Floats) -> list[Route]:
        """The routes with these loads, less the trucks that stay empty."""
        everywhere = np.zeros(len(self._usable))
        everywhere[self._usable] = loads
        ends = np.cumsum([0, *(len(route.stops) for route in self.routes)]).tolist()
        shares = [tuple(everywhere[first:end].tolist()) for first, end in pairwise(ends)]
        return [replace(route, loads=part) for route, part in zip(self.routes, shares, strict=True) if any(part)]

    def fitted(self, loads: Floats) -> Floats:
        """The loads without crumbs, and cut back to every limit and to what the sites want."""
        loads = np.where(loads > ROUNDING * self.most, loads, 0.0)
        if not self.instance.whole_units:
            loads = _cut(loads, self.expected(loads)[self.site], self.wanted[self.site])
        for limit in self.limits:
            loads = _cut(loads, self.used(loads)[limit], self.room[limit])
        return self._whole(loads) if self.instance.whole_units else loads

    def enough(self) -> Floats:
        """What each node wants, less rounding error that must not call for one more whole unit."""
        return self.wanted - np.minimum(ROUNDING * self.wanted, 1e-5)

    def rows(self, site_weights: Floats, limit_weights: Floats) -> coo_array:
        """A column for each stop, with its weights in a row for each node and then in a row for each limit."""
        rows = np.concatenate([self.site, len(self.wanted) + self.limits.ravel()])
        entries = np.concatenate([site_weights, np.broadcast_to(limit_weights, self.limits.shape).ravel()])
        kept = entries != 0
        shape = len(self.wanted) + len(self.room), len(self)
        return coo_array((entries[kept], (rows[kept], np.tile(np.arange(len(self)), 4)[kept])), shape=shape)

    def scaled_rows(self) -> coo_array:
        """The rows for loads as shares of ``most``, each scaled to a limit of 1. An endless limit's row is empty."""
        return self.rows(self.most * self.reach / self.wanted[self.site], self.most / self.room[self.limits])

    def _whole(self, loads: Floats) -> Floats:
        loads = np.floor(loads + 1e-6)
        excess = self.expected(loads) - self.enough()
        over = np.flatnonzero(excess[self.site] >= self.reach)
        for stop in over[np.argsort(loads[over], kind="stable")]:
            units = min(loads[stop], max(excess[self.site[stop]] // self.reach[stop], 0))
            loads[stop] -= units
            excess[self.site[stop]] -= units * self.reach[stop]
        return loads


def _cut(loads: Floats, amount: Floats, limit: Floats) -> Floats:
    # The last bits of a sum are left alone, so that round loads stay round.
    over = amount > limit * (1 + 1e-15)
    return loads * np.divide(limit, amount, out=np.ones(len(loads)), where=over)
