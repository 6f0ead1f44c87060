"""Drawing which trucks get how far, from the gates that ``model.exposure`` defines."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.errors import InputError
from vrpi_geo.model.exposure import Gates
from vrpi_geo.record.chances import trip_gates
from vrpi_geo.record.plan import PlanRecord, Stop, Trip, ZoneEntry, by_vehicle
from vrpi_geo.report.findings import truck

_ROUNDING = 1e-6


@dataclass(frozen=True)
class Point:
    """A stop, or the end of a truck's last trip."""

    trip: Trip
    stop: Stop | None
    gates: Gates
    """All that the truck has passed since the start of its day."""


def zones_drawn(plan: PlanRecord, draw: str | None = None) -> list[ZoneEntry]:
    """Every zone that a truck passes, each with this draw. For None, each has that of its layer."""
    listed = {zone.id: zone for zone in plan.zones}
    passed = dict.fromkeys(passage.zone for trip in plan.routes for passage in trip.zones)
    zones = [listed.get(zone) or ZoneEntry(id=zone, layer="", probability=0) for zone in passed]
    return [zone.model_copy(update={"draw": draw or zone.draw}) for zone in zones]


def points_of(plan: PlanRecord, zones: list[ZoneEntry]) -> list[Point]:
    """The points of all trucks, one truck after another."""
    points = []
    for day in by_vehicle(plan.routes).values():
        gates = trip_gates(day, zones)
        for trip, own in zip(day, gates, strict=True):
            points += [Point(trip, stop, before) for stop, before in zip(trip.stops, own, strict=False)]
        points.append(Point(day[-1], None, gates[-1][-1]))
    return points


@dataclass(frozen=True)
class Draw:
    """The gates of all trucks in a row. A gate stands in it again only where its threshold has risen."""

    lasting: Bools
    """For each source: whether one number holds for a whole spell of periods."""
    source: Ints
    threshold: Floats
    added: tuple[range, ...]
    """For each point: the gates between it and the point before."""
    is_end: tuple[bool, ...]
    """For each point: whether it ends a truck's day."""

    @classmethod
    def of(cls, points: list[Point], zones: list[ZoneEntry]) -> "Draw":
        gates: list[tuple[Hashable, float]] = []
        passed: Gates = {}
        added = []
        for point in points:
            first = len(gates)
            gates += [gate for gate in point.gates.items() if gate[1] > passed.get(gate[0], 0.0)]
            added.append(range(first, len(gates)))
            passed = point.gates if point.stop else {}
        number: dict[Hashable, int] = {}
        source = np.array([number.setdefault(name, len(number)) for name, _ in gates], dtype=int)
        lasting = {zone.id for zone in zones if zone.draw == "lasting"}
        return cls(
            np.array([name in lasting for name in number], dtype=np.bool_),
            source,
            np.array([threshold for _, threshold in gates]),
            tuple(added),
            tuple(point.stop is None for point in points),
        )

    def reached(self, random: np.random.Generator, spells: int, horizon: int) -> Bools:
        """``(points, horizon, spells)``: whether the truck gets there in each period of each spell."""
        numbers = np.ascontiguousarray(random.random((spells, horizon, len(self.lasting))).T)
        numbers[self.lasting] = numbers[self.lasting, :1]
        reached, setting_out = np.empty((len(self.added), horizon, spells), np.bool_), True
        for point, (gates, is_end) in enumerate(zip(self.added, self.is_end, strict=True)):
            reached[point] = setting_out or reached[point - 1]
            for gate in gates:
                reached[point] &= numbers[self.source[gate]] >= self.threshold[gate]
            setting_out = is_end
        return reached


def check_reaches(plan: PlanRecord) -> None:
    """Raise InputError where a truck has a higher reach than the zones before it allow."""
    for day in by_vehicle(plan.routes).values():
        reach = 1.0
        for trip in day:
            passing = np.ones(len(trip.stops) + 1)
            for passage in trip.zones:
                passing[passage.before_stop] *= 1 - passage.probability
            for leg, recorded in enumerate([*(stop.reach for stop in trip.stops), trip.survival]):
                allowed = reach * passing[leg]
                reach = allowed if recorded is None else recorded
                if reach > allowed + _ROUNDING:
                    of_trip = f" of trip {trip.trip}" if len(day) > 1 else ""
                    raise InputError(
                        f"The plan is damaged: {truck(trip)} has a reach of {reach:g} after leg {leg + 1}{of_trip}, "
                        f"but the stop and the zones before that allow {allowed:g}. Plan again."
                    )
