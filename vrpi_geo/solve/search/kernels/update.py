"""Working out a trip's reaches, loads, times and cost from its stops and legs."""

import numpy as np

from vrpi_geo.jit import inner
from vrpi_geo.solve.evaluate.segments import DurationSegment, merge_durations
from vrpi_geo.solve.search.kernels.data import ROUNDING, SearchData
from vrpi_geo.solve.search.kernels.journal import amount_of, wait
from vrpi_geo.solve.search.kernels.state import AFTER, BEFORE, FRESH, State
from vrpi_geo.solve.search.parameters import TIE

LOSS_TIE = 100
"""Among equal plans, delivering more on average counts this many times as much as having fewer stops."""


@inner
def update_trip(data: SearchData, state: State, route: int) -> None:
    """Bring a trip's own sums up to date. The reach at its first position is the chance that it begins at all."""
    summary, stops = state.routes[route], state.stops[route]
    travel, reach = 0.0, stops[0].reach
    for position in range(1, summary.size + 2):
        stop = stops[position]
        leg = data.legs[stop.leg]
        reach *= leg.survival
        travel += leg.cost
        if data.counts_losses and reach != stop.reach and position <= summary.size:
            _change_losses(data, state, route, position, stop.reach - reach)
        stop.reach, stop.cost = reach, leg.cost
    summary.travel, summary.stale = travel, FRESH
    _update_loads(data, state, route)
    if data.timed:
        _update_timings(data, state, route)


@inner
def load_for(amount: float, credit: float, unit: float) -> float:
    """The load that gives an amount, where the share ``credit`` of a load counts. ``unit`` is as in ``GoodData``."""
    return np.ceil(amount / (credit * unit) * (1 - ROUNDING)) * unit if unit else amount / credit


@inner
def credit_at(data: SearchData, reach: float) -> float:
    """The share of a load that counts against demand at a stop with this reach."""
    return reach if data.covers_losses else 1.0


@inner
def _change_losses(data: SearchData, state: State, route: int, position: int, fall: float) -> None:
    site = state.stops[route][position].site
    for good in range(len(data.goods)):
        state.received[site, good].lost += fall * amount_of(data, state, route, position, good)
    wait(state, site)


@inner
def _update_loads(data: SearchData, state: State, route: int) -> None:
    summary, stops, goods = state.routes[route], state.stops[route], len(data.goods)
    for good in range(goods):
        state.loads[route, good] = 0.0
    load = lost = volume = stops[summary.size + 1].ahead = 0.0
    changes, unit = 0, data.goods[0].unit
    for position in range(summary.size, 0, -1):
        stop = stops[position]
        credit = credit_at(data, stop.reach)
        if goods == 1:
            load += load_for(stop.amount, credit, unit)
        else:
            for good in range(goods):
                part = load_for(state.cargo[route, position, good], credit, data.goods[good].unit)
                state.loads[route, good] += part
                load += part
                volume += part * data.goods[good].bulk
        stop.ahead = load
        lost += stop.amount * (credit - stop.reach)
        state.position[stop.site, route] = position
        if data.change_cost:
            changes += not data.familiar[stop.site, route]
    if goods == 1:
        state.loads[route, 0] = load
    token = TIE * data.usual_detour * (summary.size + (load + LOSS_TIE * lost) / data.capacity)
    summary.surcharge = data.stop_cost * summary.size + data.change_cost * changes + token
    summary.load, summary.volume = load, volume


@inner
def _update_timings(data: SearchData, state: State, route: int) -> None:
    stops, end = state.stops[route], state.routes[route].size + 1
    before = after = site_timing(data, stops[0].site)
    _store(state, route, 0, BEFORE, before)
    _store(state, route, end, AFTER, after)
    for position in range(1, end + 1):
        stop, back = stops[position], end - position
        before = merge_durations(before, data.legs[stop.leg].duration, site_timing(data, stop.site))
        after = merge_durations(site_timing(data, stops[back].site), data.legs[stops[back + 1].leg].duration, after)
        _store(state, route, position, BEFORE, before)
        _store(state, route, back, AFTER, after)


@inner
def site_timing(data: SearchData, node: int) -> DurationSegment:
    """The times of one stop, or of a depot."""
    site = data.sites[node]
    return DurationSegment(site.service, 0.0, site.opens, site.closes, site.release)


@inner
def timing(state: State, route: int, position: int, side: int) -> DurationSegment:
    """The times of the piece ``BEFORE`` or ``AFTER`` a position, which is part of both. After 0 is the whole trip."""
    kept = state.timings[route, position, side]
    return DurationSegment(kept.duration, kept.time_warp, kept.earliest, kept.latest, kept.release)


@inner
def _store(state: State, route: int, position: int, side: int, piece: DurationSegment) -> None:
    kept = state.timings[route, position, side]
    kept.duration, kept.time_warp, kept.earliest, kept.latest, kept.release = piece
