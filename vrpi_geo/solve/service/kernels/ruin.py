"""String removal round a random site, after Christiaens and Vanden Berghe (2020), and changes of vehicle type."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.chance import below, happens
from vrpi_geo.solve.service import parameters
from vrpi_geo.solve.service.kernels.chances import can_gain, chance_of, deficit_at
from vrpi_geo.solve.service.kernels.data import ROUNDING, ServiceData
from vrpi_geo.solve.service.kernels.days import count_what_is_left
from vrpi_geo.solve.service.kernels.mending import enlist, mend, remove_site, remove_stop
from vrpi_geo.solve.service.kernels.state import NONE, NOW, State


@inner
def ruin(data: ServiceData, state: State, candidates: int) -> None:
    """Remove some stops, and enlist their sites and some that are short. ``candidates`` sites have a worth."""
    centre = data.neighbours[0, below(state, candidates)]
    strings, keep_mains = 1 + below(state, parameters.MOST_STRINGS), happens(state, parameters.KEEP_MAINS)
    longest = 1 + below(state, parameters.LONGEST_STRING)
    for index in range(candidates):
        stop = _some_stop(state, data.neighbours[centre, index])
        if stop != NONE and (candidates < parameters.FEW_SITES or not state.trucks[state.visits[stop].truck].broken):
            _remove_string(data, state, stop, 1 + below(state, longest), keep_mains)
            strings -= 1
            if not strings:
                break
    if happens(state, parameters.FAR_SHORT_SITES):
        centre = data.neighbours[0, below(state, candidates)]
    short = 1 + below(state, parameters.SHORT_SITES)
    for index in range(candidates):
        site = data.neighbours[centre, index]
        may_gain = short > 0 and not state.served[site].waiting and can_gain(data, state, site)
        if may_gain and happens(state, parameters.TRY_SHORT_SITE):
            enlist(state, site)
            short -= 1
            if happens(state, parameters.RESTART_SHORT_SITE):
                remove_site(data, state, site)
    if len(data.types) > 1 and happens(state, parameters.CHANGE_TYPE):
        change_type(data, state)
    mend(data, state, state.choices[0].legs)
    for index in range(state.choices[0].waiting):
        site = state.waiting[index]
        state.served[site].deficit = deficit_at(data, site, chance_of(data, state, site, NONE))


@inner
def change_type(data: ServiceData, state: State) -> None:
    """Give one of the trucks that this step has changed another type, if it may take that. ``mend`` must follow."""
    chosen, seen, vehicle_type = NONE, 0, below(state, len(data.types))
    for truck in range(state.totals[NOW].trucks):
        day = state.trucks[truck]
        if (day.broken or day.touched) and state.visits[day.first].after != NONE:
            seen += 1
            chosen = truck if happens(state, 1 / seen) else chosen
    if chosen == NONE or not _may_change(data, state, chosen, vehicle_type):
        return
    day = state.trucks[chosen]
    old, new, number = data.types[day.vehicle_type], data.types[vehicle_type], day.first
    day.vehicle_type, day.broken = vehicle_type, True
    while number != NONE:
        visit = state.visits[number]
        visit.node = new.depot if visit.node < data.depots else visit.node
        if old.depot != new.depot or old.profile != new.profile:
            visit.leg = NONE
        number = visit.after


@inner
def _may_change(data: ServiceData, state: State, truck: int, vehicle_type: int) -> bool:
    """Looks at all that ``mend`` does not: the number of trucks, access, goods and the stock of the new depot."""
    old, new = data.types[state.trucks[truck].vehicle_type], data.types[vehicle_type]
    count_what_is_left(data, state)
    allowed = old.pool == new.pool or state.trucks_left[new.pool] > 0
    number = state.trucks[truck].first
    while number != NONE:
        visit = state.visits[number]
        for good in range(len(data.goods) if visit.node >= data.depots else 0):
            units = state.loads[number, good]
            state.stock_left[new.depot, good] -= units * (old.depot != new.depot)
            in_stock = state.stock_left[new.depot, good] >= -units * ROUNDING
            allowed &= data.may_serve[vehicle_type, visit.node]
            allowed &= not units or (in_stock and data.may_carry[vehicle_type, good])
        number = visit.after
    return allowed


@inner
def _some_stop(state: State, site: int) -> int:
    stop, chosen, seen = state.served[site].first, NONE, 0
    while stop != NONE:
        seen += 1
        chosen = stop if happens(state, 1 / seen) else chosen
        stop = state.visits[stop].sibling
    return chosen


@inner
def _remove_string(data: ServiceData, state: State, stop: int, length: int, keep_mains: bool) -> None:
    """A site loses all its stops with any one of them, unless that is a backup and ``keep_mains`` is set."""
    for _ in range(below(state, length)):
        if state.visits[state.visits[stop].before].node >= data.depots:
            stop = state.visits[stop].before
    for _ in range(length):
        site, following = state.visits[stop].node, state.visits[stop].after
        is_last = state.visits[following].node < data.depots
        enlist(state, site)
        if keep_mains and state.visits[stop].backup:
            remove_stop(data, state, stop)
        else:
            remove_site(data, state, site)
        if is_last:
            break
        stop = following
