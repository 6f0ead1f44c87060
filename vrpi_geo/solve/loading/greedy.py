"""A first choice of routes, so that a route model that runs out of time still has a plan."""

import heapq
import math

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.model import Objective, Route
from vrpi_geo.solve.loading.stops import Stops

_MOST_TRUCKS = 20_000


def greedy_routes(stops: Stops, objective: Objective, by_cost: bool) -> list[Route]:
    """Send truck after truck on the route that delivers most, or most for its cost. The routes have no loads yet."""
    instance = stops.instance
    worth = instance.priority if objective == "fulfillment" else np.ones(len(stops.wanted))
    order = np.lexsort((-worth[stops.site] * stops.reach, stops.route))
    members = np.split(order, np.searchsorted(stops.route, np.arange(1, len(stops.routes))))
    costs = [route.cost(instance) for route in stops.routes]
    lacking, room = stops.enough(), stops.room.copy()
    idle = [math.inf if truck.count is None else truck.count for truck in instance.fleet]

    def filled(own: Ints) -> Floats:
        needed = lacking[stops.site[own]].clip(0) / stops.reach[own]
        needed = np.ceil(needed) if instance.whole_units else needed * (1 + 1e-9)
        return np.diff(np.minimum(needed.cumsum(), room[stops.limits[:, own[0]]].min()), prepend=0.0)

    def score(number: int) -> float:
        own = members[number]
        gain = float(filled(own) @ (stops.reach[own] * worth[stops.site[own]]))
        if objective == "fulfillment" and gain <= instance.epsilon * costs[number]:
            return 0.0
        return gain / (costs[number] or 1e-100) if by_cost else gain

    # Scores only fall, so a route whose score still stands at the top of the heap is the best.
    waiting = [(-score(number), costs[number], number) for number, own in enumerate(members) if len(own)]
    heapq.heapify(waiting)
    chosen: list[Route] = []
    while waiting and len(chosen) < _MOST_TRUCKS:
        known, cost, number = heapq.heappop(waiting)
        route, own = stops.routes[number], members[number]
        if not idle[route.vehicle_type] or (now := score(number)) <= 0:
            continue
        if now >= -known:
            loads = filled(own)
            lacking[stops.site[own]] -= loads * stops.reach[own]
            room[stops.limits[1:, own[0]]] -= loads.sum()
            idle[route.vehicle_type] -= 1
            chosen.append(route)
        heapq.heappush(waiting, (-now, cost, number))
    return chosen
