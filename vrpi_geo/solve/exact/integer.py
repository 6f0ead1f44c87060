"""The flow model with whole trucks."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from vrpi_geo.arrays import Bools, Ints
from vrpi_geo.solve import highs
from vrpi_geo.solve.bounds.cuts import Cuts
from vrpi_geo.solve.bounds.flow import Flow, Rows
from vrpi_geo.solve.clock import Clock

_PROVING_SHARE = 0.97
"""The rest of the time is kept for turning the last solution into a plan."""
_GRACE_SECONDS = 0.1


@dataclass(frozen=True, eq=False)
class Flows:
    objective: float
    """No solution has a lower one."""
    trucks: list[Ints]
    """For each solution found below the cutoff, best last, the trucks on each arc."""
    finished: bool = True


def solve_integer(flow: Flow, sets: Bools, cutoff: float, clock: Clock) -> Flows:
    """Look for solutions whose objective is below ``cutoff``, with the capacity cuts on ``sets``."""
    network = flow.network
    arcs, count = network.arcs, network.outlook.count
    arc, state, cuts = np.arange(len(arcs)), np.arange(len(network.place)), Cuts(flow)
    rows = Rows(trucks=len(arcs), cargo=len(arcs), others=len(flow.other_cost))
    carried = rows.add(len(arcs), upper=0.0)
    rows.put("cargo", carried, arc, cuts.carrying)
    rows.put("trucks", carried, arc, -1.0 * cuts.carrying)
    visited = rows.add(len(state), upper=0.0)
    rows.put("others", visited, state, flow.filling * ~flow.whole)
    rows.put("trucks", visited[arcs.head], arc, -1.0 * cuts.carrying)
    once_each = rows.add(len(state), upper=0.0)
    rows.put("trucks", once_each[arcs.head], arc, ~network.known[arcs.head])
    leaving = arc[arcs.tail < network.roots]
    for root in range(network.roots):
        pooled = state[~network.known & (network.vehicle_type == root)]
        departures = leaving[arcs.tail[leaving] == root]
        rows.put("trucks", np.repeat(once_each[pooled], len(departures)), np.tile(departures, len(pooled)), -1.0)

    cut_others, cut_lower = cuts.other_entries(sets)
    blocks = [
        [flow.trucks, flow.cargo, flow.others],
        [rows.matrix("trucks"), rows.matrix("cargo"), rows.matrix("others")],
        [cuts.entries(sets, arc), None, cut_others],
    ]
    most_trucks = count[network.vehicle_type[arcs.tail]]
    cost = np.concatenate([flow.arc_cost, np.zeros(len(arcs)), flow.other_cost])
    must = network.outlook.objective == "cost"
    if must:
        cost[-1] = 0.0
    model = highs.linear_model(
        cost,
        sparse.block_array(blocks),
        np.concatenate([flow.lower, rows.lower, cut_lower]),
        np.concatenate([flow.upper, rows.upper, np.full(len(sets), np.inf)]),
        np.concatenate([most_trucks, np.where(cuts.carrying, most_trucks, 0.0), flow.other_upper]),
        integer=np.concatenate([arc, 2 * len(arcs) + state[flow.whole]]),
        objective_bound=cutoff,
        mip_rel_gap=flow.gap,
        mip_improving_solution_save=True,
        mip_heuristic_run_feasibility_jump=False,
    )
    if must:
        model.changeColBounds(len(cost) - 1, 1.0, 1.0)
    result = _run_promptly(model, clock)
    if result is None:
        return Flows(-math.inf, [], finished=False)
    if result.infeasible:
        return Flows(cutoff, [])
    found = [np.array(solution.col_value) for solution in model.getSavedMipSolutions()]
    if result.values is not None:
        found.append(result.values)
    trucks = [np.rint(values[: len(arcs)]).astype(int) for values in found if values @ cost < cutoff]
    return Flows(-math.inf if result.bound is None else min(result.bound, cutoff), trucks, result.optimal)


def _run_promptly(model: highspy.Highs, clock: Clock) -> highs.Result | None:
    """Run the model, but return None rather than wait out a second in which HiGHS's heuristics heed no interrupt."""
    part = clock.part(_PROVING_SHARE)
    pool = ThreadPoolExecutor(1)
    running = pool.submit(highs.run, model, part)
    try:
        while True:
            late = clock.expired
            if wait([running], _GRACE_SECONDS).done:
                return running.result()
            if late:
                return None
    finally:
        part.stop()
        pool.shutdown(wait=False)
