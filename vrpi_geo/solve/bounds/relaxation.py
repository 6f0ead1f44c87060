"""The flow bound: the flow model with fractions of trucks, tightened by rounds of cuts."""

import math
from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.solve.bounds.bound import SLACK
from vrpi_geo.solve.bounds.flow import Flow
from vrpi_geo.solve.bounds.priced_program import PricedProgram
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip.highs import own_scheduler

_ROUNDS = 60


@dataclass(frozen=True, eq=False)
class Relaxed:
    """What the linear program has shown about every plan."""

    objective: float
    """No plan has a lower one, in the model's units. It is infinite where demand cannot be met."""
    reduced_cost: Floats
    """For each arc, the least by which using it raises the objective."""
    cuts: Bools
    """Those in force."""


@own_scheduler()
def relax(flow: Flow, clock: Clock, enough: float = math.inf) -> Relaxed:
    """The best bound within the time, or the first whose objective is ``enough``. It is true whenever it is stopped."""
    program, rng = PricedProgram(flow, clock), np.random.default_rng(0)
    history: list[float] = []
    unknown = np.zeros(len(flow.arc_cost))
    best = Relaxed(-math.inf, unknown, program.in_force)
    for _ in range(_ROUNDS):
        if (reduced_cost := program.optimise()) is None:
            return Relaxed(program.objective, unknown, program.in_force) if program.objective > best.objective else best
        best = Relaxed(program.objective, reduced_cost, program.in_force)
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
