"""Estimates from a sample, each with its 95 % confidence interval."""

import math

import numpy as np

from vrpi_geo.arrays import Floats

Z = 1.959964

Interval = tuple[float, float]


def mean_of(total: float, squares: float, trials: int, most: float) -> tuple[float, Interval]:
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


def chance_of(hits: float, trials: int) -> tuple[float, Interval]:
    """A share with Wilson's interval."""
    return _wilson(hits, hits, trials, 1.0)


def quantile_of(ordered: Floats, share: float, most: float) -> tuple[float, Interval]:
    """The least value that covers ``share`` of a sample, between the order statistics that bracket it."""
    padded, rank = np.concatenate([[0.0], ordered, [most]]), share * len(ordered)
    spread = Z * math.sqrt(rank * (1 - share))
    ranks = [math.ceil(rank - 1e-9), math.floor(rank - spread), math.ceil(rank + spread) + 1]
    value, low, high = padded[np.clip(ranks, 0, len(padded) - 1)].tolist()
    return value, (low, high)
