"""Finding the limit that a trip breaks, and giving up the delivery that breaks it."""

import numpy as np

from vrpi_geo.jit import inner
from vrpi_geo.solve.evaluate.limits import is_too_risky, time_warp
from vrpi_geo.solve.search.kernels.data import LEAST_REACH, NEVER, ROUNDING, SearchData
from vrpi_geo.solve.search.kernels.journal import amount_of
from vrpi_geo.solve.search.kernels.state import AFTER, BEFORE, State
from vrpi_geo.solve.search.kernels.stops import deliver, withdraw
from vrpi_geo.solve.search.kernels.update import credit_at, load_for, timing


@inner
def breaks_risk_limit(data: SearchData, start: float, last_stop: float, home: float) -> bool:
    """Whether a trip is too risky, given the reach at its start, at its last stop and back at the depot."""
    return last_stop < LEAST_REACH or is_too_risky(last_stop / start, home / start, data.min_reliability, data.max_risk)


@inner
def is_unsafe(data: SearchData, state: State, route: int) -> bool:
    """Whether a trip is too risky as it stands."""
    stops, size = state.stops[route], state.routes[route].size
    return data.risky and breaks_risk_limit(data, stops[0].reach, stops[size].reach, stops[size + 1].reach)


@inner
def is_late(data: SearchData, state: State, route: int) -> bool:
    """Whether a trip has time warp while none is allowed."""
    if not data.timed or state.prices[0].time_warp < np.inf:
        return False
    return _has_warp(data, state, route, 0, AFTER)


@inner
def stock_left(data: SearchData, state: State, depot: int, good: int) -> float:
    """What can still be loaded of a good at a depot."""
    if not data.stocked:
        return np.inf
    here = data.stock[depot, good] - state.loaded[depot, good]
    return min(here, data.stock[data.depots, good] - state.loaded[data.depots, good])


@inner
def shed(data: SearchData, state: State, route: int, unsafe: bool, late: bool) -> bool:
    """Give up one delivery, or a part of one, if the trip breaks a limit. The trip must be out of the plan's totals."""
    summary, stops = state.routes[route], state.stops[route]
    if unsafe or late or summary.travel >= NEVER:
        position = 1
        while position < summary.size and stops[position].cost < NEVER:
            if late and _has_warp(data, state, route, position, BEFORE):
                break
            position += 1
        withdraw(data, state, route, position)
        return True
    return _shed_excess(data, state, route) or (data.packed and _shed_small_drop(data, state, route))


@inner
def _has_warp(data: SearchData, state: State, route: int, position: int, side: int) -> bool:
    summary = state.routes[route]
    truck = data.types[summary.vehicle_type]
    return time_warp(timing(state, route, position, side), summary.ready, truck.shift_end, truck) > 0


@inner
def _shed_excess(data: SearchData, state: State, route: int) -> bool:
    """Take what is too heavy, too bulky or out of stock from the last stop that has any of it."""
    summary = state.routes[route]
    truck = data.types[summary.vehicle_type]
    last, last_good, last_excess = 0, 0, 0.0
    for good in range(len(data.goods)):
        excess = max(
            summary.load - truck.capacity, state.loads[route, good] - stock_left(data, state, truck.depot, good)
        )
        if data.goods[good].bulk and summary.volume > truck.volume * (1 + ROUNDING):
            excess = max(excess, (summary.volume - truck.volume) / data.goods[good].bulk)
        if excess > ROUNDING * summary.load:
            for position in range(summary.size, last, -1):
                if amount_of(data, state, route, position, good) > 0:
                    last, last_good, last_excess = position, good, excess
                    break
    if not last:
        return False
    amount, unit = amount_of(data, state, route, last, last_good), data.goods[last_good].unit
    credit = credit_at(data, state.stops[route][last].reach)
    left = (load_for(amount, credit, unit) - load_for(last_excess, 1.0, unit)) * credit
    deliver(data, state, route, last, last_good, left - amount if ROUNDING * amount < left < amount else -amount)
    return True


@inner
def _shed_small_drop(data: SearchData, state: State, route: int) -> bool:
    stops = state.stops[route]
    for position in range(1, state.routes[route].size + 1):
        if stops[position].ahead - stops[position + 1].ahead < data.sites[stops[position].site].least_drop:
            withdraw(data, state, route, position)
            return True
    return False
