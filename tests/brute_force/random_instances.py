"""Seeded tiny instances with one good and one trip for each truck."""

import itertools
import math
from dataclasses import replace

import numpy as np

from tests.instances import one_good
from vrpi_geo.model import Legs, VehicleType

SETTINGS = (
    "depots",
    "mixed_fleet",
    "fixed_cost",
    "unlimited",
    "duration",
    "supply",
    "depot_supply",
    "priority",
    "min_reliability",
    "whole_units",
    "safety_stock",
    "missing_legs",
    "zero_demand",
)


def random_instance(seed, sites=None, settings=None):
    """A seeded instance of two or three sites, with the named ``settings`` or else a random mix of SETTINGS.

    Legs are asymmetric, obey no triangle inequality, and are risk-free, mild or harsh.
    """
    rng = np.random.default_rng(seed)
    on = {name for name in SETTINGS if rng.random() < 0.3} if settings is None else set(settings)
    depots = 2 if "depots" in on else 1
    size = depots + (int(rng.integers(2, 4)) if sites is None else sites)

    def at_sites(setting, low, high, otherwise=0.0):
        values = rng.integers(low, high, size).astype(float) if setting in on else np.full(size, otherwise)
        values[:depots] = otherwise
        return values

    demand = np.concatenate([np.zeros(depots), rng.integers(2, 13, size - depots)])
    if "zero_demand" in on:
        demand[-1] = 0
    kinds = 2 if on & {"depots", "mixed_fleet"} else 1
    fleet = tuple(
        VehicleType(
            capacity=float(rng.integers(16, 44)) / 2,
            count=None if "unlimited" in on and kind == 0 else int(rng.integers(1, 3) + (kinds == 1)),
            depot=kind % depots,
            fixed_cost=float(rng.integers(0, 40)) if "fixed_cost" in on else 0.0,
            max_duration=float(rng.integers(45, 100)) if "duration" in on else math.inf,
        )
        for kind in range(kinds)
    )
    stock = demand.sum() * rng.uniform(0.6, 1.8, depots + 1)
    return one_good(
        ids=tuple(str(node) for node in range(size)),
        depots=depots,
        legs=random_legs(rng, size, 0.25 if "missing_legs" in on else 0.0),
        fleet=fleet,
        demand=demand,
        safety_stock=at_sites("safety_stock", 0, 3),
        priority=at_sites("priority", 1, 5, otherwise=1.0),
        service_time=at_sites("duration", 0, 8),
        depot_supply=stock[1:] / depots if "depot_supply" in on else np.full(depots, math.inf),
        supply=float(stock[0]) if "supply" in on else math.inf,
        min_reliability=float(rng.uniform(0.5, 0.85)) if "min_reliability" in on else 0.0,
        whole_units="whole_units" in on,
        epsilon=float(rng.choice([0.0, 0.001, 0.001, 0.05])),
        name=f"random-{seed}",
    )


def random_legs(rng, size, missing):
    worst = rng.choice([0.0, 0.1, 0.3, 0.7])
    counts, cost, survival = [], [], []
    for origin, destination in itertools.product(range(size), repeat=2):
        count = 0 if origin == destination or rng.random() < missing else 1 + int(worst > 0 and rng.random() < 0.3)
        counts.append(count)
        cost += sorted(rng.choice(np.arange(1.0, 50.0), count, replace=False))
        survival += sorted(1 - rng.uniform(0, worst, count))
    cost, duration = np.array(cost), rng.integers(5, 35, len(cost)).astype(float)
    return Legs(size, np.cumsum([0, *counts]), cost, np.array(survival), cost, duration, np.zeros(len(cost), dtype=int))


def with_shortest_paths(instance):
    """The instance with each pair's Pareto-optimal paths as its legs, as they are on roads and matrices."""
    legs, nodes = instance.legs, range(instance.legs.size)
    counts, rows = [], []
    for profile, origin, destination in itertools.product(range(legs.profiles), nodes, nodes):
        others = [node for node in nodes if node not in (origin, destination)]
        paths = set()
        for length in range(len(others) + 1 if origin != destination else 0):
            for via in itertools.permutations(others, length):
                steps = [legs.between(*pair, profile) for pair in itertools.pairwise([origin, *via, destination])]
                for path in map(list, itertools.product(*steps)):
                    paths.add((legs.cost[path].sum(), -legs.survival[path].prod(), legs.duration[path].sum()))
        kept = []
        for path in sorted(paths):
            if not any(other[1] <= path[1] and other[2] <= path[2] for other in kept):
                kept.append(path)
        counts.append(len(kept))
        rows += kept
    cost, risk, duration = np.array(rows).reshape(-1, 3).T.copy()
    start = np.cumsum([0, *counts])
    return replace(instance, legs=Legs(legs.size, start, cost, -risk, cost, duration, np.zeros(len(cost), int)))
