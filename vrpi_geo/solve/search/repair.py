"""Mending an earlier plan, and changing it only where that gains something."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from vrpi_geo.model import Instance, Objective, Route
from vrpi_geo.model.solution import objective_value
from vrpi_geo.solve.ranking import better
from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.fair import level_up
from vrpi_geo.solve.search.grasp import Search
from vrpi_geo.solve.search.worker import Worker, route_slots, within_fleet
from vrpi_geo.solve.single_trips import first_fault

CHANGE_COST = 0.03
"""The price of giving a truck a stop that it did not have, as a share of the mean cost of a stop."""
WORTHWHILE = 0.005
"""Beyond mending, trucks change their stops only if the value gains this share."""


def repair(search: Search, earlier: Sequence[Route], budget: Budget) -> None:
    """Search from an earlier plan, of whose routes only the trucks, stops and loads are read."""
    instance, objective = search.instance, search.objective
    heaviest_first = sorted((route for route in earlier if route.stops), key=lambda route: -sum(route.loads))
    start = within_fleet(search.problem, [_by_safest_legs(instance, route) for route in heaviest_first])
    kinds = len(instance.fleet)
    familiar = np.zeros((len(instance.ids), max(route_slots(search.problem), kinds + len(start))), bool)
    for slot, route in enumerate(start, kinds):
        familiar[list(route.stops), slot] = True
    sites = search.problem.sites[search.problem.sites["may"] > 0]
    stop_cost = search.problem.stop_cost + float(sites["trip"].mean()) * min(1.0, len(start) / len(sites))
    completed = Worker(search.problem, [0], start).routes()

    def cool(change_cost: float, part: Budget, heat: float) -> None:
        problem = search.problem._replace(familiar=familiar, change_cost=change_cost)
        if (plan := search.team.improve(problem, part, start, heat)) is not None:
            search.consider(plan, budget)

    if objective == "fair":
        search.consider(completed, budget)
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
    if search.best:
        legs = {route.stops: route.legs for route in (*completed, *search.best)}
        as_it_was = [replace(route, legs=legs[route.stops]) for route in start if route.stops in legs]
        search.best = _put_back(instance, objective, search.best, as_it_was)


def _by_safest_legs(instance: Instance, route: Route) -> Route:
    """On these, the earlier loads deliver the most that they can. With no such way in time, the search picks legs."""
    depot, legs = instance.fleet[route.vehicle_type].depot, instance.legs
    choices = [legs.between(*pair) for pair in pairwise((depot, *route.stops, depot))]
    if all(choices):
        safest = replace(route, legs=tuple(max(each, key=legs.survival.__getitem__) for each in choices))
        if safest.duration(instance) <= instance.fleet[route.vehicle_type].max_duration:
            return safest
    return replace(route, legs=())


def _put_back(
    instance: Instance, objective: Objective, plan: tuple[Route, ...], earlier: Sequence[Route]
) -> tuple[Route, ...]:
    """Give each group of trucks that share sites its earlier order of stops and its loads, where those are as good."""
    had = defaultdict(list)
    for route in earlier:
        had[route.vehicle_type, frozenset(route.stops)].append(route)
    linked, restored = DisjointSet(instance.sites), []
    for route in plan:
        same = had[route.vehicle_type, frozenset(route.stops)]
        restored.append(same.pop() if same else route)
        for stop in route.stops:
            linked.merge(route.stops[0], stop)
    for group in sorted({linked[new.stops[0]] for old, new in zip(restored, plan, strict=True) if old != new}):
        tried = tuple(old if linked[new.stops[0]] == group else new for old, new in zip(restored, plan, strict=True))
        if not first_fault(instance, objective, tried) and better(instance, objective, tried, plan) is tried:
            plan = tried
    return plan
