"""Making a filled route cheaper without changing what it delivers: by cheaper legs, and by a cheaper vehicle type."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.evaluate.limits import home_time, time_warp
from vrpi_geo.solve.evaluate.segments import merge_durations
from vrpi_geo.solve.search.kernels.data import LEAST_REACH, ROUNDING, SearchData
from vrpi_geo.solve.search.kernels.days import assign_type, free_vehicles
from vrpi_geo.solve.search.kernels.journal import amount_of
from vrpi_geo.solve.search.kernels.packing import spare_load, spare_stock
from vrpi_geo.solve.search.kernels.positions import added_warp
from vrpi_geo.solve.search.kernels.repair import repair_day
from vrpi_geo.solve.search.kernels.shedding import breaks_risk_limit
from vrpi_geo.solve.search.kernels.state import AFTER, BEFORE, NONE, RELOADED, State
from vrpi_geo.solve.search.kernels.update import load_for, timing


@inner
def take_cheaper_legs(data: SearchData, state: State, route: int) -> None:
    """Spend a touched route's spare room, time and reach on cheaper legs, the best bargain first."""
    summary, stops = state.routes[route], state.stops[route]
    truck = data.types[summary.vehicle_type]
    loss_price = state.prices[0].load if data.counts_losses else 0.0
    for _ in range(4 * summary.size):
        spare = max(spare_load(data, state, route), 0.0)
        best_bargain, best_position, best_leg = 0.0, 0, 0
        for position in range(1, summary.size + 2):
            stop = stops[position]
            taken = data.legs[stop.leg]
            for index in range(data.pairs[truck.profile, stops[position - 1].site, stop.site].first, stop.leg):
                leg = data.legs[index]
                factor = leg.survival / taken.survival
                lost = (stop.ahead + summary.later_load) * stop.reach * (1 - factor)
                saving = truck.cost_factor * (taken.cost - leg.cost) - loss_price * lost
                extra = _extra_load(data, state, route, position, factor)
                bargain = saving / (max(extra, 0.0) + 0.1 * spare + ROUNDING * summary.load)
                if extra <= spare and bargain > best_bargain and _allows(data, state, route, position, index, extra):
                    best_bargain, best_position, best_leg = bargain, position, index
        if not best_position:
            return
        stops[best_position].leg, summary.stale = best_leg, RELOADED
        repair_day(data, state, route, False)


@inner
def _extra_load(data: SearchData, state: State, route: int, start: int, factor: float) -> float:
    """The further load that is needed if the reach of every stop from ``start`` on is multiplied by ``factor``."""
    stops = state.stops[route]
    if not data.covers_losses:
        return 0.0
    if not data.whole_units:
        return stops[start].ahead * (1 / factor - 1)
    load = 0.0
    for position in range(state.routes[route].size, start - 1, -1):
        for good in range(len(data.goods)):
            amount = amount_of(data, state, route, position, good)
            load += load_for(amount, stops[position].reach * factor, data.goods[good].unit)
    return load - stops[start].ahead


@inner
def _allows(data: SearchData, state: State, route: int, position: int, index: int, extra: float) -> bool:
    """Whether risk, time and the truck's later trips allow another leg into this position."""
    summary, stops = state.routes[route], state.stops[route]
    leg, size = data.legs[index], summary.size
    factor = leg.survival / data.legs[stops[position].leg].survival
    last_stop = stops[size].reach * (factor if position <= size else 1.0)
    if breaks_risk_limit(data, stops[0].reach, last_stop, stops[size + 1].reach * factor):
        return False
    if summary.next != NONE:
        later_extra = summary.later_load * (1 / factor - 1) if data.covers_losses else 0.0
        dead_end = stops[size + 1].reach * factor < LEAST_REACH
        if dead_end or factor < summary.least_survival or extra + later_extra > spare_stock(data, state, route):
            return False
    if not data.timed:
        return True
    trip = merge_durations(
        timing(state, route, position - 1, BEFORE), leg.duration, timing(state, route, position, AFTER)
    )
    return added_warp(data, state, route, trip) <= 0


@inner
def take_cheaper_type(data: SearchData, state: State, first: int) -> None:
    """Hand a day to the cheapest free truck with the same depot and roads that can drive it, or else the smallest."""
    summary = state.routes[first]
    present, travel, route = data.types[summary.vehicle_type], 0.0, first
    while route != NONE:
        travel += state.routes[route].travel
        route = state.routes[route].next
    best, least, smallest = NONE, present.fixed_cost + present.cost_factor * travel, present.capacity
    for vehicle_type in range(len(data.types)):
        truck = data.types[vehicle_type]
        cost = truck.fixed_cost + truck.cost_factor * travel
        gains = cost < least or (cost == least and truck.capacity < smallest)
        alike = truck.depot == present.depot and truck.profile == present.profile
        if (
            gains
            and alike
            and free_vehicles(data, state, vehicle_type) > 0
            and _can_drive(data, state, vehicle_type, first)
        ):
            best, least, smallest = vehicle_type, cost, truck.capacity
    if best != NONE:
        assign_type(data, state, first, best)
        repair_day(data, state, first, False)


@inner
def _can_drive(data: SearchData, state: State, vehicle_type: int, route: int) -> bool:
    truck = data.types[vehicle_type]
    ready = truck.shift_start
    while route != NONE:
        summary = state.routes[route]
        if summary.load > truck.capacity or summary.volume > truck.volume or summary.trips > truck.trips:
            return False
        if data.timed:
            trip = timing(state, route, 0, AFTER)
            if time_warp(trip, ready, truck.shift_end, truck) > summary.time_warp:
                return False
            ready = home_time(trip, ready) + truck.reload_time
        if data.restricted:
            for position in range(1, summary.size + 1):
                if not data.may_serve[vehicle_type, state.stops[route][position].site]:
                    return False
            for good in range(len(data.goods)):
                if state.loads[route, good] and not data.may_carry[vehicle_type, good]:
                    return False
        route = summary.next
    return True
