"""Which limit on time or risk a truck's day would break, and by what figures."""

import math
from enum import IntEnum
from typing import NamedTuple

from vrpi_geo.clock_times import clock_text
from vrpi_geo.model import Instance, Vehicle, VehicleType
from vrpi_geo.model.timetable import timetable
from vrpi_geo.solve.evaluate import Evaluator, home_time, is_too_risky, time_warp
from vrpi_geo.solve.shortfall.wording import percents


class Limit(IntEnum):
    """The limits on a trip, in the order in which they are looked at."""

    RELIABILITY = 1
    RISK = 2
    CLOSING = 3
    SHIFT = 4
    DURATION = 5


class Breach(NamedTuple):
    """A limit that is broken, what the trip would need, and what is allowed."""

    limit: Limit
    needed: float
    allowed: float
    site: int = -1
    """The site that would be reached after its closing time."""

    @property
    def nearness(self) -> tuple[int, float]:
        """Of two ways to serve a site, the one with the higher figures comes closer to keeping every limit."""
        return self.limit, -abs(self.needed - self.allowed)

    @property
    def prefix(self) -> str:
        return {Limit.RELIABILITY: "reliability", Limit.RISK: "risk"}.get(self.limit, "time")

    def figures(self) -> tuple[str, str]:
        """What is needed and what is allowed, as text."""
        if self.limit in (Limit.RELIABILITY, Limit.RISK):
            return percents(self.needed, self.allowed)
        if self.limit is Limit.DURATION:
            return f"{math.ceil(round(self.needed * 10, 6)) / 10:,g}", f"{self.allowed:,g}"
        return clock_text(max(math.ceil(round(self.needed, 6)), round(self.allowed) + 1)), clock_text(self.allowed)

    def alone(self, way: str) -> str:
        """The breach by the best trip to one site alone. ``way`` says which roads were looked at."""
        needed, allowed = self.figures()
        return {
            Limit.RELIABILITY: f"its best chance of arriving is {needed}, and min_reliability is {allowed}",
            Limit.RISK: (
                f"the safest trip that was found has a {needed} chance of being stopped, and max_risk is {allowed}"
            ),
            Limit.CLOSING: f"it closes at {allowed}, and a truck cannot be there{way} before {needed}",
            Limit.SHIFT: f"a truck cannot be back from it{way} before {needed}, and the shift ends at {allowed}",
            Limit.DURATION: f"a round trip{way} needs {needed} minutes, and max_duration is {allowed}",
        }[self.limit]

    def added(self, instance: Instance, site: int) -> str:
        """The breach by a truck that would serve ``site`` as well, as the end of a sentence about that truck."""
        needed, allowed = self.figures()
        late = "it" if self.site == site else instance.ids[self.site]
        return {
            Limit.RELIABILITY: f"would reach its last stop with a chance of {needed}, and min_reliability is {allowed}",
            Limit.RISK: f"would have a {needed} chance of being stopped on that trip, and max_risk is {allowed}",
            Limit.CLOSING: f"would reach {late} at {needed}, and {'it' if late == 'it' else late} closes at {allowed}",
            Limit.SHIFT: f"would be home at {needed}, and its shift ends at {allowed}",
            Limit.DURATION: f"would need {needed} minutes for that trip, and max_duration is {allowed}",
        }[self.limit]


def first_breach(instance: Instance, vehicle: Vehicle) -> Breach | None:
    """The first limit on time or risk that the vehicle breaks with a load for every stop, if any."""
    evaluator, number, kind = Evaluator(instance), vehicle.vehicle_type, instance.fleet[vehicle.vehicle_type]
    ready, earlier = kind.shift_start, 1.0
    for place, trip in enumerate(vehicle.trips):
        outward = evaluator.outward(number, trip)
        _, loading, timing = evaluator.extended(number, outward, trip.legs[-1], kind.depot)
        reach = outward.loading.survival
        if not earlier * reach or is_too_risky(reach, 1.0, instance.min_reliability, 1.0):
            return Breach(Limit.RELIABILITY, reach if earlier else 0.0, instance.min_reliability)
        if is_too_risky(reach, loading.survival, 0.0, instance.max_risk):
            return Breach(Limit.RISK, 1 - loading.survival, instance.max_risk)
        unlimited = VehicleType(kind.capacity)
        if time_warp(timing, ready, math.inf, unlimited):
            starts = zip(timetable(instance, vehicle)[place].starts, trip.stops, strict=True)
            start, site = max(starts, key=lambda stop: stop[0] - instance.closes[stop[1]])
            return Breach(Limit.CLOSING, start, float(instance.closes[site]), site)
        if time_warp(timing, ready, kind.shift_end, unlimited):
            return Breach(Limit.SHIFT, home_time(timing, ready), kind.shift_end)
        if time_warp(timing, ready, math.inf, kind):
            return Breach(Limit.DURATION, timing.duration, kind.max_duration)
        ready, earlier = home_time(timing, ready) + kind.reload_time, earlier * loading.survival
    return None
