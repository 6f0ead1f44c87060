"""Instances for testing the search."""

import math

import numpy as np

from tests.instances import one_good
from vrpi_geo.model import Legs, VehicleType
from vrpi_geo.settings.solver import SolverSettings
from vrpi_geo.solve.driver import solve


def solved(instance, objective, start=(), watch=None, **settings):
    """Counted in steps, so that the result is the same on every machine."""
    settings = {"method": "grasp", "iterations": 4000, "workers": 1} | settings
    return solve(instance, SolverSettings(objective=objective, **settings), start, watch)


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


def trips(solution):
    return [trip for vehicle in solution.vehicles for trip in vehicle.trips]


def loads(solution):
    """For each trip, the load of the only good at each stop."""
    return [[units for (units,) in trip.loads] for trip in trips(solution)]
