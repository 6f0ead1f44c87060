"""Steps of ruin and recreate under simulated annealing."""

import math

from vrpi_geo.jit import by_reference, inner, kernel
from vrpi_geo.solve.search.kernels.chance import below, happens, uniform
from vrpi_geo.solve.service import parameters
from vrpi_geo.solve.service.kernels.chances import can_gain
from vrpi_geo.solve.service.kernels.data import ServiceData
from vrpi_geo.solve.service.kernels.mending import enlist, mend, tune_legs
from vrpi_geo.solve.service.kernels.pruning import drop_needless_load
from vrpi_geo.solve.service.kernels.recreate import draw_caution, recreate
from vrpi_geo.solve.service.kernels.ruin import change_type, ruin
from vrpi_geo.solve.service.kernels.state import BEST, KEPT, NOW, QUICKEST, SAFEST, TUNED, State, copy_plan


@kernel
def take_steps(data: ServiceData, state: State, steps: int, temperature: float, price: float, begin: bool) -> None:
    """Anneal at this temperature and penalty weight. With ``begin``, a plan that was just written is completed."""
    _take_steps(by_reference(data), by_reference(state), data.neighbours.shape[1], steps, temperature, price, begin)  # type: ignore[attr-defined]


@inner
def _take_steps(
    data: ServiceData, state: State, candidates: int, steps: int, temperature: float, price: float, begin: bool
) -> None:
    now, kept, best = state.totals[NOW], state.totals[KEPT], state.totals[BEST]
    state.choices[0].price = price
    for _ in range(steps):
        _draw_choices(data, state)
        if begin:
            state.choices[0].caution, state.choices[0].split_price = math.inf, parameters.NO_SPLIT_PRICE
            mend(data, state, TUNED)
            for index in range(candidates):
                if can_gain(data, state, data.neighbours[0, index]):
                    enlist(state, data.neighbours[0, index])
        else:
            ruin(data, state, candidates)
        skip = parameters.SKIP_SITE if not begin and happens(state, parameters.SKIPPING_STEPS) else 0.0
        recreate(data, state, begin or happens(state, parameters.MAINS_FIRST), skip)
        _finish(data, state, begin)
        threshold = -temperature * math.log(uniform(state))
        if _is_better(now.deficit, now.cost, best.deficit, best.cost):
            # Only the best plan is searched for loads that changes to other trucks have made needless.
            for site in range(data.depots, len(data.sites)):
                while drop_needless_load(data, state, site):
                    pass
            _add_up(data, state)
            if _is_better(now.deficit, now.cost, best.deficit, best.cost):
                copy_plan(state, NOW, BEST)
        if begin or now.cost - kept.cost + price * (now.deficit - kept.deficit) < threshold:
            copy_plan(state, NOW, KEPT)
        else:
            copy_plan(state, KEPT, NOW)


@inner
def _is_better(deficit: float, cost: float, other_deficit: float, other_cost: float) -> bool:
    if abs(deficit - other_deficit) > parameters.NOTICEABLE:
        return deficit < other_deficit
    return cost < other_cost * (1 - 1e-13)


@inner
def _draw_choices(data: ServiceData, state: State) -> None:
    choices = state.choices[0]
    choices.split_price = uniform(state) ** 2 if happens(state, parameters.SPLITTING) else parameters.NO_SPLIT_PRICE
    lowest, highest = parameters.REST_PRICES
    choices.rest_price = lowest + (highest - lowest) * uniform(state)
    choices.evenly = happens(state, parameters.EVENLY)
    choices.thorough = happens(state, parameters.THOROUGH)
    choices.first_good = below(state, len(data.goods))
    choices.legs = TUNED
    if happens(state, parameters.OTHER_LEGS):
        choices.legs = QUICKEST if data.timed and happens(state, parameters.QUICKEST_LEGS) else SAFEST
    draw_caution(state)


@inner
def _finish(data: ServiceData, state: State, begin: bool) -> None:
    if not begin and len(data.types) > 1 and happens(state, parameters.CHANGE_TYPE):
        change_type(data, state)
        mend(data, state, TUNED)
    for truck in range(state.totals[NOW].trucks):
        if state.trucks[truck].touched:
            tune_legs(data, state, truck)
    _add_up(data, state)


@inner
def _add_up(data: ServiceData, state: State) -> None:
    """Work out the totals, and clear the marks of this step."""
    totals = state.totals[NOW]
    totals.cost = totals.deficit = 0.0
    for truck in range(totals.trucks):
        totals.cost += state.trucks[truck].cost
        totals.deficit += state.trucks[truck].deficit
        state.trucks[truck].touched = False
    for site in range(data.depots, len(data.sites)):
        totals.deficit += state.served[site].deficit
        state.served[site].waiting = False
    state.choices[0].waiting = 0
