"""The trips of a route pool as slots in a truck's day, so that trips from different days can be joined.

Trips with fixed times need as many trucks as there are trips under way at the busiest moment. That is a linear limit.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vrpi_geo.model import Instance, Trip, Vehicle
from vrpi_geo.solve.evaluate import DurationSegment, Evaluator, home_time
from vrpi_geo.solve.evaluate.limits import TIME_TOLERANCE, latest_departure


class Slot(NamedTuple):
    """One or more trips, and the time for which they take up a truck, with reloading."""

    day: Vehicle
    start: float = -math.inf
    """Minus infinity for a whole day, and infinity for a trip that may follow any other."""
    end: float = math.inf


class Slots:
    """Cuts days into slots. A day stays whole where the loads of a trip depend on the trips before it."""

    def __init__(self, instance: Instance, by_trips: bool) -> None:
        self.instance, self.by_trips = instance, by_trips
        self._evaluator = Evaluator(instance)
        self._timings: dict[Vehicle, DurationSegment] = {}

    def as_driven(self, day: Vehicle) -> Iterator[Slot]:
        """The slots that make up this day."""
        kind, survival = self.instance.fleet[day.vehicle_type], self.instance.legs.survival
        if not self.by_trips or kind.trips == 1 or survival[day.legs].min() < (self.instance.cover_losses or 1e-9):
            yield Slot(day)
            return
        ready = kind.shift_start
        for trip in day.trips:
            slot = self._at(Vehicle(day.vehicle_type, (trip,)), ready)
            ready = slot.end if slot.end < math.inf else home_time(self._timing(slot.day), ready) + kind.reload_time
            yield slot

    def with_other_times(self, day: Vehicle) -> Iterator[Slot]:
        """The slots of this day, and each of its trips as early and as late as it can be made."""
        kind = self.instance.fleet[day.vehicle_type]
        for slot in self.as_driven(day):
            yield slot
            if math.isfinite(slot.start):
                yield self._at(slot.day, kind.shift_start)
                yield self._at(slot.day, latest_departure(self._timing(slot.day), kind.shift_end))

    def _at(self, single: Vehicle, ready: float) -> Slot:
        kind, timing = self.instance.fleet[single.vehicle_type], self._timing(single)
        if math.isinf(min(timing.latest, kind.shift_end)):
            return Slot(single, math.inf)
        home = home_time(timing, ready)
        return Slot(single, home - timing.duration + TIME_TOLERANCE / 10, home + kind.reload_time)

    def _timing(self, single: Vehicle) -> DurationSegment:
        if single not in self._timings:
            self._timings[single] = self._evaluator.whole(single.vehicle_type, single.trips[0]).timing
        return self._timings[single]


def joined(instance: Instance, vehicle_type: int, slots: Sequence[Slot], trucks: int) -> list[Vehicle] | None:
    """The slots of one vehicle type as the days of few trucks. None if no way was found with at most ``trucks``."""
    whole_days = [slot.day for slot in slots if slot.start == -math.inf]
    trips = sorted((slot for slot in slots if slot.start > -math.inf), key=lambda slot: (slot.start, slot.end))
    most = instance.fleet[vehicle_type].trips
    for count in range(math.ceil(len(trips) / most), trucks - len(whole_days) + 1):
        days: list[list[Trip]] = [[] for _ in range(count)]
        ready = [-math.inf] * count
        for slot in trips:
            free = [truck for truck in range(count) if ready[truck] <= slot.start and len(days[truck]) < most]
            if not free:
                break
            truck = min(free, key=lambda truck: len(days[truck]))
            days[truck] += slot.day.trips
            ready[truck] = slot.end
        else:
            return whole_days + [Vehicle(vehicle_type, tuple(day)) for day in days if day]
    return None
