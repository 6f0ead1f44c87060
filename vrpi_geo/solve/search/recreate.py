"""Filling the waiting sites again, greedily, in a random order."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.chance import uniform
from vrpi_geo.solve.search.layout import NOW, ROUNDING, UNCHOSEN, Problem, Records, State
from vrpi_geo.solve.search.offers import Request
from vrpi_geo.solve.search.routes import assign_truck, book, deliver, touch


@inner
def sort_waiting(problem: Problem, state: State) -> None:
    """Order the waiting sites by a rule drawn at random: by worth, by chance, by size, or mostly the farthest first."""
    rule = uniform(state.random)
    for index in range(state.tally[0].waiting):
        node = state.waiting[index]
        site, lacks = problem.sites[node], problem.sites[node].may - state.served[node].got
        if site.must < site.may and rule < 0.4:
            key = -site.worth * site.reach * (1 + 0.2 * rule * uniform(state.random))
        elif rule < 0.15:
            key = uniform(state.random)
        elif rule < 0.3:
            key = -lacks
        elif rule < 0.97:
            key = -site.trip
        else:
            key = site.trip
        while index and state.order[index - 1] > key:
            state.order[index], state.waiting[index] = state.order[index - 1], state.waiting[index - 1]
            index -= 1
        state.order[index], state.waiting[index] = key, node


@inner
def request_for(problem: Problem, state: State, node: int, wanted: float) -> Request:
    """What a site lacks of the wanted amount, up to two truckloads, and what that is worth."""
    site, served, tally = problem.sites[node], state.served[node], state.tally[0]
    # The load price steers the choice between offers, and is no reason to leave a site out.
    worth = site.worth + tally.load_price / site.reach
    if served.got < site.must * (1 - ROUNDING):
        worth += tally.urgency
    amount = min(wanted - served.got, 2 * problem.capacity * site.reach)
    return Request(node, amount, worth, 0.0 if served.visits else problem.absence_cost)


@inner
def accept(problem: Problem, state: State, offer: Records, site: int, amount: float) -> int:
    """Deliver an amount as offered, and return the route, which is yet to be mended; or -1 if none is free."""
    route = offer.route
    if route < len(problem.kinds):
        route = _open_route(problem, state, route, site)
        if route < 0:
            return route
    touch(state, route)
    if offer.leg_in != UNCHOSEN:
        summary, stops = state.routes[NOW, route], state.stops[NOW, route]
        book(problem, state, route, False)
        for position in range(summary.size + 1, offer.position - 1, -1):
            stops[position + 1] = stops[position]
        summary.size += 1
        book(problem, state, route, True)
        stop = stops[offer.position]
        stop.site, stop.leg, stop.amount = site, offer.leg_in, 0.0
        stops[offer.position + 1].leg = offer.leg_out
        state.served[site].visits += 1
        state.served[site].route = route
    deliver(state, route, offer.position, amount)
    return route


@inner
def _open_route(problem: Problem, state: State, kind: int, site: int) -> int:
    """The first unused route, or one that served this site in the earlier plan."""
    free, tally = -1, state.tally[0]
    for route in range(min(tally.top, state.routes.shape[1] - 1), len(problem.kinds) - 1, -1):
        if state.routes[NOW, route].size == 0:
            free = route
            if problem.change_cost and problem.familiar[site, route]:
                break
    if free >= 0:
        tally.top = max(tally.top, free + 1)
        assign_truck(problem, state, free, kind)
        state.routes[NOW, free].cost = state.routes[NOW, free].load = 0.0
    return free
