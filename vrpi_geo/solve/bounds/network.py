"""The network through which trucks and their cargo flow."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.model import Legs
from vrpi_geo.solve.bounds.bound import SLACK
from vrpi_geo.solve.bounds.outlook import Outlook


@dataclass(frozen=True, eq=False)
class Arcs:
    """Legs between the states of a network."""

    tail: Ints
    head: Ints
    leg: Ints
    """-1 for an ideal leg: at once the cheapest, safest and quickest of its pair."""
    cost: Floats
    """What the truck pays for driving, and for the stop at the far end."""
    survival: Floats
    minutes: Floats
    """Driving only."""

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

    @cached_property
    def arriving(self) -> Floats:
        """For each arc, the best share of a load that counts at its end: 0 where cargo is of no use there."""
        arcs = self.arcs
        reach = self.reach[arcs.tail] * arcs.survival
        useful = (arcs.head >= self.roots) & (self.reach[arcs.head] > 0)
        return self.outlook.credit(reach * (useful & (reach >= self.outlook.instance.min_reliability * (1 - SLACK))))


def pooled_network(outlook: Outlook, ideal: bool) -> Network:
    """One state for each vehicle type and site, so that trucks of a type pool their cargo wherever they meet.

    With ``ideal``, each pair has its ideal leg alone.
    """
    instance = outlook.instance
    kinds, sites = len(instance.fleet), np.array(instance.sites, dtype=int)
    driven = np.flatnonzero(outlook.count)
    profiles = {instance.fleet[kind].profile for kind in driven}
    legs_of = {profile: (_ideal_legs if ideal else _real_legs)(instance.legs, profile) for profile in profiles}
    layers = []
    for kind in driven:
        truck = instance.fleet[kind]
        legs, state = legs_of[truck.profile], np.full(len(instance.ids), -1)
        state[sites] = kinds + kind * len(sites) + np.arange(len(sites))
        state[~outlook.stops[kind]], state[truck.depot] = -1, kind
        possible = outlook.round_trips[kind].allows(legs.tail, legs.head, legs.minutes, legs.survival)
        kept = legs[possible & (state[legs.tail] >= 0) & (state[legs.head] >= 0)]
        cost = truck.cost_factor * kept.cost + instance.stop_cost * (kept.head != truck.depot)
        layers.append(Arcs(state[kept.tail], state[kept.head], kept.leg, cost, kept.survival, kept.minutes))
    place = np.concatenate([[truck.depot for truck in instance.fleet], np.tile(sites, kinds)])
    vehicle_type = np.concatenate([np.arange(kinds), np.repeat(np.arange(kinds), len(sites))])
    known = np.arange(len(place)) < kinds
    reach = np.where(known, 1.0, outlook.reach[vehicle_type, place])
    return Network(outlook, place, vehicle_type, reach, known, Arcs.join(layers))


def _real_legs(legs: Legs, profile: int) -> Arcs:
    tail, head = legs.ends()
    return Arcs(tail, head, np.arange(len(tail)), legs.cost, legs.survival, legs.duration)[legs.profile_of() == profile]


def _ideal_legs(legs: Legs, profile: int) -> Arcs:
    cost = legs.least_cost(profile)
    pairs = tail, head = np.nonzero(np.isfinite(cost))
    figures = cost[pairs], legs.best_survival(profile)[pairs], legs.least_duration(profile)[pairs]
    return Arcs(tail, head, np.full(len(tail), -1), *figures)
