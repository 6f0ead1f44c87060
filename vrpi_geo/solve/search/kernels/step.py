"""The search's main loop: ruin, recreate, and accept the result by simulated annealing or undo it.

Ruin and each insertion end by repairing the routes that they changed (``repair.py``), so those keep their limits
on load, stock and risk. Missing demand has a penalty, and so has time warp where all demand must be met.
"""

import numpy as np

from vrpi_geo.jit import by_reference, inner, kernel
from vrpi_geo.solve.search.kernels.chance import uniform
from vrpi_geo.solve.search.kernels.data import ROUNDING, SearchData
from vrpi_geo.solve.search.kernels.journal import end_step, save_as_best
from vrpi_geo.solve.search.kernels.prices import adapt_penalties, draw_prices, penalised
from vrpi_geo.solve.search.kernels.recreate import recreate
from vrpi_geo.solve.search.kernels.requests import appraise
from vrpi_geo.solve.search.kernels.ruin import ruin
from vrpi_geo.solve.search.kernels.start import make_valid, recount
from vrpi_geo.solve.search.kernels.state import BEST, KEPT, NOW, State

LEAST_GAIN = 1e-14
"""The share by which a score must fall to be a new best. It is so small that the token prices on ties still count."""


@kernel
def take_steps(data: SearchData, state: State, steps: int, temperature: float, afresh: bool) -> None:
    """Take steps at one temperature.

    ``afresh`` builds a run's first plan. Nothing is ruined: the routes of the start, if any, are cut back to their
    limits, recreate fills the sites, and the result is always accepted.
    """
    _take_steps(by_reference(data), by_reference(state), steps, temperature, afresh)


@inner
def _take_steps(data: SearchData, state: State, steps: int, temperature: float, afresh: bool) -> None:
    recount(data, state)
    for _ in range(steps):
        price_index = draw_prices(data, state)
        before = penalised(state, KEPT)
        if afresh:
            make_valid(data, state)
        else:
            descending = temperature == 0
            ruin(data, state, descending)
        threshold = np.inf if afresh else before - temperature * np.log(uniform(state))
        is_best = accepted = False
        if recreate(data, state, threshold):
            appraise(data, state)
            after = penalised(state, NOW)
            is_best, accepted = _is_best(state), after < threshold
            state.price_merit[price_index] += after < before * (1 - ROUNDING)
        # A new best plan is kept even if the penalties reject it, since they can favour a plan that misses demand.
        end_step(data, state, accepted or is_best)
        if is_best:
            save_as_best(data, state)
        adapt_penalties(data, state)


@inner
def _is_best(state: State) -> bool:
    """The best plan has no time warp, then the least missing demand, and then the lowest score."""
    now, best = state.scores[NOW], state.scores[BEST]
    if now.late_routes or now.missing > best.missing * (1 + ROUNDING):
        return False
    lower = now.cost + now.shortfall < (best.cost + best.shortfall) * (1 - LEAST_GAIN)
    return lower or now.missing < best.missing * (1 - ROUNDING)
