"""Raising the lowest share of demand met, then the next lowest, and only then saving cost.

Each round takes the lowest *level* of share that is still worth attacking. Sites below it keep what they have; all
others must get that level and may get a step more. An LP then levels the loads of the routes that come out, and the
plan is kept if its sorted shares are better.
"""

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Route
from vrpi_geo.solve.loads import settle
from vrpi_geo.solve.ranking import better, shares_met
from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.layout import Problem
from vrpi_geo.solve.search.problem import Goal, unit_cost, with_goal
from vrpi_geo.solve.search.team import Team

WORTH = 100
"""A unit more for a short site is worth this many times the usual cost of delivering one."""
TRIES = 3
"""Rounds without a gain after which a level is left as it is."""
FULL = 1 - 1e-7


def level_up(
    instance: Instance, problem: Problem, team: Team, budget: Budget, best: tuple[Route, ...]
) -> tuple[Route, ...]:
    """The fairest plan found within the budget, beginning with ``best``."""
    worth = WORTH * unit_cost(problem, instance.demand) / problem.sites["reach"].clip(0.05)
    in_reach = problem.sites["reach"] >= problem.min_reach

    def improve(must: Floats, may: Floats, part: Budget, heat: float) -> tuple[Route, ...]:
        weights = worth * (may > must) * (2 - must)
        goal = Goal(must * instance.demand * (1 - 1e-9), may * instance.demand, weights, visit_all=True)
        plan = team.improve(with_goal(problem, goal), part, best, heat)
        levelled = None if plan is None else settle(instance, "fair", plan, budget.clock_for_models(1.0))
        return better(instance, "fair", best, levelled) or ()

    rounds = int(np.clip(600 / len(instance.sites), 10, 60))
    raising, enough = budget.part(0.75), 1000 + 2 * len(instance.sites) ** 3
    passed, step, failures = -1.0, _hoped_share(instance, problem), 0
    for left in range(rounds, 0, -1):
        shares = shares_met(instance, best)
        if (shares[in_reach] >= FULL).all() or (best and raising.clock.expired):
            break
        open_levels = shares[in_reach & (shares > passed) & (shares < FULL)]
        passed, level = (passed, open_levels.min()) if len(open_levels) else (-1.0, shares[in_reach].min())
        raised = in_reach & (shares >= level)
        part = Budget(raising.clock.part(1 / left), min(raising.steps / rounds, enough), budget.repeatable)
        best = improve(np.minimum(shares, level), np.where(raised, min(1.0, level + step), shares), part, 0.3)
        gain = shares_met(instance, best)[raised].min() - level
        failures = 0 if gain > 0.002 * level else failures + 1
        step = max(step, 0.01) if gain > 0.9 * step and level else step / 4
        if failures == TRIES:
            passed, step, failures = level * 1.01 + 1e-9, (1 - level) / 3, 0

    # Levels that the rounds did not get to still take any room that is left.
    for step in (0.1, 1.0):
        shares = shares_met(instance, best)
        if (shares[in_reach] < FULL).any():
            topped_up = np.where(in_reach, np.minimum(shares + step, 1.0), shares)
            best = improve(shares, topped_up, budget.part(0.2, min(budget.steps / 20, enough)), 0.05)
    shares = shares_met(instance, best)
    return improve(shares, shares, budget.part(1.0, min(budget.steps / 6, 20 * enough)), 1.0) if best else best


def _hoped_share(instance: Instance, problem: Problem) -> float:
    """The share that all sites would get if every load went by the safest way."""
    in_reach = problem.sites["reach"] >= problem.min_reach
    fleet = float(problem.kinds["capacity"] @ problem.kinds["trucks"])
    needed = (instance.demand / problem.sites["reach"])[in_reach].sum()
    return float(min(fleet, problem.supply, problem.depot_supply.sum()) / needed) if needed else 1.0
