"""The best case for the whole fleet, from which both bounds start.

Every trip is taken to be its truck's first. Its reach is then no lower than it really is, so the same or smaller loads
bring each site as much.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.model import Instance
from vrpi_geo.solve.bounds.bound import SLACK, ratio, round_up, within
from vrpi_geo.solve.bounds.measures import Measure, measures
from vrpi_geo.solve.bounds.round_trips import RoundTrips, round_trips
from vrpi_geo.solve.objectives import Objective


@dataclass(frozen=True, eq=False)
class Outlook:
    """Tables have a row for each node and a column for each good, unless they say otherwise."""

    instance: Instance
    objective: Objective

    @cached_property
    def round_trips(self) -> list[RoundTrips]:
        """For each vehicle type."""
        return round_trips(self.instance)

    @cached_property
    def trips(self) -> Floats:
        """For each vehicle type: the most trips that one truck can make."""
        return np.array([best.most_trips() for best in self.round_trips], dtype=float)

    @cached_property
    def measures(self) -> list[Measure]:
        """Those of the single goods come first."""
        return measures(self.instance, self.trips)

    @cached_property
    def measure(self) -> Measure:
        """The one in which cargo is added up: of those that count every good, the one that fills the most trucks."""
        loads = self.wanted.sum(axis=0)
        complete = [measure for measure in self.measures if measure.size.all()]
        return max(complete, key=lambda measure: loads @ measure.size / (measure.per_trip.max(initial=0.0) or 1.0))

    @cached_property
    def capacity(self) -> Floats:
        """For each vehicle type: the most that one trip has reason and stock to carry, in ``measure``."""
        legs = self.instance.legs
        worst_leg = float(np.min(legs.survival, where=legs.survival > 0, initial=1.0)) if legs.complete else 0.0
        worst_reach = max(worst_leg ** len(self.instance.sites), self.instance.min_reliability * (1 - SLACK), 1e-100)
        # This load meets all demand on even the riskiest trip. It keeps a vast capacity from swamping the models.
        loads = self.wanted / worst_reach
        useful = np.where(self._whole, np.ceil(loads), loads).sum(axis=0) @ self.measure.size
        return np.minimum(self.measure.per_trip, useful or 1.0)

    @cached_property
    def count(self) -> Floats:
        """For each vehicle type: the trucks in its pool, or 0 if it can carry nothing."""
        count = np.zeros(len(self.trips))
        for pool in self.instance.pools:
            count[list(pool.types)] = math.inf if pool.count is None else pool.count
        return np.where(self.measure.per_trip > 0, count, 0.0)

    @cached_property
    def stops(self) -> Bools:
        """For each vehicle type and node: whether a trip may stop there, with or without a load."""
        stops = np.array([best.stops() for best in self.round_trips]).reshape(self.instance.may_serve.shape)
        return stops & (self.count > 0)[:, None]

    @cached_property
    def reach(self) -> Floats:
        """For each vehicle type and node: the best reach, or 0 where no cargo is of use there or beyond."""
        reach = np.array([best.survival_out for best in self.round_trips]).reshape(self.stops.shape)
        return reach * (self.stops & (reach >= self.instance.min_reliability * (1 - SLACK)))

    @cached_property
    def unloads(self) -> Bools:
        """For each vehicle type, node and good: whether the type can bring some of it there."""
        instance = self.instance
        carried = np.column_stack([measure.per_trip > 0 for measure in self.measures[: len(instance.goods)]])
        heaviest = np.array([[truck.capacity] for truck in instance.fleet], dtype=float)
        serves = (self.reach > 0) & within(instance.least_drop, heaviest)
        if self.objective.must_meet and not instance.split:
            loads = ratio(self.wanted, self.credit(self.reach)[:, :, None])
            for measure in self.measures:
                serves &= within(self._in_whole_units(loads) @ measure.size, measure.per_trip[:, None])
        return serves[:, :, None] & carried[:, None, :]

    def credit(self, reach: Floats) -> Floats:
        """The share of a load that counts at this reach. A demand that must only be sent loses nothing on the way."""
        return (reach > 0).astype(float) if self.objective.must_meet and not self.instance.cover_losses else reach

    @cached_property
    def best_credit(self) -> Floats:
        """The highest share of a load that can count; 0 where nothing can arrive."""
        return (self.credit(self.reach)[:, :, None] * self.unloads).max(axis=0, initial=0.0)

    @cached_property
    def wanted(self) -> Floats:
        """What each node wants under the objective."""
        return self.objective.wanted(self.instance)

    @cached_property
    def attainable(self) -> Floats:
        """What each node must get; or, where it may go short, the most that can count even if no other gets any."""
        if self.objective.must_meet:
            return self.wanted
        most = np.array([min(measure.room, 1e300) for measure in self.measures[: len(self.instance.goods)]])
        if not self.instance.cover_losses:
            most = np.minimum(most, np.where(self._whole, np.ceil(self.wanted), self.wanted))
        return np.minimum(self.wanted, self.best_credit * most)

    @cached_property
    def least_loads(self) -> Floats:
        """What must be loaded to give each node all that is attainable; 0 where nothing can arrive."""
        loads = ratio(self.attainable, self.best_credit)
        return self._in_whole_units(loads) if self.objective.must_meet else loads

    @property
    def _whole(self) -> list[bool]:
        return [good.whole_units for good in self.instance.goods]

    def _in_whole_units(self, loads: Floats) -> Floats:
        return np.where(self._whole, round_up(loads), loads)
