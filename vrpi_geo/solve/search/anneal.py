"""The search's main loop: ruin, recreate, and accept or take back."""

import numpy as np

from vrpi_geo.jit import by_reference, inner, kernel
from vrpi_geo.solve.search import ruin
from vrpi_geo.solve.search.chance import below, uniform
from vrpi_geo.solve.search.layout import BEST, NOW, ROUNDING, Problem, State
from vrpi_geo.solve.search.mend import mend, take_cheaper_legs, take_cheaper_truck
from vrpi_geo.solve.search.offers import NEAR_SITES, choose, gather, list_candidates
from vrpi_geo.solve.search.recreate import accept, request_for, sort_waiting
from vrpi_geo.solve.search.routes import book, copy_route, end_step, register, touch, wait

URGENCY_PERIOD = 100
"""The steps between two changes of the price on missing demand."""
SWAP_TAILS, REVERSE, CHANGE_TRUCK, TAKE_OVER_LOAD = 0.15, 0.1, 0.3, 0.75
"""The chance of each further move in a ruin. The last two are repeated with the same chance."""


@kernel
def anneal(problem: Problem, state: State, steps: int, temperature: float, afresh: bool) -> None:
    """Take steps at one temperature. With ``afresh``, the first one mends and completes whatever the state holds."""
    _take_steps(by_reference(problem), by_reference(state), steps, temperature, afresh)


@inner
def _take_steps(problem: Problem, state: State, steps: int, temperature: float, afresh: bool) -> None:
    tally = state.tally[0]
    _recount(problem, state)
    for _ in range(steps):
        price = _draw_prices(problem, state)
        if afresh:
            _reopen(problem, state)
        else:
            _ruin(problem, state)
        threshold = np.inf if afresh else tally.score - temperature * np.log(uniform(state.random))
        _recreate(problem, state, threshold)
        score, missing = _appraise(problem, state) if tally.cost < threshold else (np.inf, np.inf)
        if missing < tally.best_missing or (missing == tally.best_missing and score < tally.best_score):
            tally.best_score, tally.best_missing = score, missing
            for route in range(tally.top):
                copy_route(state.stops, state.routes, route, NOW, BEST)
        end_step(problem, state, score < threshold)
        if score < threshold:
            state.price_merit[price] += score < tally.score * (1 - ROUNDING)
            tally.score, tally.missing = score, missing
        _adapt(problem, state)
        afresh = False


@inner
def _recount(problem: Problem, state: State) -> None:
    """Sum the totals from nothing, so that rounding errors do not pile up."""
    state.tally[0].cost = state.tally[0].loaded = 0.0
    for node in range(len(state.served)):
        state.served[node].got, state.served[node].visits = 0.0, 0
    for kind in range(len(problem.kinds)):
        state.trucks_used[kind], state.depot_loaded[problem.kinds[kind].depot] = 0, 0.0
    for route in range(state.tally[0].top):
        book(problem, state, route, True)
        register(state, route, True)


@inner
def _draw_prices(problem: Problem, state: State) -> int:
    """Set how this step weighs room and time against cost. Load prices that have paid off are drawn more often."""
    tally, total = state.tally[0], 0.0
    for merit in state.price_merit:
        total += merit
    price, left = below(state.random, len(state.price_merit)), total * uniform(state.random)
    if uniform(state.random) < 0.8:
        for price in range(len(state.price_merit)):
            left -= state.price_merit[price]
            if left < 0:
                break
    tally.load_price = problem.load_prices[price] * (0.5 + uniform(state.random))
    hurried = problem.timed and uniform(state.random) < 0.3
    tally.time_price = (1 + tally.load_price) * 100.0 ** uniform(state.random) / 10 if hurried else 0.0
    tally.blink = 0.2 if uniform(state.random) < 0.05 else 0.01
    tally.split_bonus = 1.5 * problem.stop_cost if problem.bold and uniform(state.random) < 0.5 else 0.0
    return price


@inner
def _reopen(problem: Problem, state: State) -> None:
    """Bring every route within its limits, and let every site wait."""
    for route in range(len(problem.kinds), state.tally[0].top):
        touch(state, route)
        mend(problem, state, route, False)
    for site in range(problem.depots, len(problem.sites)):
        wait(state, site)


@inner
def _ruin(problem: Problem, state: State) -> None:
    """Remove stops round one site, shake up the routes that lost them, and list the sites to fill."""
    tally, random = state.tally[0], state.random
    centre = ruin.pick_centre(problem, state)
    ruin.remove_strings(problem, state, centre)
    if tally.touched > 1 and uniform(random) < SWAP_TAILS:
        if uniform(random) < 0.5:
            ruin.reverse(state, state.touched[0])
        ruin.swap_tails(problem, state, state.touched[0], state.touched[1 + below(random, tally.touched - 1)])
    if tally.touched and problem.directed and uniform(random) < REVERSE:
        ruin.reverse(state, state.touched[below(random, tally.touched)])
    while tally.touched and len(problem.kinds) > 1 and uniform(random) < CHANGE_TRUCK:
        ruin.change_truck(problem, state, state.touched[below(random, tally.touched)])
    all_legs = not problem.plain and uniform(random) < 0.5
    for index in range(tally.touched):
        mend(problem, state, state.touched[index], all_legs)
    while tally.touched and uniform(random) < TAKE_OVER_LOAD:
        route = state.touched[below(random, tally.touched)]
        other = ruin.take_over_load(problem, state, route)
        if other >= 0:
            mend(problem, state, other, all_legs)
            mend(problem, state, route, False)
    if tally.missing or problem.optional:
        ruin.call_short_sites(problem, state, centre)


@inner
def _recreate(problem: Problem, state: State, threshold: float) -> None:
    """Fill the waiting sites. Where cost can only rise from here, give up once it has passed the threshold."""
    tally = state.tally[0]
    sort_waiting(problem, state)
    only_near = problem.neighbours.shape[1] > 2 * NEAR_SITES and uniform(state.random) < 0.9
    # Half the time, every site gets what it must before any gets what it may.
    for tier in range(0 if problem.tiered and uniform(state.random) < 0.5 else 1, 2):
        index = 0
        while index < tally.waiting:
            _fill(problem, state, state.waiting[index], tier == 0, only_near)
            if problem.plain and tally.cost >= threshold:
                return
            index += 1
    if not problem.plain:
        for index in range(tally.touched):
            take_cheaper_legs(problem, state, state.touched[index])
            take_cheaper_truck(problem, state, state.touched[index])


@inner
def _fill(problem: Problem, state: State, site: int, only_must: bool, only_near: bool) -> None:
    """Accept offers until the site has enough, or none is worth its price."""
    served = state.served[site]
    wanted = problem.sites[site].must if only_must else problem.sites[site].may
    while served.got < wanted * (1 - ROUNDING):
        request, before = request_for(problem, state, site, wanted), served.got
        offers = gather(problem, state, request, list_candidates(problem, state, site, only_near))
        for index in range(offers if state.tally[0].split_bonus else 0):
            if state.offers[index].most < request.amount:
                state.offers[index].fixed -= state.tally[0].split_bonus * uniform(state.random)
        for index in range(choose(state.offers, offers, request)):
            offer = state.offers[index]
            route = accept(problem, state, offer, site, min(offer.most, wanted - served.got))
            if route >= 0:
                mend(problem, state, route, False)
        if served.got - before < request.amount * (1 - ROUNDING) or (problem.whole_units and served.got <= before):
            if not only_near or problem.optional:
                return
            only_near = False


@inner
def _appraise(problem: Problem, state: State) -> tuple[float, float]:
    """The plan's cost with the price of all that sites lack, and how much is missing from the first tier."""
    score, missing = state.tally[0].cost, 0.0
    for node in range(problem.depots, len(problem.sites)):
        site, served = problem.sites[node], state.served[node]
        if served.got < site.may * (1 - 10 * ROUNDING):
            score += site.worth * (site.may - served.got) + (0.0 if served.visits else problem.absence_cost)
            if served.got < site.must * (1 - 10 * ROUNDING):
                missing += site.must - served.got
    return score + state.tally[0].urgency * missing, missing


@inner
def _adapt(problem: Problem, state: State) -> None:
    """Steer the urgency so that the search spends part of its time among plans that miss a little demand."""
    tally = state.tally[0]
    tally.steps += 1
    tally.met += tally.missing == 0
    if tally.steps < URGENCY_PERIOD:
        return
    urgency = tally.urgency * (1.2 if tally.met < tally.steps / 2 else 1 / 1.1)
    urgency = min(max(urgency, problem.least_urgency), 1e5 * problem.least_urgency)
    tally.score += (urgency - tally.urgency) * tally.missing
    tally.urgency, tally.steps, tally.met = urgency, 0, 0
    for price in range(len(state.price_merit)):
        state.price_merit[price] *= 0.98
