"""Each truck's day as it is recorded: its trips with their loads, clock times and reach, and its name."""

import math
from collections.abc import Iterable, Sequence
from itertools import count

from vrpi_geo import model
from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.model.timetable import TripTimes, timetable
from vrpi_geo.planning.problem import PlanningProblem
from vrpi_geo.record.plan import Section, Stop, Trip

Day = list[Trip]
"""The trips of one truck, in their order."""


def recorded_days(problem: PlanningProblem, vehicles: Sequence[Vehicle]) -> list[Day]:
    """The day of each vehicle. Only trucks that have a name in the input are named yet."""
    instance, traced = problem.instance, iter(problem.trips(vehicles))
    labels = [iter(kind.labels) for kind in instance.fleet]
    days = []
    for vehicle in vehicles:
        kind = instance.fleet[vehicle.vehicle_type]
        truck = {
            "vehicle": next(labels[vehicle.vehicle_type], ""),
            "vehicle_type": kind.name,
            "capacity": float(kind.capacity),
            "volume": kind.volume if math.isfinite(kind.volume) else None,
        }
        day: Day = []
        for number, (trip, times) in enumerate(zip(vehicle.trips, timetable(instance, vehicle), strict=True), 1):
            alone = _with_loads_and_times(instance, next(traced), trip, times)
            day.append(_after(day[-1] if day else None, alone).model_copy(update={**truck, "trip": number}))
        days.append(day)
    return days


def named(days: Sequence[Day], taken: Iterable[str] = ()) -> list[Trip]:
    """All trips, with the trucks that have no name numbered within each kind: 1, 2, or "big 1", "big 2"."""
    used = {*taken, *(day[0].vehicle for day in days)}
    numbers = {day[0].vehicle_type: count(1) for day in days}

    def free_name(kind: str) -> str:
        name = next(name for number in numbers[kind] if (name := f"{kind} {number}".strip()) not in used)
        used.add(name)
        return name

    return [trip for day in days for trip in renamed(day, day[0].vehicle or free_name(day[0].vehicle_type))]


def renamed(day: Day, vehicle: str) -> Day:
    """The same day, driven by the truck of this name."""
    return [trip.model_copy(update={"vehicle": vehicle}) for trip in day]


def _with_loads_and_times(instance: Instance, traced: Trip, trip: model.Trip, times: TripTimes) -> Trip:
    """A traced trip knows nothing of waiting. On a matrix it also lists the points that the truck only passes."""
    timed = traced.duration is not None
    stops: list[Stop] = []
    position, waited = 0, 0.0
    for stop in traced.stops:
        update: dict[str, object] = {"arrival": None if stop.arrival is None else stop.arrival + waited}
        if position < len(trip.stops) and stop.site == instance.ids[trip.stops[position]]:
            load = trip.loads[position]
            update["load"] = float(instance.weights @ load)
            update["loads"] = {good.name: units for good, units in zip(instance.goods, load, strict=True) if good.name}
            update["backup"] = bool(trip.backups) and trip.backups[position]
            if timed:
                update["start"] = round(times.starts[position], 9)  # A sum must not seem to pass a closing time.
                update["service_time"] = float(instance.service_time[trip.stops[position]])
            waited += times.starts[position] - times.arrivals[position]
            position += 1
        stops.append(stop.model_copy(update=update))
    clock = {"departure": times.departure, "duration": (traced.duration or 0.0) + waited} if timed else {}
    risk = None if traced.survival is None else 1 - traced.survival
    return traced.model_copy(update={"stops": stops, "risk": risk, **clock})


def _after(previous: Trip | None, trip: Trip) -> Trip:
    """The trip with every reach lowered by the chance that the truck did not come home from the one before."""
    if previous is None or previous.survival is None or trip.survival is None:
        return trip
    started = previous.survival

    def lowered(way: list[Section]) -> list[Section]:
        return [section.model_copy(update={"reach": section.reach * started}) for section in way]

    stops = [stop.model_copy(update={"reach": stop.reach * started, "way": lowered(stop.way)}) for stop in trip.stops]
    return trip.model_copy(
        update={"stops": stops, "way_home": lowered(trip.way_home), "survival": trip.survival * started}
    )
