"""Making a truck's day valid again after a change, by shedding deliveries until it keeps its limits.

Time is the exception where all demand must be met. Time warp is then only measured here, and has a penalty.
"""

import numpy as np

from vrpi_geo.jit import inner
from vrpi_geo.solve.evaluate.limits import home_time, latest_departure, time_warp
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.days import count_vehicle, detach, first_trip
from vrpi_geo.solve.search.kernels.journal import amount_of, book, drop_visit, touch
from vrpi_geo.solve.search.kernels.legs import choose_legs
from vrpi_geo.solve.search.kernels.shedding import is_late, is_unsafe, shed
from vrpi_geo.solve.search.kernels.state import AFTER, FRESH, NONE, RESHAPED, UNCHOSEN, State
from vrpi_geo.solve.search.kernels.stops import copy_stop, deliver, withdraw
from vrpi_geo.solve.search.kernels.update import timing, update_trip

ANY_PRICE = 1e15
"""A price on risk or time that outweighs every cost."""


@inner
def repair_touched(data: SearchData, state: State, new_legs: bool) -> None:
    """Repair every day that has a stale trip."""
    for index in range(state.counters[0].touched):
        if state.routes[state.touched[index]].stale:
            repair_day(data, state, state.touched[index], new_legs)


@inner
def repair_day(data: SearchData, state: State, route: int, new_legs: bool) -> None:
    """Repair each trip of a route's truck in turn. With ``new_legs``, reshaped trips have all legs chosen anew."""
    route = first_trip(state, route)
    truck = data.types[state.routes[route].vehicle_type]
    reach, ready, trips, last = 1.0, truck.shift_start, 0, NONE
    while route != NONE:
        touch(data, state, route)
        book(data, state, route, -1)
        summary, stops = state.routes[route], state.stops[route]
        if trips == truck.trips:
            for position in range(1, summary.size + 1):
                withdraw(data, state, route, position)
        summary.ready, summary.depot = ready, truck.depot
        _repair_trip(data, state, route, reach, new_legs)
        summary.cost = truck.cost_factor * summary.travel + summary.surcharge
        summary.time_warp = 0.0
        if summary.size:
            summary.cost += 0.0 if trips else truck.fixed_cost
            if data.timed:
                trip = timing(state, route, 0, AFTER)
                summary.time_warp = time_warp(trip, ready, truck.shift_end, truck)
                summary.home = home_time(trip, ready)
            reach, ready, trips, last = (
                stops[summary.size + 1].reach,
                summary.home + truck.reload_time,
                trips + 1,
                route,
            )
        book(data, state, route, 1)
        following = summary.next
        if summary.size:
            count_vehicle(data, state, route)
        else:
            detach(data, state, route)
        route = following
    _look_ahead(data, state, last, trips)


@inner
def _repair_trip(data: SearchData, state: State, route: int, reach: float, new_legs: bool) -> None:
    """Drop empty stops, choose legs at this step's prices, and shed deliveries until every limit holds."""
    summary, prices, start = state.routes[route], state.prices[0], state.stops[route][0]
    may_retry = not data.single_legs
    if summary.stale or start.reach != reach:
        start.reach = reach
        if summary.stale == RESHAPED:
            _close_gaps(data, state, route)
            choose_legs(data, state, route, new_legs, prices.risk, prices.time)
        update_trip(data, state, route)
    while summary.size:
        unsafe, late = is_unsafe(data, state, route), is_late(data, state, route)
        if may_retry and (unsafe or late):
            choose_legs(data, state, route, True, ANY_PRICE * unsafe, ANY_PRICE * (late and not unsafe))
            may_retry = False
        elif shed(data, state, route, unsafe, late):
            _close_gaps(data, state, route)
            choose_legs(data, state, route, False, prices.risk, prices.time)
        else:
            return
        update_trip(data, state, route)


@inner
def _close_gaps(data: SearchData, state: State, route: int) -> None:
    """Drop the stops that are empty, and the deliveries that this truck may not make."""
    summary, stops = state.routes[route], state.stops[route]
    size, vehicle_type = 0, summary.vehicle_type
    for position in range(1, summary.size + 1):
        stop = stops[position]
        for good in range(len(data.goods) if data.restricted else 0):
            if not (data.may_serve[vehicle_type, stop.site] and data.may_carry[vehicle_type, good]):
                deliver(data, state, route, position, good, -amount_of(data, state, route, position, good))
        if stop.amount > 0:
            size += 1
            if size < position:
                copy_stop(data, state, route, position, route, size)
        else:
            drop_visit(state, stop.site, route)
            stops[position + 1].leg = UNCHOSEN
    stops[size + 1] = stops[summary.size + 1]
    summary.size = size


@inner
def _look_ahead(data: SearchData, state: State, last: int, trips: int) -> None:
    """Work back from a day's last trip, and tell each trip what the later ones need of it."""
    due, later_load, least_survival = np.inf, 0.0, 0.0
    route = last
    while route != NONE:
        summary = state.routes[route]
        truck = data.types[summary.vehicle_type]
        summary.due, summary.later_load, summary.least_survival = min(due, truck.shift_end), later_load, least_survival
        summary.trips, summary.stale = trips, FRESH
        if data.timed:
            summary.latest = latest_departure(timing(state, route, 0, AFTER), summary.due)
            due = summary.latest - truck.reload_time
        if summary.previous != NONE:
            later_load += summary.load
            least_survival = max(least_survival, fullness(data, state, route))
        route = summary.previous


@inner
def fullness(data: SearchData, state: State, route: int) -> float:
    """The share of its truck that a trip fills with loads that grow as their reach falls."""
    summary = state.routes[route]
    truck = data.types[summary.vehicle_type]
    if not data.covers_losses:
        return 0.0
    return min(1.0, max(summary.load / truck.capacity, summary.volume / truck.volume if summary.volume else 0.0))
