"""Tiny instances, and answers for them that share no code with the solver."""

import math
from itertools import pairwise, product

import numpy as np
from scipy.optimize import linprog

from tests.instances import changed, one_good
from vrpi_geo.matrix.matrix import Matrix
from vrpi_geo.matrix.problem import matrix_instance
from vrpi_geo.model import Legs, Route, VehicleType


def on_matrix(demand, cost, risk=0.0, capacity=10, vehicles=None, **changes):
    """``cost`` and ``risk`` are matrices, or one number for all arcs."""
    off_diagonal = 1 - np.eye(len(demand))
    matrix = Matrix(
        capacity=capacity,
        vehicles=vehicles,
        demand=np.array(demand, dtype=float),
        cost=off_diagonal * cost,
        interdiction=off_diagonal * risk,
    )
    return changed(matrix_instance(matrix)[0], **changes)


def on_legs(demand, ways, fleet, depots=1, **changes):
    """``ways`` gives each ordered pair its legs as (cost, survival) or (cost, survival, minutes), cheapest first."""
    size = len(demand)
    groups = [ways.get(pair, []) for pair in product(range(size), repeat=2)]
    rows = np.array([(*leg, leg[0])[:3] for group in groups for leg in group], dtype=float).reshape(-1, 3)
    cost, survival, minutes = rows.T
    legs = Legs(size, np.cumsum([0, *map(len, groups)]), cost, survival, cost, minutes, np.zeros(len(cost), dtype=int))
    return one_good(list(map(str, range(size))), depots, legs, fleet, demand, **changes)


def in_line(**changes):
    """One truck of 12, and two sites in line that want 10 each, with reach 1 and 0.5."""
    ways = {(0, 1): [(1, 1)], (1, 2): [(1, 0.5)], (0, 2): [(2, 0.5)], (1, 0): [(1, 1)], (2, 0): [(2, 0.5)]}
    return changed(on_legs([0, 10, 10], ways, [VehicleType(12, 1)]), **changes)


def route(instance, stops, loads=(), kind=0, safest=False):
    depot = instance.fleet[kind].depot
    legs = [instance.legs.between(*pair)[-1 if safest else 0] for pair in pairwise((depot, *stops, depot))]
    return Route(kind, tuple(stops), tuple(legs), tuple(loads))


def random_case(seed, whole_units, routes=3):
    """Three sites under a random mix of every limit, and a few routes that keep to their duration."""
    random = np.random.default_rng(seed)
    depots = int(random.integers(1, 3))
    size = depots + 3
    ways = {}
    for pair in product(range(size), repeat=2):
        cost, survival = int(random.integers(1, 20)), random.choice([0.5, 0.75, 0.9, 1.0])
        if pair[0] != pair[1]:
            ways[pair] = [(cost, survival)] + [(cost + 5, 1.0, cost / 2)] * bool(survival < 1 and random.random() < 0.5)
    fleet = [
        VehicleType(
            capacity=random.choice([3, 4, 4.5]),
            count=routes,
            depot=int(random.integers(depots)),
            fixed_cost=random.choice([0, 7]),
            max_duration=random.choice([math.inf, 45]),
        )
        for _ in range(2)
    ]
    instance = on_legs(
        [0] * depots + list(random.choice([0, 1, 1.5, 2, 3, 5], 3)),
        ways,
        fleet,
        depots,
        priority=random.choice([1.0, 1.0, 3.0], size),
        service_time=np.array([0.0] * depots + [1.0] * 3),
        supply=random.choice([math.inf, math.inf, 7.5]),
        depot_supply=random.choice([math.inf, math.inf, 6], depots),
        min_reliability=random.choice([0, 0, 0.55]),
        epsilon=random.choice([0, 0.001, 0.05]),
        whole_units=whole_units,
    )
    chosen = []
    while len(chosen) < routes:
        stops = (depots + random.permutation(3)[: random.integers(1, 4)]).tolist()
        drawn = route(instance, stops, kind=int(random.integers(2)), safest=random.random() < 0.5)
        if drawn.duration(instance) <= fleet[drawn.vehicle_type].max_duration:
            chosen.append(drawn)
    return instance, chosen


def limits(instance, routes):
    """Matrices from the loads of all safe stops to deliveries and to the limits, and those limits."""
    stops = [
        (number, site, reach)
        for number, each in enumerate(routes)
        for site, reach in zip(each.stops, np.cumprod(instance.legs.survival[list(each.legs)]), strict=False)
        if reach >= instance.min_reliability
    ]
    trucks = [instance.fleet[each.vehicle_type] for each in routes]
    delivery = [[reach * (site == node) for _, site, reach in stops] for node in range(len(instance.ids))]
    usage = [[number == row for number, _, _ in stops] for row in range(len(routes))]
    usage += [[trucks[number].depot == depot for number, _, _ in stops] for depot in range(instance.depots)]
    room = [*(truck.capacity for truck in trucks), *instance.depot_supply, instance.supply]
    return np.array(delivery), np.array([*usage, [1] * len(stops)], dtype=float), np.minimum(room, 1e6)


def best_deliveries(instance, objective, routes):
    """What each node gets, counted up to its demand, under the best loads. None if ``cost`` cannot be met."""
    delivery, usage, room = limits(instance, routes)
    demand = instance.demand
    if not delivery.size:
        return None if objective == "cost" and demand.any() else 0 * demand
    if instance.whole_units:
        return _by_trying_all(instance, objective, delivery, usage, room)
    rows, bounds = np.vstack([usage, delivery]), np.concatenate([room, demand])
    if objective == "cost":
        found = linprog(np.ones(delivery.shape[1]), usage, room, delivery, demand)
        return demand if found.success else None
    if objective == "fulfillment":
        return delivery @ linprog(-instance.priority @ delivery, rows, bounds).x
    return _leximin(demand, delivery, rows, bounds)


def _by_trying_all(instance, objective, delivery, usage, room):
    loads = np.zeros((1, 0))
    for stop in range(1, delivery.shape[1] + 1):
        loads = np.column_stack([np.repeat(loads, 5, axis=0), np.tile(np.arange(5), len(loads))])
        loads = loads[(loads @ usage[:, :stop].T <= room).all(axis=1)]
    demand = instance.demand
    counted = np.minimum(loads @ delivery.T, demand)
    if objective == "cost":
        return demand if (counted >= demand - 1e-9).all(axis=1).any() else None
    if objective == "fulfillment":
        return counted[np.argmax(counted @ instance.priority)]
    return counted[np.lexsort(sorted_shares(instance, counted).round(9).T[::-1])[-1]]


def _leximin(demand, delivery, rows, bounds):
    """The textbook way: raise the level, then try each site in turn to see whether it can pass it."""
    held, rising = 0 * demand, demand > 0
    while rising.any():
        raised = np.block([[rows, np.zeros((len(rows), 1))], [-delivery, (demand * rising)[:, None]]])
        level = linprog([0] * delivery.shape[1] + [-1], raised, [*bounds, *(1e-9 - held)]).x[-1]
        floor = np.where(rising, level * demand, held)
        for site in np.flatnonzero(rising):
            most = -linprog(-delivery[site], np.vstack([rows, -delivery]), [*bounds, *(1e-8 - floor)]).fun
            if most < floor[site] + 1e-5:
                held[site], rising[site] = floor[site], False
    return held


def sorted_shares(instance, deliveries):
    demand = instance.demand
    return np.sort(np.where(demand > 0, np.minimum(deliveries, demand) / np.where(demand > 0, demand, 1), 1))
