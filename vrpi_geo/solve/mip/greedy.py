"""A first choice from a route pool, so that a route model that runs out of time still has a plan."""

import heapq
import math

import numpy as np

from vrpi_geo.model import Vehicle
from vrpi_geo.solve.mip.items import ROUNDING, Items, grouped
from vrpi_geo.solve.objectives import Goal

_MOST_TRUCKS = 20_000


def greedy_vehicles(items: Items, goal: Goal, by_cost: bool) -> list[Vehicle]:
    """Send truck after truck on the day that delivers most, or most for its cost. The vehicles have no loads yet."""
    instance, left = items.instance, _Left(items, goal)
    costs = [vehicle.cost(instance) for vehicle in items.vehicles]
    pool_of = {kind: pool for pool in instance.pools for kind in pool.types}
    idle = {pool: math.inf if pool.count is None else pool.count for pool in instance.pools}
    cost_weight = 0.0 if goal.must.any() else goal.cost_weight

    def score(number: int) -> float:
        gain = left.load(number, keep=False)
        if gain <= cost_weight * costs[number]:
            return 0.0
        return gain / (costs[number] or 1e-100) if by_cost else gain

    # Scores only fall, so a day whose score still stands at the top of the heap is the best.
    waiting = [(-score(number), costs[number], number) for number in left.items_of]
    heapq.heapify(waiting)
    chosen: list[Vehicle] = []
    visited: set[int] = set()
    while waiting and len(chosen) < _MOST_TRUCKS:
        known, cost, number = heapq.heappop(waiting)
        vehicle = items.vehicles[number]
        pool = pool_of[vehicle.vehicle_type]
        if not idle[pool] or not visited.isdisjoint(vehicle.stops) or (now := score(number)) <= 0:
            continue
        if now >= -known:
            left.load(number, keep=True)
            idle[pool] -= 1
            chosen.append(vehicle)
            visited.update(() if instance.split else vehicle.stops)
        heapq.heappush(waiting, (-now, cost, number))
    return chosen


class _Left:
    """The demand and the stock that earlier trucks have left."""

    def __init__(self, items: Items, goal: Goal) -> None:
        worth = items.reach * (items.weight if goal.must.any() else goal.worth.ravel()[items.need])
        order = np.argsort(-worth / items.weight, kind="stable")
        columns = items.need, items.credit, worth, items.whole, items.limits.T, items.takes.T
        rows = list(zip(*(column[order].tolist() for column in columns), strict=True))
        self.items_of = {key: [rows[row] for row in own] for key, own in grouped(items.vehicle[order]).items()}
        self.lacking, self.room = items.enough().tolist(), items.room.tolist()
        self.first_stock = 2 * len(items.trip_vehicle)

    def load(self, vehicle: int, keep: bool) -> float:
        """The worth that one more truck could deliver on this day. With ``keep``, it is taken from what is left."""
        gain, lacking, room = 0.0, dict[int, float](), dict[int, float]()
        for need, credit, worth, whole, limits, takes in self.items_of[vehicle]:
            if lacking.setdefault(need, self.lacking[need]) > 0:
                taken = [(limit, each) for limit, each in zip(limits, takes, strict=True) if each]
                fits = max(0.0, min(room.setdefault(limit, self.room[limit]) / each for limit, each in taken))
                needed = lacking[need] / credit
                units = min(fits + ROUNDING, math.ceil(needed)) // 1 if whole else min(fits, needed * (1 + ROUNDING))
                gain += units * worth
                lacking[need] -= units * credit
                room.update((limit, room[limit] - units * each) for limit, each in taken)
        if keep:
            for need, amount in lacking.items():
                self.lacking[need] = amount
            for limit in (limit for limit in room if limit >= self.first_stock):
                self.room[limit] = room[limit]
        return gain
