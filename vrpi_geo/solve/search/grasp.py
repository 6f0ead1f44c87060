"""The whole search for one objective, ending with the route model over the routes that it found."""

from collections.abc import Sequence

import numpy as np

from vrpi_geo.model import Instance, Objective, Route
from vrpi_geo.model.solution import is_proven, objective_value
from vrpi_geo.solve import thesis
from vrpi_geo.solve.loads import settle
from vrpi_geo.solve.ranking import better
from vrpi_geo.solve.route_model import select_routes
from vrpi_geo.solve.search.breeding import Breeding, founder_steps
from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.fair import level_up
from vrpi_geo.solve.search.layout import Problem
from vrpi_geo.solve.search.problem import Goal, lay_out, unit_cost, with_goal
from vrpi_geo.solve.search.team import Found, Team

SHORT_ROUTE, SHORT_ROUTES_SHARE = 3, 0.6
"""Below this mean number of stops, the thesis's candidate routes get up to this share of the time."""
RECOMBINING_SHARE = 0.05
POOL = 400
"""The most routes that go into one recombination."""


class Search:
    """The search for one instance and objective. Each run adds to what the earlier ones found."""

    def __init__(self, instance: Instance, objective: Objective, seed: int, workers: int) -> None:
        self.instance, self.objective = instance, objective
        self.best: tuple[Route, ...] | None = None if objective == "cost" else ()
        self.team = Team(seed, workers)
        self.problem = _with_objective(lay_out(instance), instance, objective)
        self._breeding = Breeding(self.problem, self.team)

    def begin(self, budget: Budget) -> None:
        """Find a first plan quickly. Even with no budget, one greedy plan is built."""
        self._search(budget.part(0.1, at_most=founder_steps(self.problem)), budget, None)

    def run(self, budget: Budget, bound: float | None = None) -> None:
        """Search until the budget is spent, or until a plan reaches the bound."""
        if self._suits_route_model():
            self._select_from_short_routes(budget.part(SHORT_ROUTES_SHARE))
        self._search(budget.part(1 - RECOMBINING_SHARE), budget, bound)
        if not self.reaches(self.best, bound):
            self._recombine(budget)

    def reaches(self, routes: Sequence[Route] | None, bound: float | None) -> bool:
        """Whether the bound proves a plan optimal. Under ``fair`` it covers only the lowest share, and never does."""
        if routes is None or bound is None or self.objective == "fair":
            return False
        return is_proven(objective_value(self.instance, self.objective, routes), bound)

    def consider(self, routes: Sequence[Route], budget: Budget) -> None:
        """Give a plan its best loads, and keep it if it is the best so far."""
        settled = settle(self.instance, self.objective, routes, budget.clock_for_models(1.0))
        self.best = better(self.instance, self.objective, self.best, settled)

    def _search(self, part: Budget, whole: Budget, bound: float | None) -> None:
        if self.objective == "fair":
            self.best = level_up(self.instance, self.problem, self.team, part, self.best or ())
            return
        leader: Found | None = None
        for found in self._breeding.run(part):
            if leader is None or found.rank < leader.rank:
                leader = found
                if not found.missing and self.reaches(found.routes, bound):
                    break
        if leader is not None and not leader.missing:
            self.consider(leader.routes, whole)

    def _suits_route_model(self) -> bool:
        """Under shortage, with few stops to a truck, choosing routes is nearly a linear program and beats searching."""
        routes = self.best or ()
        short = sum(len(route.stops) for route in routes) < SHORT_ROUTE * len(routes)
        return short and self.objective == "fulfillment" and not thesis.unsupported(self.instance, self.objective)

    def _select_from_short_routes(self, budget: Budget) -> None:
        clock = budget.clock_for_models(1.0)
        candidates = thesis.candidate_routes(self.instance, self.objective, clock)
        if chosen := select_routes(self.instance, self.objective, candidates, clock, self.best):
            self.best = better(self.instance, self.objective, self.best, chosen)
            self._breeding.adopt(chosen)

    def _recombine(self, budget: Budget) -> None:
        if budget.clock.expired or len(self.best or ()) > POOL / 4:
            return
        pool = self.team.latest_routes()[:POOL]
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
