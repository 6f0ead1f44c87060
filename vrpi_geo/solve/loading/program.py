"""The linear program for loads. It is solved many times over, so it goes to HiGHS without PuLP."""

from typing import Any

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.solve import highs
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.loading.stops import ROUNDING, Stops

PRECISE: dict[str, float | str] = {
    "primal_feasibility_tolerance": ROUNDING,
    "dual_feasibility_tolerance": 1e-8,
    "small_matrix_value": 1e-12,
    "presolve": "off",
}
_TRIAL_WORK = 120_000
"""Trials at doing without a truck or a stop, times the stops that each trial has to carry."""


def most_delivered(stops: Stops, clock: Clock) -> Floats | None:
    """The loads that deliver most by priority, on few trucks and stops."""
    program = _Program(stops, np.zeros(len(stops.wanted)), np.ones(len(stops.wanted)), clock)
    if not program.minimise(-stops.instance.priority[stops.site] * stops.reach):
        return None
    program.keep_optimal()
    return program.thinned()


def delivering(stops: Stops, expected: Floats, clock: Clock) -> Floats | None:
    """The least loads that deliver just this to each node, on few trucks and stops. None if there are none."""
    share = np.divide(expected, stops.wanted, out=np.zeros(len(expected)), where=stops.wanted > 0)
    program = _Program(stops, share, share, clock)
    return program.thinned() if program.minimise(np.ones(len(stops))) else None


class _Program:
    """Each node gets between a lower and an upper share of what it wants. Columns are loads as shares of ``most``."""

    def __init__(self, stops: Stops, lower: Floats, upper: Floats, clock: Clock) -> None:
        self.stops, self.clock = stops, clock
        self.lower = np.concatenate([lower, np.zeros(len(stops.room))])
        self.upper = np.concatenate([upper, np.ones(len(stops.room))])
        self.values: Floats = np.zeros(len(stops))
        self.open = np.ones(len(stops), dtype=bool)
        self.trials = _TRIAL_WORK // len(stops)
        endless = np.full(len(stops), np.inf)
        self.model: Any = highs.linear_model(
            self.values, stops.scaled_rows(), self.lower, self.upper, endless, **PRECISE
        )

    def minimise(self, price: Floats) -> bool:
        """Solve for the least sum of each load times its price."""
        cost = price * self.stops.most
        sizes = np.abs(cost[cost != 0])
        if len(sizes):  # the smallest costs must stay above HiGHS's tolerance, and the largest within its range
            cost = cost / max(sizes.min(), sizes.max() / 1e6)
        self.model.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        return self._solve()

    def keep_optimal(self) -> None:
        """Allow only solutions as good as the last: those that leave no slack where it has a price."""
        solution = self.model.getSolution()
        self._set_open(np.flatnonzero((np.array(solution.col_dual) > 1e-7) & (self.values <= 0)), False)
        tight = np.flatnonzero(np.array(solution.row_dual) < -1e-7).astype(np.int32)
        self.lower[tight] = self.upper[tight]
        self.model.changeRowsBounds(len(tight), tight, self.lower[tight], self.upper[tight])

    def thinned(self) -> Floats:
        """Close what trucks and then what stops can be spared, and load the rest as lightly as can be."""
        stops = self.stops
        costs = np.array([route.cost(stops.instance) for route in stops.routes])
        carried = np.bincount(stops.route, self.values * stops.most, len(costs))
        first = np.searchsorted(stops.route, np.arange(len(costs) + 1))
        for_stops = self.trials // 2
        for route in np.lexsort((carried, -costs / np.maximum(carried, 1e-100))):
            self._try_without(np.arange(first[route], first[route + 1]), keeping=for_stops)
        for stop in np.lexsort((self.values * stops.most, -_savings(stops))):
            self._try_without(np.array([stop]), keeping=0)
        self._set_open(np.flatnonzero(self.values <= ROUNDING), False)
        self.minimise(np.ones(len(stops)))
        return self.values * stops.most

    def _try_without(self, columns: Ints, keeping: int) -> None:
        """Close these columns if the others can make up for them, unless only ``keeping`` trials are left."""
        columns = columns[self.open[columns]]
        if np.all(self.values[columns] <= ROUNDING):
            self._set_open(columns, False)
        elif self.trials > keeping and not self._needed(columns).any():
            self.trials -= 1
            self._set_open(columns, False)
            if not self._solve():
                self._set_open(columns, True)

    def _needed(self, columns: Ints) -> Bools:
        """For the site of each column, whether its other open stops are too small to serve it."""
        stops = self.stops
        site = stops.site[columns]
        others = stops.expected(self.open * stops.most)[site] - (stops.most * stops.reach)[columns]
        return others < self.lower[site] * stops.wanted[site] * (1 - 1e-6)

    def _set_open(self, columns: Ints, is_open: bool) -> None:
        self.open[columns] = is_open
        upper = np.full(len(columns), np.inf if is_open else 0.0)
        self.model.changeColsBounds(len(columns), columns.astype(np.int32), np.zeros(len(columns)), upper)

    def _solve(self) -> bool:
        result = highs.run(self.model, self.clock)
        if result.optimal and result.values is not None:
            self.values = result.values
        return result.optimal


def _savings(stops: Stops) -> Floats:
    """What leaving out each stop would save, by the cheapest leg that passes it by."""
    legs, savings = stops.instance.legs, np.zeros(len(stops))
    for stop, (number, site) in enumerate(zip(stops.route.tolist(), stops.site.tolist(), strict=True)):
        route = stops.routes[number]
        depot = stops.instance.fleet[route.vehicle_type].depot
        nodes, place = (depot, *route.stops, depot), route.stops.index(site)
        bypass = legs.between(nodes[place], nodes[place + 2])
        detour = legs.cost[route.legs[place]] + legs.cost[route.legs[place + 1]]
        savings[stop] = detour - legs.cost[bypass[0]] if bypass else detour
    return savings
