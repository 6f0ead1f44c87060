"""Fair loads: the lowest share of demand is raised as far as it goes, then the next lowest, and so on."""

from bisect import bisect_left

import numpy as np
from scipy.sparse import block_array
from scipy.sparse.csgraph import connected_components

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip.items import ROUNDING, Items
from vrpi_geo.solve.mip.load_program import HAS_A_PRICE, LoadProgram


def levelled(items: Items, serving: Bools | None, clock: Clock) -> Floats | None:
    """The loads whose shares, sorted from the lowest, come first in lexicographic order.

    ``serving`` is as in ``LoadProgram``. None means that no loads were found.
    """
    # Stock ties all sites into one group with a round for each level, so it is left out at first.
    without_stock = _Levels(items, serving, clock, with_stock=False)
    loads = without_stock.raised()
    if loads is None or np.all(items.used(loads) <= items.room * (1 + ROUNDING)):
        return loads
    levels = _Levels(items, serving, clock, with_stock=True)
    levels.hold_lowest(without_stock.shares())
    return levels.raised()


class _Levels:
    """A level under the shares of all needs that still rise. Needs that share no limit have levels of their own."""

    def __init__(self, items: Items, serving: Bools | None, clock: Clock, with_stock: bool) -> None:
        self.items = items
        self.program = program = LoadProgram(items, 0 * items.wanted, serving, clock)
        if not with_stock:
            program.set_rows(program.limit_rows[2 * len(items.trip_vehicle) :], 0.0, np.inf)
        self.needs = np.unique(items.need)
        rows = program.matrix[np.flatnonzero(np.isfinite(program.upper) | (program.lower > 0))]
        linked = connected_components(block_array([[None, rows], [rows.T, None]]), directed=False)[1]
        self.group = np.unique(linked[self.needs], return_inverse=True)[1]
        self.level_rows = program.add_levels(program.share_rows[self.needs], self.group)
        self.rising = np.ones(len(self.needs), dtype=bool)
        self.found = False

    def shares(self) -> Floats:
        """The share of each need in the last solution."""
        return self.program.shares(self.items.expected(self.program.loads))[self.needs]

    def raised(self) -> Floats | None:
        """Raise the levels round by round. A need whose row has a price gets no more at that level, so it is held."""
        program = self.program
        while self.rising.any() and self._solve():
            level = program.values[len(self.items) :][self.group]
            price = np.array(program.model.getSolution().row_dual)[self.level_rows]
            held = np.flatnonzero(self.rising & ((price > HAS_A_PRICE) | (level >= 1 - 1e-12)))
            if not len(held):
                break
            self._set(held, np.minimum(level, self.shares())[held], rising=False)
        return program.loads if self.found else None

    def hold_lowest(self, ceiling: Floats) -> None:
        """Skip the rounds that end as they do without limits on stock, where the needs got the shares ``ceiling``.

        Those are the levels up to the highest at which all shares, cut to that level, can still be met.
        """
        everyone = np.arange(len(self.needs))
        steps = np.unique(ceiling)

        def is_too_high(level: float) -> bool:
            self._set(everyone, np.minimum(ceiling, level), rising=False)
            return not self._solve()

        reached = bisect_left(steps, True, key=is_too_high)
        self._set(everyone, np.zeros(len(everyone)), rising=True)
        held = np.flatnonzero(np.isin(ceiling, steps[:reached]))
        self._set(held, ceiling[held], rising=False)

    def _set(self, members: Ints, least: Floats, rising: bool) -> None:
        count, program = len(members), self.program
        self.rising[members] = rising
        program.set_rows(program.share_rows[self.needs[members]], least.clip(0, 1))
        lower = np.full(count, 0.0 if rising else -np.inf)
        program.model.changeRowsBounds(count, self.level_rows[members], lower, np.full(count, np.inf))

    def _solve(self) -> bool:
        solved = self.program.solve()
        self.found |= solved
        return solved
