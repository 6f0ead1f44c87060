"""Repeated coolings from greedy starts, with the best of their routes recombined."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vrpi_geo.model import Instance, Objective, Route
from vrpi_geo.solve.loads import settle
from vrpi_geo.solve.ranking import better
from vrpi_geo.solve.route_model import select_routes
from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.fair import level_up
from vrpi_geo.solve.search.layout import Problem
from vrpi_geo.solve.search.problem import KNOBS, Goal, lay_out, unit_cost, with_goal
from vrpi_geo.solve.search.team import Team

POOL = 400
"""The most routes that go into one recombination."""


class Search:
    """The search for one instance and objective. Each run adds to what the earlier ones found."""

    def __init__(self, instance: Instance, objective: Objective, seed: int, workers: int) -> None:
        self.instance, self.objective = instance, objective
        self.best: tuple[Route, ...] | None = None if objective == "cost" else ()
        self.team = Team(seed, workers)
        self.problem = _with_objective(lay_out(instance), instance, objective)
        self._pool: dict[Route, None] = {}

    def run(self, budget: Budget, recombine: bool = True) -> None:
        """Search until the budget is spent. Even with none, one greedy plan is built."""
        if self.objective == "fair":
            self.best = level_up(self.instance, self.problem, self.team, budget, self.best or ())
            return
        searching = budget.part(1 - KNOBS[17] if recombine else 1.0)
        enough = 2000 + KNOBS[18] * len(self.instance.sites) ** 3
        while True:
            # A cooling is cut to what suits the size, so that a small instance gets many fresh starts.
            steps = searching.steps if searching.steps < 2 * enough else enough
            cooling = self.team.cool(self.problem, replace(searching.part(1.0), steps=steps))
            self._remember([*cooling.seen, *(route for plan in cooling.plans for route in plan)])
            for plan in cooling.plans[:1]:
                self.consider(plan, budget)
            searching = replace(searching, steps=searching.steps - steps)
            if searching.clock.expired or searching.steps < 1:
                break
        if recombine:
            self._recombine(budget)

    def consider(self, routes: Sequence[Route], budget: Budget) -> None:
        """Give a plan its best loads, and keep it if it is the best so far."""
        settled = settle(self.instance, self.objective, routes, budget.clock_for_models(1.0))
        self.best = better(self.instance, self.objective, self.best, settled)

    def _remember(self, routes: Sequence[Route]) -> None:
        for route in routes:
            unloaded = replace(route, loads=())
            self._pool.pop(unloaded, None)
            self._pool[unloaded] = None

    def _recombine(self, budget: Budget) -> None:
        if budget.clock.expired or len(self.best or ()) > POOL / 4:
            return
        pool = list(reversed(self._pool))[:POOL]
        chosen = select_routes(self.instance, self.objective, pool, budget.clock_for_models(0.9), self.best)
        self.best = better(self.instance, self.objective, self.best, chosen)


def _with_objective(problem: Problem, instance: Instance, objective: Objective) -> Problem:
    wanted = instance.wanted(objective)
    nothing = np.zeros_like(wanted)
    if objective != "fulfillment":
        return with_goal(problem, Goal(must=wanted, may=wanted, worth=nothing, visit_all=True))
    # With no weight on cost, the search still prefers the cheaper of two plans that deliver the same.
    least_epsilon = 1e-7 * instance.priority.max() / unit_cost(problem, wanted)
    worth = instance.priority / (instance.epsilon or least_epsilon or 1.0)
    return with_goal(problem, Goal(must=nothing, may=wanted, worth=worth, visit_all=False))
