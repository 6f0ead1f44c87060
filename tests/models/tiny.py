"""Tiny instances and plans, in few words."""

import math
from dataclasses import replace
from itertools import islice, pairwise, product

import numpy as np

from tests.brute_force.days import all_days
from tests.instances import changed, one_good
from vrpi_geo.matrix.matrix import Matrix
from vrpi_geo.matrix.problem import matrix_instance
from vrpi_geo.model import Good, Legs, Trip, Vehicle, VehicleType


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


def truck(instance, *trips, loads=(), kind=0, safest=False):
    """A vehicle that makes these trips, each a list of stops. ``loads`` has a number or a tuple for each stop."""
    depot, profile = instance.fleet[kind].depot, instance.fleet[kind].profile
    loads, made = (tuple(np.atleast_1d(load).astype(float).tolist()) for load in loads), []
    for stops in trips:
        legs = [instance.legs.between(*pair, profile)[-1 if safest else 0] for pair in pairwise((depot, *stops, depot))]
        made.append(Trip(tuple(stops), tuple(legs), tuple(islice(loads, len(stops)))))
    return Vehicle(kind, tuple(made))


def with_goods(instance, **goods):
    """The instance with these goods, each a dictionary with the ``demand`` of each site and other fields of Good."""
    made = []
    for name, fields in goods.items():
        demand = np.array([0] * instance.depots + fields["demand"], dtype=float)
        plain = Good(demand, 0 * demand, np.full(instance.depots, math.inf), name=name)
        made.append(replace(plain, **{**fields, "demand": demand}))
    return replace(instance, goods=tuple(made))


def drops(plan):
    """Each trip's stops with their loads, sorted. With one good a load is a number."""
    trips = [trip for vehicle in plan for trip in vehicle.trips]
    loads = [
        [round(load[0], 6) if len(load) == 1 else tuple(np.round(load, 6)) for load in trip.loads] for trip in trips
    ]
    return sorted(list(zip(trip.stops, own, strict=True)) for trip, own in zip(trips, loads, strict=True))


def every_day(instance):
    """All that one truck can drive, from the brute force."""
    return [Vehicle(day.kind, tuple(Trip(*trip) for trip in day.trips)) for day in all_days(instance)]
