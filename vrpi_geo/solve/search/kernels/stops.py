"""Changing the stops of a route. The route is stale afterwards, until it is repaired."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.chance import below
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.journal import add_visit, amount_of, credit, touch, wait
from vrpi_geo.solve.search.kernels.state import KEPT, NONE, RELOADED, RESHAPED, UNCHOSEN, State


@inner
def deliver(data: SearchData, state: State, route: int, position: int, good: int, more: float) -> None:
    """Change a stop's amount of one good, and list its site as waiting, so that recreate looks at it.

    A stop that ends up with nothing leaves the route when that is repaired.
    """
    touch(data, state, route)
    summary, stop = state.routes[route], state.stops[route][position]
    if len(data.goods) > 1:
        state.cargo[route, position, good] += more
        stop.amount = 0.0
        for each in range(len(data.goods)):
            stop.amount += state.cargo[route, position, each]
    else:
        stop.amount += more
    credit(data, state, stop.site, good, more, stop.reach)
    wait(state, stop.site)
    summary.stale = RESHAPED if more < 0 or summary.stale == RESHAPED else RELOADED


@inner
def withdraw(data: SearchData, state: State, route: int, position: int) -> None:
    """Take everything from a stop."""
    for good in range(len(data.goods)):
        deliver(data, state, route, position, good, -amount_of(data, state, route, position, good))
    state.routes[route].stale = RESHAPED


@inner
def copy_stop(data: SearchData, state: State, route: int, position: int, to_route: int, to_position: int) -> None:
    """Copy a stop with its cargo. What sites receive is not changed."""
    state.stops[to_route][to_position] = state.stops[route][position]
    if len(data.goods) > 1:
        for good in range(len(data.goods)):
            state.cargo[to_route, to_position, good] = state.cargo[route, position, good]


@inner
def add_stop(data: SearchData, state: State, route: int, position: int, site: int) -> None:
    """Put an empty stop into a route. Its legs are still to be set."""
    touch(data, state, route)
    summary = state.routes[route]
    for later in range(summary.size + 1, position - 1, -1):
        copy_stop(data, state, route, later, route, later + 1)
    summary.size += 1
    stop = state.stops[route][position]
    stop.site, stop.amount = site, 0.0
    for good in range(len(data.goods) if len(data.goods) > 1 else 0):
        state.cargo[route, position, good] = 0.0
    add_visit(state, site, route, position)


@inner
def forget_legs(state: State, route: int, start: int) -> None:
    """Have the legs of a touched route chosen anew, from the one into this position on."""
    stops = state.stops[route]
    for position in range(start, state.routes[route].size + 2):
        stops[position].leg = UNCHOSEN
    state.routes[route].stale = RESHAPED


@inner
def first_gap(state: State, route: int) -> int:
    """The position of a route's first emptied stop, or that of the depot at its end."""
    position, stops = 1, state.stops[route]
    while stops[position].amount > 0:
        position += 1
    return position


@inner
def other_route(state: State, site: int, but: int) -> int:
    """A random route besides ``but`` that delivers to the site, or ``NONE``."""
    count = state.visits[site].count
    index = below(state, count) if count > 1 else 0
    for _ in range(count):
        route = state.visiting[site, index]
        if route != but and state.stops[route][state.position[site, route]].amount > 0:
            return route
        index = index + 1 if index + 1 < count else 0
    return NONE


@inner
def scratch_route(state: State) -> int:
    """A route that can hold a stop for a moment. It is the ``KEPT`` copy of the first route, which never changes."""
    return KEPT * state.slots
