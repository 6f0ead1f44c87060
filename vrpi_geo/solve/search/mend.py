"""Making a route whole again after stops were emptied, and making it cheaper once it is filled."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.layout import NOW, ROUNDING, UNCHOSEN, Problem, State
from vrpi_geo.solve.search.routes import assign_truck, book, deliver, load_for, refresh, room, wait


@inner
def mend(problem: Problem, state: State, route: int, all_legs: bool) -> None:
    """Drop empty stops, choose legs at this step's prices, and shed deliveries until every limit holds."""
    summary, stops = state.routes[NOW, route], state.stops[NOW, route]
    kind = problem.kinds[summary.kind]
    while True:
        book(problem, state, route, False)
        _close_gaps(state, route)
        _choose_legs(problem, state, route, all_legs)
        refresh(problem, state, route)
        last, excess = stops[summary.size], -room(problem, state, route)
        strays = summary.duration > kind.max_duration or last.reach < problem.min_reach
        if summary.size == 0 or not (strays or excess > ROUNDING * summary.load):
            return
        left = (load_for(last.amount, last.reach, problem.whole_units) - excess) * last.reach
        if strays or left < ROUNDING * last.amount:
            left = 0.0
        deliver(state, route, summary.size, left - last.amount)
        wait(state, last.site)
        all_legs = False


@inner
def _close_gaps(state: State, route: int) -> None:
    summary, stops = state.routes[NOW, route], state.stops[NOW, route]
    size = 0
    for position in range(1, summary.size + 1):
        stop = stops[position]
        if stop.amount > 0:
            size += 1
            stops[size] = stop
        else:
            state.served[stop.site].visits -= 1
            state.position[stop.site, route] = 0
            stops[position + 1].leg = UNCHOSEN
    stops[size + 1] = stops[summary.size + 1]
    summary.size = size


@inner
def _choose_legs(problem: Problem, state: State, route: int, all_legs: bool) -> None:
    """Work back from the depot, so that what the truck carries over each leg is known."""
    stops, tally = state.stops[NOW, route], state.tally[0]
    carried = 0.0
    for position in range(state.routes[NOW, route].size + 1, 0, -1):
        stop, origin = stops[position], stops[position - 1].site
        carried += stop.amount
        if all_legs or stop.leg == UNCHOSEN:
            pair, least = problem.pairs[origin, stop.site], 0.0
            at_stake = tally.load_price * carried / problem.sites[origin].reach
            for index in range(pair.first, pair.end):
                leg = problem.legs[index]
                price = leg.cost + tally.time_price * leg.duration + at_stake / leg.survival
                if index == pair.first or price < least:
                    stop.leg, least = index, price
        if not problem.plain:
            carried /= problem.legs[stop.leg].survival


@inner
def take_cheaper_legs(problem: Problem, state: State, route: int) -> None:
    """Spend a route's spare room, time and reach on cheaper legs, the best bargain first."""
    summary, stops = state.routes[NOW, route], state.stops[NOW, route]
    while summary.size:
        spare = room(problem, state, route)
        minutes = problem.kinds[summary.kind].max_duration - summary.duration
        best_bargain, best_position, best_leg = 0.0, 0, 0
        for position in range(1, summary.size + 2):
            stop = stops[position]
            taken = problem.legs[stop.leg]
            for index in range(problem.pairs[stops[position - 1].site, stop.site].first, stop.leg):
                leg = problem.legs[index]
                fall = leg.survival / taken.survival
                if leg.duration - taken.duration > minutes or stops[summary.size].reach * fall < problem.min_reach:
                    continue
                extra = _extra_load(problem, state, route, position, fall)
                bargain = (taken.cost - leg.cost) / (max(extra, 0.0) + 0.1 * spare + ROUNDING * summary.load)
                if extra <= max(spare, 0.0) and bargain > best_bargain:
                    best_bargain, best_position, best_leg = bargain, position, index
        if not best_position:
            return
        book(problem, state, route, False)
        stops[best_position].leg = best_leg
        refresh(problem, state, route)


@inner
def _extra_load(problem: Problem, state: State, route: int, start: int, fall: float) -> float:
    """The further load needed if the reach of every stop from ``start`` on is multiplied by ``fall``."""
    stops = state.stops[NOW, route]
    if not problem.whole_units:
        return stops[start].ahead * (1 / fall - 1)
    load = 0.0
    for position in range(start, state.routes[NOW, route].size + 1):
        load += load_for(stops[position].amount, stops[position].reach * fall, problem.whole_units)
    return load - stops[start].ahead


@inner
def take_cheaper_truck(problem: Problem, state: State, route: int) -> None:
    """Hand a route to the cheapest free truck at its depot that can drive it, or else the smallest."""
    summary = state.routes[NOW, route]
    for index in range(len(problem.kinds)):
        kind, present = problem.kinds[index], problem.kinds[summary.kind]
        free = kind.depot == present.depot and state.trucks_used[index] < kind.trucks
        able = summary.load <= kind.capacity and summary.duration <= kind.max_duration
        smaller = kind.fixed_cost == present.fixed_cost and kind.capacity < present.capacity
        if free and able and (kind.fixed_cost < present.fixed_cost or smaller):
            assign_truck(problem, state, route, index)
