"""The best position and pair of legs for a new stop on one route."""

import numpy as np

from vrpi_geo.jit import inner
from vrpi_geo.solve.evaluate.limits import TIME_TOLERANCE, home_time, latest_departure, time_warp
from vrpi_geo.solve.evaluate.segments import DurationSegment, LoadSegment, merge_durations, merge_loads
from vrpi_geo.solve.search.kernels.chance import happens
from vrpi_geo.solve.search.kernels.data import FROM, NEVER, ROUNDING, TO, SearchData
from vrpi_geo.solve.search.kernels.packing import whole
from vrpi_geo.solve.search.kernels.requests import Request
from vrpi_geo.solve.search.kernels.shedding import breaks_risk_limit
from vrpi_geo.solve.search.kernels.state import AFTER, BEFORE, NONE, NOW, Insertion, State
from vrpi_geo.solve.search.kernels.update import credit_at, site_timing, timing


@inner
def bound_positions(data: SearchData, state: State, route: int, site: int, ceiling: float) -> int:
    """Put a lower limit on the price of each position in ``state.bounds``, and return the position with the least.

    The limit is the detour by the cheapest legs, and the time warp by the quickest. The result is 0 if no position
    is below the ceiling.
    """
    summary, stops, bounds = state.routes[route], state.stops[route], state.bounds
    truck = data.types[summary.vehicle_type]
    cost_from, cost_to = data.cheapest[truck.profile, FROM, site], data.cheapest[truck.profile, TO, site]
    least, nearest, factor = ceiling, 0, truck.cost_factor
    for position in range(1, summary.size + 2):
        detour = factor * (cost_to[stops[position - 1].site] + cost_from[stops[position].site] - stops[position].cost)
        bounds[position] = detour
        nearest = position if detour < least else nearest
        least = min(least, detour)
    return _add_least_warp(data, state, route, site, ceiling) if nearest and data.timed else nearest


@inner
def _add_least_warp(data: SearchData, state: State, route: int, node: int, ceiling: float) -> int:
    """A quick estimate from below, which only saves work. It stays true when a limit is added to ``time_warp``."""
    summary, stops, bounds = state.routes[route], state.stops[route], state.bounds
    truck = data.types[summary.vehicle_type]
    time_from, time_to = data.quickest[truck.profile, FROM, node], data.quickest[truck.profile, TO, node]
    service, _, opens, closes, release = site_timing(data, node)
    ready, due, longest = max(summary.ready, release), summary.due, truck.max_duration
    price, allowed = min(state.prices[0].time_warp, NEVER), summary.time_warp + TIME_TOLERANCE
    least, nearest = ceiling, 0
    for position in range(1, summary.size + 2):
        if bounds[position] >= least:
            continue
        before, after = timing(state, route, position - 1, BEFORE), timing(state, route, position, AFTER)
        way_in, way_out = time_to[stops[position - 1].site], time_from[stops[position].site]
        start = max(home_time(before, ready) + way_in, opens)
        late_after = min(start, closes) + service + way_out - latest_departure(after, due)
        too_long = before.duration + way_in + service + way_out + after.duration - longest
        warp = max(0.0, start - closes) + max(0.0, late_after) + max(0.0, too_long)
        bound = bounds[position] = bounds[position] + price * max(0.0, warp - allowed)
        nearest = position if bound < least else nearest
        least = min(least, bound)
    return nearest


@inner
def find_position(
    data: SearchData, state: State, insertion: Insertion, request: Request, spare: float, ceiling: float, nearest: int
) -> None:
    """Fill in the best new stop on the insertion's route whose fixed price is below the ceiling, if there is one.

    Positions are compared by their whole price: the fixed part, the load, and a guess for what is left to deliver.
    The last two are at least ``least_variable`` anywhere. So each better position lowers the ``cutoff``, the fixed
    price that another must beat, which begins as the ceiling.
    """
    site, prices, route = request.site, state.prices[0], insertion.route
    summary, stops = state.routes[route], state.stops[route]
    truck, best_reach = data.types[summary.vehicle_type], data.sites[site].reach
    opening = data.stop_cost
    if summary.size == 0 and insertion.previous == NONE and insertion.next == NONE:
        opening += truck.fixed_cost
    if data.change_cost and not data.familiar[site, route]:
        opening += data.change_cost
    at_most = min(request.amount, spare * credit_at(data, best_reach))
    least_variable = prices.load / best_reach * at_most + _price_of_rest(data, state, request, at_most)
    cost_from = data.cheapest[truck.profile, FROM, site]
    best, cutoff, factor, bounds = np.inf, ceiling, truck.cost_factor, state.bounds
    for turn in range(summary.size + 2):
        # The most promising position goes first, so that the cutoff rules out most of the others.
        position = turn if turn else nearest
        if opening + bounds[position] >= cutoff or turn == nearest or happens(state, prices.blink):
            continue
        before, after = stops[position - 1], stops[position]
        base = opening - factor * after.cost
        ways_in, ways_out = data.pairs[truck.profile, before.site, site], data.pairs[truck.profile, site, after.site]
        # A detour's risk makes all later loads of the day grow. This is the price if they were to double.
        at_stake = prices.load * (after.ahead + summary.later_load) + prices.risk
        for index_in in range(ways_in.first, ways_in.end):
            leg_in = data.legs[index_in]
            head = merge_loads(LoadSegment(before.reach, 0.0), leg_in.survival, LoadSegment(1.0, 0.0))
            reach = head.survival
            least_growth = after.reach / (reach * ways_out.survival) - 1
            if base + factor * (leg_in.cost + cost_from[after.site]) + at_stake * least_growth >= cutoff:
                continue
            for index_out in range(ways_out.first, ways_out.end):
                leg_out = data.legs[index_out]
                # A load of 1 for a later stop grows by this much, and so do all of them.
                growth = merge_loads(head, leg_out.survival, LoadSegment(1.0, after.reach)).load - 1
                fixed = base + factor * (leg_in.cost + leg_out.cost) + at_stake * growth
                if fixed >= cutoff or (data.risky and _is_unsafe(data, state, route, position, reach, growth)):
                    continue
                if data.timed:
                    fixed += _warp_price(data, state, route, position, site, leg_in.duration, leg_out.duration)
                extra = after.ahead * growth if data.covers_losses else 0.0
                unit = data.goods[0].unit if len(data.goods) == 1 else 0.0
                most = whole(spare - extra, unit) * credit_at(data, reach)
                amount, rate = min(most, request.amount), prices.load / reach
                price = fixed + rate * amount + _price_of_rest(data, state, request, amount)
                if most > 0 and fixed < cutoff and price < best:
                    best, cutoff = price, min(cutoff, price - least_variable - ROUNDING * abs(price))
                    insertion.position, insertion.leg_in, insertion.leg_out = position, index_in, index_out
                    insertion.fixed, insertion.rate, insertion.most = fixed, rate, most
                    insertion.reach, insertion.extra = reach, extra
        if insertion.most and not (data.risky or data.timed):
            return


@inner
def _price_of_rest(data: SearchData, state: State, request: Request, amount: float) -> float:
    """A guess at what the rest of a request will cost elsewhere, so that insertions of different sizes compare."""
    left, site = request.amount - amount, data.sites[request.site]
    if left <= ROUNDING * request.amount:
        return 0.0
    if not data.split:
        return request.worth * left
    rate = 2 * state.prices[0].load / site.reach + site.round_trip / data.capacity
    return min(data.usual_detour + data.stop_cost, request.worth * left) + rate * left


@inner
def _is_unsafe(data: SearchData, state: State, route: int, position: int, reach: float, growth: float) -> bool:
    """Whether a new stop makes the trip too risky, or overloads a later trip."""
    summary, stops = state.routes[route], state.stops[route]
    factor = 1 / (1 + growth)
    last_stop = stops[summary.size].reach * factor if position <= summary.size else reach
    if factor < summary.least_survival * (1 - ROUNDING):
        return True
    return breaks_risk_limit(data, stops[0].reach, last_stop, stops[summary.size + 1].reach * factor)


@inner
def added_warp(data: SearchData, state: State, route: int, trip: DurationSegment) -> float:
    """The time warp that a truck's day gains if one of its trips gets these times."""
    summary = state.routes[route]
    truck = data.types[summary.vehicle_type]
    warp = time_warp(trip, summary.ready, summary.due, truck)
    if warp and summary.size and state.scores[NOW].late_routes:
        warp -= time_warp(timing(state, route, 0, AFTER), summary.ready, summary.due, truck)
    return warp


@inner
def _warp_price(
    data: SearchData, state: State, route: int, position: int, site: int, way_in: float, way_out: float
) -> float:
    """The penalty for the time warp that a new stop adds, by legs of these durations."""
    head = merge_durations(timing(state, route, position - 1, BEFORE), way_in, site_timing(data, site))
    warp = added_warp(data, state, route, merge_durations(head, way_out, timing(state, route, position, AFTER)))
    return state.prices[0].time_warp * warp if warp > TIME_TOLERANCE else 0.0
