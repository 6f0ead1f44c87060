"""Instances for testing the search."""

import itertools
import math
from dataclasses import replace

import numpy as np

from tests.brute_force import random_instance
from tests.instances import one_good
from vrpi_geo.model import Legs, VehicleType
from vrpi_geo.settings.solver import SolverSettings
from vrpi_geo.solve.driver import solve


def solved(instance, objective, start=(), **settings):
    """Counted in steps, so that the result is the same on every machine."""
    settings = {"method": "grasp", "iterations": 4000, "workers": 1} | settings
    return solve(instance, SolverSettings(objective=objective, **settings), start)


def tiny(seed):
    """A random mix of settings, on legs that are whole ways as they are on roads and matrices."""
    instance = random_instance(seed)
    legs, nodes = instance.legs, range(instance.legs.size)
    counts, rows = [], []
    for origin, destination in itertools.product(nodes, repeat=2):
        others = [node for node in nodes if node not in (origin, destination)]
        ways = set()
        for length in range(len(others) + 1 if origin != destination else 0):
            for via in itertools.permutations(others, length):
                steps = [legs.between(*pair) for pair in itertools.pairwise([origin, *via, destination])]
                for way in map(list, itertools.product(*steps)):
                    ways.add((legs.cost[way].sum(), -legs.survival[way].prod(), legs.duration[way].sum()))
        kept = [
            way for way in sorted(ways) if not any(other != way and np.all(np.less_equal(other, way)) for other in ways)
        ]
        counts.append(len(kept))
        rows += kept
    cost, risk, duration = np.array(rows).reshape(-1, 3).T
    start = np.cumsum([0, *counts])
    return replace(instance, legs=Legs(legs.size, start, cost, -risk, cost, duration, np.zeros(len(cost), int)))


def on_a_plane(points, demand, capacity, vehicles=None, risk_per_unit=0.0, **settings):
    """Straight legs between points, the first of which is the depot."""
    points = np.array(points, float)
    size = len(points)
    apart = ~np.eye(size, dtype=bool)
    cost = np.hypot(*(points[:, None] - points).T)[apart]
    legs = Legs(size, np.append(0, np.cumsum(apart)), cost, np.exp(-risk_per_unit * cost), cost, cost, 0 * cost)
    return one_good(
        ids=tuple(map(str, range(size))),
        depots=1,
        legs=legs,
        fleet=(VehicleType(capacity, vehicles),),
        demand=np.array([0, *demand], float),
        safety_stock=np.zeros(size),
        priority=np.ones(size),
        service_time=np.zeros(size),
        depot_supply=np.array([math.inf]),
        **settings,
    )


def scattered(sites, seed=0, **settings):
    random = np.random.default_rng(seed)
    points = [(50, 50), *random.uniform(0, 100, (sites, 2))]
    return on_a_plane(points, random.integers(5, 40, sites), 100, **settings)
