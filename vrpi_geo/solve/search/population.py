"""A population of plans, improved by crossing two of them and annealing the offspring.

One long annealing run settles early on a layout of routes, and then only polishes it. Several short ones settle on
different layouts, each good in some part of the map, and crossover brings those parts together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from vrpi_geo.model import Instance
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.annealing import Annealer, Found, Start
from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.crossover import cross, distance
from vrpi_geo.solve.search.flat_plan import FlatPlan
from vrpi_geo.solve.search.goals import exploring
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.pool import RoutePool


def initial_steps(data: SearchData) -> int:
    """The steps of the shortest run that is worth making from a greedy start."""
    sites = len(data.sites)
    return 1000 + int(parameters.INITIAL_STEPS * sites * max(1.0, sites / parameters.USUAL_SITES))


class Population:
    """Each call of ``evolve`` goes on with the plans that the last one left."""

    def __init__(self, instance: Instance, data: SearchData, annealer: Annealer) -> None:
        self.data, self.annealer = data, annealer
        self.pool = None if data.optional else RoutePool(instance, data)
        self._no_plan = FlatPlan.of(instance, ())
        self._members: list[Found] = []
        self._random = np.random.default_rng(annealer.seed)
        self._steps = 0.0

    def evolve(self, budget: Budget) -> Iterator[Found]:
        """Yield the best member after each round. Time to spare goes to a new population with longer runs."""
        self._steps, effort = 0.0, 1
        while True:
            yield from self._initialise(budget, effort)
            yield from self._recombine(budget, effort)
            if budget.used(self._steps) >= 1:
                return
            self._members, effort = [], 2 * effort

    def adopt(self, plan: FlatPlan) -> None:
        """Make a plan from elsewhere a member."""
        self._members += self.annealer.anneal_each(Budget(Clock(), steps=0), [Start(self.data, plan)], 0.0)

    def mix(self, clock: Clock) -> Found:
        """Make the best mix of the pool's routes a member if it beats all others, and return the best member."""
        best = self._ranked()[0]
        if self.pool and not best.missing and not clock.expired:
            self.adopt(self.pool.best_mix(best.plan, clock))
            if self._members[-1].rank >= (0.0, best.score * (1 - 1e-6)):
                self._members.pop()
        return self._ranked()[0]

    def _initialise(self, budget: Budget, effort: int) -> Iterator[Found]:
        until = parameters.INITIAL_SHARE + (1 - parameters.INITIAL_SHARE) * budget.used(self._steps)
        while True:
            starts = [Start(self.data, self._no_plan)] * self.annealer.workers
            share = parameters.INITIAL_SHARE if self._members else 1.0
            self._members += self._anneal(budget, starts, effort * initial_steps(self.data), 1.0, share)
            yield self._ranked()[0]
            used, size = budget.used(self._steps), len(self._members)
            if used >= 1 or size >= parameters.LARGEST_POPULATION or (used >= until and size > 1):
                return

    def _recombine(self, budget: Budget, effort: int) -> Iterator[Found]:
        size, began = len(self._members), budget.used(self._steps)
        offspring, enough = 0, parameters.OFFSPRING_PER_MEMBER * size
        partitioning_times = list(parameters.PARTITIONING_TIMES)
        while (used := budget.used(self._steps)) < 1 and offspring < enough:
            # The population shrinks to two, so that the last offspring all descend from the best plans.
            left = 1 - max((used - began) / (1 - began), offspring / enough)
            if partitioning_times and 1 - left > partitioning_times[0]:
                del partitioning_times[0]
                self.mix(budget.clock_for_models(min(0.5, parameters.PARTITIONING_SHARE / (1 - used))))
            members = self._members = self._ranked()[: max(2, round(size * left**parameters.SHRINKING))]
            couples = [self._random.choice(len(members), 2, replace=False) for _ in range(2 * self.annealer.workers)]
            starts = [cross(self.data, members[one].plan, members[other].plan, self._random) for one, other in couples]
            steps = 100 + parameters.OFFSPRING_STEPS * sum(len(start.data.centres) for start in starts) // len(starts)
            children = self._anneal(budget, starts, effort * steps, parameters.OFFSPRING_HEAT, 1.0)
            for couple, child in zip(couples, children, strict=True):
                # A child competes with the parent that it resembles more, which keeps the population varied.
                if child.rank < max(members[parent].rank for parent in couple):
                    rival = min(couple, key=lambda parent: distance(child.plan, members[parent].plan))
                    members[rival] = min(members[rival], child, key=lambda found: found.rank)
            offspring += len(couples)
            yield self._ranked()[0]

    def _anneal(self, budget: Budget, starts: Sequence[Start], steps: float, heat: float, share: float) -> list[Found]:
        """Anneal each start for so many steps, but within this share of the budget."""
        turns = len(starts) / self.annealer.workers
        left = budget.steps - self._steps
        steps = min(steps, share * budget.steps)
        self._steps = budget.steps if left <= steps * turns else self._steps + steps * turns
        if self._random.random() < min(
            parameters.MOST_EXPLORING, (parameters.EXPLORING_SITES / len(self.data.sites)) ** 3
        ):
            starts = [replace(start, data=exploring(start.data)) for start in starts]
        runs = self.annealer.anneal_each(replace(budget.part(share), steps=min(steps, left / turns)), starts, heat)
        if self.pool:
            self.pool.add([plan for found in runs for plan in (*found.passed, found.plan)])
        return [replace(found, passed=()) for found in runs]

    def _ranked(self) -> list[Found]:
        return sorted(self._members, key=lambda member: member.rank)
