"""What each kind of truck can do at best, if every leg were at once the cheapest, safest and quickest of its pair."""

import math
from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Objective

SLACK = 1e-6
"""The share by which a limit must be broken before a proof relies on it, so that rounding proves nothing."""


@dataclass(frozen=True, eq=False)
class Outlook:
    instance: Instance
    objective: Objective
    cost: Floats
    """For each pair of nodes, like the two that follow."""
    survival: Floats
    minutes: Floats
    """Driving, and service at the far end."""
    minutes_out: Floats
    """For each vehicle type and node, like the two that follow: the least time until the truck can drive on."""
    minutes_home: Floats
    reach: Floats
    """0 where that type can bring nothing."""
    capacity: Floats
    """For each vehicle type: the most that one truck has reason and stock to carry."""
    count: Floats
    depot_supply: Floats
    room: float
    """The most that the whole fleet can load."""

    @property
    def wanted(self) -> Floats:
        return self.instance.wanted(self.objective)

    @property
    def best_reach(self) -> Floats:
        return self.reach.max(axis=0, initial=0.0)

    def least_loads(self, whole: bool = False) -> Floats:
        """What must be loaded to give each node all it wants; 0 where nothing can arrive."""
        reach = self.best_reach
        loads = np.divide(self.wanted, reach, out=np.zeros(len(reach)), where=reach > 0)
        return round_up(loads) if whole else loads


def round_up(values: Floats) -> Floats:
    """The next whole number, except for a value that only rounding error has lifted above one."""
    return np.ceil(values * (1 - SLACK))


def distances(lengths: Floats, source: int, first_site: int) -> Floats:
    """The shortest distance from ``source`` to each node, passing through sites only."""
    shortest = np.full(len(lengths), np.inf)
    shortest[source] = 0.0
    changed = np.array([source])
    while len(changed):
        offered = (shortest[changed, None] + lengths[changed, first_site:]).min(axis=0)
        changed = np.flatnonzero(offered < shortest[first_site:] * (1 - 1e-13)) + first_site
        shortest[changed] = offered[changed - first_site]
    return shortest


def look_out(instance: Instance, objective: Objective) -> Outlook:
    """Work out the best reach and the least times from each depot."""
    legs, fleet, first = instance.legs, instance.fleet, instance.depots
    survival, minutes = legs.best_survival(), legs.least_duration() + instance.service_time
    with np.errstate(divide="ignore"):
        hazard = -np.log(survival)

    def from_depots(lengths: Floats) -> Floats:
        found = {depot: distances(lengths, depot, first) for depot in {truck.depot for truck in fleet}}
        return np.array([found[truck.depot] for truck in fleet]).reshape(len(fleet), legs.size)

    out, home, reach = from_depots(minutes), from_depots(minutes.T), np.exp(-from_depots(hazard))
    whole = (lambda amounts: np.floor(amounts * (1 + 1e-9))) if instance.whole_units else np.asarray
    depot = np.array([truck.depot for truck in fleet], dtype=int)
    depot_supply = whole(np.minimum(instance.depot_supply, instance.supply))
    capacity = np.minimum(whole(np.array([float(truck.capacity) for truck in fleet])), depot_supply[depot])
    count = np.where(capacity > 0, [math.inf if truck.count is None else truck.count for truck in fleet], 0.0)
    allowed = np.array([truck.max_duration for truck in fleet])[:, None] * (1 + SLACK)
    in_time = np.isfinite(out + home) & (out + home <= allowed)
    reach *= in_time & (reach >= instance.min_reliability * (1 - SLACK)) & (count > 0)[:, None]
    at_depots = np.minimum(np.bincount(depot, capacity * count, first), depot_supply)
    room = float(min(at_depots.sum(), whole(np.array(instance.supply))))
    capacity = np.minimum(capacity, _most_useful(instance, objective))
    cost = legs.least_cost()
    return Outlook(instance, objective, cost, survival, minutes, out, home, reach, capacity, count, depot_supply, room)


def _most_useful(instance: Instance, objective: Objective) -> float:
    """A load that meets all demand on even the riskiest route. It keeps a vast capacity from swamping the models."""
    survival = instance.legs.survival
    worst_leg = float(np.min(survival, where=survival > 0, initial=1.0)) if instance.legs.complete else 0.0
    worst_reach = max(worst_leg ** len(instance.sites), instance.min_reliability * (1 - SLACK), 1e-100)
    loads = instance.wanted(objective) / worst_reach
    return float((np.ceil(loads) if instance.whole_units else loads).sum()) or math.inf
