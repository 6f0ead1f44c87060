"""Removing stops, closing the gaps that they leave, and choosing the best legs."""

import math

from vrpi_geo.jit import inner
from vrpi_geo.solve.service.kernels.chances import can_gain, rise_in_deficits
from vrpi_geo.solve.service.kernels.data import ServiceData
from vrpi_geo.solve.service.kernels.days import day_cost, legs_between, refresh
from vrpi_geo.solve.service.kernels.state import NONE, NOW, QUICKEST, SAFEST, TUNED, State, free_visit, unlink


@inner
def remove_stop(data: ServiceData, state: State, stop: int) -> None:
    """Take a stop out of its day, with its trip if that has no other. ``mend`` must follow."""
    visit = state.visits[stop]
    served = state.served[visit.node]
    if served.first == stop:
        served.first = visit.sibling
    else:
        other = served.first
        while state.visits[other].sibling != stop:
            other = state.visits[other].sibling
        state.visits[other].sibling = visit.sibling
    served.backups -= visit.backup
    state.trucks[visit.truck].broken = True
    following = visit.after
    state.visits[following].leg = NONE
    unlink(state, stop)
    if max(state.visits[visit.before].node, state.visits[following].node) < data.depots:
        unlink(state, following)
        free_visit(state, following)
    free_visit(state, stop)


@inner
def remove_site(data: ServiceData, state: State, site: int) -> None:
    """Remove all stops of a site. ``mend`` must follow."""
    while state.served[site].first != NONE:
        remove_stop(data, state, state.served[site].first)
    state.served[site].deficit = data.sites[site].worth


@inner
def enlist(state: State, site: int) -> None:
    """Put a site on the waiting list."""
    if not state.served[site].waiting:
        state.served[site].waiting = True
        state.waiting[state.choices[0].waiting] = site
        state.choices[0].waiting += 1


@inner
def mend(data: ServiceData, state: State, legs: int) -> None:
    """Make every broken day valid. Where no choice of legs does that, its last sites are removed and enlisted.

    With ``TUNED`` only the gaps get new legs, and then the best. Otherwise all legs are the safest or the quickest.
    """
    truck, trucks = 0, state.totals[NOW].trucks
    while truck < trucks:
        if state.trucks[truck].broken and not _close_gaps(data, state, truck, legs):
            last = state.trucks[truck].first
            while state.visits[last].after != NONE:
                last = state.visits[last].after
            site = state.visits[state.visits[last].before].node
            remove_site(data, state, site)
            enlist(state, site)
            truck = 0
        else:
            truck += 1
    # A site's chance depends on several trucks, so it is looked at only when all of them have their legs.
    for truck in range(trucks):
        if state.trucks[truck].broken:
            rise_in_deficits(data, state, state.trucks[truck].first, NONE, True)
    for truck in range(trucks):
        if state.trucks[truck].broken and legs == TUNED:
            tune_legs(data, state, truck)
        state.trucks[truck].broken = False


@inner
def tune_legs(data: ServiceData, state: State, truck: int) -> None:
    """Give each visit of a valid day in turn the leg with the lowest sum of cost and penalty."""
    day = state.trucks[truck]
    number, changed = state.visits[day.first].after, False
    while number != NONE:
        visit = state.visits[number]
        first, past = legs_between(data, day.vehicle_type, state.visits[visit.before].node, visit.node)
        present = best = visit.leg
        if past - first > 1 and not _some_can_gain(data, state, number):
            past = present
        lowest = day.cost
        for leg in range(first, past):
            visit.leg = leg
            cost = math.inf if leg == present else day_cost(data, state, truck)
            if cost < math.inf:
                score = cost + state.choices[0].price * rise_in_deficits(data, state, number, NONE, False)
                if score < lowest:
                    lowest, best = score, leg
        visit.leg = best
        if best != present:
            day.cost, changed = day_cost(data, state, truck), True
            rise_in_deficits(data, state, number, NONE, True)
        number = visit.after
    if changed:
        refresh(data, state, truck)


@inner
def _some_can_gain(data: ServiceData, state: State, visit: int) -> bool:
    while visit != NONE:
        if can_gain(data, state, state.visits[visit].node):
            return True
        visit = state.visits[visit].after
    return False


@inner
def _close_gaps(data: ServiceData, state: State, truck: int, legs: int) -> bool:
    """Try the legs that were asked for, then the safest and the quickest. Returns whether the day is valid."""
    day = state.trucks[truck]
    for attempt in range(3):
        rule = legs if attempt == 0 else SAFEST if attempt == 1 else QUICKEST
        number = state.visits[day.first].after
        while number != NONE:
            visit = state.visits[number]
            if visit.leg == NONE or rule != TUNED:
                first, past = legs_between(data, day.vehicle_type, state.visits[visit.before].node, visit.node)
                if first == past:
                    return False
                visit.leg = _best_leg(data, first, past, rule == QUICKEST)
            number = visit.after
        refresh(data, state, truck)
        if day.cost < math.inf:
            return True
    return False


@inner
def _best_leg(data: ServiceData, first: int, past: int, quickest: bool) -> int:
    best = first
    for leg in range(first + 1, past):
        new, old = data.legs[leg], data.legs[best]
        if new.duration < old.duration if quickest else new.survival > old.survival:
            best = leg
    return best
