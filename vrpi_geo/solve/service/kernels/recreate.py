"""Giving the waiting sites their main loads and their backups, greedily, in an order that is drawn at random."""

import math

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.chance import happens, uniform
from vrpi_geo.solve.service import parameters
from vrpi_geo.solve.service.kernels.chances import can_gain, chance_of, deficit_at
from vrpi_geo.solve.service.kernels.data import ROUNDING, ServiceData
from vrpi_geo.solve.service.kernels.days import count_what_is_left
from vrpi_geo.solve.service.kernels.insertion import add_stop
from vrpi_geo.solve.service.kernels.mending import mend, remove_site, remove_stop
from vrpi_geo.solve.service.kernels.packing import wanted_weight
from vrpi_geo.solve.service.kernels.pruning import drop_needless_load
from vrpi_geo.solve.service.kernels.state import NONE, TUNED, State


@inner
def recreate(data: ServiceData, state: State, mains_first: bool, skip: float) -> None:
    """With ``mains_first`` no site gets a backup before all have their main loads. ``skip`` is a chance for each."""
    _sort_waiting(data, state)
    count = state.choices[0].waiting
    for turn in range(2 * count if mains_first else count):
        site = state.waiting[turn % count]
        if happens(state, skip):
            continue
        if turn < count and state.served[site].first == NONE:
            _add_main_loads(data, state, site)
        if turn >= count or not mains_first:
            _add_backups(data, state, site)


@inner
def _sort_waiting(data: ServiceData, state: State) -> None:
    draw = uniform(state)
    for index in range(state.choices[0].waiting):
        node = state.waiting[index]
        site = data.sites[node]
        if draw < parameters.ORDER_AT_RANDOM:
            key = uniform(state)
        elif draw < parameters.ORDER_AT_RANDOM + parameters.ORDER_BY_SIZE:
            key = -site.weight
        elif draw > 1 - parameters.ORDER_BY_WORTH:
            key = -site.worth * min(site.best_alone / site.level, 1.0) / site.weight * (1 + 0.05 * uniform(state))
        else:
            key = -site.round_trip
        while index and state.sort_keys[index - 1] > key:
            state.sort_keys[index], state.waiting[index] = state.sort_keys[index - 1], state.waiting[index - 1]
            index -= 1
        state.sort_keys[index], state.waiting[index] = key, node


@inner
def _add_main_loads(data: ServiceData, state: State, site: int) -> None:
    """Send the whole demand or nothing, since a part gives no chance of the whole. Small drops come last."""
    if happens(state, parameters.NEW_CAUTION):
        draw_caution(state)
    choices, place = state.choices[0], data.sites[site]
    price = min(choices.price, choices.caution * place.round_trip / place.worth) if data.backups else choices.price
    for attempt in range(1 + data.split):
        for good in range(len(data.goods)):
            state.wanted[good] = data.needs[site, good]
        choices.small_drops = attempt > 0
        placed = _place(data, state, site, 0.0, price, len(state.visits) if data.split else 1)
        choices.small_drops = False
        if placed:
            break
        remove_site(data, state, site)
        mend(data, state, TUNED)


@inner
def draw_caution(state: State) -> None:
    """A cheap main load with a backup may beat a safe one alone, so the weight of its chance varies."""
    draw = uniform(state)
    between = 0.3 * 100 ** uniform(state)
    state.choices[0].caution = (
        math.inf if draw < parameters.CAUTIOUS else 0.0 if draw > 1 - parameters.BOLD else between
    )


@inner
def _add_backups(data: ServiceData, state: State, site: int) -> None:
    """Each is a copy of the whole demand or of one main load, and may itself be split."""
    served, place, failures = state.served[site], data.sites[site], 0
    whole_first = happens(state, parameters.WHOLE_BACKUP)
    while served.first != NONE and served.backups < data.backups and can_gain(data, state, site) and failures < 2:
        model = _some_main_load(state, site)
        is_split = state.visits[model].weight < place.weight * (1 - ROUNDING)
        for good in range(len(data.goods)):
            whole = whole_first == (failures == 0)
            state.wanted[good] = data.needs[site, good] if whole else state.loads[model, good]
        before, left, price = served.backups, data.backups - served.backups, state.choices[0].price
        if left > 1 and happens(state, parameters.BOLD_BACKUP):
            price = min(price, parameters.BOLD_PRICE * uniform(state) * place.round_trip / place.worth)
        if not _place(data, state, site, max(chance_of(data, state, site, NONE), 1e-300), price, left):
            failures += 1 if is_split else 2
            if served.backups > before:
                for _ in range(served.backups - before):
                    remove_stop(data, state, served.first)
                mend(data, state, TUNED)
                served.deficit = deficit_at(data, site, chance_of(data, state, site, NONE))
    while drop_needless_load(data, state, site):
        pass


@inner
def _some_main_load(state: State, site: int) -> int:
    stop, chosen, seen = state.served[site].first, NONE, 0
    while stop != NONE:
        if not state.visits[stop].backup:
            seen += 1
            chosen = stop if happens(state, 1 / seen) else chosen
        stop = state.visits[stop].sibling
    return chosen


@inner
def _place(data: ServiceData, state: State, site: int, to_beat: float, price: float, most_stops: int) -> bool:
    """Add stops until ``state.wanted`` is on trucks. Returns whether it all is."""
    if data.stocked:
        count_what_is_left(data, state)
        for good in range(len(data.goods)):
            if state.wanted[good] > state.stock_left[data.depots, good] + state.wanted[good] * ROUNDING:
                return False
    for stops in range(most_stops):
        if not add_stop(data, state, site, to_beat, price, stops + 1 < most_stops):
            return False
        if wanted_weight(data, state) <= data.sites[site].weight * ROUNDING:
            return True
    return False
