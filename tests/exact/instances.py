"""Instances for the tests of proofs and bounds."""

from dataclasses import replace

import numpy as np

from tests.brute_force import random_instance
from tests.instances import changed
from vrpi_geo.matrix.formats import read_matrix
from vrpi_geo.matrix.problem import matrix_instance
from vrpi_geo.solve.clock import Clock


class StopsAfter(Clock):
    """Endless until it has been looked at so many times."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    @property
    def stopped(self):
        self.looks -= 1
        return self.looks < 0


def from_matrix(cost, demand, capacity, vehicles, interdiction=None, **settings):
    interdiction = np.zeros_like(cost) if interdiction is None else interdiction
    document = {
        "cost": np.asarray(cost, dtype=float).tolist(),
        "interdiction": np.asarray(interdiction, dtype=float).tolist(),
        "demand": list(demand),
        "capacity": capacity,
        "vehicles": vehicles,
    }
    return matrix_instance(read_matrix(document), **settings)[0]


def raw_matrix(seed):
    """Three sites with asymmetric, often harsh arcs, some impassable, so that detours pay."""
    rng = np.random.default_rng(seed)
    off_diagonal = 1 - np.eye(4)
    risk = np.where(rng.random((4, 4)) < 0.1, 1.0, rng.random((4, 4)) ** 2 * 0.8) * off_diagonal
    cost = rng.integers(0, 60, (4, 4)) * off_diagonal
    return from_matrix(cost, [0, *rng.integers(3, 16, 3).tolist()], 16, int(rng.integers(2, 5)), risk)


def heavy(seed):
    """A random mix of settings in which sites take more than one truck, so that the cuts round and weigh."""
    instance = random_instance(seed, sites=3)
    fleet = tuple(replace(truck, count=truck.count and truck.count + 2) for truck in instance.fleet)
    return changed(instance, demand=np.round(2.3 * instance.demand), fleet=fleet)


def rescaled(instance, quantity, price):
    """The same problem in other units: ``cost`` grows by ``price``, and ``fulfillment`` by ``quantity``."""
    return changed(
        instance,
        legs=replace(instance.legs, cost=instance.legs.cost * price),
        fleet=tuple(
            replace(truck, capacity=truck.capacity * quantity, fixed_cost=truck.fixed_cost * price)
            for truck in instance.fleet
        ),
        demand=instance.demand * quantity,
        safety_stock=instance.safety_stock * quantity,
        supply=instance.supply * quantity,
        depot_supply=instance.depot_supply * quantity,
        epsilon=instance.epsilon * quantity / price,
    )
