"""Choosing among candidate routes by the route models of the thesis."""

import math
from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Objective, Route
from vrpi_geo.model.solution import expected_deliveries
from vrpi_geo.solve.check import exceeds
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.loading.greedy import greedy_routes
from vrpi_geo.solve.loading.merit import is_worse, plan_merit
from vrpi_geo.solve.loading.stops import Stops
from vrpi_geo.solve.loads import settle
from vrpi_geo.solve.single_trips import first_fault

Plan = tuple[Route, ...]

_STOPS_PER_SECOND = 4000
"""Candidates' stops that are taken for each second on the clock, so that building leaves time for solving."""
_LEAST_SECONDS = 0.3
"""With less time than this, as many are still taken, for the greedy plan."""
_NODES = 500
"""The limit on branch and bound where the clock is endless."""


def select_routes(
    instance: Instance,
    objective: Objective,
    candidates: Sequence[Route],
    clock: Clock,
    start: Sequence[Route] | None = None,
    nodes: int = _NODES,
) -> Plan | None:
    """The best plan found that drives each candidate any number of times, settled and no worse than ``start``.

    Put the most promising candidates first: where time is short only those are used. An endless clock stops after
    ``nodes`` nodes of branch and bound. None means that no plan was found for ``cost``, not that there is none.
    """
    # PuLP is slow to import.
    from vrpi_geo.solve.formulation import RouteModel

    best: Plan | None = None

    def consider(routes: Sequence[Route] | None) -> None:
        nonlocal best
        plan = None if routes is None else settle(instance, objective, routes, clock)
        if plan is None or first_fault(instance, objective, plan):
            return
        if best is None or is_worse(*(plan_merit(instance, objective, each) for each in (best, plan))):
            best = plan

    def solve(goal: Objective, wanted: Floats, share: float) -> None:
        part = clock.part(share)
        stops = Stops(instance, wanted, _distinct(instance, best or (), candidates, part))
        for by_cost in (True, False) if goal == "cost" else (False,):
            if not best and len(stops):
                consider(greedy_routes(stops, goal, by_cost))
                # Settling may have changed the routes, and the model must hold those of its start.
                stops = Stops(instance, wanted, _distinct(instance, [*stops.routes, *(best or ())], (), part))
        if len(stops) and not part.expired:
            consider(RouteModel(stops, goal).solve(part, nodes if clock.endless else None, best))

    consider(start or ())
    if objective == "fair":
        solve("fair", instance.demand, 0.5)
        solve("cost", np.minimum(expected_deliveries(instance, best or ()), instance.demand), 0.95)
    else:
        solve(objective, instance.wanted(objective), 0.95)
    return best


def _distinct(instance: Instance, start: Sequence[Route], candidates: Sequence[Route], clock: Clock) -> list[Route]:
    """The start's routes, and as many of the candidates that keep to their duration as there is time for."""
    shapes = dict.fromkeys(Route(route.vehicle_type, route.stops, route.legs) for route in start)
    room = _STOPS_PER_SECOND * max(clock.remaining, _LEAST_SECONDS)
    for route in candidates:
        shape, limit = (
            Route(route.vehicle_type, route.stops, route.legs),
            instance.fleet[route.vehicle_type].max_duration,
        )
        if shape not in shapes and (math.isinf(limit) or not exceeds(shape.duration(instance), limit)):
            room -= len(shape.stops)
            if room < 0:
                break
            shapes[shape] = None
    return list(shapes)
