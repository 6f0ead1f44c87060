"""A mixed-integer program that is written row by row, and solved by scipy."""

import math

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp


class Program:
    def __init__(self):
        self._columns, self._rows = [], []
        self.values = None
        """Of each variable in the latest solution."""
        self._latest = None

    def variable(self, lower=0.0, upper=math.inf, whole=False):
        self._columns.append((lower, upper, whole))
        return len(self._columns) - 1

    def require(self, terms, lower=-math.inf, upper=math.inf):
        self._rows.append((terms, lower, upper))

    def break_tie(self, terms):
        """Minimise these terms among the solutions that are as good as the latest one."""
        earlier, least = self._latest
        self.require(earlier, upper=least + 1e-5)
        return self.minimise(terms)

    def minimise(self, terms):
        """The least value, or None if there is no solution."""
        cost = np.zeros(len(self._columns))
        cost[list(terms)] = list(terms.values())
        rows, row_lower, row_upper = zip(*self._rows, strict=True)
        entries = [value for row in rows for value in row.values()], [column for row in rows for column in row]
        matrix = sparse.csr_array((*entries, np.cumsum([0, *map(len, rows)])), (len(rows), len(cost)), dtype=float)
        lower, upper, whole = zip(*self._columns, strict=True)
        for presolve in True, False:  # Presolve sometimes calls a program infeasible that only just has a solution.
            result = milp(
                cost,
                constraints=LinearConstraint(matrix, row_lower, row_upper),
                bounds=Bounds(lower, upper),
                integrality=np.array(whole, dtype=int),
                options={"mip_rel_gap": 1e-8, "presolve": presolve},
            )
            if result.status == 0:
                self.values = np.where(whole, np.rint(result.x), np.maximum(result.x, 0.0))
                self._latest = terms, result.fun
                return result.fun
        assert result.status == 2, result.message
        return None
