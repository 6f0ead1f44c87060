"""Playing many periods in batches, and the estimates that come of it with their 95 % intervals."""

import math

import numpy as np
from pydantic import Field
from scipy.sparse import csr_array

from vrpi_geo.analysis.draws import Draw
from vrpi_geo.arrays import Floats
from vrpi_geo.record.plan import PlanRecord, Record
from vrpi_geo.settings.base import Group
from vrpi_geo.settings.risk import Probability

BATCH = 500_000
"""About how many numbers an array of one batch holds."""
KEPT = 5_000_000
"""The most spells, times sites, that are kept for finding the opening stock."""
Z = 1.959964
_ROUNDING = 1e-6

Interval = tuple[float, float]


class Play(Group):
    periods: int = Field(ge=1, le=10**10)
    horizon: int = Field(ge=1, le=1000)
    level: Probability = Field(gt=0, lt=1)
    stock: float = Field(ge=0)
    seed: int = Field(ge=0)


class Figures(Record):
    """What one site can expect under one way of drawing."""

    mean: float
    mean_interval: Interval
    chance_of_nothing: float
    chance_of_nothing_interval: Interval
    chance_of_running_out: float
    chance_of_running_out_interval: Interval
    opening_stock: float
    opening_stock_interval: Interval


class Stopped(Record):
    """Trucks stopped in one period, the way home included."""

    mean: float
    mean_interval: Interval
    chance_of_any: float
    chance_of_any_interval: Interval
    distribution: list[float]
    """The share of periods with none stopped, with one, and so on."""


def play(plan: PlanRecord, draw: Draw, asked: Play, random: np.random.Generator) -> tuple[list[Figures], Stopped]:
    """The figures of each site and of the fleet. Periods are cut into spells of ``horizon``; the last is filled up."""
    loads, homes = _loads(plan)
    demand = np.array([site.demand for site in plan.sites])[:, None]
    sites, horizon, spells = len(demand), asked.horizon, math.ceil(asked.periods / asked.horizon)
    # Deliveries are summed as differences from the full loads, which keeps a certain one exact.
    full = loads @ np.ones(loads.shape[1])
    missed, squares, nothing, ran_out = np.zeros((4, sites))
    stopped = np.zeros(len(homes) + 1)
    deficits = np.empty((sites, min(spells, max(1000, KEPT // max(sites, 1)))))
    at_once = max(1, BATCH // (horizon * max(sites, len(draw.source), len(draw.last), 1)))
    for done in range(0, spells, at_once):
        batch = min(at_once, spells - done)
        reached = draw.reached(random, batch * horizon)
        delivered = loads @ reached
        counted = slice(asked.periods - done * horizon)
        lost = full[:, None] - delivered[:, counted]
        missed += lost.sum(axis=1)
        squares += np.einsum("ij,ij->i", lost, lost)
        nothing += np.count_nonzero(delivered[:, counted] == 0, axis=1)
        stopped += np.bincount((~reached[homes, counted]).sum(axis=0), minlength=len(stopped))
        deficit = (demand - delivered).reshape(sites, batch, horizon).cumsum(axis=2).max(axis=2)
        rounding = _ROUNDING * horizon * demand
        ran_out += np.count_nonzero(deficit > asked.stock * demand + rounding, axis=1)
        room = deficits[:, done : done + batch]
        room[:] = np.where(deficit > rounding, deficit, 0.0)[:, : room.shape[1]]
    deficits.sort(axis=1)
    figures = []
    for site, most in enumerate(full.tolist()):
        mean_lost, (low, high) = _mean(missed[site], squares[site], asked.periods, most)
        values = (
            *(most - mean_lost, (most - high, most - low)),
            *_chance(nothing[site], asked.periods),
            *_chance(ran_out[site], spells),
            *_quantile(deficits[site], 1 - asked.level, horizon * demand[site, 0]),
        )
        figures.append(Figures.model_validate(dict(zip(Figures.model_fields, values, strict=True))))
    return figures, _fleet(stopped, asked.periods)


def _loads(plan: PlanRecord) -> tuple[csr_array, list[int]]:
    """The load for each site at each point, and the points that end a route."""
    number = {site.id: index for index, site in enumerate(plan.sites)}
    points = [stop for trip in plan.routes for stop in (*trip.stops, None)]
    cells = [(number[stop.site], at, stop.load) for at, stop in enumerate(points) if stop and stop.site in number]
    site, point, load = np.array(cells).reshape(-1, 3).T
    loads = csr_array((load, (site.astype(int), point.astype(int))), shape=(len(plan.sites), len(points)))
    return loads, [at for at, stop in enumerate(points) if stop is None]


def _fleet(periods_with: Floats, periods: int) -> Stopped:
    trucks = np.arange(len(periods_with))
    total, squares = float(periods_with @ trucks), float(periods_with @ trucks**2)
    mean, mean_interval = _mean(total, squares, periods, len(trucks) - 1)
    chance, chance_interval = _chance(periods - periods_with[0], periods)
    return Stopped(
        mean=mean,
        mean_interval=mean_interval,
        chance_of_any=chance,
        chance_of_any_interval=chance_interval,
        distribution=(periods_with / periods).tolist(),
    )


def _mean(total: float, squares: float, trials: int, most: float) -> tuple[float, Interval]:
    """The mean of a figure between 0 and ``most``, in an interval that spans Wilson's and the normal one.

    Wilson's leans to the middle of the range, which is too far for a figure that seldom comes near its far end.
    """
    mean, (low, high) = _wilson(total, squares, trials, most)
    half = Z * math.sqrt(max(squares / trials - mean**2, 0.0) / trials)
    return mean, (min(low, max(mean - half, 0.0)), max(high, min(mean + half, most)))


def _wilson(total: float, squares: float, trials: int, most: float) -> tuple[float, Interval]:
    """The mean of a figure between 0 and ``most``, with Wilson's allowance for outcomes that were not seen."""
    mean, shrink = min(total / trials, most), 1 + Z**2 / trials
    variance = max(squares / trials - mean**2, 0.0)
    centre = (mean + Z**2 * most / (2 * trials)) / shrink
    half = Z * math.sqrt(variance / trials + (Z * most / (2 * trials)) ** 2) / shrink
    return mean, (min(mean, max(centre - half, 0.0)), max(mean, min(centre + half, most)))


def _chance(hits: float, trials: int) -> tuple[float, Interval]:
    """A share with Wilson's interval."""
    return _wilson(hits, hits, trials, 1.0)


def _quantile(ordered: Floats, share: float, most: float) -> tuple[float, Interval]:
    """The least value that covers ``share`` of a sample, between the order statistics that bracket it."""
    padded, rank = np.concatenate([[0.0], ordered, [most]]), share * len(ordered)
    spread = Z * math.sqrt(rank * (1 - share))
    ranks = [math.ceil(rank - 1e-9), math.floor(rank - spread), math.ceil(rank + spread) + 1]
    value, low, high = padded[np.clip(ranks, 0, len(padded) - 1)].tolist()
    return value, (low, high)
