"""The flow model with fractions of trucks, solved by bringing in the arcs that pay, and tightened by cuts."""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.solve.bounds.bound import SLACK
from vrpi_geo.solve.bounds.cuts import Cuts, is_single
from vrpi_geo.solve.bounds.flow import Flow
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip.highs import IN_BURSTS, new_model

_ENDLESS_WORK = 4e7
"""Pivots times rows that an endless clock allows."""
_ROUNDS = 60
_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Relaxed:
    """A solution that no arc left out could improve."""

    objective: float
    """In the model's units; infinite where demand cannot be met."""
    reduced_cost: Floats
    """For each arc, the least by which using it raises the objective."""
    cuts: Bools
    """Those in force."""


def relax(flow: Flow, clock: Clock, enough: float = math.inf) -> Relaxed | None:
    """The best bound within the time, or the first whose objective is ``enough``. None if there was time for none."""
    program, rng = _Program(flow, clock), np.random.default_rng(0)
    history: list[float] = []
    best = None
    while len(history) < _ROUNDS and (reduced_cost := program.optimise()) is not None:
        best = Relaxed(program.objective + flow.offset, reduced_cost, program.in_force)
        history.append(best.objective)
        trucks, cargo, others = program.values()
        if flow.must_meet and others[-1] < 1 - 10 * SLACK:
            program.ignore_cost()
            if program.optimise() is not None and program.values()[2][-1] < 1 - 10 * SLACK:
                return Relaxed(math.inf, reduced_cost, program.in_force)
            break
        stalled = len(history) > 6 and history[-1] - history[-7] < 1e-5 * abs(history[-1])
        if stalled or best.objective >= enough or clock.expired:
            break
        broken = program.cuts.find(trucks, cargo, others, rng)
        if not len(broken):
            break
        program.drop_slack_cuts()
        program.add_cuts(broken)
    return best


class _Program:
    """An arc has two columns, for empty trucks and for full ones, which saves the row that limits its cargo."""

    def __init__(self, flow: Flow, clock: Clock) -> None:
        self.cuts = Cuts(flow)
        self.in_force = np.zeros((0, 2, len(flow.shares)), dtype=bool)
        self.objective = 0.0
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
        flow, rows = self._flow, len(self._flow.lower)
        while self._run():
            duals = np.array(self._highs.getSolution().row_dual)
            by_truck, by_cargo = self.cuts.prices(self.in_force, duals[rows:])
            empty = self._arc_cost - duals[:rows] @ flow.trucks - by_truck
            full = np.where(self.cuts.carrying, empty - duals[:rows] @ flow.cargo - by_cargo, np.inf)
            before = len(self._arcs)
            for is_full, reduced in enumerate((empty, full)):
                paying = np.flatnonzero((reduced < -_TOLERANCE) & ~self._present[is_full])
                self._add_arcs(self._best_into_each_state(paying, reduced, 4), bool(is_full))
            if len(self._arcs) == before:
                self.objective = self._highs.getObjectiveValue()
                return np.minimum(empty, full)
        return None

    def values(self) -> tuple[Floats, Floats, Floats]:
        """The trucks and the cargo on each arc, and the other columns."""
        others, trucks = np.split(np.array(self._highs.getSolution().col_value), [len(self._flow.other_cost)])
        arcs = len(self._arc_cost)
        return np.bincount(self._arcs, trucks, arcs), np.bincount(self._arcs, trucks * self._full, arcs), others

    def ignore_cost(self) -> None:
        self._arc_cost = np.zeros(len(self._arc_cost))
        columns = np.delete(np.arange(self._highs.getNumCol()), len(self._flow.other_cost) - 1)
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), np.zeros(len(columns)))

    def add_cuts(self, cuts: Bools) -> None:
        others, lower = self.cuts.other_entries(cuts)
        entries = sparse.hstack([others, self.cuts.entries(cuts, self._arcs, self._full)], format="csr")
        self._add_rows(entries, lower, np.full(len(cuts), np.inf))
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
