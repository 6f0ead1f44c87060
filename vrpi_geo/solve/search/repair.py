"""Mending an earlier plan, and changing it only where that gains something."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vrpi_geo.model import Route
from vrpi_geo.model.solution import objective_value
from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.fair import level_up
from vrpi_geo.solve.search.grasp import Search
from vrpi_geo.solve.search.worker import Worker, route_slots, within_fleet

CHANGE_COST = 0.03
"""The price of giving a truck a stop that it did not have, as a share of the mean cost of a stop."""
WORTHWHILE = 0.005
"""Beyond mending, trucks change their stops only if the value gains this share."""


def repair(search: Search, earlier: Sequence[Route], budget: Budget) -> None:
    """Search from an earlier plan, of whose routes only the trucks, stops and loads are read."""
    instance, objective = search.instance, search.objective
    heaviest_first = sorted((route for route in earlier if route.stops), key=lambda route: -sum(route.loads))
    start = within_fleet(search.problem, [replace(route, legs=()) for route in heaviest_first])
    kinds = len(instance.fleet)
    familiar = np.zeros((len(instance.ids), max(route_slots(search.problem), kinds + len(start))), bool)
    for slot, route in enumerate(start, kinds):
        familiar[list(route.stops), slot] = True
    sites = search.problem.sites[search.problem.sites["may"] > 0]
    stop_cost = search.problem.stop_cost + float(sites["trip"].mean()) * min(1.0, len(start) / len(sites))

    def cool(change_cost: float, part: Budget, heat: float) -> None:
        problem = search.problem._replace(familiar=familiar, change_cost=change_cost)
        if (plan := search.team.improve(problem, part, start, heat)) is not None:
            search.consider(plan, budget)

    if objective == "fair":
        search.consider(Worker(search.problem, [0], start).routes(), budget)
        mended = search.best
        search.best = level_up(instance, search.problem, search.team, budget, mended or ())
    else:
        cool(10 * stop_cost, budget.part(0.1, 200 * len(sites)), 0.02)
        mended = search.best
        cool(CHANGE_COST * stop_cost, budget.part(0.9, 2000 + 2 * len(sites) ** 3), 0.3)
    if mended and search.best:
        before, after = (objective_value(instance, objective, plan) for plan in (mended, search.best))
        if abs(after - before) < WORTHWHILE * abs(before):
            search.best = mended
