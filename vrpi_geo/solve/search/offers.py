"""What each route would charge to deliver to a site, and the cheapest mix of those offers."""

from typing import NamedTuple

import numpy as np

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.chance import uniform
from vrpi_geo.solve.search.layout import NOW, ROUNDING, UNCHOSEN, Problem, Records, State
from vrpi_geo.solve.search.routes import load_for, room

NEW_TRUCKS = 3
"""The most trucks of one kind that are offered at once."""
NEAR_SITES = 18
"""Most steps ask only the routes that serve so many of a site's neighbours."""
SKIP_KIND = 0.2
"""The chance that a kind of new truck is not offered, so that the cheapest does not always win."""


class Request(NamedTuple):
    site: int
    amount: float
    worth: float
    """The price of each unit that is left out."""
    absence_cost: float
    """The further price of leaving all of it out."""


@inner
def list_candidates(problem: Problem, state: State, site: int, only_near: bool) -> int:
    """Put the routes worth asking in ``state.candidates``, the likeliest first, and return their number."""
    tally, routes, candidates = state.tally[0], state.routes[NOW], state.candidates
    tally.searches += 1
    count, kinds, search = 0, len(problem.kinds), tally.searches
    near = NEAR_SITES if only_near else 0
    # One loop runs over the touched routes, then the neighbours' routes, then the new trucks or else all routes.
    for index in range(-tally.touched, near + kinds if only_near else tally.top):
        if index < 0:
            route = state.touched[-1 - index]
        elif index < near:
            route = state.served[problem.neighbours[site, index]].route
        else:
            route = index - near
        summary = routes[route]
        candidates[count] = route
        in_use = (summary.size > 0) | (route < kinds)
        count += in_use & (summary.asked != search) & (summary.load < problem.kinds[summary.kind].capacity)
        summary.asked = search
    return count


@inner
def gather(problem: Problem, state: State, request: Request, candidates: int) -> int:
    """Collect each candidate route's best offer in ``state.offers``, and return their number.

    An offer whose fixed part is dearer than serving the whole request elsewhere is of no use, which ends most
    positions' trial after two additions.
    """
    site, tally = request.site, state.tally[0]
    least_rate = tally.load_price / problem.sites[site].reach
    ceiling = (request.worth - least_rate) * request.amount + request.absence_cost
    cost_from, cost_to = problem.cheapest[0, site], problem.cheapest[1, site]
    count = 0
    for index in range(candidates):
        route = state.candidates[index]
        summary, stops = state.routes[NOW, route], state.stops[NOW, route]
        least_detour, nearest = np.inf, 0
        for position in range(1, summary.size + 2):
            detour = cost_to[stops[position - 1].site] + cost_from[stops[position].site] - stops[position].cost
            nearest = position if detour < least_detour else nearest
            least_detour = min(detour, least_detour)
        if least_detour >= ceiling and not state.position[site, route]:
            continue
        spare, copies = room(problem, state, route), 1
        if summary.size == 0:
            copies = min(problem.kinds[route].trucks - state.trucks_used[route], NEW_TRUCKS)
            if len(problem.kinds) > 1 and uniform(state.random) < SKIP_KIND:
                continue
        if copies <= 0 or spare <= ROUNDING * summary.load:
            continue
        offer = state.offers[count]
        offer.route, offer.most = route, 0.0
        if state.position[site, route]:
            _offer_more(problem, state, offer, state.position[site, route], spare)
        elif summary.size + 2 < len(stops):
            _offer_stop(problem, state, offer, request, spare, ceiling, nearest)
        if offer.most >= request.amount * (1 - ROUNDING):
            ceiling = min(ceiling, offer.fixed + (offer.rate - least_rate) * request.amount)
            count += 1
        elif offer.most > request.amount * ROUNDING:
            for _ in range(copies):
                state.offers[count] = offer
                count += 1
    return count


@inner
def _offer_more(problem: Problem, state: State, offer: Records, position: int, spare: float) -> None:
    stop = state.stops[NOW, offer.route, position]
    offer.position, offer.leg_in = position, UNCHOSEN
    offer.fixed, offer.rate = 0.0, state.tally[0].load_price / stop.reach
    offer.most = (load_for(stop.amount, stop.reach, problem.whole_units) + spare) * stop.reach - stop.amount


@inner
def _offer_stop(
    problem: Problem, state: State, offer: Records, request: Request, spare: float, ceiling: float, nearest: int
) -> None:
    """Find the best position and pair of legs for a new stop on the offer's route."""
    site, tally = request.site, state.tally[0]
    summary, stops = state.routes[NOW, offer.route], state.stops[NOW, offer.route]
    kind, best_reach = problem.kinds[summary.kind], problem.sites[site].reach
    opening = 0.0 if summary.size else kind.fixed_cost
    if problem.change_cost and not problem.familiar[site, offer.route]:
        opening += problem.change_cost
    minutes = kind.max_duration - summary.duration - problem.sites[site].service
    # Offers of different sizes are compared by adding a guess at what the rest will cost elsewhere.
    rest_rate = 2 * tally.load_price / best_reach + problem.sites[site].trip / kind.capacity
    at_most = min(request.amount, spare * best_reach)
    least_variable = tally.load_price / best_reach * at_most + _rest(problem, request, at_most, rest_rate)
    best, cutoff = np.inf, ceiling
    cost_from, cost_to = problem.cheapest[0, site], problem.cheapest[1, site]
    for turn in range(summary.size + 2):
        # The nearest position goes first. Where nothing but cost counts, no other can beat it.
        position = turn if turn else nearest
        if problem.plain and offer.most:
            return
        before, after = stops[position - 1], stops[position]
        base = opening - after.cost
        if base + cost_to[before.site] + cost_from[after.site] >= cutoff or turn == nearest:
            continue
        ways_in, ways_out = problem.pairs[before.site, site], problem.pairs[site, after.site]
        allowed = minutes + problem.legs[after.leg].duration
        if ways_in.duration + ways_out.duration > allowed or uniform(state.random) < tally.blink:
            continue
        last_reach = stops[summary.size].reach / after.reach if position <= summary.size else np.inf
        onward = after.ahead * after.reach
        for index_in in range(ways_in.first, ways_in.end):
            leg_in = problem.legs[index_in]
            reach = before.reach * leg_in.survival
            least_extra = onward / (reach * ways_out.survival) - after.ahead
            if base + leg_in.cost + cost_from[after.site] + tally.load_price * least_extra >= cutoff:
                continue
            for index_out in range(ways_out.first, ways_out.end):
                leg_out = problem.legs[index_out]
                next_reach = reach * leg_out.survival
                extra = onward / next_reach - after.ahead
                fixed = base + leg_in.cost + leg_out.cost + tally.load_price * extra
                too_risky = min(reach, next_reach * last_reach) < problem.min_reach
                if fixed >= cutoff or too_risky or leg_in.duration + leg_out.duration > allowed:
                    continue
                most = (np.floor(spare - extra + 1e-9) if problem.whole_units else spare - extra) * reach
                amount, rate = min(most, request.amount), tally.load_price / reach
                score = fixed + rate * amount + _rest(problem, request, amount, rest_rate)
                if most > 0 and score < best:
                    best, cutoff = score, min(cutoff, score - least_variable)
                    offer.position, offer.leg_in, offer.leg_out = position, index_in, index_out
                    offer.fixed, offer.rate, offer.most = fixed, rate, most


@inner
def _rest(problem: Problem, request: Request, amount: float, rate: float) -> float:
    left = request.amount - amount
    if left <= ROUNDING * request.amount:
        return 0.0
    return min(problem.stop_cost, request.worth * left) + rate * left


@inner
def choose(offers: Records, count: int, request: Request) -> int:
    """Move a cheap mix of offers to the front, in the order in which to fill them, and return their number.

    Offers that cannot take all that is left are filled by their price for each unit. Before each, the mix may be
    finished with one offer that can, or by leaving the rest out; the cheapest finish wins.
    """
    finish, swap = len(offers) - 1, len(offers) - 2
    best, best_count, finished = request.worth * request.amount + request.absence_cost, 0, False
    spent, left = 0.0, request.amount
    for taken in range(count):
        pick, least_unit_price = -1, np.inf
        for index in range(taken, count):
            offer = offers[index]
            if offer.most < left - ROUNDING * request.amount:
                unit_price = offer.fixed / offer.most + offer.rate
                if unit_price < least_unit_price and spent + offer.fixed < best:
                    pick, least_unit_price = index, unit_price
            elif spent + offer.fixed + offer.rate * left < best:
                best, best_count, finished = spent + offer.fixed + offer.rate * left, taken, True
                offers[finish] = offer
        if pick < 0:
            break
        offers[swap] = offers[pick]
        offers[pick] = offers[taken]
        offers[taken] = offers[swap]
        spent += least_unit_price * offers[taken].most
        left -= offers[taken].most
        if spent + request.worth * left < best:
            best, best_count, finished = spent + request.worth * left, taken + 1, False
    if finished:
        offers[best_count] = offers[finish]
    return best_count + finished
