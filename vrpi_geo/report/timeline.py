"""The times of a truck's day, and the bars that show them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from vrpi_geo.clock_times import clock_text
from vrpi_geo.record.plan import PlanRecord, Stop, Trip
from vrpi_geo.report.text import duration

_STEPS = (15, 30, 60, 120, 180, 240, 360, 720, 1440)
"""The minutes that may lie between two ticks."""
_MOST_STEPS = 6


class Bar(NamedTuple):
    """A part of a truck's day. Waiting and unloading lie within their trip."""

    kind: Literal["trip", "waiting", "unloading"]
    start: float
    end: float
    trip: Trip


@dataclass(frozen=True)
class Axis:
    """The times that all trucks' timelines span, in minutes."""

    start: float
    end: float
    ticks: list[tuple[float, str]]
    """Each with its label."""

    def at(self, minutes: float) -> float:
        """How far along the axis a time lies, in percent."""
        return round(100 * (minutes - self.start) / (self.end - self.start), 2)


def leaves(trip: Trip) -> float:
    """When a trip leaves its depot. A plan that gives no departures starts at 0."""
    return trip.departure or 0.0


def returns(trip: Trip) -> float:
    """When a trip is back at its depot."""
    return leaves(trip) + (trip.duration or 0.0)


def unloads(trip: Trip, stop: Stop) -> float | None:
    """When unloading starts at a stop, if the plan says so."""
    if stop.start is not None:
        return stop.start
    return None if stop.arrival is None else leaves(trip) + stop.arrival


def when(plan: PlanRecord, minutes: float) -> str:
    """A time as "at 08:30", or as "after 1 h 30 min" where the plan has no clock times."""
    return f"at {clock_text(minutes)}" if plan.clock_times else f"after {duration(minutes)}"


def span(plan: PlanRecord, trips: Sequence[Trip]) -> str:
    """From the first departure to the last return: "07:00 to 16:20", or how long that is."""
    start, end = min(map(leaves, trips)), max(map(returns, trips))
    return f"{clock_text(start)} to {clock_text(end)}" if plan.clock_times else duration(end - start)


def clock(plan: PlanRecord, minutes: float | None) -> str | None:
    """A time for a cell of a table: "08:30", or None where the plan has no clock times."""
    return clock_text(minutes) if plan.clock_times and minutes is not None else None


def opening_hours(opens: float | None, closes: float | None) -> str:
    """When unloading may start at a site; empty where it may start at any time."""
    ends = (("from", opens), ("until", closes))
    return " ".join(f"{word} {clock_text(time)}" for word, time in ends if time is not None)


def axis(plan: PlanRecord) -> Axis | None:
    """None where a timeline would show nothing new, because every truck makes one trip with no clock times."""
    if not plan.routes or not (plan.clock_times or any(trip.trip > 1 for trip in plan.routes)):
        return None
    first, last = min(map(leaves, plan.routes)), max(map(returns, plan.routes))
    least = (last - first) / _MOST_STEPS
    step = next((step for step in _STEPS if step >= least), math.ceil(least / _STEPS[-1]) * _STEPS[-1])
    rounding = min(step, 60)
    start = math.floor(first / rounding) * rounding
    end = max(math.ceil(last / rounding) * rounding, start + rounding)
    ticks = [(float(time), clock(plan, time) or f"{time / 60:g} h") for time in range(start, end + 1, step)]
    return Axis(start, end, ticks)


def bars(day: Sequence[Trip]) -> Iterator[Bar]:
    """The parts of a truck's day, in the order in which they are painted."""
    for trip in day:
        yield Bar("trip", leaves(trip), returns(trip), trip)
        for stop in trip.stops:
            if (start := unloads(trip, stop)) is None:
                continue
            if stop.arrival is not None and start - (arrives := leaves(trip) + stop.arrival) >= 0.5:
                yield Bar("waiting", arrives, start, trip)
            yield Bar("unloading", start, start + (stop.service_time or 0.0), trip)
