"""The linear program of the flow model, which takes in arcs as their reduced cost calls for them."""

import math
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.solve.bounds.cuts import Cuts, is_single
from vrpi_geo.solve.bounds.duals import TOLERANCE, Prices
from vrpi_geo.solve.bounds.flow import Flow
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip.highs import IN_BURSTS, new_model

_ENDLESS_WORK = 4e7
"""Pivots times rows that an endless clock allows."""
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
"""New rows leave the prices feasible and new columns the solution, so each suits one of these methods of HiGHS."""


class PricedProgram:
    """An arc has two columns, for empty trucks and for full ones, which saves the row that limits its cargo."""

    def __init__(self, flow: Flow, clock: Clock) -> None:
        self.cuts = Cuts(flow)
        self.in_force = np.zeros((0, 2, len(flow.shares)), dtype=bool)
        self.objective = -math.inf
        """No plan has a lower one, as far as the latest call of ``optimise`` has shown."""
        self._flow, self._clock = flow, clock
        self._work = 0.0
        self._arc_cost = flow.arc_cost
        self._arcs = np.zeros(0, dtype=int)
        self._full = np.zeros(0, dtype=bool)
        self._present = np.zeros((2, len(flow.arc_cost)), dtype=bool)
        self._idle = np.zeros(0, dtype=int)
        self._highs: Any = new_model(**IN_BURSTS)
        self._add_rows(sparse.csr_array((len(flow.lower), 0)), flow.lower, flow.upper)
        self._add_columns(flow.others, flow.other_cost, flow.other_upper)
        self.add_cuts(self.cuts.single_sites())
        arcs, roots = flow.network.arcs, flow.network.roots
        every = np.arange(len(arcs))
        first = np.union1d(
            self._best_into_each_state(every, arcs.cost, 6), every[np.minimum(arcs.tail, arcs.head) < roots]
        )
        self._add_arcs(first, full=False)
        self._add_arcs(first[self.cuts.carrying[first]], full=True)

    def optimise(self) -> Floats | None:
        """Solve over all arcs and return their reduced costs; None if time ran out or the solver failed."""
        latest = []
        while self._run():
            prices, before = self._prices(), len(self._arcs)
            empty, full = self._arc_cost - prices.empty, self._arc_cost - prices.full
            for is_full, reduced in enumerate((empty, full)):
                paying = np.flatnonzero((reduced < -TOLERANCE) & ~self._present[is_full])
                self._add_arcs(self._best_into_each_state(paying, reduced, 4), bool(is_full))
            if len(self._arcs) == before:
                self.objective = self._highs.getObjectiveValue() + self._flow.offset
                return np.minimum(empty, full)
            self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
            latest = [prices]
        self.objective = max(prices.lowest_objective() for prices in [*latest, self._prices()])
        return None

    def values(self) -> tuple[Floats, Floats, Floats]:
        """The trucks and the cargo on each arc, and the other columns."""
        others, trucks = np.split(np.array(self._highs.getSolution().col_value), [len(self._flow.other_cost)])
        sums = (np.bincount(self._arcs, part, len(self._arc_cost)) for part in (trucks, trucks * self._full))
        on_arcs, cargo = (np.asarray(part, dtype=float) for part in sums)
        return on_arcs, cargo, others

    def ignore_cost(self) -> None:
        """From now on, only raise the level."""
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        self._arc_cost = np.zeros(len(self._arc_cost))
        columns = np.delete(np.arange(self._highs.getNumCol()), len(self._flow.other_cost) - 1)
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), np.zeros(len(columns)))

    def add_cuts(self, cuts: Bools) -> None:
        others, lower = self.cuts.other_entries(cuts)
        entries = sparse.hstack([others, self.cuts.entries(cuts, self._arcs, self._full)], format="csr")
        self._add_rows(entries, lower, np.full(len(cuts), np.inf))
        self._highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
        self.in_force = np.concatenate([self.in_force, cuts])
        self._idle = np.concatenate([self._idle, np.zeros(len(cuts), dtype=int)])

    def drop_slack_cuts(self) -> None:
        """Drop the cuts that have not bound for some rounds, except those that the program began with."""
        first = len(self._flow.lower)
        basic = np.array([status == highspy.HighsBasisStatus.kBasic for status in self._highs.getBasis().row_status])
        self._idle = (self._idle + 1) * basic[first:]
        dropped = (self._idle >= 2) & ~is_single(self.in_force)
        self._highs.deleteRows(int(dropped.sum()), (np.flatnonzero(dropped) + first).astype(np.int32))
        self.in_force, self._idle = self.in_force[~dropped], self._idle[~dropped]

    def _prices(self) -> Prices:
        duals = np.zeros(self._highs.getNumRow())
        found = self._highs.getSolution().row_dual[: len(duals)]
        duals[: len(found)] = found
        return Prices(self._flow, self.cuts, self.in_force, duals)

    def _run(self) -> bool:
        """Pivot in short bursts, so that the clock is heeded without a callback on every pivot."""
        highs = self._highs
        while not self._clock.expired and not (self._clock.endless and self._work > _ENDLESS_WORK):
            highs.run()
            self._work += (highs.getInfo().simplex_iteration_count + 50) * highs.getNumRow()
            if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return False

    def _best_into_each_state(self, arcs: Ints, score: Floats, count: int) -> Ints:
        heads = self._flow.network.arcs.head[arcs]
        order = np.lexsort((score[arcs], heads))
        rank = np.arange(len(arcs)) - np.searchsorted(heads[order], heads[order])
        return arcs[order[rank < count]]

    def _add_arcs(self, arcs: Ints, full: bool) -> None:
        if not len(arcs):
            return
        entries = self._flow.trucks[:, arcs] + self._flow.cargo[:, arcs] if full else self._flow.trucks[:, arcs]
        flags = np.full(len(arcs), full)
        entries = sparse.vstack([entries, self.cuts.entries(self.in_force, arcs, flags)], format="csc")
        self._add_columns(entries, self._arc_cost[arcs], np.full(len(arcs), np.inf))
        self._arcs, self._full = np.concatenate([self._arcs, arcs]), np.concatenate([self._full, flags])
        self._present[int(full), arcs] = True

    def _add_columns(self, entries: sparse.csc_array, cost: Floats, upper: Floats) -> None:
        lower = np.zeros(len(cost))
        self._highs.addCols(
            len(cost), cost, lower, upper, entries.nnz, entries.indptr[:-1], entries.indices, entries.data
        )

    def _add_rows(self, entries: sparse.csr_array, lower: Floats, upper: Floats) -> None:
        self._highs.addRows(len(lower), lower, upper, entries.nnz, entries.indptr[:-1], entries.indices, entries.data)
