"""The optimum of a tiny instance from the list of all its routes. It shares no code with the product's solver.

Every order of every set of sites is listed with every choice of legs, and nothing is pruned. scipy then picks how often
each route is driven and what it carries. Only the plain fields of an instance are read.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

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


@dataclass(frozen=True)
class Best:
    value: float
    cost: float
    """Under ``fair``, the least cost that gives ``shares``."""
    shares: tuple[float, ...] = ()
    """Under ``fair``, the share of demand met at each site that has demand, lowest first."""


def all_routes(instance):
    """Each route as (vehicle type, cost, {site: reach}), with only the stops that may get a load."""
    legs = instance.legs

    def between(origin, destination):
        pair = origin * legs.size + destination
        return range(legs.start[pair], legs.start[pair + 1])

    sites = range(instance.depots, len(instance.ids))
    orders = [order for length in range(1, len(sites) + 1) for order in itertools.permutations(sites, length)]
    for (kind, truck), order in itertools.product(enumerate(instance.fleet), orders):
        steps = itertools.pairwise([truck.depot, *order, truck.depot])
        for chosen in itertools.product(*(between(*step) for step in steps)):
            minutes = sum(legs.duration[leg] for leg in chosen) + sum(instance.service_time[site] for site in order)
            if minutes > truck.max_duration + 1e-9:
                continue
            reach, reaches = 1.0, {}
            for site, leg in zip(order, chosen[:-1], strict=True):
                reach *= legs.survival[leg]
                if reach > 0 and reach >= instance.min_reliability - 1e-12:
                    reaches[site] = reach
            yield kind, truck.fixed_cost + sum(legs.cost[leg] for leg in chosen), reaches


class _Program:
    def __init__(self):
        self.columns, self.rows = [], []

    def variable(self, lower=0.0, upper=math.inf, whole=False):
        self.columns.append((lower, upper, whole))
        return len(self.columns) - 1

    def require(self, terms, lower=-math.inf, upper=math.inf):
        self.rows.append((terms, lower, upper))

    def minimise(self, terms):
        """The least value, or None if there is no solution."""
        matrix = np.zeros((len(self.rows) + 1, len(self.columns)))
        for row, entries in enumerate([terms, *(row[0] for row in self.rows)]):
            matrix[row, list(entries)] = list(entries.values())
        lower, upper, whole = zip(*self.columns, strict=True)
        result = milp(
            matrix[0],
            constraints=LinearConstraint(matrix[1:], [row[1] for row in self.rows], [row[2] for row in self.rows]),
            bounds=Bounds(lower, upper),
            integrality=np.array(whole, dtype=int),
            options={"mip_rel_gap": 1e-8},
        )
        assert result.status in (0, 2), result.message
        return result.fun if result.status == 0 else None


def brute_force(instance, objective):
    """The best that any plan achieves, or None where ``cost`` has no plan. Quantities should be of everyday size."""
    program, cost, received = _plans(instance, objective)
    if objective == "cost":
        least = program.minimise(cost)
        return None if least is None else Best(least, least)
    if objective == "fulfillment":
        loss = {trips: instance.epsilon * price for trips, price in cost.items()}
        loss |= {amount: -instance.priority[site] for site, amount in received.items()}
        return Best(-program.minimise(loss), math.nan)
    # Raising the sum of the k lowest shares for k = 1, 2, ... raises the shares one by one from the lowest.
    sums = [0.0]
    for count in range(1, len(received) + 1):
        level = program.variable(upper=1)
        lowest = {level: count}
        for site, amount in received.items():
            below = program.variable()
            program.require({amount: 1 / instance.demand[site], below: 1, level: -1}, lower=0)
            lowest[below] = -1
        sums.append(-program.minimise({column: -1000 * weight for column, weight in lowest.items()}) / 1000)
        program.require(lowest, lower=sums[-1] - 1e-5 * count)
    shares = tuple(float(share) for share in np.clip(np.diff(sums), 0, 1))
    return Best(shares[0] if shares else 1.0, program.minimise(cost), shares)


def _plans(instance, objective):
    """The program whose solutions are all plans, its cost terms, and the column of what each needy site receives."""
    program = _Program()
    cost = {program.variable(upper=0): 0.0}
    wanted = instance.demand + (instance.safety_stock if objective == "cost" else 0)
    arriving = {site: {} for site in range(len(wanted)) if wanted[site] > 0}
    driven = [{} for _ in instance.fleet]
    loaded = [{} for _ in range(instance.depots)]
    for kind, price, reaches in all_routes(instance):
        truck = instance.fleet[kind]
        trips = program.variable(whole=True)
        cost[trips] = price
        driven[kind][trips] = 1
        room = {trips: -(math.floor(truck.capacity) if instance.whole_units else truck.capacity)}
        for site in reaches.keys() & arriving.keys():
            load = program.variable(whole=instance.whole_units)
            room[load] = loaded[truck.depot][load] = 1
            arriving[site][load] = reaches[site]
            program.require({load: 1, trips: -math.ceil(wanted[site] / reaches[site])}, upper=0)
        program.require(room, upper=0)
    for truck, terms in zip(instance.fleet, driven, strict=True):
        program.require(terms, upper=math.inf if truck.count is None else truck.count)
    for supply, terms in zip(instance.depot_supply, loaded, strict=True):
        program.require(terms, upper=supply)
    program.require({load: 1 for terms in loaded for load in terms}, upper=instance.supply)
    received = {}
    for site, terms in arriving.items():
        received[site] = program.variable(lower=wanted[site] if objective == "cost" else 0, upper=wanted[site])
        program.require(terms | {received[site]: -1}, lower=0)
    return program, cost, received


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
        legs=_random_legs(rng, size, 0.25 if "missing_legs" in on else 0.0),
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


def _random_legs(rng, size, missing):
    worst = rng.choice([0.0, 0.1, 0.3, 0.7])
    counts, cost, survival = [], [], []
    for origin, destination in itertools.product(range(size), repeat=2):
        count = 0 if origin == destination or rng.random() < missing else 1 + int(worst > 0 and rng.random() < 0.3)
        counts.append(count)
        cost += sorted(rng.choice(np.arange(1.0, 50.0), count, replace=False))
        survival += sorted(1 - rng.uniform(0, worst, count))
    cost, duration = np.array(cost), rng.integers(5, 35, len(cost)).astype(float)
    return Legs(size, np.cumsum([0, *counts]), cost, np.array(survival), cost, duration, np.zeros(len(cost), dtype=int))
