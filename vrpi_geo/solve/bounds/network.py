"""The network through which trucks and their cargo flow."""

from dataclasses import dataclass, fields

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.solve.bounds.outlook import SLACK, Outlook


@dataclass(frozen=True, eq=False)
class Arcs:
    """Legs between the states of a network."""

    tail: Ints
    head: Ints
    leg: Ints
    """-1 for an ideal leg: at once the cheapest, safest and quickest of its pair."""
    cost: Floats
    """With the truck's fixed cost where it leaves the depot."""
    survival: Floats
    minutes: Floats
    """Driving, and service at the far end."""

    def __len__(self) -> int:
        return len(self.tail)

    def __getitem__(self, chosen: Ints | Bools) -> "Arcs":
        return Arcs(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @staticmethod
    def join(parts: "list[Arcs]") -> "Arcs":
        return Arcs(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Arcs)))


@dataclass(frozen=True, eq=False)
class Network:
    """States, each a place with a vehicle type, and arcs between them. The first states are each type's depot."""

    outlook: Outlook
    place: Ints
    vehicle_type: Ints
    reach: Floats
    """No truck in this state has a higher reach. 0 where it can carry nothing."""
    known: Bools
    """Whether all trucks in this state came the same way, so that ``reach`` is exactly theirs."""
    arcs: Arcs

    @property
    def roots(self) -> int:
        """The number of states that are depots."""
        return len(self.outlook.count)

    def arriving(self) -> Floats:
        """For each arc, the best reach at its end: 0 where cargo is of no use there."""
        arcs = self.arcs
        reach = self.reach[arcs.tail] * arcs.survival
        useful = (arcs.head >= self.roots) & (self.reach[arcs.head] > 0)
        return reach * (useful & (reach >= self.outlook.instance.min_reliability * (1 - SLACK)))


def pooled_network(outlook: Outlook, ideal: bool) -> Network:
    """One state for each vehicle type and site, so that trucks of a type pool their cargo wherever they meet.

    With ``ideal``, each pair has its ideal leg alone.
    """
    instance = outlook.instance
    legs, kinds, sites = instance.legs, len(instance.fleet), np.array(instance.sites, dtype=int)
    tail: Ints
    head: Ints
    if ideal:
        tail, head = np.nonzero(np.isfinite(outlook.cost))
        figures = outlook.cost[tail, head], outlook.survival[tail, head], outlook.minutes[tail, head]
        ways = Arcs(tail, head, np.full(len(tail), -1), *figures)
    else:
        tail, head = legs.ends()
        minutes = legs.duration + instance.service_time[head]
        ways = Arcs(tail, head, np.arange(len(tail)), legs.cost, legs.survival, minutes)
    layers = [ways[np.arange(0)]]
    for kind in np.flatnonzero(outlook.count):
        truck = instance.fleet[kind]
        state = np.full(legs.size, -1)
        state[sites], state[truck.depot] = kinds + kind * len(sites) + np.arange(len(sites)), kind
        trip = outlook.minutes_out[kind, tail] + ways.minutes + outlook.minutes_home[kind, head]
        kept = ways[
            (state[tail] >= 0) & (state[head] >= 0) & np.isfinite(trip) & (trip <= truck.max_duration * (1 + SLACK))
        ]
        cost = kept.cost + truck.fixed_cost * (kept.tail == truck.depot)
        layers.append(Arcs(state[kept.tail], state[kept.head], kept.leg, cost, kept.survival, kept.minutes))
    place = np.concatenate([[truck.depot for truck in instance.fleet], np.tile(sites, kinds)])
    vehicle_type = np.concatenate([np.arange(kinds), np.repeat(np.arange(kinds), len(sites))])
    known = np.arange(len(place)) < kinds
    return Network(outlook, place, vehicle_type, outlook.reach[vehicle_type, place], known, Arcs.join(layers))
