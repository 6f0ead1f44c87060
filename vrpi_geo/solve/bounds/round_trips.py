"""Where each kind of truck can get to, if every leg were at once the cheapest, safest and quickest of its pair.

Legs need not be shortest paths: a truck may do better by stopping at another site on the way, even without a load.
"""

import math
from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.model import Instance
from vrpi_geo.solve.bounds.bound import SLACK, within


@dataclass(frozen=True, eq=False)
class RoundTrips:
    """The best case for one vehicle type. Arrays hold a value for each node, and count from the start of one trip."""

    instance: Instance
    vehicle_type: int
    minutes_out: Floats
    """The least driving time from the depot."""
    minutes_home: Floats
    survival_out: Floats
    """The best chance of getting there from the depot."""
    survival_home: Floats

    def stops(self) -> Bools:
        """For each node: whether it is a site at which some trip may stop, with or without a load."""
        instance, truck = self.instance, self.instance.fleet[self.vehicle_type]
        nodes = np.arange(len(instance.ids))
        possible = self.allows(np.full(len(nodes), truck.depot), nodes, self.minutes_out, self.survival_out)
        return possible & instance.may_serve[self.vehicle_type] & (nodes >= instance.depots)

    def allows(self, tail: Ints, head: Ints, duration: Floats, survival: Floats) -> Bools:
        """For each of these legs: whether a trip over it could keep the limits on time and on risk."""
        instance, truck = self.instance, self.instance.fleet[self.vehicle_type]
        service = instance.service_time
        until_leaving, from_arriving = self.minutes_out + service, service + self.minutes_home
        possible = within(until_leaving[tail] + duration + from_arriving[head], truck.max_duration)
        if instance.max_risk < 1:
            best = self.survival_out[tail] * survival * self.survival_home[head]
            possible &= best >= (1 - instance.max_risk) * (1 - SLACK)
        if truck.shift_end < math.inf or np.isfinite(instance.closes).any():
            departure = np.maximum(truck.shift_start, instance.release)
            leaving = np.maximum(departure + until_leaving, instance.opens + service)
            arrival = np.maximum(leaving[tail], departure[head] + until_leaving[tail]) + duration
            start = np.maximum(arrival, instance.opens[head])
            possible &= within(start, instance.closes[head]) & within(start + from_arriving[head], truck.shift_end)
        return possible

    def most_trips(self) -> int:
        """The trips that one truck may make and has the time for."""
        truck = self.instance.fleet[self.vehicle_type]
        minutes = (self.minutes_out + self.instance.service_time + self.minutes_home)[self.stops()]
        if not len(minutes):
            return 0
        shortest = float(minutes.min()) + truck.reload_time
        return int(min(truck.trips, self.working_time / shortest)) if shortest else truck.trips

    @property
    def working_time(self) -> float:
        """The minutes into which a truck's trips must fit, if each one counts with a reload. It may be infinite."""
        truck = self.instance.fleet[self.vehicle_type]
        return truck.shift_end * (1 + SLACK) - truck.shift_start + truck.reload_time


def round_trips(instance: Instance) -> list[RoundTrips]:
    """The best case for each vehicle type."""
    found: dict[tuple[int, int], tuple[Floats, Floats, Floats, Floats]] = {}
    for profile in {truck.profile for truck in instance.fleet}:
        minutes = instance.legs.least_duration(profile)
        with np.errstate(divide="ignore"):
            hazard = -np.log(instance.legs.best_survival(profile))
        for depot in {truck.depot for truck in instance.fleet if truck.profile == profile}:
            out, home, hazard_out, hazard_home = (
                distances(lengths, depot, instance.depots) for lengths in (minutes, minutes.T, hazard, hazard.T)
            )
            found[profile, depot] = out, home, np.exp(-hazard_out), np.exp(-hazard_home)
    return [RoundTrips(instance, kind, *found[truck.profile, truck.depot]) for kind, truck in enumerate(instance.fleet)]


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
