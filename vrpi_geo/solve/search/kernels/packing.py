"""How much of each good a stop can get: by weight, volume, stock, whole units and the least drop."""

import numpy as np

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.data import ROUNDING, SearchData
from vrpi_geo.solve.search.kernels.journal import amount_of
from vrpi_geo.solve.search.kernels.requests import Request, lack
from vrpi_geo.solve.search.kernels.shedding import stock_left
from vrpi_geo.solve.search.kernels.state import NONE, UNCHOSEN, Insertion, State
from vrpi_geo.solve.search.kernels.update import credit_at, load_for


@inner
def spare_stock(data: SearchData, state: State, route: int) -> float:
    """The least stock that is left of any good which a route, or perhaps a later trip of its truck, carries."""
    summary, goods, least = state.routes[route], len(data.goods), np.inf
    for good in range(goods if data.stocked else 0):
        if goods == 1 or state.loads[route, good] or summary.next != NONE:
            least = min(least, max(stock_left(data, state, data.types[summary.vehicle_type].depot, good), 0.0))
    return least


@inner
def spare_load(data: SearchData, state: State, route: int) -> float:
    """How much more of its present mix of goods a route can take."""
    summary = state.routes[route]
    truck = data.types[summary.vehicle_type]
    spare = min(truck.capacity - summary.load, spare_stock(data, state, route))
    return min(spare, (truck.volume / summary.volume - 1) * summary.load) if summary.volume else spare


@inner
def whole(load: float, unit: float) -> float:
    """A load rounded down to whole units, where the good has any."""
    return np.floor(load / unit + 1e-9) * unit if unit else load


@inner
def pack(data: SearchData, state: State, insertion: Insertion, request: Request) -> float:
    """Choose the amounts for an insertion, put them in ``state.packed``, and return their sum."""
    summary, site = state.routes[insertion.route], data.sites[request.site]
    room = data.types[summary.vehicle_type].capacity - summary.load - insertion.extra
    amount, load = _pack_into(data, state, insertion, request, room)
    if site.least_drop:
        least_rest = site.least_drop * credit_at(data, site.reach) * (1 + 1e-8)
        if state.prices[0].leave_a_drop and ROUNDING * amount < request.lacking - amount < least_rest:
            room = (request.lacking - least_rest) / credit_at(data, insertion.reach)
            amount, load = _pack_into(data, state, insertion, request, min(room, load))
        if insertion.leg_in != UNCHOSEN and load < site.least_drop:
            return 0.0
    return amount


@inner
def _pack_into(
    data: SearchData, state: State, insertion: Insertion, request: Request, room: float
) -> tuple[float, float]:
    """The sum of the amounts that fit into so much room for weight, and the load that they add."""
    summary, goods = state.routes[insertion.route], len(data.goods)
    truck, credit = data.types[summary.vehicle_type], credit_at(data, insertion.reach)
    growth = insertion.extra / summary.load if insertion.extra else 0.0
    space = truck.volume - summary.volume * (1 + growth)
    weight = volume = 0.0
    for good in range(goods):
        allowed = data.may_carry[summary.vehicle_type, good]
        state.packed[good] = lack(data, state, request.site, good, request.only_must, insertion.reach) * allowed
        weight += state.packed[good] / credit
        volume += state.packed[good] / credit * data.goods[good].bulk
    share = min(room / weight, space / volume) if state.prices[0].in_proportion and volume else 1.0
    amount = load = 0.0
    for good in state.packing_order:
        unit, bulk = data.goods[good].unit, data.goods[good].bulk
        stock = stock_left(data, state, truck.depot, good) - growth * state.loads[insertion.route, good]
        fitting = min(room - load, stock)
        if bulk:
            fitting = min(fitting, space / bulk)
        if share < 1:
            fitting = min(fitting, share * state.packed[good] / credit)
        had = amount_of(data, state, insertion.route, insertion.position, good) if insertion.leg_in == UNCHOSEN else 0.0
        had_load = load_for(had, credit, unit)
        most = (had_load + whole(max(fitting, 0.0), unit)) * credit - had
        state.packed[good] = min(state.packed[good], most) if most > ROUNDING * (had + state.packed[good]) else 0.0
        added = load_for(had + state.packed[good], credit, unit) - had_load
        amount, load, space = amount + state.packed[good], load + added, space - added * bulk
    return amount, load
