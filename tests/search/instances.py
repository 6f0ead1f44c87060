"""Instances for testing the search."""

import math

import numpy as np

from tests.instances import one_good
from vrpi_geo.model import Good, Instance, Legs, VehicleType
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


def busy_day(seed, sites=12, windows=None):
    """Too large for brute force, with two depots and a random half of all other settings."""
    random = np.random.default_rng(seed)

    def maybe(value, otherwise):
        return value if random.random() < 0.5 else otherwise

    size, is_site = sites + 2, np.arange(sites + 2) >= 2
    points = random.uniform(0, 40, (size, 2))
    joined = ~np.eye(size, dtype=bool) & (random.random((2, size, size)) < 0.95)
    length = np.broadcast_to(np.hypot(*(points[:, None] - points).T), joined.shape)[joined][:, None]
    # Each pair has a short way with some risk, and a longer one that is safe but may be quicker.
    cost, duration = (length * [1, 1.3]).ravel(), (length * random.uniform(0.7, 1.3, (len(length), 2))).ravel()
    survival = np.exp(-length * [0.004, 0] * random.random(length.shape)).ravel()
    legs = Legs(size, np.append(0, np.cumsum(2 * joined)), cost, survival, cost, duration, np.zeros(len(cost), int))
    goods = [
        Good(
            random.integers(1, 12, size) * is_site * 1.0,
            np.zeros(size),
            np.full(2, maybe(60.0, math.inf)),
            supply=maybe(90.0, math.inf),
            whole_units=maybe(maybe(True, False), False),
            weight=weight,
            volume=volume,
        )
        for weight, volume in maybe([(1.0, 1.0), (2.5, 0.2)], [(1.0, 1.0)])
    ]
    common = {"trips": maybe(3, 1), "reload_time": 5.0, "shift_end": maybe(240.0, math.inf)}
    fleet = (
        VehicleType(40, 3, 0, pool=0, max_duration=maybe(110.0, math.inf), **common),
        VehicleType(40, 3, 1, pool=0, barred=maybe(frozenset("345"), frozenset()), **common),
        VehicleType(70, 2, 0, 9.0, volume=maybe(30.0, math.inf), cost_factor=1.2, profile=1, **common),
        VehicleType(25, 1, 1, goods=frozenset([0]), shift_start=30.0, trips=2),
    )
    opens = random.uniform(0, 120, size) * is_site
    hours = {"opens": opens, "closes": np.where(is_site, opens + 70, math.inf), "release": opens * maybe(0.5, 0)}
    return Instance(
        tuple(map(str, range(size))),
        2,
        legs,
        fleet,
        tuple(goods),
        service_time=4.0 * is_site,
        min_reliability=maybe(0.9, 0.0),
        max_risk=maybe(0.12, 1.0),
        cover_losses=maybe(True, False),
        split=maybe(True, False),
        min_load=maybe(4.0, 0.0),
        stop_cost=maybe(3.0, 0.0),
        **(hours if windows or maybe(True, False) else {}),
    )
