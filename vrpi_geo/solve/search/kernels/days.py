"""Changing which truck drives a trip, and when in its day. The trips are stale afterwards, until they are repaired."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.journal import touch
from vrpi_geo.solve.search.kernels.state import NONE, RELOADED, RESHAPED, UNCHOSEN, State
from vrpi_geo.solve.search.kernels.stops import forget_legs


@inner
def first_trip(state: State, route: int) -> int:
    """The first trip of the truck that drives this route."""
    while state.routes[route].previous != NONE:
        route = state.routes[route].previous
    return route


@inner
def free_vehicles(data: SearchData, state: State, vehicle_type: int) -> int:
    """How many more trucks of a type can be used."""
    pool = data.types[vehicle_type].pool
    return data.pool_sizes[pool] - state.vehicles_used[pool]


@inner
def count_vehicle(data: SearchData, state: State, route: int) -> None:
    """Count a touched route as a truck if it is the first trip of one, and otherwise not."""
    summary = state.routes[route]
    if summary.pool != NONE:
        state.vehicles_used[summary.pool] -= 1
    summary.pool = NONE
    if summary.previous == NONE and (summary.size or summary.next != NONE):
        summary.pool = data.types[summary.vehicle_type].pool
        state.vehicles_used[summary.pool] += 1


@inner
def join(data: SearchData, state: State, earlier: int, later: int) -> None:
    """Let one trip follow another. With ``NONE`` for either, the other one begins or ends its day."""
    if earlier != NONE:
        touch(data, state, earlier)
        state.routes[earlier].next = later
        _relinked(data, state, earlier)
    if later != NONE:
        touch(data, state, later)
        state.routes[later].previous = earlier
        _relinked(data, state, later)


@inner
def _relinked(data: SearchData, state: State, route: int) -> None:
    summary = state.routes[route]
    summary.stale = RESHAPED if summary.stale == RESHAPED else RELOADED
    count_vehicle(data, state, route)


@inner
def place(data: SearchData, state: State, route: int, previous: int, following: int) -> None:
    """Put a trip between two others."""
    join(data, state, previous, route)
    join(data, state, route, following)


@inner
def detach(data: SearchData, state: State, route: int) -> None:
    """Take a trip out of its day."""
    summary = state.routes[route]
    join(data, state, summary.previous, summary.next)
    place(data, state, route, NONE, NONE)


@inner
def assign_type(data: SearchData, state: State, route: int, vehicle_type: int) -> None:
    """Give a vehicle type to the whole day that a route is part of."""
    route, new = first_trip(state, route), data.types[vehicle_type]
    while route != NONE:
        touch(data, state, route)
        summary, stops = state.routes[route], state.stops[route]
        if summary.vehicle_type != vehicle_type:
            if data.types[summary.vehicle_type].profile != new.profile:
                forget_legs(state, route, 1)
            summary.vehicle_type, summary.stale = vehicle_type, RESHAPED
        if stops[0].site != new.depot:
            stops[0].site = stops[summary.size + 1].site = new.depot
            stops[1].leg = stops[summary.size + 1].leg = UNCHOSEN
        count_vehicle(data, state, route)
        route = summary.next


@inner
def open_route(data: SearchData, state: State, vehicle_type: int, site: int) -> int:
    """An empty route that is in no day, or ``NONE``. One that served this site in the earlier plan is preferred."""
    free, counters = NONE, state.counters[0]
    for route in range(len(data.types), min(counters.routes + 1, state.slots)):
        if state.routes[route].size == 0:
            if not data.change_cost or data.familiar[site, route]:
                free = route
                break
            free = route if free == NONE else free
    if free != NONE:
        counters.routes = max(counters.routes, free + 1)
        touch(data, state, free)
        state.routes[free].vehicle_type = vehicle_type
        state.stops[free][0] = state.stops[free][1] = state.stops[vehicle_type][0]
    return free
