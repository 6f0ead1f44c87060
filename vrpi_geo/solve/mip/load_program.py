"""The linear program for loads. It is solved many times over, so it goes to HiGHS without PuLP."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array, hstack, vstack

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip import highs
from vrpi_geo.solve.mip.items import ROUNDING, Items

PRECISE: dict[str, float | str] = {
    "primal_feasibility_tolerance": ROUNDING,
    "dual_feasibility_tolerance": 1e-8,
    "small_matrix_value": 1e-12,
    "presolve": "off",
}
HAS_A_PRICE = 1e-7
"""A dual value above this shows that a row or a bound binds."""


class LoadProgram:
    """Columns are loads as shares of ``Items.most``, and each row is scaled to a limit of 1.

    The rows are what is credited to each need, each limit, each stop's weight, and what each need expects.
    ``serving`` tells the stops that must get their least drop, and then the others get nothing. Where it is None,
    ``min_load`` is left out.
    """

    def __init__(self, items: Items, must: Floats, serving: Bools | None, clock: Clock) -> None:
        self.items, self.clock = items, clock
        self.heaviest = np.maximum(items.drops(items.most), 1e-300)
        blocks = [
            items.need_rows(items.credit * items.most),
            items.limit_rows(items.most),
            items.drop_rows(items.most, self.heaviest),
            items.need_rows(items.reach * items.most),
        ]
        self.matrix: Any = vstack(blocks, format="csr")
        ends = np.cumsum([block.shape[0] for block in blocks])
        self.credit_rows, self.limit_rows, self.drop_rows, self.share_rows = np.split(np.arange(ends[-1]), ends[:-1])
        self.lower, self.upper = np.zeros(ends[-1]), np.full(ends[-1], np.inf)
        self.upper[: ends[1]] = 1.0
        self.lower[self.credit_rows] = self.shares(must)
        self.open = np.ones(len(items), dtype=np.bool_) if serving is None else serving[items.stop]
        if serving is not None:
            self.lower[self.drop_rows] = np.minimum(serving * items.least_drop, 2 * self.heaviest) / self.heaviest
        self.values: Floats = np.zeros(len(items))
        """The last solution that was found."""
        most = np.where(self.open, np.inf, 0.0)
        self.model: Any = highs.linear_model(self.values, self.matrix, self.lower, self.upper, most, **PRECISE)

    @property
    def loads(self) -> Floats:
        """The loads of the last solution."""
        return self.values[: len(self.items)] * self.items.most

    def shares(self, amounts: Floats) -> Floats:
        """An amount for each need, as a share of what it wants."""
        wanted = self.items.wanted
        return np.divide(amounts, wanted, out=np.zeros(len(wanted)), where=wanted > 0).clip(0, 1)

    def minimise(self, price: Floats) -> bool:
        """Solve for the least sum of each load times its price."""
        cost = price * self.items.most
        sizes = np.abs(cost[cost != 0])
        if len(sizes):  # The smallest costs must stay above HiGHS's tolerance, and the largest within its range.
            cost = cost / max(sizes.min(), sizes.max() / 1e6)
        self.model.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        return self.solve()

    def solve(self) -> bool:
        """Solve again after a change. False means that no solution was found, and the last one stays."""
        result = highs.run(self.model, self.clock)
        if result.optimal and result.values is not None:
            self.values = result.values
        return result.optimal

    def keep_optimal(self) -> None:
        """Allow only solutions as good as the last: those that leave no slack where it has a price."""
        solution = self.model.getSolution()
        self.set_open(np.flatnonzero((np.array(solution.col_dual) > HAS_A_PRICE) & (self.values <= 0)), False)
        price = np.array(solution.row_dual)
        full = np.flatnonzero((price < -HAS_A_PRICE) & np.isfinite(self.upper))
        self.set_rows(full, self.upper[full])
        least = np.flatnonzero(price > HAS_A_PRICE)
        self.set_rows(least, self.lower[least], self.lower[least])

    def add_levels(self, rows: Ints, group: Ints) -> Ints:
        """Add a column for each group, to be maximised, that lies under these rows. Returns the rows that say so."""
        count, groups, model = len(rows), int(group.max()) + 1, self.model
        model.addVars(groups, np.zeros(groups), np.ones(groups))
        model.changeColsCost(groups, len(self.items) + np.arange(groups, dtype=np.int32), -np.ones(groups))
        above = hstack([self.matrix[rows], coo_array((-np.ones(count), (np.arange(count), group)))], format="csr")
        entries = above.nnz, above.indptr[:-1].astype(np.int32), above.indices.astype(np.int32), above.data
        model.addRows(count, np.zeros(count), np.full(count, np.inf), *entries)
        return len(self.lower) + np.arange(count, dtype=np.int32)

    def set_rows(self, rows: Ints, lower: Floats | float, upper: Floats | float | None = None) -> None:
        """Change the bounds of some rows."""
        self.lower[rows] = lower
        if upper is not None:
            self.upper[rows] = upper
        self.model.changeRowsBounds(len(rows), rows.astype(np.int32), self.lower[rows], self.upper[rows])

    def set_open(self, columns: Ints, is_open: bool) -> None:
        """Allow or forbid a load for some items."""
        self.open[columns] = is_open
        upper = np.full(len(columns), np.inf if is_open else 0.0)
        self.model.changeColsBounds(len(columns), columns.astype(np.int32), np.zeros(len(columns)), upper)
