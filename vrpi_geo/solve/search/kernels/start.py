"""Beginning from whatever routes a state was given, such as those of two parents or of an earlier plan."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.chance import below
from vrpi_geo.solve.search.kernels.data import ROUNDING, SearchData
from vrpi_geo.solve.search.kernels.days import assign_type, free_vehicles
from vrpi_geo.solve.search.kernels.journal import amount_of, book, end_step, register, wait
from vrpi_geo.solve.search.kernels.packing import whole
from vrpi_geo.solve.search.kernels.repair import repair_day
from vrpi_geo.solve.search.kernels.requests import appraise
from vrpi_geo.solve.search.kernels.state import KEPT, NONE, NOW, State
from vrpi_geo.solve.search.kernels.stops import deliver, withdraw


@inner
def recount(data: SearchData, state: State) -> None:
    """Sum all totals from nothing, so that rounding errors do not pile up."""
    score, counters = state.scores[NOW], state.counters[0]
    score.cost = score.shortfall = score.missing = score.time_warp = 0.0
    score.short_sites = score.late_routes = counters.routes_in_use = counters.stops = 0
    for pool in range(len(state.vehicles_used)):
        state.vehicles_used[pool] = 0
    for good in range(len(data.goods)):
        for depot in range(data.depots + 1):
            state.loaded[depot, good] = 0.0
        for site in range(len(data.sites)):
            state.received[site, good].amount = state.received[site, good].lost = 0.0
    for site in range(data.depots, len(data.sites)):
        state.visits[site].count = 0
        state.shortfalls[KEPT, site].price = state.shortfalls[KEPT, site].missing = 0.0
        wait(state, site)
    for route in range(len(data.types), counters.routes):
        book(data, state, route, 1)
        register(data, state, route, 1)
        counters.routes_in_use += state.routes[route].size > 0
        counters.stops += state.routes[route].size
    appraise(data, state)
    end_step(data, state, True)


@inner
def make_valid(data: SearchData, state: State) -> None:
    """Bring all routes within every limit, and let the sites that then lack something wait. Earlier routes go first."""
    for route in range(state.counters[0].routes - 1, len(data.types) - 1, -1):
        for position in range(1, state.routes[route].size + 1):
            _trim_surplus(data, state, route, position)
    for route in range(len(data.types), state.counters[0].routes):
        if state.routes[route].size and state.routes[route].previous == NONE:
            _find_vehicle(data, state, route)
            repair_day(data, state, route, False)
    for site in range(data.depots, len(data.sites)):
        if state.shortfalls[KEPT, site].can_take_more:
            wait(state, site)


@inner
def _trim_surplus(data: SearchData, state: State, route: int, position: int) -> None:
    stop = state.stops[route][position]
    if not data.split and state.visiting[stop.site, 0] != route:
        withdraw(data, state, route, position)
    for good in range(len(data.goods)):
        demand, received = data.demands[stop.site, good], state.received[stop.site, good]
        surplus = received.amount - demand.may
        if data.counts_losses:
            unwanted = whole((surplus - received.lost) / stop.reach, data.goods[good].unit)
            surplus = max(unwanted, received.amount - demand.limit)
        amount = amount_of(data, state, route, position, good)
        if surplus > ROUNDING * demand.may:
            deliver(data, state, route, position, good, -surplus if surplus < amount * (1 - 1e-9) else -amount)


@inner
def _find_vehicle(data: SearchData, state: State, route: int) -> None:
    """Give a day that is not counted yet a truck of its own type, or else of another. Empty it if none is free."""
    summary, types = state.routes[route], len(data.types)
    if summary.pool != NONE or free_vehicles(data, state, summary.vehicle_type) > 0:
        return
    offset = below(state, types)
    for turn in range(types):
        if free_vehicles(data, state, (offset + turn) % types) > 0:
            assign_type(data, state, route, (offset + turn) % types)
            return
    while route != NONE:
        for position in range(1, state.routes[route].size + 1):
            withdraw(data, state, route, position)
        route = state.routes[route].next
