"""The searches from one place: at the cheapest price of hazard, at the safest, and at telling prices between."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.reduction.graph import HAZARD
from vrpi_geo.reduction.place_graph import PlaceGraph

FREE = 1e-8
"""A price of hazard so low that it only settles ties, in favour of the safer path."""
SAFEST = 1e9
"""A price of hazard so high that travel only settles ties."""
NOISE = 1e-9
"""Paths whose measures differ by less than this are equal."""


def weights(measure: int, price: float) -> Floats:
    """The weights of a search on ``measure`` + ``price`` × hazard."""
    result = np.zeros(3)
    result[[measure, HAZARD]] = 1.0, price
    return result


def sweep(
    roads: PlaceGraph, origin: int, targets: Ints, measure: int, prices: Sequence[float], extra: int
) -> list[tuple[Floats, Floats]]:
    """Search at each of ``prices`` and at up to ``extra`` between them, leaving out those that can find nothing new.

    Returns each search's weights and its ``(targets, 3)`` totals, which are infinite for a place that it left out.
    """
    found: dict[float, Floats] = {}

    def search_at(price: float, chosen: Ints) -> None:
        found[price] = np.full((len(targets), 3), np.inf)
        found[price][chosen] = roads.totals(origin, weights(measure, price), targets[chosen])

    lowest, *higher = sorted(set(prices))
    search_at(lowest, np.arange(len(targets)))
    hazard = found[lowest][:, HAZARD]
    risky = np.flatnonzero(np.isfinite(hazard) & (hazard > roads.setting_out(origin)))
    if len(risky) and higher:
        for price in higher:
            search_at(price, risky)
        torn = risky[found[lowest][risky, HAZARD] > found[higher[-1]][risky, HAZARD] + NOISE]
        for _ in range(extra):
            between = _next_price({price: totals[torn] for price, totals in found.items()}, measure)
            if between is None:
                break
            search_at(between, torn)
    return [(weights(measure, price), totals) for price, totals in found.items()]


def _next_price(found: dict[float, Floats], measure: int) -> float | None:
    """The price most likely to find new paths, or None where no price can.

    A path between two known ones wins, if anywhere, at the price at which those two tie. Of the gaps between prices
    tried, this takes the one with the most hazard at stake, and the middle one of its targets' ties.
    """
    most, best = 0.0, None
    for low, high in pairwise(sorted(found)):
        saved = found[low][:, HAZARD] - found[high][:, HAZARD]
        differs = saved > NOISE
        tie = (found[high] - found[low])[differs, measure] / saved[differs]
        untried = (tie > low * (1 + 1e-6)) & (tie < high * (1 - 1e-6))
        if (at_stake := saved[differs][untried].sum()) > most:
            most, best = at_stake, float(np.sort(tie[untried])[untried.sum() // 2])
    return best
