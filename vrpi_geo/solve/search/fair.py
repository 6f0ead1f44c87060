"""Raising the lowest share of demand met, then the next lowest, and only then saving cost.

Each round takes the lowest *level* of share that is still worth attacking. Demands below it keep what they have. All
others must get that level and may get a step more. A linear program then levels the loads of the routes that come out,
and the plan is kept if its sorted shares are better.
"""

from collections.abc import Callable

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.kernel_tables import columns
from vrpi_geo.model import Instance
from vrpi_geo.solve.mip.loads import optimise_loads
from vrpi_geo.solve.objectives import Objective, Plan, shares_met
from vrpi_geo.solve.search.annealing import Annealer
from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.flat_plan import FlatPlan
from vrpi_geo.solve.search.goals import deliverable, unit_cost, with_goal
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.parameters import FAIR_TRIES, FAIR_WORTH


def level_up(
    instance: Instance,
    objective: Objective,
    data: SearchData,
    annealer: Annealer,
    budget: Budget,
    best: Plan,
    report: Callable[[Plan], None],
) -> None:
    """Search from the plan ``best`` until the budget is spent, and report each fairer plan."""
    demand, reach = instance.needs() * instance.weights, columns(data.sites)["reach"][:, None]
    worth = FAIR_WORTH * unit_cost(data, demand) / reach.clip(0.05)
    possible = deliverable(data) & (demand > 0)
    full = (reach if data.counts_losses else 1.0) * (1 - 1e-7)

    def improve(must: Floats, may: Floats, part: Budget, heat: float) -> Plan:
        weights = worth * (may > must) * (2 - must)
        goal = with_goal(data, must * demand * (1 - 1e-9), may * demand, demand, weights, visit_all=True)
        found = annealer.improve(goal, part, FlatPlan.of(instance, best), heat)
        if found is None:
            return best
        levelled = optimise_loads(instance, objective, found.vehicles(instance), budget.clock_for_models(1.0))
        fairer = objective.better(instance, best, levelled) or ()
        report(fairer)
        return fairer

    rounds = int(np.clip(600 / len(instance.sites), 10, 60))
    raising, enough = budget.part(0.75), 1000 + 2 * len(instance.sites) ** 3
    passed, step, failures = -1.0, _hoped_share(data, demand, possible), 0
    for left in range(rounds, 0, -1):
        shares = shares_met(instance, best)
        short = possible & (shares < full)
        if not short.any() or (best and raising.clock.expired):
            break
        open_levels = shares[short & (shares > passed)]
        passed, level = (passed, float(open_levels.min())) if len(open_levels) else (-1.0, float(shares[short].min()))
        raised = possible & (shares >= level)
        part = Budget(raising.clock.part(1 / left), min(raising.steps / rounds, enough), budget.repeatable)
        best = improve(np.minimum(shares, level), np.where(raised, min(1.0, level + step), shares), part, 0.3)
        gain = shares_met(instance, best)[raised & short].min() - level
        failures = 0 if gain > 0.002 * level else failures + 1
        step = max(step, 0.01) if gain > 0.9 * step and level else step / 4
        if failures == FAIR_TRIES:
            passed, step, failures = level * 1.01 + 1e-9, (1 - level) / 3, 0

    # Levels that the rounds did not get to still take any room that is left.
    for step in (0.1, 1.0):
        shares = shares_met(instance, best)
        if (possible & (shares < full)).any():
            topped_up = np.where(possible, np.minimum(shares + step, 1.0), shares)
            best = improve(shares, topped_up, budget.part(0.2, min(budget.steps / 20, enough)), 0.05)
    if best:
        shares = shares_met(instance, best)
        improve(shares, shares, budget.part(1.0, min(budget.steps / 6, 20 * enough)), 1.0)


def _hoped_share(data: SearchData, demand: Floats, possible: Bools) -> float:
    """The share that all sites would get if every load went by the safest way."""
    types, stock = columns(data.types), columns(data.stock)
    fleet = float((types["capacity"] * types["trips"]) @ columns(data.pool_sizes)[types["pool"]])
    needed = (demand * possible / columns(data.sites)["reach"][:, None]).sum(axis=0)
    if not needed.any():
        return 1.0
    in_stock = np.minimum(stock[-1], stock[:-1].sum(axis=0))[needed > 0] / needed[needed > 0]
    return float(min(fleet / needed.sum(), in_stock[in_stock > 0].min(initial=1.0))) or 1.0
