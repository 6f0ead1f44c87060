"""Choosing among the legs between two stops, which trade cost against risk and time."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.state import UNCHOSEN, State


@inner
def choose_legs(
    data: SearchData, state: State, route: int, all_legs: bool, risk_price: float, time_price: float
) -> None:
    """Choose a route's open legs, or all of them. It works back from the depot, so that the cargo at stake is known."""
    summary, stops = state.routes[route], state.stops[route]
    truck, load_price = data.types[summary.vehicle_type], state.prices[0].load
    carried = summary.later_load * stops[summary.size + 1].reach
    for position in range(summary.size + 1, 0, -1):
        stop, origin = stops[position], stops[position - 1].site
        carried += stop.amount
        if all_legs or stop.leg == UNCHOSEN:
            pair, least = data.pairs[truck.profile, origin, stop.site], 0.0
            stop.leg = pair.first
            if pair.end - pair.first > 1:
                at_stake = risk_price + load_price * carried / data.sites[origin].reach
                for index in range(pair.first, pair.end):
                    leg = data.legs[index]
                    price = truck.cost_factor * leg.cost + time_price * leg.duration + at_stake * (1 / leg.survival - 1)
                    if index == pair.first or price < least:
                        stop.leg, least = index, price
        if carried and not data.single_legs:
            carried /= data.legs[stop.leg].survival
