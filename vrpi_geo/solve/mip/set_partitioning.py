"""Solving a set partitioning model that has too many columns for one integer program.

The linear relaxation ranks the columns by reduced cost, and integer programs over more and more of the best follow.
"""

import math
from collections.abc import Callable

import highspy
import numpy as np

from vrpi_geo.arrays import Bools, Ints
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip import highs

OPTIONS: dict[str, float | str] = {
    "mip_rel_gap": 1e-6,
    "mip_feasibility_tolerance": 1e-8,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
}
"""The options of HiGHS that suit these models."""
_FIRST_COLUMNS = 200
"""The size of the first integer program."""
_GROWTH = 3
"""Each further one is this many times larger."""
_MOST_COLUMNS = 600
"""Where the clock is endless, the programs stop growing once they have this size."""


def cheapest_columns(
    program: Callable[[Ints, bool], highspy.Highs], start: Bools, clock: Clock, nodes: int | None
) -> Bools:
    """Mark the columns of the best solution found, which is ``start`` if there is no better one.

    ``program(columns, integer)`` builds the model with these columns first, and perhaps others after them.
    """
    everything, chosen = np.arange(len(start)), start
    relaxed = program(everything, False)
    bound = highs.run(relaxed, clock).bound if len(everything) else None
    if bound is None:
        return chosen
    reduced_cost = np.array(relaxed.getSolution().col_dual)[everything]
    reduced_cost[np.array(relaxed.getSolution().col_value)[everything] > 1e-6] = -1.0
    ranking, gap = np.argsort(reduced_cost, kind="stable"), math.inf
    size = _FIRST_COLUMNS + int(np.count_nonzero(reduced_cost < 0))
    while not clock.expired:
        columns = np.union1d(ranking[:size][reduced_cost[ranking[:size]] <= gap], np.flatnonzero(chosen))
        model = program(columns, True)
        if chosen.any():
            model.setSolution(len(columns), np.arange(len(columns), dtype=np.int32), chosen[columns].astype(float))
        result = highs.run(model, clock, nodes)
        if result.values is not None and result.value is not None and result.value - bound <= gap:
            chosen, gap = np.isin(everything, columns[result.values[: len(columns)] > 0.5]), result.value - bound
        # No cheaper solution has a column whose reduced cost is above the gap.
        if size >= len(ranking) or reduced_cost[ranking[size]] >= gap or (nodes and size >= _MOST_COLUMNS):
            break
        size *= _GROWTH
    return chosen
