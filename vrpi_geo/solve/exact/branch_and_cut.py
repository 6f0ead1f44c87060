"""The flow model with whole trucks, by branch and cut."""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from vrpi_geo.arrays import Bools, Ints
from vrpi_geo.solve.bounds.flow import Flow
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.exact.branching import Branching
from vrpi_geo.solve.exact.program import Program, Row, Saved, UnsolvedError
from vrpi_geo.solve.mip.highs import own_scheduler

_MOST_CUTS = 20
_FADING = 0.7
"""What an arc has carried counts this much less with each branch."""
_LEAST_CARRIED = 0.02
_MOST_WAITING = 2e7
"""Open branches times arcs. It caps memory."""


@dataclass(order=True)
class _Branch:
    objective: float
    """No solution in the branch has a lower one."""
    height: int = 0
    """Falls with each split, so that of equal branches the deepest comes first."""
    origin: tuple[Saved, Row] | None = field(default=None, compare=False)


class BranchAndCut:
    """The search for the best solution, always going on with the branch of the lowest objective."""

    def __init__(self, flow: Flow, cuts: Bools, clock: Clock) -> None:
        self.solutions: list[Ints] = []
        """For each one found, best last, the trucks on each arc."""
        self._flow, self._rng = flow, np.random.default_rng(0)
        self._cutoff = math.inf
        self._waiting = [_Branch(-math.inf)]
        self._carried = np.zeros(len(flow.arc_cost))
        self._program = Program(flow, clock)
        self._branching = Branching(flow, self._program.cuts)
        self._add_cuts(cuts)

    @property
    def objective(self) -> float:
        """No solution has a lower one."""
        return min(self._waiting[0].objective, self._cutoff) if self._waiting else self._cutoff

    @property
    def finished(self) -> bool:
        return self.objective >= self._cutoff

    @own_scheduler()
    def grow(self, branches: int, cutoff: float) -> bool:
        """Explore so many branches for solutions below ``cutoff``. False if time or room has run out."""
        self._cutoff = min(self._cutoff, cutoff)
        for _ in range(branches):
            if self.finished:
                break
            if len(self._waiting) * len(self._carried) > _MOST_WAITING:
                return False
            try:
                parts = self._explore(self._waiting[0])
            except UnsolvedError:
                return False
            heapq.heappop(self._waiting)
            for part in parts:
                heapq.heappush(self._waiting, part)
        return True

    def favourites(self) -> Bools:
        """The arcs that have lately carried the most cargo, and the cheapest way home from each state."""
        arcs, roots = self._flow.network.arcs, self._flow.network.roots
        chosen = self._carried > _LEAST_CARRIED
        between = np.flatnonzero(chosen & (arcs.tail >= roots))
        chosen[between[np.argsort(-self._carried[between])[3 * len(self._flow.shares) // 2 :]]] = False
        home = np.flatnonzero(arcs.head < roots)
        home = home[np.argsort(arcs.cost[home])]
        chosen[home[np.unique(arcs.tail[home], return_index=True)[1]]] = True
        return chosen

    def _explore(self, branch: _Branch) -> list[_Branch]:
        """The parts of the branch that may hold a better solution."""
        program = self._program
        if branch.origin:
            program.restore(*branch.origin)
        objective = program.solve(self._cutoff)
        if objective < math.inf and len(broken := program.cuts.find(*program.values(), self._rng)):
            self._add_cuts(broken[:_MOST_CUTS])
            objective = program.solve(self._cutoff)
        if math.isinf(objective):
            return []
        trucks, cargo, others = program.values()
        self._carried = _FADING * self._carried + cargo
        program.drop_slack_cuts()
        saved = program.save()

        def rise(row: Row) -> float:
            program.restore(saved, row)
            return program.solve(self._cutoff) - objective

        sides = self._branching.split(trucks, cargo, others, rise, min(self._cutoff - objective, abs(objective) + 1))
        if not sides:
            self.solutions.append(np.rint(trucks).astype(int))
            self._cutoff = self._flow.cutoff(objective * self._flow.worth)
        return [_Branch(objective + more, branch.height - 1, (saved, row)) for more, row in sides if more < math.inf]

    def _add_cuts(self, cuts: Bools) -> None:
        self._program.add_cuts(cuts)
        self._branching.add_sets(cuts[:, 0])
