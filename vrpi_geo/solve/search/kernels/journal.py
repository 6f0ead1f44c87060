"""Noting what a step changes, keeping the plan's totals right, and undoing the step."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.state import AFTER, BEFORE, BEST, KEPT, NONE, NOW, State


@inner
def touch(data: SearchData, state: State, route: int) -> None:
    """Keep a copy of a route before this step first changes it."""
    if not state.routes[route].touched:
        _copy_route(data, state, route, route + KEPT * state.slots)
        state.routes[route].touched = True
        counters = state.counters[0]
        state.touched[counters.touched] = route
        counters.touched += 1


@inner
def wait(state: State, site: int) -> None:
    """List a site among those that this step tries to fill, and whose shortfall it works out again."""
    if not state.visits[site].waiting:
        state.visits[site].waiting = True
        counters = state.counters[0]
        state.waiting[counters.waiting] = site
        counters.waiting += 1


@inner
def amount_of(data: SearchData, state: State, route: int, position: int, good: int) -> float:
    """A stop's amount of one good."""
    return state.cargo[route, position, good] if len(data.goods) > 1 else state.stops[route][position].amount


@inner
def book(data: SearchData, state: State, route: int, sign: int) -> None:
    """Add a route's sums to the plan's totals with a sign of 1, or take them out with -1."""
    summary, score = state.routes[route], state.scores[NOW]
    score.cost += sign * summary.cost
    if summary.time_warp:
        score.time_warp += sign * summary.time_warp
        score.late_routes += sign
    if summary.pool != NONE:
        state.vehicles_used[summary.pool] += sign
    if data.stocked:
        for good in range(len(data.goods)):
            state.loaded[summary.depot, good] += sign * state.loads[route, good]
            state.loaded[data.depots, good] += sign * state.loads[route, good]


@inner
def register(data: SearchData, state: State, route: int, sign: int) -> None:
    """Add a route's stops to what sites receive with a sign of 1, or take them out with -1."""
    stops = state.stops[route]
    for position in range(1, state.routes[route].size + 1):
        stop = stops[position]
        for good in range(len(data.goods)):
            credit(data, state, stop.site, good, sign * amount_of(data, state, route, position, good), stop.reach)
        if sign > 0:
            add_visit(state, stop.site, route, position)
        else:
            drop_visit(state, stop.site, route)


@inner
def credit(data: SearchData, state: State, site: int, good: int, amount: float, reach: float) -> None:
    """Add an amount, which may be negative, to what a site receives."""
    received = state.received[site, good]
    received.amount += amount
    if data.counts_losses:
        received.lost += amount * (1 - reach)


@inner
def add_visit(state: State, site: int, route: int, position: int) -> None:
    """Note that a route stops at a site."""
    visits = state.visits[site]
    state.position[site, route] = position
    state.visiting[site, visits.count] = route
    visits.count += 1


@inner
def drop_visit(state: State, site: int, route: int) -> None:
    """Note that a route no longer stops at a site."""
    visits = state.visits[site]
    state.position[site, route] = 0
    visits.count -= 1
    for index in range(visits.count):
        if state.visiting[site, index] == route:
            state.visiting[site, index] = state.visiting[site, visits.count]


@inner
def end_step(data: SearchData, state: State, keep: bool) -> None:
    """Keep this step's changes, or put everything back as it was."""
    counters = state.counters[0]
    for index in range(counters.touched):
        route = state.touched[index]
        if keep:
            summary = state.routes[route]
            summary.touched, summary.ruined, summary.unsaved = False, False, True
        else:
            book(data, state, route, -1)
            register(data, state, route, -1)
            _copy_route(data, state, route + KEPT * state.slots, route)
            book(data, state, route, 1)
            register(data, state, route, 1)
    for index in range(counters.waiting):
        site = state.waiting[index]
        state.visits[site].waiting = False
        if keep:
            state.shortfalls[KEPT, site] = state.shortfalls[NOW, site]
    state.scores[KEPT if keep else NOW] = state.scores[NOW if keep else KEPT]
    counters.touched = counters.waiting = 0


@inner
def save_as_best(data: SearchData, state: State) -> None:
    """Make the present plan the best one so far."""
    state.scores[BEST] = state.scores[NOW]
    for route in range(state.counters[0].routes):
        if state.routes[route].unsaved:
            state.routes[route].unsaved = False
            _copy_route(data, state, route, route + BEST * state.slots)


@inner
def _copy_route(data: SearchData, state: State, source: int, target: int) -> None:
    state.routes[target] = state.routes[source]
    positions, goods = state.routes[source].size + 2, len(data.goods)
    originals, copies = state.stops[source], state.stops[target]
    for position in range(positions):
        copies[position] = originals[position]
    for good in range(goods):
        state.loads[target, good] = state.loads[source, good]
    for position in range(positions if goods > 1 else 0):
        for good in range(goods):
            state.cargo[target, position, good] = state.cargo[source, position, good]
    for position in range(positions if data.timed else 0):
        state.timings[target, position, BEFORE] = state.timings[source, position, BEFORE]
        state.timings[target, position, AFTER] = state.timings[source, position, AFTER]
