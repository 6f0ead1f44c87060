"""The linear program of a branch: the flow model with every arc, and the rows that the branch has gathered."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.solve.bounds.cuts import Cuts, is_single
from vrpi_geo.solve.bounds.flow import Flow
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip.highs import IN_BURSTS, linear_model

_Status = highspy.HighsModelStatus


class UnsolvedError(Exception):
    """Time ran out, or HiGHS could not settle a linear program."""


@dataclass(frozen=True, eq=False)
class Row:
    columns: Ints
    values: Floats
    lower: float = -math.inf
    upper: float = math.inf
    lasting: bool = True
    """Whether it stays even when it does not bind."""


Saved = tuple[tuple[Row, ...], highspy.HighsBasis]


class Program:
    """The columns are the empty trucks on each arc, the full trucks on each arc, and the flow model's others."""

    def __init__(self, flow: Flow, clock: Clock) -> None:
        self.cuts = Cuts(flow)
        self._rows: list[Row] = []
        self._clock, self._arcs = clock, len(flow.arc_cost)
        # The added rows say that a truck unloads no more at a state than its place wants.
        heads, states = flow.network.arcs.head, len(flow.whole)
        arriving = sparse.csr_array((-1.0 * self.cuts.carrying, (heads, np.arange(len(heads)))), (states, len(heads)))
        unloaded = sparse.diags_array(flow.filling * ~flow.whole, shape=(states, len(flow.other_cost)))
        cost = np.concatenate([flow.arc_cost, flow.arc_cost, flow.other_cost])
        self._highs: Any = linear_model(
            cost,
            sparse.block_array([[flow.trucks, flow.trucks + flow.cargo, flow.others], [arriving, arriving, unloaded]]),
            np.append(flow.lower, np.full(states, -np.inf)),
            np.append(flow.upper, np.zeros(states)),
            np.concatenate([np.full(self._arcs, np.inf), np.where(self.cuts.carrying, np.inf, 0), flow.other_upper]),
            **IN_BURSTS,
        )
        if flow.must_meet:
            self._highs.changeColCost(len(cost) - 1, 0.0)
            self._highs.changeColBounds(len(cost) - 1, 1.0, 1.0)
        self._first = self._highs.getNumRow()

    def solve(self, cutoff: float) -> float:
        """The least objective, or infinity if none is below ``cutoff``."""
        self._highs.setOptionValue("objective_bound", cutoff)
        failed = False
        while not self._clock.expired:
            self._highs.run()
            status = self._highs.getModelStatus()
            if status in (_Status.kInfeasible, _Status.kObjectiveBound):
                return math.inf
            if status == _Status.kOptimal:
                objective: float = self._highs.getObjectiveValue()
                return objective if objective < cutoff else math.inf
            if status != _Status.kIterationLimit:
                if failed:
                    break
                failed = True
                self._highs.clearSolver()
        raise UnsolvedError

    def values(self) -> tuple[Floats, Floats, Floats]:
        """The trucks and the cargo on each arc, and the other columns."""
        empty, full, others = np.split(np.array(self._highs.getSolution().col_value), [self._arcs, 2 * self._arcs])
        return empty + full, full, others

    def add_cuts(self, cuts: Bools) -> None:
        full, arcs = np.divmod(np.arange(2 * self._arcs), self._arcs)
        others, lower = self.cuts.other_entries(cuts)
        matrix, rows = np.hstack([self.cuts.entries(cuts, arcs, full > 0).toarray(), others.toarray()]), []
        for entries, least, lasting in zip(matrix, lower, is_single(cuts), strict=True):
            columns = np.flatnonzero(entries).astype(np.int32)
            rows.append(Row(columns, entries[columns], least, lasting=lasting))
        self._add(rows)

    def _add(self, rows: Sequence[Row]) -> None:
        if not rows:
            return
        starts = np.cumsum([0, *(len(row.columns) for row in rows)])
        limits = np.array([row.lower for row in rows]), np.array([row.upper for row in rows])
        columns, values = np.concatenate([row.columns for row in rows]), np.concatenate([row.values for row in rows])
        self._highs.addRows(len(rows), *limits, starts[-1], starts[:-1], columns, values)
        self._rows += rows

    def drop_slack_cuts(self) -> None:
        statuses = self._highs.getBasis().row_status[self._first :]
        basic = highspy.HighsBasisStatus.kBasic
        self._drop([at for at, row in enumerate(self._rows) if not row.lasting and statuses[at] == basic])

    def save(self) -> Saved:
        return tuple(self._rows), self._highs.getBasis()

    def restore(self, saved: Saved, row: Row) -> None:
        """Go back to saved rows and their basis, and add one row."""
        rows, basis = saved
        differing = (at for at, (ours, theirs) in enumerate(zip(self._rows, rows, strict=False)) if ours is not theirs)
        shared = next(differing, min(len(rows), len(self._rows)))
        self._drop(list(range(shared, len(self._rows))))
        self._add(rows[shared:])
        self._highs.setBasis(basis)
        self._add([row])

    def _drop(self, positions: list[int]) -> None:
        self._highs.deleteRows(len(positions), np.array(positions, dtype=np.int32) + self._first)
        for position in reversed(positions):
            del self._rows[position]
