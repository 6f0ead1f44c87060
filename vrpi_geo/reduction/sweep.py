"""The searches from one place: at the cheapest price of hazard, at the safest, and at telling prices between."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.reduction.dijkstra import search
from vrpi_geo.reduction.graph import HAZARD, TRAVEL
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


class HazardFloors:
    """Lower limits on the hazard between places, from one search: no way by a place is safer than the safest way.

    Most cheapest paths meet their limit, and the search for a safer one can then be left out.
    """

    def __init__(self, roads: PlaceGraph) -> None:
        ends = np.array([roads.leave, roads.arrive])
        tree = search(roads.graph, roads.leave[0], weights(TRAVEL, SAFEST), ends.ravel(), roads.behind(0))
        self._roads, (self._to_start, to_end) = roads, tree.totals(ends)[..., HAZARD]
        self._to_end = np.where(np.isfinite(to_end), to_end, 0.0)

    def between(self, origin: int, places: Ints) -> Floats:
        """With the hazard of setting out, as ``PlaceGraph.totals`` counts it."""
        return self._roads.setting_out(origin) + np.maximum(self._to_end[places] - self._to_start[origin], 0.0)


def sweep(
    roads: PlaceGraph, origin: int, targets: Ints, floors: Floats, measure: int, prices: Sequence[float], extra: int
) -> list[tuple[Floats, Floats]]:
    """Search at each of ``prices`` and at up to ``extra`` between them, leaving out those that can find nothing new.

    ``floors`` are lower limits on the hazard to each target.
    Returns each search's weights and its ``(targets, 3)`` totals, which are infinite for a place that it left out.
    """
    found: dict[float, Floats] = {}

    def search_at(price: float, chosen: Ints) -> None:
        found[price] = np.full((len(targets), 3), np.inf)
        found[price][chosen] = roads.totals(origin, weights(measure, price), targets[chosen])

    lowest, *higher = sorted(set(prices))
    search_at(lowest, np.arange(len(targets)))
    hazard = found[lowest][:, HAZARD]
    risky = np.flatnonzero(np.isfinite(hazard) & (hazard > floors + NOISE / 2))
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
