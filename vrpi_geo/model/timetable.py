"""The clock times of a truck's day."""

import math
from dataclasses import dataclass

from vrpi_geo.model.instance import Instance
from vrpi_geo.model.vehicles import Trip, Vehicle


@dataclass(frozen=True)
class TripTimes:
    """The times of one trip, in minutes after midnight."""

    departure: float
    arrivals: tuple[float, ...]
    starts: tuple[float, ...]
    """When unloading starts at each stop. It is later than the arrival where the truck waits for the site to open."""
    home: float

    @property
    def duration(self) -> float:
        """Minutes from leaving the depot to being back."""
        return self.home - self.departure


def timetable(instance: Instance, vehicle: Vehicle) -> list[TripTimes]:
    """The times of each trip. The truck leaves as early as it can without needless waiting on the way.

    Limits are not enforced here: a stop that is too late, or a return after the shift, shows in the times.
    """
    kind = instance.fleet[vehicle.vehicle_type]
    ready, times = kind.shift_start, []
    for trip in vehicle.trips:
        earliest = _driven(instance, trip, max(ready, float(instance.release[list(trip.stops)].max())))
        delay = _useful_delay(instance, trip, earliest)
        times.append(_driven(instance, trip, earliest.departure + delay) if delay else earliest)
        ready = times[-1].home + kind.reload_time
    return times


def _driven(instance: Instance, trip: Trip, departure: float) -> TripTimes:
    clock, arrivals, starts = departure, [], []
    for stop, leg in zip(trip.stops, trip.legs, strict=False):
        arrivals.append(clock + float(instance.legs.duration[leg]))
        starts.append(max(arrivals[-1], float(instance.opens[stop])))
        clock = starts[-1] + float(instance.service_time[stop])
    return TripTimes(departure, tuple(arrivals), tuple(starts), clock + float(instance.legs.duration[trip.legs[-1]]))


def _useful_delay(instance: Instance, trip: Trip, times: TripTimes) -> float:
    """The waiting that a later departure removes without making the truck late anywhere, or later home."""
    waited, slack = 0.0, math.inf
    for stop, arrival, start in zip(trip.stops, times.arrivals, times.starts, strict=True):
        waited += start - arrival
        slack = min(slack, waited + float(instance.closes[stop]) - start)
    return max(0.0, min(waited, slack))
