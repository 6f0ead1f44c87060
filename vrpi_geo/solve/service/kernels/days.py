"""The cost, the limits and the sums of one truck's day."""

import math

from vrpi_geo.jit import inner
from vrpi_geo.solve.evaluate.limits import home_time, is_too_risky, time_warp
from vrpi_geo.solve.evaluate.segments import DurationSegment, merge_durations
from vrpi_geo.solve.service.kernels.data import ROUNDING, ServiceData
from vrpi_geo.solve.service.kernels.packing import small_drop
from vrpi_geo.solve.service.kernels.state import NONE, State
from vrpi_geo.solve.service.parameters import SMALL_DROP_DEFICIT


@inner
def legs_between(data: ServiceData, vehicle_type: int, origin: int, destination: int) -> tuple[int, int]:
    """The first leg that a kind of truck can take, and the one after the last."""
    nodes = len(data.sites)
    pair = (data.types[vehicle_type].profile * nodes + origin) * nodes + destination
    return data.start[pair], data.start[pair + 1]


@inner
def day_cost(data: ServiceData, state: State, truck: int) -> float:
    """The cost of a day as it is linked now. It is infinite where it lacks a leg or breaks a limit on time or risk."""
    kind = data.types[state.trucks[truck].vehicle_type]
    number = state.visits[state.trucks[truck].first].after
    if number == NONE:
        return 0.0
    depot = timing = DurationSegment(0.0, 0.0, kind.shift_start, math.inf, 0.0)
    cost, ready, reach, on_trip = kind.fixed_cost, kind.shift_start, 1.0, 1.0
    while number != NONE:
        visit = state.visits[number]
        if visit.leg == NONE:
            return math.inf
        leg, site = data.legs[visit.leg], data.sites[visit.node]
        cost += kind.cost_factor * leg.cost
        reach *= leg.survival
        if visit.node >= data.depots:
            on_trip *= leg.survival
            if reach <= 0:
                return math.inf
            cost += data.stop_cost + data.tie * (1 + (2 - reach) * visit.weight / data.capacity)
            if data.timed:
                stop = DurationSegment(site.service, 0.0, site.opens, site.closes, site.release)
                timing = merge_durations(timing, leg.duration, stop)
        else:
            if is_too_risky(on_trip, on_trip * leg.survival, data.min_reliability, data.max_risk):
                return math.inf
            if data.timed:
                timing = merge_durations(timing, leg.duration, depot)
                if time_warp(timing, ready, kind.shift_end, kind):
                    return math.inf
                ready, timing = home_time(timing, ready) + kind.reload_time, depot
            on_trip = 1.0
        number = visit.after
    return cost


@inner
def refresh(data: ServiceData, state: State, truck: int) -> None:
    """Work out the sums of a day that has all its legs. The cost is infinite where the day breaks any limit."""
    day = state.trucks[truck]
    kind, last = data.types[day.vehicle_type], day.first
    day.cost, day.deficit, day.trips, day.touched = day_cost(data, state, truck), 0.0, 0, True
    trip, start = last, state.visits[last]
    start.trip, start.weight, start.volume, start.early = trip, 0.0, 0.0, kind.shift_start
    while state.visits[last].after != NONE:
        clock, last = state.visits[last].early, state.visits[last].after
        visit = state.visits[last]
        clock += data.legs[visit.leg].duration
        if visit.node >= data.depots:
            visit.early = max(clock, data.sites[visit.node].opens) + data.sites[visit.node].service
            start.weight += visit.weight
            start.volume += visit.volume
            if visit.weight < small_drop(data, visit.node, day.vehicle_type) * (1 - ROUNDING):
                day.deficit += SMALL_DROP_DEFICIT * min(data.sites[visit.node].worth, 1.0)
        else:
            if start.weight > kind.capacity * (1 + 10 * ROUNDING) or start.volume > kind.volume * (1 + 10 * ROUNDING):
                day.cost = math.inf
            trip, start = last, visit
            visit.weight, visit.volume, visit.early = 0.0, 0.0, clock + kind.reload_time
            day.trips += 1
        visit.trip = trip
    if day.trips > kind.trips:
        day.cost = math.inf
    late = kind.shift_end
    while data.timed and last != day.first:
        visit = state.visits[last]
        visit.late, last = late, visit.before
        late -= data.legs[visit.leg].duration
        node = state.visits[last].node
        site = data.sites[node]
        late = min(late - site.service, site.closes) if node >= data.depots else late - kind.reload_time


@inner
def count_what_is_left(data: ServiceData, state: State) -> None:
    """Bring ``trucks_left`` and ``stock_left`` up to date."""
    for pool in range(len(data.pool_sizes)):
        state.trucks_left[pool] = data.pool_sizes[pool]
    for row in range(data.depots + 1):
        for good in range(len(data.goods)):
            state.stock_left[row, good] = data.stock[row, good]
    for truck in range(state.totals[0].trucks):
        kind = data.types[state.trucks[truck].vehicle_type]
        visit = state.visits[state.trucks[truck].first].after
        state.trucks_left[kind.pool] -= visit != NONE
        while data.stocked and visit != NONE:
            for good in range(len(data.goods) if state.visits[visit].node >= data.depots else 0):
                state.stock_left[kind.depot, good] -= state.loads[visit, good]
                state.stock_left[data.depots, good] -= state.loads[visit, good]
            visit = state.visits[visit].after
