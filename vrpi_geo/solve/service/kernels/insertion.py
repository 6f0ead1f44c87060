"""Giving a site one more stop, at the place and by the legs that are best for all sites together."""

import math

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.chance import happens
from vrpi_geo.solve.service.kernels.chances import chance_of, chance_to_justify_a_backup, deficit_at, rise_in_deficits
from vrpi_geo.solve.service.kernels.data import ServiceData
from vrpi_geo.solve.service.kernels.days import count_what_is_left, day_cost, legs_between, refresh
from vrpi_geo.solve.service.kernels.packing import pack, wanted_weight
from vrpi_geo.solve.service.kernels.positions import list_positions
from vrpi_geo.solve.service.kernels.state import NONE, NOW, Insertion, State, free_visit, link, new_visit, unlink
from vrpi_geo.solve.service.parameters import BLINK


@inner
def add_stop(data: ServiceData, state: State, site: int, to_beat: float, price: float, may_split: bool) -> bool:
    """Bring a site all or a part of ``state.wanted``, and take that off it. Returns whether there was a way.

    ``to_beat`` is 0 for a main load. For a backup it is the chance so far, which the stop must raise. ``price`` is the
    penalty weight of the site's own deficit. A part is judged as if the rest were to arrive along with it.
    """
    count_what_is_left(data, state)
    if state.totals[NOW].visits + 3 > len(state.visits) // 3:
        return False
    count = list_positions(data, state, site, may_split)
    if not count:
        return False
    stop, home, served, place = new_visit(state, site), new_visit(state, 0), state.served[site], data.sites[site]
    visit = state.visits[stop]
    visit.backup, visit.weight, visit.sibling, served.first = (
        to_beat > 0,
        wanted_weight(data, state),
        served.first,
        stop,
    )
    served.backups += visit.backup
    for good in range(len(data.goods)):
        state.loads[stop, good] = state.wanted[good]

    # Loads fail together at least as often as if they were independent, which limits what a stop can give.
    most = min(1 - (1 - to_beat) * (1 - place.best_alone), place.best_together)
    least_penalty = 0.0 if state.choices[0].thorough else price * deficit_at(data, site, most)
    needed = chance_to_justify_a_backup(data, site, to_beat) if to_beat else 0.0
    best, lowest = NONE, math.inf
    _cheapest_first(state, count)
    for index in range(count):
        insertion = state.insertions[index]
        if insertion.price + least_penalty < lowest and not happens(state, BLINK):
            _choose_legs(data, state, insertion, stop, home, needed, price, lowest, least_penalty)
            if insertion.price < lowest:
                best, lowest = index, insertion.price
    if best == NONE:
        served.first, served.backups = visit.sibling, served.backups - visit.backup
        free_visit(state, stop)
    else:
        _carry_out(data, state, state.insertions[best], stop, home)
    if best == NONE or not state.insertions[best].new_trip:
        free_visit(state, home)
    return best != NONE


@inner
def _cheapest_first(state: State, count: int) -> None:
    """Move the three lowest bounds to the front. The best of them rules most other places out."""
    insertions = state.insertions
    for front in range(min(count, 3)):
        cheapest = front
        for index in range(front + 1, count):
            if insertions[index].price < insertions[cheapest].price:
                cheapest = index
        insertions[count] = insertions[front]
        insertions[front] = insertions[cheapest]
        insertions[cheapest] = insertions[count]


@inner
def _choose_legs(
    data: ServiceData,
    state: State,
    insertion: Insertion,
    stop: int,
    home: int,
    needed: float,
    price: float,
    lowest: float,
    least_penalty: float,
) -> None:
    """Give an insertion its best legs and its exact price. That is infinite unless it is under ``lowest``."""
    visit, kind = state.visits[stop], data.types[insertion.vehicle_type]
    _link(data, state, insertion, stop, home)
    site, following, day = visit.node, state.visits[visit.after], state.trucks[visit.truck]
    first_in, past_in = legs_between(data, insertion.vehicle_type, state.visits[visit.before].node, site)
    first_out, past_out = legs_between(data, insertion.vehicle_type, site, following.node)
    replaced, bound = following.leg, insertion.price
    was_safe = insertion.new_trip or data.legs[replaced].survival == 1
    insertion.price = math.inf
    for leg_in in range(first_in, past_in):
        least = bound + kind.cost_factor * (data.legs[leg_in].cost - data.legs[first_in].cost)
        if least + least_penalty >= lowest:
            break
        visit.leg, following.leg = leg_in, first_out
        chance = chance_of(data, state, site, NONE)
        penalty = price * deficit_at(data, site, chance)
        for leg_out in range(first_out, past_out if chance >= needed else 0):
            if least + penalty + kind.cost_factor * (data.legs[leg_out].cost - data.legs[first_out].cost) >= lowest:
                break
            following.leg = leg_out
            total = day_cost(data, state, visit.truck) - day.cost + insertion.rest + penalty
            if total < lowest and not (was_safe and data.legs[leg_in].survival * data.legs[leg_out].survival == 1):
                total += state.choices[0].price * rise_in_deficits(data, state, visit.after, site, False)
            if total < lowest:
                insertion.price = lowest = total
                insertion.leg_in, insertion.leg_out = leg_in, leg_out
    following.leg = replaced
    if insertion.new_trip:
        unlink(state, home)
    unlink(state, stop)


@inner
def _link(data: ServiceData, state: State, insertion: Insertion, stop: int, home: int) -> None:
    link(state, stop, insertion.before)
    if insertion.new_trip:
        link(state, home, stop)
        state.trucks[state.visits[stop].truck].vehicle_type = insertion.vehicle_type
        state.visits[home].node = state.visits[insertion.before].node = data.types[insertion.vehicle_type].depot


@inner
def _carry_out(data: ServiceData, state: State, insertion: Insertion, stop: int, home: int) -> None:
    visit, trip = state.visits[stop], state.visits[state.visits[insertion.before].trip]
    weight, volume = (0.0, 0.0) if insertion.new_trip else (trip.weight, trip.volume)
    visit.weight = pack(data, state, visit.node, insertion.vehicle_type, weight, volume)
    for good in range(len(data.goods)):
        state.loads[stop, good] = state.packed[good]
        state.wanted[good] -= state.packed[good]
        visit.volume += state.packed[good] * data.goods[good].volume
    _link(data, state, insertion, stop, home)
    visit.leg, state.visits[visit.after].leg = insertion.leg_in, insertion.leg_out
    refresh(data, state, visit.truck)
    rise_in_deficits(data, state, stop, NONE, True)
