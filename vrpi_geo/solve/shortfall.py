"""Why a site gets less than it wants."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from vrpi_geo.model import Instance, Objective, Route, VehicleType
from vrpi_geo.model.solution import expected_deliveries
from vrpi_geo.solve.check import exceeds

_USED_UP = 1 - 1e-6


def unservable(instance: Instance) -> dict[int, str]:
    """The sites to which no truck can bring a load even on a trip of their own, each with the reason."""
    found = {site: _obstacle(instance, instance.fleet, site) for site in instance.sites}
    return {site: reason for site, reason in found.items() if reason}


def reasons(instance: Instance, objective: Objective, routes: Sequence[Route]) -> dict[int, str]:
    """For each site that these routes leave short, the limit that binds."""
    lacking = instance.wanted(objective) - expected_deliveries(instance, routes)
    short = np.flatnonzero(lacking > instance.wanted(objective) * (1 - _USED_UP)).tolist()
    usage = _Usage(instance, routes)
    return {
        site: _obstacle(instance, instance.fleet, site) or _binding(instance, objective, usage, site, lacking[site])
        for site in short
    }


class _Usage:
    """What a plan leaves of the trucks and the supply."""

    def __init__(self, instance: Instance, routes: Sequence[Route]) -> None:
        fleet = instance.fleet
        loaded = np.zeros(instance.depots)
        self.with_room: set[VehicleType] = set()
        """The types of which a truck leaves with room to spare."""
        for route in routes:
            truck = fleet[route.vehicle_type]
            loaded[truck.depot] += sum(route.loads)
            if _left(instance, sum(route.loads), truck.capacity):
                self.with_room.add(truck)
        used = Counter(route.vehicle_type for route in routes)
        self.idle = [truck for kind, truck in enumerate(fleet) if truck.count is None or used[kind] < truck.count]
        self.supply = _left(instance, loaded.sum(), instance.supply)
        self.depot_supply = [_left(instance, *pair) for pair in zip(loaded, instance.depot_supply, strict=True)]


def _left(instance: Instance, used: float, limit: float) -> float:
    if instance.whole_units:
        return float(np.floor(limit - used + 1e-9))
    return 0.0 if used >= limit * _USED_UP else limit - used


def _binding(instance: Instance, objective: Objective, usage: _Usage, site: int, lacking: float) -> str:
    able = [truck for truck in instance.fleet if not _obstacle(instance, [truck], site)]
    if not usage.supply:
        loaded = math.floor(instance.supply + 1e-9) if instance.whole_units else instance.supply
        full = not any(truck in usage.idle or truck in usage.with_room for truck in able)
        words = f"supply: all {loaded:,.10g} of it is loaded" if loaded else "supply: there is none to load"
        return words + (", and the trucks that can serve it are full" if full else "")
    stocked = [truck for truck in able if usage.depot_supply[truck.depot]]
    idle = [truck for truck in usage.idle if truck in stocked]
    if idle:
        return _why_idle(instance, objective, usage, idle, site, lacking)
    dry = [truck for truck in able if truck not in stocked]
    if not stocked or any(truck in usage.idle or truck in usage.with_room for truck in dry):
        return "supply: nothing is left at " + ", ".join(dict.fromkeys(instance.depot_name(kind.depot) for kind in dry))
    others = [truck for truck in usage.idle if truck not in able]
    if others:
        return f"trucks: all that can serve it are in use, and for the others, {_obstacle(instance, others, site)}"
    with_room = [truck for truck in stocked if truck in usage.with_room]
    longest = max((truck.max_duration for truck in with_room), default=math.inf)
    if longest < math.inf:
        return f"time: all trucks are in use, and those with room cannot add it within max_duration of {longest:,g} min"
    if with_room and instance.min_reliability:
        return (
            "trucks: all are in use, and for those with room it is too far out of the way or under "
            f"min_reliability of {_percent(instance.min_reliability)}"
        )
    return "trucks: all are in use" + (", and it is too far out of the way of those with room" if with_room else "")


def _why_idle(
    instance: Instance, objective: Objective, usage: _Usage, idle: Sequence[VehicleType], site: int, lacking: float
) -> str:
    legs, gains = instance.legs, []
    for truck in idle:
        room = min(truck.capacity, usage.supply, usage.depot_supply[truck.depot])
        for out, home in lone_trips(instance, truck, site):
            cost = legs.cost[out] + legs.cost[home] + truck.fixed_cost
            gains.append(instance.priority[site] * min(lacking, room * legs.survival[out]) - instance.epsilon * cost)
    if objective == "fulfillment" and not instance.priority[site]:
        return "priority: it is 0, so no delivery here counts"
    if objective == "fulfillment" and max(gains) <= 0:
        return f"cost: at epsilon = {instance.epsilon:.3g} a trip costs more than it gains; lower epsilon to send one"
    return "trucks: one is free, but the search ended before it was sent; raise time_limit"


def lone_trips(instance: Instance, truck: VehicleType, site: int, timed: bool = True) -> list[tuple[int, int]]:
    """The legs out and home of each trip to this site alone that is safe enough and, if ``timed``, quick enough."""
    legs = instance.legs
    limit = truck.max_duration if timed else math.inf
    return [
        (out, home)
        for out in legs.between(truck.depot, site)
        if legs.survival[out] > 0 and not exceeds(instance.min_reliability, legs.survival[out])
        for home in legs.between(site, truck.depot)
        if not exceeds(_minutes(instance, site, out, home), limit)
    ]


def _minutes(instance: Instance, site: int, out: int, home: int) -> float:
    return float(instance.legs.duration[out] + instance.service_time[site] + instance.legs.duration[home])


def _obstacle(instance: Instance, trucks: Sequence[VehicleType], site: int) -> str | None:
    """What keeps all of these trucks from the site. A leg is a whole way, so stops in between would not help."""
    if any(lone_trips(instance, truck, site) for truck in trucks):
        return None
    too_slow = [
        (_minutes(instance, site, *trip), truck.max_duration)
        for truck in trucks
        for trip in lone_trips(instance, truck, site, timed=False)
    ]
    if too_slow:
        needed, limit = min(too_slow, key=lambda pair: pair[0] - pair[1])
        shown = math.ceil(round(needed * 10, 6)) / 10
        way = " by a way that is safe enough" if instance.min_reliability else ""
        return f"time: a round trip{way} needs {shown:,g} minutes, and max_duration is {limit:,g}"
    reach = max((_best_reach(instance, truck.depot, site) for truck in trucks), default=0.0)
    if reach:
        floor = _percent(instance.min_reliability)
        return f"reliability: its best reach is {_percent(reach)}, under min_reliability of {floor}"
    depots = [instance.depot_name(depot) for depot in range(instance.depots) if _best_reach(instance, depot, site)]
    if depots:
        return f"trucks: none is based at {', '.join(depots)}, and no other depot reaches it"
    return "cut off: no open way leads to it from a depot and back"


def _best_reach(instance: Instance, depot: int, site: int) -> float:
    legs = instance.legs
    return float(legs.survival[legs.between(depot, site)].max(initial=0.0)) if legs.between(site, depot) else 0.0


def _percent(share: float) -> str:
    return f"{100 * share:.3g} %"
