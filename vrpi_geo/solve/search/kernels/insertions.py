"""The insertion candidates for one request: the best that each nearby route, new trip and new truck can do."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.kernels.chance import happens
from vrpi_geo.solve.search.kernels.data import ROUNDING, SearchData
from vrpi_geo.solve.search.kernels.days import free_vehicles
from vrpi_geo.solve.search.kernels.packing import pack, spare_load
from vrpi_geo.solve.search.kernels.positions import bound_positions, find_position
from vrpi_geo.solve.search.kernels.repair import fullness
from vrpi_geo.solve.search.kernels.requests import Request
from vrpi_geo.solve.search.kernels.state import NONE, UNCHOSEN, Insertion, State
from vrpi_geo.solve.search.kernels.update import credit_at


@inner
def gather(data: SearchData, state: State, request: Request, only_near: bool) -> int:
    """Collect the insertion candidates in ``state.insertions``, and return their number.

    The *ceiling* is the price of the best way so far to settle the whole request. A candidate whose fixed price is
    above it is of no use, which ends the trial of most routes after two additions for each position.
    """
    site, types = request.site, len(data.types)
    least_rate = state.prices[0].load / data.sites[site].reach
    ceiling = (request.worth - least_rate) * request.amount + request.absence_cost
    may_add_stop = data.split or not state.visits[site].count
    routes = _list_routes(data, state, site, only_near)
    count, gaps = 0, 2 * state.counters[0].routes if data.multi_trip else 0
    # One loop runs over the routes, then a new truck of each type, then a new trip before and after each trip.
    # Its first half aims the insertion, and its second half prices it, so that pricing is compiled only once.
    for turn in range(routes + types + gaps):
        insertion, copies = state.insertions[count], 1
        insertion.previous = insertion.next = NONE
        if turn < routes:
            insertion.route = state.routes_to_try[turn]
        elif data.sites[site].round_trip >= ceiling or not may_add_stop:
            break  # All that is left are new trips, and none can cost less than the site's own round trip.
        elif turn < routes + types:
            insertion.route = turn - routes
            copies = min(free_vehicles(data, state, insertion.route), parameters.NEW_VEHICLES)
            if copies <= 0 or (types > 1 and happens(state, parameters.SKIP_TYPE)):
                continue
        elif not _find_gap(data, state, insertion, turn - routes - types):
            continue
        if turn >= routes and data.multi_trip:
            imagine_trip(data, state, insertion.route, insertion.previous, insertion.next)
        nearest = 0
        if not state.position[site, insertion.route]:
            if may_add_stop and _may_stop(data, state, insertion.route, request, ceiling):
                nearest = bound_positions(data, state, insertion.route, site, ceiling)
            if not nearest:
                continue
        _price(data, state, insertion, request, ceiling, nearest)
        if insertion.most > request.amount * ROUNDING:
            amount = min(insertion.most, request.amount)
            rest = (request.worth - least_rate) * (request.amount - amount)
            ceiling = min(ceiling, insertion.fixed + (insertion.rate - least_rate) * amount + rest)
            for _ in range(copies if amount < request.amount * (1 - ROUNDING) else 1):
                state.insertions[count] = insertion
                count += 1
    return count


@inner
def _list_routes(data: SearchData, state: State, site: int, only_near: bool) -> int:
    """Put the routes worth trying in ``state.routes_to_try``, the likeliest first, and return their number."""
    counters, count = state.counters[0], 0
    counters.requests += 1
    for index in range(counters.touched):
        count = _list_route(data, state, state.touched[index], count)
    if only_near:
        for index in range(parameters.NEAR_SITES):
            neighbour = data.neighbours[site, index]
            # Where a neighbour has several routes, even requests take the first and odd ones the second.
            # Where it has none now, its last one does no harm.
            visit = counters.requests & (state.visits[neighbour].count > 1)
            count = _list_route(data, state, state.visiting[neighbour, visit], count)
    else:
        for route in range(len(data.types), counters.routes):
            count = _list_route(data, state, route, count)
    return count


@inner
def _list_route(data: SearchData, state: State, route: int, count: int) -> int:
    summary, request = state.routes[route], state.counters[0].requests
    # In a full truck, a whole unit that is already on board may still have some of its amount unclaimed.
    has_room = (summary.load < data.types[summary.vehicle_type].capacity) | data.whole_units
    is_new = (summary.asked != request) & (summary.size > 0)
    state.routes_to_try[count], summary.asked = route, request
    return count + (is_new & has_room)


@inner
def _may_stop(data: SearchData, state: State, route: int, request: Request, ceiling: float) -> bool:
    """Whether a route may serve a site. Without splits it must also have room for enough of the request."""
    summary = state.routes[route]
    if summary.size + 2 >= len(state.bounds) or not data.may_serve[summary.vehicle_type, request.site]:
        return False
    left_out = request.amount - (data.types[summary.vehicle_type].capacity - summary.load)
    return data.split or left_out * (request.worth - state.prices[0].load / data.sites[request.site].reach) < ceiling


@inner
def _find_gap(data: SearchData, state: State, insertion: Insertion, gap: int) -> bool:
    """Aim an insertion at a new trip after route ``gap // 2``, or before it if that is odd and begins a day."""
    route, is_before = gap // 2, gap % 2
    summary = state.routes[route]
    if not summary.size or summary.trips >= data.types[summary.vehicle_type].trips:
        return False
    insertion.route = summary.vehicle_type
    insertion.previous, insertion.next = (NONE, route) if is_before else (route, summary.next)
    return not is_before or summary.previous == NONE


@inner
def imagine_trip(data: SearchData, state: State, vehicle_type: int, previous: int, following: int) -> None:
    """Let the empty route of a vehicle type stand for a new trip between two others."""
    empty, truck, stops = state.routes[vehicle_type], data.types[vehicle_type], state.stops[vehicle_type]
    reach, empty.ready, empty.due = 1.0, truck.shift_start, truck.shift_end
    empty.later_load = empty.least_survival = 0.0
    if previous != NONE:
        earlier = state.routes[previous]
        reach, empty.ready = state.stops[previous][earlier.size + 1].reach, earlier.home + truck.reload_time
    if following != NONE:
        later = state.routes[following]
        empty.due = later.latest - truck.reload_time
        empty.later_load = later.load + later.later_load
        empty.least_survival = max(later.least_survival, fullness(data, state, following))
    stops[0].reach = stops[1].reach = reach


@inner
def _price(
    data: SearchData, state: State, insertion: Insertion, request: Request, ceiling: float, nearest: int
) -> None:
    """Work out what an insertion's route can deliver and at what price. ``most`` is 0 if it can deliver nothing."""
    route, site = insertion.route, request.site
    summary, stops, position = state.routes[route], state.stops[route], state.position[site, route]
    insertion.most = 0.0
    if len(data.goods) == 1:
        spare = spare_load(data, state, route)
    else:
        spare = data.types[summary.vehicle_type].capacity - summary.load
    if position:
        reach = stops[position].reach
        insertion.position, insertion.leg_in, insertion.reach, insertion.extra = position, UNCHOSEN, reach, 0.0
        insertion.fixed, insertion.rate = 0.0, state.prices[0].load / reach
        insertion.most = spare * credit_at(data, reach)
    elif spare > ROUNDING * summary.load:
        find_position(data, state, insertion, request, spare, ceiling, nearest)
    if data.packed and (position or insertion.most):
        insertion.most = pack(data, state, insertion, request)
