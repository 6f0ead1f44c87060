"""From a terrain to the legs between all of its places."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.model import Legs
from vrpi_geo.progress import step
from vrpi_geo.reduction.arcs import open_arcs, pieces
from vrpi_geo.reduction.graph import MINUTES, TRAVEL
from vrpi_geo.reduction.place_graph import PlaceGraph
from vrpi_geo.reduction.reasons import explain
from vrpi_geo.reduction.road_graph import Reduction, Terrain
from vrpi_geo.reduction.sweep import FREE, NOISE, SAFEST, HazardFloors, sweep
from vrpi_geo.reduction.threads import on_threads

DEFAULT_LOSS_COST = {"time": 480.0, "distance": 300.0}
"""A working day, in minutes or km."""
EXTRA_SEARCHES = {60: 12, 300: 4, 1500: 2}
"""For up to so many places, the most searches from each at prices between the cheapest and the safest."""


def reduce(
    terrain: Terrain,
    cost: Literal["time", "distance"] = "time",
    loss_cost: float | None = None,
    timed: bool = False,
    workers: int | None = None,
    safe_returns: bool = False,
) -> Reduction:
    """Find the legs between every two places that one depot's trucks can both visit.

    ``cost`` is travel in minutes or km, and ``loss_cost`` the price of one unit of hazard in the same unit. With
    ``timed``, a leg is also kept for being quicker. ``workers`` is the number of threads; it changes no result.
    With ``safe_returns``, a way to a depot is also kept for being safer, as a later trip or a limit on risk needs.
    """
    loss_cost = DEFAULT_LOSS_COST[cost] if loss_cost is None else loss_cost
    risk, network, size = terrain.risk, terrain.risk.network, len(terrain.node)
    with step(f"Finding the ways between {size:,} places"):
        usable = open_arcs(risk)
        piece = pieces(network, usable)
        group = _groups(terrain, piece)
        usable &= (piece[network.arc_tail] == piece[network.arc_head]) & np.isin(piece, group)[network.arc_tail]
        roads = PlaceGraph.of(risk, terrain.node, terrain.places.depots, usable, cost).shortened()
        finder = _Finder(roads, HazardFloors(roads), group, cost, loss_cost, timed, safe_returns)
        rows = on_threads(finder.legs_from, range(size), workers, "Finding the ways")
    every = _Row._make(np.concatenate(column) for column in zip(*rows, strict=True))
    start = np.concatenate([[0], np.cumsum(every.counts, dtype=np.int64)])
    legs = Legs(size, start, every.cost, every.survival, every.travel, every.duration, every.tag)
    unreachable = explain(terrain, np.flatnonzero((group < 0) | _without_round_trip(legs, roads.depots)))
    weights = tuple(row.weights for row in rows)
    return Reduction(terrain, cost, loss_cost, legs, unreachable, roads, weights, safe_returns, workers)


def _without_round_trip(legs: Legs, depots: int) -> Bools:
    """Marks the sites that lack a leg from or to each depot. Turn restrictions can cause that on roads that join."""
    joined = np.diff(legs.start).reshape(legs.size, legs.size) > 0
    return np.asarray(~(joined[:depots] & joined[:, :depots].T).any(axis=0) & (np.arange(legs.size) >= depots))


def _groups(terrain: Terrain, piece: Ints) -> Ints:
    """For each place, the piece of open roads that it shares with a depot, or -1."""
    group = np.where((terrain.node >= 0) & ~terrain.enclosed, piece[terrain.node], -1)
    return np.where(np.isin(group, group[: terrain.places.depots]), group, -1)


class _Row(NamedTuple):
    """The legs from one place, in order of destination and then of cost."""

    counts: Ints
    cost: Floats
    survival: Floats
    travel: Floats
    duration: Floats
    tag: Ints
    weights: Floats


@dataclass(frozen=True)
class _Finder:
    roads: PlaceGraph
    floors: HazardFloors
    group: Ints
    cost: str
    loss_cost: float
    timed: bool
    safe_returns: bool

    def legs_from(self, origin: int) -> _Row:
        joined = (self.group == self.group[origin]) & (self.group >= 0)
        joined[origin] = False
        places = np.flatnonzero(joined)
        weights, totals = zip(*self._searches(origin, places), strict=True)
        travel, hazard, minutes = np.array(totals).T
        cost = travel + self.loss_cost * np.where(np.isfinite(hazard), hazard, 0.0)
        homeward = (places < self.roads.depots) & (not self.safe_returns)
        criteria = [cost, np.where(homeward[:, None], 0.0, hazard), *([minutes] if self.timed else [])]
        kept = _unbeaten(np.round(np.array(criteria) / NOISE)) & np.isfinite(cost)
        kept[homeward] &= _least(cost[homeward], kept[homeward]) | _least(minutes[homeward], kept[homeward])
        row, tag = np.nonzero(kept)
        leg = row, tag[np.lexsort((cost[row, tag], row))]
        counts = np.bincount(places[row], minlength=len(joined))
        return _Row(counts, cost[leg], np.exp(-hazard[leg]), travel[leg], minutes[leg], leg[1], np.array(weights))

    def _searches(self, origin: int, places: Ints) -> list[tuple[Floats, Floats]]:
        ends = self.roads, origin, places, self.floors.between(origin, places)
        extra = next((extra for most, extra in EXTRA_SEARCHES.items() if len(self.group) <= most), 0)
        prices = [max(self.loss_cost, FREE), max(self.loss_cost, SAFEST)]
        if not self.timed:
            return sweep(*ends, TRAVEL, prices, extra)
        if self.cost == "time":
            return sweep(*ends, TRAVEL, [FREE, *prices], extra)
        return sweep(*ends, TRAVEL, prices, extra) + sweep(*ends, MINUTES, [FREE, SAFEST], extra // 2)


def _unbeaten(criteria: Floats) -> Bools:
    """Of ``(criteria, destinations, searches)``, the paths that none to the same place beats. The first wins a tie."""
    matches = np.asarray((criteria[:, :, :, None] <= criteria[:, :, None, :]).all(axis=0))
    earlier = np.triu(np.ones(matches.shape[1:], np.bool_), 1)
    beats = matches & (earlier | ~matches.transpose(0, 2, 1))
    return np.asarray(~beats.any(axis=1))


def _least(values: Floats, among: Bools) -> Bools:
    """Marks the lowest of the chosen values in each row."""
    return np.asarray(np.arange(values.shape[1]) == np.where(among, values, np.inf).argmin(axis=1)[:, None])
