"""Choosing the prices on risk and the limits on it that are worth a run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from vrpi_geo.analysis.frontier.record import Point
from vrpi_geo.analysis.frontier.runs import Variant, point_of
from vrpi_geo.analysis.frontier.selection import safest, unbeaten
from vrpi_geo.analysis.sweeps.sweep import Sweep
from vrpi_geo.planning.danger import safer_limit
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.prepared import Prepared
from vrpi_geo.record.plan import by_vehicle
from vrpi_geo.reduction.paths import DEFAULT_LOSS_COST

LOWEST_PRICE, HIGHEST_PRICE = 1 / 30, 100
"""Of the first runs, as multiples of the default loss cost."""
LIMITS = (0.75, 0.5, 0.35, 0.25, 0.15, 0.1, 0.05, 0.02, 0.0)
"""The values of ``max_risk`` that may be tried."""
LIMIT_SHARE = 1 / 3
"""The share of the points for which a limit is tried."""
BINDING = 0.9
"""A limit is tried only if it is under this share of the risk of a plan's riskiest trip."""


@dataclass(frozen=True)
class Made:
    """A run with its result."""

    run: Variant
    point: Point
    plan: Plan


def explore(sweep: Sweep, prepared: Prepared, wanted: int) -> tuple[list[Made], list[Made]]:
    """All plans that were made, and the unbeaten ones among them, the cheapest first.

    The first round is a spread of prices. Limits follow where even a high price leaves risky trips, and then prices
    between neighbours while plans are lacking. There are at most twice as many runs as points.
    """
    default, own = DEFAULT_LOSS_COST[prepared.settings.cost], prepared.problem.profiles.rules.loss_cost
    for_limits = max(1, int(LIMIT_SHARE * wanted))
    runs = _first_prices(default, own, max(wanted - for_limits, min(wanted, 3)))
    tried: list[Variant] = []
    made: list[Made] = []
    while runs:
        tried += runs
        for run, result in zip(runs, sweep.results(runs), strict=True):
            if result:
                plan = Plan.model_validate_json(result)
                made.append(Made(run, point_of(plan, run, prepared), plan))
        found = [made[number] for number in unbeaten([each.point for each in made])]
        limits = [Variant(own, max_risk=limit) for limit in _limits(made, tried)]
        due = for_limits - sum(run.max_risk is not None for run in tried)
        due = max(due, int(safest([each.point for each in found]) is None))
        others = [*map(Variant, _prices_between(found, tried, default)), *limits[due:]]
        runs = limits[:due] + others[: max(wanted - len(found) - len(limits[:due]), 0)]
        runs = runs[: 2 * wanted - len(tried)]
    return made, found


def _first_prices(default: float, own: float, runs: int) -> list[Variant]:
    between = (default * np.geomspace(LOWEST_PRICE, HIGHEST_PRICE, runs - 1))[:-1].tolist()
    if between:
        between.remove(min(between, key=lambda price: abs(math.log(price / (own or 1e-9)))))
    others = [Variant(price) for price in (0.0, *map(_rounded, between), max(default * HIGHEST_PRICE, 2 * own))]
    return [Variant(own, own=True), *others] if runs > 2 else others


def _limits(made: Sequence[Made], tried: Sequence[Variant]) -> list[float]:
    """The limits that may give a safer plan than any price did, the most telling first.

    The first is the one that the summary of a dangerous plan suggests. Lower ones follow, and then milder ones.
    """
    priced = [each for each in made if each.run.max_risk is None and each.point.trucks]
    if not priced:
        return []
    # A plan that gives up sites for their cost must not hide the risk of going to them.
    most = max(each.point.delivered for each in priced)
    full = [each for each in priced if each.point.own or each.point.delivered >= BINDING * most]
    best = min(full, key=lambda each: each.point.riskiest_trip)
    too_low = max((each.run.max_risk or 0.0 for each in made if not each.point.trucks), default=-1.0)
    suggested = safer_limit(best.plan.routes)
    lower = [limit for limit in LIMITS if limit < suggested]
    ordered = [suggested, *lower[1::2], *lower[::2], *(limit for limit in reversed(LIMITS) if limit > suggested)]
    done = {run.max_risk for run in tried}
    return [limit for limit in ordered if too_low < limit < BINDING * best.point.riskiest_trip and limit not in done]


def _prices_between(found: Sequence[Made], tried: Sequence[Variant], default: float) -> list[float]:
    """A new price for each gap between neighbours, the widest gap first."""
    priced = [each for each in found if each.run.max_risk is None]
    gaps = sorted(pairwise(priced), key=lambda pair: pair[0].point.cost - pair[1].point.cost)
    prices = (_tie(*gap, default) for gap in gaps)
    new = (p for p in prices if not any(math.isclose(p, run.loss_cost, rel_tol=0.01) for run in tried))
    return list(dict.fromkeys(map(_rounded, new)))


def _tie(cheap: Made, safe: Made, default: float) -> float:
    """The price at which two plans tie, where any plan between them wins. Under shortage it is the middle."""
    hazards = [
        sum(-math.log(max(day[-1].survival or 0, 1e-9)) for day in by_vehicle(each.plan.routes).values())
        for each in (cheap, safe)
    ]
    if cheap.point.objective == safe.point.objective == "cost" and hazards[0] > hazards[1]:
        return (safe.point.cost - cheap.point.cost) / (hazards[0] - hazards[1])
    return math.sqrt(math.prod(max(each.point.loss_cost, default / 300) for each in (cheap, safe)))


def _rounded(price: float) -> float:
    return float(f"{price:.3g}")
