"""Changing routes, keeping their sums right, and taking a step back."""

import numpy as np

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.layout import KEPT, NOW, ROUNDING, UNCHOSEN, Problem, Records, State

TIE = 1e-7
"""A token price on stops and load, which decides between plans of equal cost."""


@inner
def copy_route(stops: Records, routes: Records, route: int, source: int, target: int) -> None:
    routes[target, route] = routes[source, route]
    for position in range(routes[source, route].size + 2):
        stops[target, route, position] = stops[source, route, position]


@inner
def touch(state: State, route: int) -> None:
    """Keep a copy of a route before this step first changes it."""
    if not state.routes[NOW, route].touched:
        copy_route(state.stops, state.routes, route, NOW, KEPT)
        state.routes[NOW, route].touched = 1
        state.touched[state.tally[0].touched] = route
        state.tally[0].touched += 1


@inner
def wait(state: State, site: int) -> None:
    """Put a site on the list of those that this step tries to fill."""
    if not state.served[site].waiting:
        state.served[site].waiting = 1
        state.waiting[state.tally[0].waiting] = site
        state.tally[0].waiting += 1


@inner
def book(problem: Problem, state: State, route: int, adding: bool) -> None:
    """Add a route to the fleet's totals, or take it out of them."""
    summary, sign = state.routes[NOW, route], 1 if adding else -1
    if summary.size:
        state.tally[0].cost += sign * summary.cost
        state.tally[0].loaded += sign * summary.load
        state.trucks_used[summary.kind] += sign
        state.depot_loaded[problem.kinds[summary.kind].depot] += sign * summary.load


@inner
def register(state: State, route: int, adding: bool) -> None:
    """Add a route's stops to what sites receive, or take them out of it."""
    sign = 1 if adding else -1
    for position in range(1, state.routes[NOW, route].size + 1):
        stop = state.stops[NOW, route, position]
        state.served[stop.site].got += sign * stop.amount
        state.served[stop.site].visits += sign
        state.served[stop.site].route = route
        state.position[stop.site, route] = position if adding else 0


@inner
def load_for(amount: float, reach: float, whole_units: bool) -> float:
    return np.ceil(amount / reach * (1 - ROUNDING)) if whole_units else amount / reach


@inner
def refresh(problem: Problem, state: State, route: int) -> None:
    """Work out a route's reaches, loads and sums from its stops, and book it. It must be out of the totals."""
    summary, stops = state.routes[NOW, route], state.stops[NOW, route]
    cost, duration, reach = problem.kinds[summary.kind].fixed_cost, 0.0, 1.0
    for position in range(1, summary.size + 2):
        stop = stops[position]
        leg = problem.legs[stop.leg]
        reach *= leg.survival
        cost += leg.cost
        duration += leg.duration + problem.sites[stop.site].service
        stop.reach, stop.cost = reach, leg.cost
    load = stops[summary.size + 1].ahead = 0.0
    for position in range(summary.size, 0, -1):
        stop = stops[position]
        load += load_for(stop.amount, stop.reach, problem.whole_units)
        stop.ahead = load
        state.position[stop.site, route] = position
        if problem.change_cost and not problem.familiar[stop.site, route]:
            cost += problem.change_cost
    cost += TIE * problem.stop_cost * (summary.size + load / problem.capacity)
    summary.cost, summary.duration, summary.load = cost, duration, load
    book(problem, state, route, True)


@inner
def room(problem: Problem, state: State, route: int) -> float:
    """How much more can be loaded on a route, by its truck and by the stock; negative where it has too much."""
    summary = state.routes[NOW, route]
    kind = problem.kinds[summary.kind]
    stock = min(
        problem.supply - state.tally[0].loaded, problem.depot_supply[kind.depot] - state.depot_loaded[kind.depot]
    )
    return min(kind.capacity - summary.load, stock)


@inner
def deliver(state: State, route: int, position: int, more: float) -> None:
    """Change a stop's amount. The route's sums are stale until it is refreshed."""
    touch(state, route)
    stop = state.stops[NOW, route, position]
    stop.amount += more
    state.served[stop.site].got += more


@inner
def withdraw(state: State, route: int, position: int) -> None:
    """Empty a stop, which leaves the route when that is mended, and let its site wait."""
    stop = state.stops[NOW, route, position]
    deliver(state, route, position, -stop.amount)
    wait(state, stop.site)


@inner
def assign_truck(problem: Problem, state: State, route: int, kind: int) -> None:
    """Give a route another kind of truck. From another depot, its first and last legs are to be chosen anew."""
    touch(state, route)
    summary, stops = state.routes[NOW, route], state.stops[NOW, route]
    book(problem, state, route, False)
    summary.cost += problem.kinds[kind].fixed_cost - problem.kinds[summary.kind].fixed_cost
    summary.kind = kind
    book(problem, state, route, True)
    depot = problem.kinds[kind].depot
    if stops[0].site != depot:
        stops[0].site = stops[summary.size + 1].site = depot
        stops[1].leg = stops[summary.size + 1].leg = UNCHOSEN


@inner
def end_step(problem: Problem, state: State, keep: bool) -> None:
    """Keep this step's changes, or put the touched routes back as they were."""
    for index in range(state.tally[0].touched):
        route = state.touched[index]
        if not keep:
            book(problem, state, route, keep)
            register(state, route, keep)
            copy_route(state.stops, state.routes, route, KEPT, NOW)
            book(problem, state, route, not keep)
            register(state, route, not keep)
        state.routes[NOW, route].touched = 0
    for index in range(state.tally[0].waiting):
        state.served[state.waiting[index]].waiting = 0
    state.tally[0].touched = state.tally[0].waiting = 0
