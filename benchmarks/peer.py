"""Risk-free instances in PyVRP, which runs on one core."""

import math
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from vrpi_geo.model import Instance

PIECES = (0.2, 0.1, 0.05, 0.01)
"""Shares of a truck. PyVRP splits no delivery, so for split-delivery instances each demand is cut up beforehand."""


def peer_costs(instances: list[Instance], seconds: float, seeds: range, cut: bool) -> list[list[float]]:
    """For each instance, the cost of a run with each seed. Two runs go side by side, one on each core."""
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        runs = [pool.map(partial(_cost, instance, seconds, cut), seeds) for instance in instances]
        return [list(costs) for costs in runs]


def _cost(instance: Instance, seconds: float, cut: bool, seed: int) -> float:
    capacity = max(truck.capacity for truck in instance.fleet)
    clients = [
        pyvrp.Client(site, [amount], service_duration=int(instance.service_time[site]))
        for site in instance.sites
        for amount in (_pieces(instance.demand[site], capacity) if cut else [int(instance.demand[site])])
    ]
    enough = 2 * math.ceil(instance.demand.sum() / capacity)
    fleet = [
        pyvrp.VehicleType(
            truck.count or enough,
            [int(truck.capacity)],
            truck.depot,
            truck.depot,
            int(truck.fixed_cost),
            shift_duration=int(min(truck.max_duration, 2**40)),
        )
        for truck in instance.fleet
    ]
    matrices = [instance.legs.least_cost(), instance.legs.least_duration()]
    cost, duration = (np.nan_to_num(matrix, posinf=0).astype(np.int64) for matrix in matrices)
    locations = [pyvrp.Location(0, 0) for _ in instance.ids]
    depots = [pyvrp.Depot(depot) for depot in range(instance.depots)]
    data = pyvrp.ProblemData(locations, clients, depots, fleet, [cost], [duration])
    return pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).cost()


def _pieces(demand: float, capacity: float) -> list[int]:
    pieces, left = [], int(demand)
    for size in (max(1, int(share * capacity)) for share in PIECES):
        pieces += [size] * (left // size)
        left %= size
    return pieces + [left] * (left > 0)
