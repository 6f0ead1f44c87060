"""Filling the waiting sites again, greedily, in an order that is drawn at random.

Where sites take much of a truck each, good plans are chains: a truck finishes one site and gives the rest of its load
to the next. Greedy filling seldom builds those, since a new truck that takes a whole demand looks cheaper than a split.
So a *chain step* fills the sites from one end of the ruined area to the other, and charges a site only for the room
that it takes in a new trip.
"""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.kernels.chance import below, happens, uniform
from vrpi_geo.solve.search.kernels.data import FROM, SearchData
from vrpi_geo.solve.search.kernels.days import free_vehicles, open_route, place
from vrpi_geo.solve.search.kernels.insertions import gather
from vrpi_geo.solve.search.kernels.mixing import choose_mix
from vrpi_geo.solve.search.kernels.packing import pack
from vrpi_geo.solve.search.kernels.repair import repair_day
from vrpi_geo.solve.search.kernels.requests import Request, request_for
from vrpi_geo.solve.search.kernels.savings import take_cheaper_legs, take_cheaper_type
from vrpi_geo.solve.search.kernels.state import NONE, NOW, UNCHOSEN, Insertion, State
from vrpi_geo.solve.search.kernels.stops import add_stop, deliver

LEAST_PROGRESS = 1e-6
"""Filling a site ends when a mix of insertions has delivered less than this share of what was asked for."""


@inner
def recreate(data: SearchData, state: State, threshold: float) -> bool:
    """Fill the waiting sites. Where cost can only rise, give up and return false once it has passed the threshold."""
    counters = state.counters[0]
    _sort_waiting(data, state)
    only_near = len(data.sites) - data.depots > 2 * parameters.NEAR_SITES and happens(state, parameters.ONLY_NEAR)
    only_rises = data.single_legs and not data.priced_types
    passes = 2 if data.tiered and happens(state, parameters.MUST_FIRST) else 1
    for done in range(passes):
        only_must, index = done < passes - 1, 0
        while index < counters.waiting:
            _fill(data, state, state.waiting[index], only_must, only_near)
            if only_rises and state.scores[NOW].cost >= threshold:
                return False
            index += 1
    cheaper_legs = not data.single_legs and happens(state, parameters.CHEAPER_LEGS)
    for index in range(counters.touched):
        route = state.touched[index]
        if cheaper_legs:
            take_cheaper_legs(data, state, route)
        if len(data.types) > 1 and state.routes[route].pool != NONE:
            take_cheaper_type(data, state, route)
    return True


@inner
def _sort_waiting(data: SearchData, state: State) -> None:
    by_worth = data.optional and happens(state, parameters.ORDER_BY_WORTH)
    by_time = data.has_windows and happens(state, parameters.ORDER_BY_TIME)
    draw = uniform(state)
    chain_end = _outermost_waiting(data, state) if state.prices[0].prorated else NONE
    for index in range(state.counters[0].waiting):
        node = state.waiting[index]
        site = data.sites[node]
        if chain_end != NONE:
            key = data.cheapest[0, FROM, chain_end, node] - parameters.CHAIN_FAR_FIRST * draw * site.round_trip
        elif by_worth:
            key = -site.worth * site.reach * (1 + parameters.WORTH_NOISE * draw * uniform(state))
        elif by_time and draw < parameters.NARROWEST_FIRST:
            key = site.closes - site.opens
        elif by_time:
            key = site.opens if draw < parameters.NARROWEST_FIRST + parameters.EARLIEST_FIRST else -site.closes
        elif draw < parameters.ORDER_AT_RANDOM:
            key = uniform(state)
        elif draw < parameters.ORDER_AT_RANDOM + parameters.ORDER_BY_SIZE:
            key = -request_for(data, state, node, False).lacking
        else:
            key = site.round_trip if draw > 1 - parameters.ORDER_NEAREST_FIRST else -site.round_trip
        while index and state.sort_keys[index - 1] > key:
            state.sort_keys[index], state.waiting[index] = state.sort_keys[index - 1], state.waiting[index - 1]
            index -= 1
        state.sort_keys[index], state.waiting[index] = key, node


@inner
def _outermost_waiting(data: SearchData, state: State) -> int:
    """The waiting site that is farthest from a random one of them."""
    count = state.counters[0].waiting
    origin = farthest = state.waiting[below(state, count)]
    for index in range(count):
        node = state.waiting[index]
        if data.cheapest[0, FROM, origin, node] > data.cheapest[0, FROM, origin, farthest]:
            farthest = node
    return farthest


@inner
def _fill(data: SearchData, state: State, site: int, only_must: bool, only_near: bool) -> None:
    """Make insertions until the site has enough, or none is worth its price."""
    request = request_for(data, state, site, only_must)
    while request.amount:
        count = gather(data, state, request, only_near)
        _favour_splits(data, state, count, request)
        chosen = choose_mix(state.insertions, count, request, data.split)
        # One insertion changes what a truck's other trips can do, and which goods are still lacking.
        one_by_one = data.multi_trip or data.packed
        asked = request
        for index in range(min(chosen, 1) if one_by_one else chosen):
            insert(data, state, state.insertions[index], request)
            request = request_for(data, state, site, only_must)
        delivered = asked.lacking - request.lacking
        stuck = delivered < asked.amount * (LEAST_PROGRESS if one_by_one else 1 - LEAST_PROGRESS)
        if stuck:
            # The nearby routes had too little room. A site that must be served gets one more try, on all routes.
            may_stop_again = data.split or not delivered
            if not (only_near and may_stop_again) or data.optional:
                return
            only_near = False


@inner
def _favour_splits(data: SearchData, state: State, count: int, request: Request) -> None:
    """Change the prices of the insertion candidates, in the steps that look for more splits than greed would make."""
    prices = state.prices[0]
    for index in range(count if prices.split_bonus or prices.prorated else 0):
        insertion = state.insertions[index]
        if prices.split_bonus and insertion.most < request.amount:
            insertion.fixed -= prices.split_bonus * uniform(state)
        if insertion.route < len(data.types):
            by_room = prices.prorated * insertion.fixed
            insertion.fixed -= by_room
            insertion.rate += by_room / insertion.most


@inner
def insert(data: SearchData, state: State, insertion: Insertion, request: Request) -> None:
    """Deliver as much of a request as an insertion allows, and repair the truck's day."""
    route = insertion.route
    if not pack(data, state, insertion, request):
        return
    # The first rows of the routes are empty ones, each of which stands for a new trip of that vehicle type.
    is_new = route < len(data.types)
    if is_new:
        if insertion.previous == NONE and insertion.next == NONE and free_vehicles(data, state, route) <= 0:
            return
        route = open_route(data, state, route, request.site)
        if route == NONE:
            return
    if insertion.leg_in != UNCHOSEN:
        add_stop(data, state, route, insertion.position, request.site)
        stops = state.stops[route]
        stops[insertion.position].leg, stops[insertion.position + 1].leg = insertion.leg_in, insertion.leg_out
    if is_new:
        place(data, state, route, insertion.previous, insertion.next)
    for good in range(len(data.goods)):
        deliver(data, state, route, insertion.position, good, state.packed[good])
    repair_day(data, state, route, False)
