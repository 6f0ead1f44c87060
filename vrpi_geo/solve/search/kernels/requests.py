"""What a site lacks, and what that is worth."""

from typing import NamedTuple

import numpy as np

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.data import ROUNDING, SearchData
from vrpi_geo.solve.search.kernels.state import KEPT, NOW, State
from vrpi_geo.solve.search.kernels.update import credit_at


class Request(NamedTuple):
    """What is to be inserted for one site, for all goods together."""

    site: int
    lacking: float
    amount: float
    """The part of that which is asked for at once: at most two truckloads."""
    worth: float
    """The price of each weight of 1 that is left out."""
    absence_cost: float
    """The further price of leaving all of it out."""
    only_must: bool
    """Whether only the first tier is asked for."""


@inner
def request_for(data: SearchData, state: State, node: int, only_must: bool) -> Request:
    """What a site lacks at present. The amount is 0 if that is nothing."""
    site, prices = data.sites[node], state.prices[0]
    lacking = value = 0.0
    for good in range(len(data.goods)):
        demand, received = data.demands[node, good], state.received[node, good]
        amount = lack(data, state, node, good, only_must, site.reach)
        is_missing = received.amount - received.lost < demand.must * (1 - ROUNDING)
        lacking += amount
        value += amount * (demand.worth + (prices.missing if is_missing else 0.0))
    # The load price steers the choice between insertions, and is no reason to leave a site out.
    worth = value / lacking + prices.load / site.reach if lacking else 0.0
    amount = min(lacking, 2 * data.capacity * credit_at(data, site.reach))
    return Request(node, lacking, amount, worth, 0.0 if state.visits[node].count else data.absence_cost, only_must)


@inner
def lack(data: SearchData, state: State, site: int, good: int, only_must: bool, reach: float) -> float:
    """The amount of a good that would fill a site's demand, at a stop with this reach."""
    demand, received = data.demands[site, good], state.received[site, good]
    wanted = demand.must if only_must else demand.may
    amount = wanted - received.amount + received.lost
    if data.counts_losses and amount > ROUNDING * wanted:
        unit = data.goods[good].unit
        amount = np.ceil(amount / (reach * unit) - ROUNDING) * unit if unit else amount / reach
        amount = min(amount, demand.limit - received.amount)
    return amount if amount > ROUNDING * wanted else 0.0


@inner
def appraise(data: SearchData, state: State) -> None:
    """Work out the shortfall of each waiting site again, and add the change to the plan's score."""
    score = state.scores[NOW]
    for index in range(state.counters[0].waiting):
        site = state.waiting[index]
        now, before = state.shortfalls[NOW, site], state.shortfalls[KEPT, site]
        now.price, now.missing, now.can_take_more = 0.0, 0.0, False
        for good in range(len(data.goods)):
            demand, received = data.demands[site, good], state.received[site, good]
            arriving = received.amount - received.lost
            if arriving < demand.may * (1 - 10 * ROUNDING):
                now.price += demand.worth * (demand.may - arriving)
                now.can_take_more |= received.amount < demand.limit * (1 - 10 * ROUNDING)
            if arriving < demand.must * (1 - 10 * ROUNDING):
                now.missing += demand.must - arriving
        if now.can_take_more and not state.visits[site].count:
            now.price += data.absence_cost
        score.shortfall += now.price - before.price
        score.missing += now.missing - before.missing
        score.short_sites += int(now.missing > 0) - int(before.missing > 0)
    if not score.short_sites:
        score.missing = 0.0
    if not score.late_routes:
        score.time_warp = 0.0
