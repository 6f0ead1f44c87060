"""Passing spare room on from route to route through the sites that they share, which lets full routes trade load."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.chance import below
from vrpi_geo.solve.search.kernels.data import ROUNDING, SearchData
from vrpi_geo.solve.search.kernels.journal import amount_of
from vrpi_geo.solve.search.kernels.packing import spare_load, whole
from vrpi_geo.solve.search.kernels.repair import repair_day
from vrpi_geo.solve.search.kernels.state import NONE, State
from vrpi_geo.solve.search.kernels.stops import deliver, other_route
from vrpi_geo.solve.search.kernels.update import credit_at


@inner
def transfer_load(data: SearchData, state: State, route: int, new_legs: bool) -> None:
    """Fill a route's room with load that another route brings to a site that both serve, and repair both."""
    summary, spare = state.routes[route], spare_load(data, state, route)
    if spare <= ROUNDING * summary.load:
        return
    position = below(state, summary.size)
    for _ in range(summary.size):
        position = position + 1 if position < summary.size else 1
        stop = state.stops[route][position]
        other = other_route(state, stop.site, route) if state.visits[stop.site].count > 1 else NONE
        if other == NONE:
            continue
        there = state.position[stop.site, other]
        for good in state.packing_order:
            fitting = whole(spare, data.goods[good].unit)
            amount = amount_of(data, state, other, there, good) * data.may_carry[summary.vehicle_type, good]
            if fitting * credit_at(data, stop.reach) < amount * (1 - ROUNDING):
                amount = fitting * credit_at(data, stop.reach)
            deliver(data, state, other, there, good, -amount)
            deliver(data, state, route, position, good, amount)
            spare = max(spare - amount / credit_at(data, stop.reach), 0.0)
        repair_day(data, state, other, new_legs)
        if summary.stale:
            repair_day(data, state, route, False)
        return
