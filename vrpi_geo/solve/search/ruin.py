"""Taking a plan apart round one site.

Strings of stops are removed from nearby routes, after Christiaens and Vanden Berghe (2020), "Slack induction by string
removals for vehicle routing problems", Transportation Science 54(2).
"""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.chance import below, uniform
from vrpi_geo.solve.search.layout import NOW, ROUNDING, UNCHOSEN, Problem, State
from vrpi_geo.solve.search.routes import assign_truck, deliver, register, room, wait, withdraw

MEAN_REMOVED, LONGEST_STRING = 9, 10
"""In stops: what one ruin removes on average, and the most that it takes from one route."""
OTHER_VISITS = 4
"""A site that takes many truckloads loses at most this many more of them along with a removed stop."""


@inner
def pick_centre(problem: Problem, state: State) -> int:
    """A random site, and mostly one that is served."""
    sites = len(problem.sites) - problem.depots
    site = problem.depots + below(state.random, sites)
    while not state.served[site].visits and uniform(state.random) < 0.9:
        site = problem.depots + below(state.random, sites)
    return site


@inner
def other_route(state: State, site: int, but: int) -> int:
    """A random route besides ``but`` that delivers to the site, or -1."""
    served, top = state.served[site], state.tally[0].top
    if not served.visits:
        return -1
    route = served.route if served.visits == 1 else below(state.random, top)
    for _ in range(top):
        position = state.position[site, route]
        if position and route != but and state.stops[NOW, route, position].amount > 0:
            return route
        route = route + 1 if route + 1 < top else 0
    return -1


@inner
def remove_strings(problem: Problem, state: State, centre: int) -> None:
    """Empty one string of stops in each of a few routes near the centre."""
    stops = routes = 0
    for route in range(state.tally[0].top):
        stops += state.routes[NOW, route].size
        routes += state.routes[NOW, route].size > 0
    longest = min(LONGEST_STRING, stops / max(routes, 1))
    strings = 1 + int(uniform(state.random) * (4 * MEAN_REMOVED / (1 + longest) - 1))
    strings = min(strings, 1 + below(state.random, 2 * routes))
    other_visits = 0 if problem.bold and uniform(state.random) < 0.5 else OTHER_VISITS
    for site in problem.neighbours[centre]:
        route = other_route(state, site, -1)
        if route < 0 or state.served[site].waiting or state.routes[NOW, route].touched == 2:
            continue
        _remove_string(state, route, state.position[site, route], longest, other_visits)
        state.routes[NOW, route].touched = 2
        strings -= 1
        if strings <= 0:
            return


@inner
def _remove_string(state: State, route: int, through: int, longest: float, other_visits: int) -> None:
    """Empty a random string that includes the position ``through``; half the time a part in its middle is spared."""
    size = state.routes[NOW, route].size
    length = min(size, 1 + int(uniform(state.random) * min(size, longest)))
    spared = 0
    if 1 < length < size and uniform(state.random) < 0.5:
        spared = 1 + below(state.random, size - length)
    span = length + spared
    earliest = max(1, through - span + 1)
    first = earliest + below(state.random, min(through, size - span + 1) - earliest + 1)
    spared_from = first + 1 + below(state.random, length - 1)
    for position in range(first, first + span):
        if spared_from <= position < spared_from + spared:
            continue
        _remove_stop(state, route, position, other_visits)


@inner
def _remove_stop(state: State, route: int, position: int, other_visits: int) -> None:
    """Empty a stop, and some of the same site's stops on other routes, so that its demand is split anew."""
    site = state.stops[NOW, route, position].site
    withdraw(state, route, position)
    for _ in range(min(state.served[site].visits - 1, other_visits)):
        other = other_route(state, site, route)
        if other >= 0:
            withdraw(state, other, state.position[site, other])


@inner
def swap_tails(problem: Problem, state: State, route: int, other: int) -> None:
    """Let two routes trade what comes after their first emptied stops."""
    ours, theirs = state.stops[NOW, route], state.stops[NOW, other]
    our_size, their_size = state.routes[NOW, route].size, state.routes[NOW, other].size
    our_cut = their_cut = 1
    while ours[our_cut].amount > 0:
        our_cut += 1
    while theirs[their_cut].amount > 0:
        their_cut += 1
    our_tail, their_tail = our_size - our_cut, their_size - their_cut
    if min(our_tail, their_tail) < 0 or max(our_cut + their_tail, their_cut + our_tail) + 2 > len(ours):
        return
    for position in range(1, our_size + 1):
        if state.position[ours[position].site, other]:
            return
    register(state, route, False)
    register(state, other, False)
    our_depot, their_depot = ours[0].site, theirs[0].site
    for offset in range(1, max(our_tail, their_tail) + 1):
        first, second = ours[our_cut + min(offset, our_tail + 1)], theirs[their_cut + min(offset, their_tail + 1)]
        site, amount = second.site, second.amount
        if offset <= our_tail:
            theirs[their_cut + offset] = first
        if offset <= their_tail:
            ours[our_cut + offset].site, ours[our_cut + offset].amount = site, amount
    state.routes[NOW, route].size, state.routes[NOW, other].size = our_cut + their_tail, their_cut + our_tail
    for changed, depot, cut in ((route, our_depot, our_cut), (other, their_depot, their_cut)):
        stops, size = state.stops[NOW, changed], state.routes[NOW, changed].size
        stops[size + 1].site, stops[size + 1].amount = depot, 0.0
        for position in range(cut, size + 2):
            stops[position].leg = UNCHOSEN
        register(state, changed, True)


@inner
def reverse(state: State, route: int) -> None:
    """Drive a touched route the other way round."""
    stops, size = state.stops[NOW, route], state.routes[NOW, route].size
    for position in range(1, size // 2 + 1):
        front, back = stops[position], stops[size + 1 - position]
        front.site, back.site = back.site, front.site
        front.amount, back.amount = back.amount, front.amount
    for position in range(1, size + 2):
        stops[position].leg = UNCHOSEN


@inner
def change_truck(problem: Problem, state: State, route: int) -> None:
    """Give a route a random kind of truck. If none is free, trade with a route that has one."""
    kind, top = below(state.random, len(problem.kinds)), state.tally[0].top
    if state.trucks_used[kind] >= problem.kinds[kind].trucks:
        start = below(state.random, top)
        for offset in range(top):
            other = (start + offset) % top
            if state.routes[NOW, other].size and state.routes[NOW, other].kind == kind:
                assign_truck(problem, state, other, state.routes[NOW, route].kind)
                break
    assign_truck(problem, state, route, kind)


@inner
def take_over_load(problem: Problem, state: State, route: int) -> int:
    """Fill a route's room with load that another route brings to a site that both serve; return that route, or -1.

    This passes room on from route to route, which lets full routes trade load.
    """
    size, spare = state.routes[NOW, route].size, room(problem, state, route)
    if spare <= ROUNDING * state.routes[NOW, route].load:
        return -1
    start = below(state.random, size)
    for offset in range(size):
        position = 1 + (start + offset) % size
        stop = state.stops[NOW, route, position]
        other = other_route(state, stop.site, route) if state.served[stop.site].visits > 1 else -1
        if other >= 0:
            there = state.position[stop.site, other]
            amount = state.stops[NOW, other, there].amount
            if spare * stop.reach < amount * (1 - ROUNDING):
                amount = spare * stop.reach
            deliver(state, other, there, -amount)
            deliver(state, route, position, amount)
            return other
    return -1


@inner
def call_short_sites(problem: Problem, state: State, centre: int) -> None:
    """Let short sites wait too: those on touched routes, a few near the centre, and now and then a far one."""
    for index in range(state.tally[0].touched):
        route = state.touched[index]
        for position in range(1, state.routes[NOW, route].size + 1):
            site = state.stops[NOW, route, position].site
            if state.served[site].got < problem.sites[site].may * (1 - ROUNDING):
                wait(state, site)
    calls = 2 + below(state.random, 10)
    if uniform(state.random) < 0.2:
        centre = pick_centre(problem, state)
    for site in problem.neighbours[centre]:
        if not state.served[site].waiting and state.served[site].got < problem.sites[site].may * (1 - ROUNDING):
            wait(state, site)
            calls -= 1
            if not calls:
                return
