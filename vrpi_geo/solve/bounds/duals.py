"""A true bound from any prices for the flow model's rows, such as those of a linear program that was stopped.

By Lagrangian duality, no plan has a lower objective than the priced limits of the rows, less all that columns of
negative reduced cost could gain. Such gains are first made small, by lowering the price of visiting a site and by
scaling all prices down. What is left of them is limited, since a trip enters each state at most once.
"""

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.solve.bounds.bound import ratio
from vrpi_geo.solve.bounds.cuts import Cuts, is_single
from vrpi_geo.solve.bounds.flow import Flow

TOLERANCE = 1e-6
"""A reduced cost that is below 0 by less than this is rounding error. The objective is about 1,000."""
_SCALES = 1.0, 0.99, 0.95, 0.85


class Prices:
    """A price for each row of the flow model, and then for each cut in force."""

    def __init__(self, flow: Flow, cuts: Cuts, in_force: Bools, duals: Floats) -> None:
        self._flow, self._cuts, self._in_force = flow, cuts, in_force
        of_rows, of_cuts = np.split(np.nan_to_num(duals, posinf=0.0, neginf=0.0), [len(flow.lower)])
        limits = np.where(of_rows > 0, flow.lower, flow.upper)
        self._of_rows, self._of_cuts = of_rows * np.isfinite(limits), np.maximum(of_cuts, 0.0)
        self._limits = np.where(np.isfinite(limits), limits, 0.0)
        by_truck, by_cargo = cuts.prices(in_force, self._of_cuts)
        self.empty: Floats = self._of_rows @ flow.trucks + by_truck
        """What an empty truck earns on each arc. Its reduced cost is the arc's cost less this."""
        self.full: Floats = np.where(cuts.carrying, self.empty + self._of_rows @ flow.cargo + by_cargo, -np.inf)

    def lowest_objective(self) -> float:
        """No plan has a lower objective. It is minus infinity where these prices show nothing."""
        flow, cuts, network = self._flow, self._cuts, self._flow.network
        earned = np.maximum(self.empty, self.full)
        gaining = np.flatnonzero(earned > flow.arc_cost + TOLERANCE)
        earned, cost, carrying = earned[gaining], flow.arc_cost[gaining], cuts.carrying[gaining]
        place, state = cuts.head[gaining], network.arcs.head[gaining]
        single = np.flatnonzero(is_single(self._in_force) & self._in_force[:, 0].any(axis=1))
        sites, first = np.unique(self._in_force[single, 0].argmax(axis=1), return_index=True)
        single = single[first]
        visit = np.zeros(len(flow.shares))
        visit[sites] = self._of_cuts[single]
        outlook = network.outlook
        trips = (np.where(outlook.trips > 0, outlook.count, 0.0) * outlook.trips)[network.vehicle_type]

        def at_scale(scale: float) -> float:
            gain, lowered, left = scale * earned - cost, np.zeros(len(visit)), np.zeros(len(trips))
            np.maximum.at(lowered, place, np.minimum(gain, scale * visit[place]) * carrying)
            np.maximum.at(left, state, gain - lowered[place] * carrying)
            of_cuts = scale * self._of_cuts
            of_cuts[single] -= lowered[sites]
            return self._without_arcs(scale * self._of_rows, of_cuts) - _most_gained(left, trips)

        without_visits = earned - visit[place] * carrying
        leaving_no_gain = np.min(ratio(cost, without_visits), where=without_visits > cost + TOLERANCE, initial=1.0)
        return max(at_scale(scale) for scale in {*_SCALES, float(leaving_no_gain)})

    def _without_arcs(self, of_rows: Floats, of_cuts: Floats) -> float:
        """The priced limits of the rows, less what the columns other than arcs could gain."""
        flow, priced = self._flow, of_cuts > 0
        entries, lower = self._cuts.other_entries(self._in_force[priced])
        earned = of_rows @ flow.others + of_cuts[priced] @ entries
        gain, most = earned - flow.other_cost, flow.other_upper.copy()
        # More than a share of 1 need not be unloaded, and no more trucks are used than there are.
        useful = np.concatenate([np.ceil(ratio(1.0, flow.filling)), flow.network.outlook.count])
        most[: len(useful)] = useful
        objective = float(of_rows @ self._limits + of_cuts[priced] @ lower)
        if flow.must_meet:
            objective, gain[-1] = objective - earned[-1], 0.0
        return objective - _most_gained(gain, most)


def _most_gained(gains: Floats, amounts: Floats) -> float:
    counted = gains > np.where(amounts < np.inf, 0.0, TOLERANCE)
    return float(gains[counted] @ amounts[counted])
