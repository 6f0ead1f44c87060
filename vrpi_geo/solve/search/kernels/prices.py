"""The prices that each step draws, and the penalty weights that follow how the search is doing."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.kernels.chance import below, happens, uniform
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.state import NOW, State


@inner
def draw_prices(data: SearchData, state: State) -> int:
    """Set how this step weighs load, risk and time against cost, and return the number of its load price.

    These prices only steer the step's choices. Whether it is accepted depends on the true score.
    """
    prices, choice = state.prices[0], 0
    if data.risky:
        choice = _draw_load_price(state)
        prices.load = data.load_prices[choice] * (0.5 + uniform(state))
        cautious = (data.multi_trip or data.max_risk < 1) and happens(state, parameters.RISK_PRICED_STEPS)
        prices.risk = prices.load * data.capacity * uniform(state) if cautious else 0.0
    hurried = data.timed and not data.single_legs and happens(state, parameters.TIME_PRICED_STEPS)
    least, most = parameters.TIME_PRICES
    prices.time = (1 + prices.load) * least * (most / least) ** uniform(state) if hurried else 0.0
    prices.blink = parameters.WIDE_BLINK if happens(state, parameters.WIDE_BLINK_STEPS) else parameters.BLINK
    favour_splits = data.exploring and data.split and happens(state, parameters.FAVOUR_SPLITS)
    prices.split_bonus = parameters.SPLIT_BONUS * data.usual_detour if favour_splits else 0.0
    if data.chain_steps:
        share = parameters.LEAST_PRORATED + (1 - parameters.LEAST_PRORATED) * uniform(state)
        prices.prorated = share if happens(state, data.chain_steps) else 0.0
    if data.packed:
        prices.in_proportion = len(data.goods) > 1 and happens(state, parameters.IN_PROPORTION)
        prices.leave_a_drop = data.split and happens(
            state, parameters.LEAVE_A_DROP_SHORT if data.optional else parameters.LEAVE_A_DROP
        )
        order, one, other = state.packing_order, below(state, len(data.goods)), below(state, len(data.goods))
        order[one], order[other] = order[other], order[one]
    return choice


@inner
def _draw_load_price(state: State) -> int:
    """Load prices that have paid off are drawn more often."""
    if happens(state, parameters.PROVEN_PRICE):
        left = 0.0
        for merit in state.price_merit:
            left += merit
        left *= uniform(state)
        for choice in range(len(state.price_merit)):
            left -= state.price_merit[choice]
            if left < 0:
                return choice
    return below(state, len(state.price_merit))


@inner
def penalised(state: State, copy: int) -> float:
    """The score of the plan ``NOW`` or as it was ``KEPT``: cost, the worth of what sites lack, and the penalties."""
    score, prices = state.scores[copy], state.prices[0]
    lateness = prices.time_warp * score.time_warp if score.late_routes else 0.0
    return score.cost + score.shortfall + prices.missing * score.missing + lateness


@inner
def adapt_penalties(data: SearchData, state: State) -> None:
    """Steer the weights so that the search spends a part of its time among plans that miss demand or are late."""
    counters, prices, score = state.counters[0], state.prices[0], state.scores[NOW]
    counters.steps += 1
    counters.complete_steps += score.short_sites == 0
    counters.punctual_steps += score.late_routes == 0
    if counters.steps < parameters.PENALTY_PERIOD:
        return
    prices.missing = _adapted(prices.missing, data.least_penalty, counters.complete_steps)
    prices.time_warp = _adapted(prices.time_warp, data.least_warp_penalty, counters.punctual_steps)
    counters.steps = counters.complete_steps = counters.punctual_steps = 0
    for choice in range(len(state.price_merit)):
        state.price_merit[choice] *= parameters.MERIT_DECAY


@inner
def _adapted(weight: float, least: float, feasible_steps: int) -> float:
    too_few = feasible_steps < parameters.FEASIBLE_SHARE * parameters.PENALTY_PERIOD
    weight *= parameters.PENALTY_RISE if too_few else 1 / parameters.PENALTY_FALL
    return min(max(weight, least), parameters.PENALTY_RANGE * least)
