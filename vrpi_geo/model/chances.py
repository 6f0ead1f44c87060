"""A site's chance of receiving its whole demand in one period, and its chance of receiving nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.model.exposure import Gates

MOST_EXACT_STOPS = 14
"""Up to this many stops with different gates, the chances are exact. The work doubles with each."""
_SAMPLED_PERIODS = 200_000
"""Beyond that they are estimated from this many periods, which gives a standard error of at most 0.0012."""
_MOST_SAMPLED_CELLS = 20_000_000
"""Periods times stops. A site with over 100 stops gets fewer periods, so that memory stays small."""
_ENOUGH = 1 - 1e-6
"""The share of a demand that counts as all of it, which allows for rounding error."""


@dataclass(frozen=True)
class Chances:
    whole_demand: float
    nothing: float


def site_chances(gates: Sequence[Gates], loads: Floats, demand: Floats) -> Chances:
    """The chances of one site.

    Args:
        gates: For each of its stops that has a load, the gates that the truck must pass to get there.
        loads: A row for each of those stops and a column for each good.
        demand: Of each good. The whole demand has arrived when no good is short.
    """
    sources = list(dict.fromkeys(source for stop in gates for source in stop))
    table = np.array([[stop.get(source, 0.0) for source in sources] for stop in gates])
    # Stops with the same gates arrive together, so they count as one.
    thresholds, group = np.unique(table.reshape(len(gates), len(sources)), axis=0, return_inverse=True)
    pooled = np.zeros((len(thresholds), len(demand)))
    np.add.at(pooled, group.ravel(), loads.reshape(len(gates), len(demand)))
    arrived, weight = _every_outcome(thresholds) if len(thresholds) <= MOST_EXACT_STOPS else _sampled(thresholds)
    whole = (arrived @ pooled >= demand * _ENOUGH).all(axis=1)
    return Chances(_chance(weight[whole]), _chance(weight[~arrived.any(axis=1)]))


def _every_outcome(thresholds: Floats) -> tuple[Bools, Floats]:
    """Each set of stops, with the probability that exactly these arrive.

    A set arrives together if every source passes the set's highest threshold. Inclusion and exclusion then takes away
    the cases in which further stops arrive too.
    """
    stops = len(thresholds)
    together = np.ones(2**stops)
    for source in thresholds.T:
        highest = np.zeros(1)
        for threshold in source:
            highest = np.concatenate([highest, np.maximum(highest, threshold)])
        together *= 1 - highest
    for stop in range(stops):
        halves = together.reshape(-1, 2, 2**stop)
        halves[:, 0] -= halves[:, 1]
    return (np.arange(2**stops)[:, None] >> np.arange(stops) & 1).astype(np.bool_), together


def _sampled(thresholds: Floats) -> tuple[Bools, Floats]:
    """The stops that arrive in each of many periods. The seed is fixed, so that a plan always has the same figures."""
    random = np.random.default_rng(0)
    periods = min(_SAMPLED_PERIODS, _MOST_SAMPLED_CELLS // len(thresholds))
    arrived = np.ones((len(thresholds), periods), np.bool_)
    for source in thresholds.T:
        exposed = np.flatnonzero(source)
        arrived[exposed] &= random.random(periods) >= source[exposed, None]
    return arrived.T, np.full(periods, 1 / periods)


def _chance(weights: Floats) -> float:
    return float(np.clip(weights.sum().round(12), 0.0, 1.0))
