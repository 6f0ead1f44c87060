"""Fair loads: the lowest share of demand is raised as far as it goes, then the next lowest, and so on."""

from bisect import bisect_left
from typing import Any

import numpy as np
from scipy.sparse import block_array, coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.solve import highs
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.loading.program import PRECISE
from vrpi_geo.solve.loading.stops import ROUNDING, Stops


def levelled(stops: Stops, clock: Clock) -> Floats:
    """The loads whose shares, sorted from the lowest, come first in lexicographic order."""
    rows = csr_array(stops.scaled_rows())
    # Supply ties all sites into one group with a round for each level, so it is left out at first.
    without_supply = _Levels(stops, rows[: len(stops.wanted) + len(stops.routes)], clock)
    loads = without_supply.raised()
    if np.all(stops.used(loads) <= stops.room * (1 + ROUNDING)):
        return loads
    levels = _Levels(stops, rows, clock)
    levels.hold_lowest(levels.shares(loads))
    return levels.raised()


class _Levels:
    """A level under the shares of all sites that still rise. Sites that share no limit have levels of their own."""

    def __init__(self, stops: Stops, rows: csr_array, clock: Clock) -> None:
        self.stops, self.clock = stops, clock
        self.sites = np.unique(stops.site).astype(np.int32)
        count, first = len(self.sites), rows.shape[0]
        linked = connected_components(block_array([[None, rows], [rows.T, None]]), directed=False)[1]
        self.group = np.unique(linked[self.sites], return_inverse=True)[1]
        groups = int(self.group.max()) + 1
        self.level_rows = first + np.arange(count, dtype=np.int32)
        self.rising = np.ones(count, dtype=bool)
        self.loads = np.zeros(len(stops))
        self.model: Any = highs.linear_model(
            np.concatenate([self.loads, -np.ones(groups)]),
            block_array([[rows, None], [rows[self.sites], coo_array((-np.ones(count), (range(count), self.group)))]]),
            np.zeros(first + count),
            np.concatenate([np.ones(first), np.full(count, np.inf)]),
            np.concatenate([np.full(len(stops), np.inf), np.ones(groups)]),
            **PRECISE,
        )

    def shares(self, loads: Floats) -> Floats:
        return (self.stops.expected(loads)[self.sites] / self.stops.wanted[self.sites]).clip(0, 1)

    def raised(self) -> Floats:
        """Raise the levels round by round. A site whose row has a price gets no more at that level, so it is held."""
        while self.rising.any() and (level := self._solve()) is not None:
            price = np.array(self.model.getSolution().row_dual)[self.level_rows]
            held = np.flatnonzero(self.rising & ((price > 1e-7) | (level >= 1 - 1e-12)))
            if not len(held):
                break
            self._set(held, np.minimum(level, self.shares(self.loads))[held], rising=False)
        return self.loads

    def hold_lowest(self, ceiling: Floats) -> None:
        """Skip the rounds that end as they do without supply, where the sites got the shares ``ceiling``.

        Those are the levels up to the highest at which all shares, cut to that level, can still be met.
        """
        everyone = np.arange(len(self.sites))
        steps = np.unique(ceiling)

        def is_too_high(level: float) -> bool:
            self._set(everyone, np.minimum(ceiling, level), rising=False)
            return self._solve() is None

        reached = bisect_left(steps, True, key=is_too_high)
        self._set(everyone, np.zeros(len(everyone)), rising=True)
        held = np.flatnonzero(np.isin(ceiling, steps[:reached]))
        self._set(held, ceiling[held], rising=False)

    def _set(self, members: Ints, least: Floats, rising: bool) -> None:
        count = len(members)
        self.rising[members] = rising
        self.model.changeRowsBounds(count, self.sites[members], least.clip(0, 1), np.ones(count))
        lower = np.full(count, 0.0 if rising else -np.inf)
        self.model.changeRowsBounds(count, self.level_rows[members], lower, np.full(count, np.inf))

    def _solve(self) -> Floats | None:
        """The level under each site, or None if there is no solution."""
        result = highs.run(self.model, self.clock)
        if not result.optimal or result.values is None:
            return None
        self.loads = result.values[: len(self.stops)] * self.stops.most
        return result.values[len(self.stops) :][self.group]
