"""A population of plans, improved by crossing two of them and cooling the child.

One long cooling settles early on a layout of routes, and then only polishes it. Several short ones settle on different
layouts, each good in some part of the map, and crossing brings those parts together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from vrpi_geo.model import Route
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.layout import Problem
from vrpi_geo.solve.search.problem import emboldened
from vrpi_geo.solve.search.team import Found, Team
from vrpi_geo.solve.search.worker import within_fleet

FOUNDER_STEPS, CHILD_STEPS = 100, 10
"""The length of a cooling, for each site."""
FOUNDING_SHARE = 0.3
"""Founders are made until this share of the budget is gone."""
MOST_FOUNDERS = 40
CHILDREN_PER_FOUNDER = 60
"""After so many, a population has nothing new to give."""
CHILD_HEAT = 0.3
BOLD_SITES = 60
"""Up to about this size there is time for most coolings to be bold. Above it, their share falls quickly."""


def founder_steps(problem: Problem) -> int:
    """The steps of the shortest cooling that is worth making from a greedy start."""
    return 1000 + FOUNDER_STEPS * len(problem.sites)


class Breeding:
    """Each run goes on with the plans that the last one left."""

    def __init__(self, problem: Problem, team: Team) -> None:
        self.problem, self.team = problem, team
        self._members: list[Found] = []
        self._random = np.random.default_rng(team.seed)
        self._steps = 0.0

    def run(self, budget: Budget) -> Iterator[Found]:
        """Yield the best member after each round. Time to spare goes to a new population with longer coolings."""
        self._steps, effort = 0.0, 1
        while True:
            yield from self._found(budget, effort)
            yield from self._breed(budget, effort)
            if budget.used(self._steps) >= 1:
                return
            self._members, effort = [], 2 * effort

    def adopt(self, routes: Sequence[Route]) -> None:
        """Make a plan from elsewhere a member."""
        self._members += self.team.cool_each(self.problem, Budget(Clock(), steps=0), [routes])

    def _found(self, budget: Budget, effort: int) -> Iterator[Found]:
        until = FOUNDING_SHARE + (1 - FOUNDING_SHARE) * budget.used(self._steps)
        while True:
            starts = [()] * self.team.workers
            self._members += self._cool(budget, starts, effort * founder_steps(self.problem), 1.0)
            yield self._ranked()[0]
            used = budget.used(self._steps)
            if used >= 1 or len(self._members) >= MOST_FOUNDERS or (used >= until and len(self._members) > 1):
                return

    def _breed(self, budget: Budget, effort: int) -> Iterator[Found]:
        founders, children, began = len(self._members), 0, budget.used(self._steps)
        while (used := budget.used(self._steps)) < 1 and children < CHILDREN_PER_FOUNDER * founders:
            # The population shrinks to two, so that the last children all descend from the best plans.
            progress = max((used - began) / (1 - began), children / (CHILDREN_PER_FOUNDER * founders))
            members = self._members = self._ranked()[: max(2, round(founders * (1 - progress) ** 0.7))]
            couples = [self._random.choice(len(members), 2, replace=False) for _ in range(2 * self.team.workers)]
            starts = [self._cross(members[first].routes, members[second].routes) for first, second in couples]
            steps = effort * (100 + CHILD_STEPS * len(self.problem.sites))
            for couple, child in zip(couples, self._cool(budget, starts, steps, CHILD_HEAT), strict=True):
                # A child competes with the parent that it resembles more, which keeps the population varied.
                links = _links(child.routes)
                rival = min(couple, key=lambda parent: len(links ^ _links(members[parent].routes)))
                if child.rank < members[rival].rank:
                    members[rival] = child
            children += len(couples)
            yield self._ranked()[0]

    def _cool(self, budget: Budget, starts: Sequence[Sequence[Route]], steps: float, heat: float) -> list[Found]:
        turns = len(starts) / self.team.workers
        left = budget.steps - self._steps
        self._steps = budget.steps if left <= steps * turns else self._steps + steps * turns
        bold = self._random.random() < min(0.8, (BOLD_SITES / len(self.problem.sites)) ** 3)
        part = replace(budget.part(1.0), steps=min(steps, left / turns))
        return self.team.cool_each(emboldened(self.problem) if bold else self.problem, part, starts, heat)

    def _ranked(self) -> list[Found]:
        return sorted(self._members, key=lambda member: member.rank)

    def _cross(self, first: Sequence[Route], second: Sequence[Route]) -> list[Route]:
        """The first plan's routes round a random site, in place of as many of the second's that overlap them most.

        Sites that then get too much or too little are put right when the cooling begins.
        """
        problem, random = self.problem, self._random
        centre = random.integers(problem.depots, len(problem.sites))
        remoteness = {site: place for place, site in enumerate(problem.neighbours[centre].tolist())}
        count = int(random.integers(min(2, len(first) // 2), max(2, len(first) // 2) + 1))
        taken = sorted(first, key=lambda route: _mean(remoteness, route))[:count]
        taken_load, all_load = _loads(taken), _loads(first)
        covered = {site: load / all_load[site] for site, load in taken_load.items() if load}
        kept = sorted(second, key=lambda route: _mean(covered, route))[: max(0, len(second) - count)]
        return within_fleet(problem, taken + kept if random.random() < 0.5 else kept + taken)


def _mean(of_site: dict[int, float] | dict[int, int], route: Route) -> float:
    return sum(of_site.get(site, 0) for site in route.stops) / len(route.stops)


def _loads(routes: Sequence[Route]) -> dict[int, float]:
    total: dict[int, float] = {}
    for route in routes:
        for site, load in zip(route.stops, route.loads, strict=True):
            total[site] = total.get(site, 0.0) + load
    return total


def _links(routes: Sequence[Route]) -> set[tuple[int, int]]:
    """The pairs of sites that follow each other in either order, with -1 for a depot."""
    pairs = (pair for route in routes for pair in zip((-1, *route.stops), (*route.stops, -1), strict=True))
    return {(one, other) if one < other else (other, one) for one, other in pairs}
