"""The places at which a site could get a stop, each with a lower bound on its price."""

import math

from vrpi_geo.jit import inner
from vrpi_geo.solve.evaluate.limits import TIME_TOLERANCE
from vrpi_geo.solve.search.kernels.chance import happens
from vrpi_geo.solve.service.kernels.data import ROUNDING, ServiceData
from vrpi_geo.solve.service.kernels.packing import pack, wanted_weight
from vrpi_geo.solve.service.kernels.state import NONE, NOW, State, new_visit
from vrpi_geo.solve.service.parameters import SKIP_TYPE


@inner
def list_positions(data: ServiceData, state: State, site: int, may_split: bool) -> int:
    """Collect in ``state.insertions`` the places for ``state.wanted`` or a part of it, and return their number.

    There are none where all trips together have too little room.
    """
    count, room, spare, whole = 0, 0.0, _spare_truck(state), wanted_weight(data, state)
    for turn in range(state.totals[NOW].trucks + len(data.types)):
        is_new = turn < len(data.types)
        truck = spare if is_new else turn - len(data.types)
        if truck == NONE:
            continue
        day = state.trucks[truck]
        vehicle_type = turn if is_new else day.vehicle_type
        kind = data.types[vehicle_type]
        if not data.may_serve[vehicle_type, site] or not (state.trucks_left[kind.pool] if is_new else day.trips):
            continue
        trips_left = (kind.trips - day.trips) * (state.trucks_left[kind.pool] if is_new else 1.0)
        room += trips_left * kind.capacity
        if is_new and len(data.types) > 1 and happens(state, SKIP_TYPE):
            continue
        number, rest = day.first, math.inf
        while number != NONE:
            visit = state.visits[number]
            if visit.node < data.depots:
                if trips_left:
                    alone = _price_of_rest(data, state, site, pack(data, state, site, vehicle_type, 0.0, 0.0), whole)
                    if alone == 0 or (may_split and alone < math.inf):
                        count = _add(data, state, site, vehicle_type, number, True, alone, count)
                rest = math.inf
                may_fit = may_split or visit.weight + whole <= kind.capacity * (1 + ROUNDING)
                if visit.after != NONE and may_fit and not _stops_at(state, number, site):
                    packed = pack(data, state, site, vehicle_type, visit.weight, visit.volume)
                    rest = _price_of_rest(data, state, site, packed, whole)
                    room += packed
            if rest == 0 or (may_split and rest < math.inf):
                count = _add(data, state, site, vehicle_type, number, False, rest, count)
            number = visit.after
    return count if room >= whole * (1 - ROUNDING) else 0


@inner
def _spare_truck(state: State) -> int:
    """A truck that is not in use, or ``NONE``."""
    totals = state.totals[NOW]
    for truck in range(totals.trucks):
        if not state.trucks[truck].trips:
            return truck
    if totals.trucks == len(state.trucks) // 3:
        return NONE
    day = state.trucks[totals.trucks]
    day.first, day.trips, day.cost, day.vehicle_type, day.broken = new_visit(state, 0), 0, 0.0, 0, False
    state.visits[day.first].truck, day.deficit = totals.trucks, 0.0
    totals.trucks += 1
    return totals.trucks - 1


@inner
def _stops_at(state: State, trip: int, site: int) -> bool:
    stop = state.served[site].first
    while stop != NONE and state.visits[stop].trip != trip:
        stop = state.visits[stop].sibling
    return stop != NONE


@inner
def _price_of_rest(data: ServiceData, state: State, site: int, packed: float, whole: float) -> float:
    """A guess at the cost of bringing what does not fit. It is infinite where nothing fits."""
    if packed >= whole * (1 - ROUNDING):
        return 0.0
    if not packed:
        return math.inf
    choices = state.choices[0]
    return data.sites[site].round_trip * (choices.split_price + choices.rest_price * (whole - packed) / data.capacity)


@inner
def _add(
    data: ServiceData, state: State, site: int, vehicle_type: int, before: int, new_trip: bool, rest: float, count: int
) -> int:
    kind, visit = data.types[vehicle_type], state.visits[before]
    origin = destination = kind.depot
    if new_trip:
        replaced, fixed = 0.0, 0.0 if state.trucks[visit.truck].trips else kind.fixed_cost
    else:
        following, place = state.visits[visit.after], data.sites[site]
        origin, destination, replaced, fixed = visit.node, following.node, data.legs[following.leg].cost, 0.0
        if data.timed:
            start = max(visit.early + data.quickest[kind.profile, origin, site], place.opens)
            arrival = start + place.service + data.quickest[kind.profile, site, destination]
            if max(start - place.closes, arrival - following.late) > TIME_TOLERANCE:
                return count
    detour = data.cheapest[kind.profile, origin, site] + data.cheapest[kind.profile, site, destination] - replaced
    insertion = state.insertions[count]
    insertion.price, insertion.rest = kind.cost_factor * detour + fixed + data.stop_cost + rest, rest
    insertion.vehicle_type, insertion.before, insertion.new_trip = vehicle_type, before, new_trip
    return count + (detour < math.inf)
