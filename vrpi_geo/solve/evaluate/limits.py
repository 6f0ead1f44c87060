"""The limits on a trip's time and risk, and how a truck's trips follow each other."""

from vrpi_geo.jit import inner
from vrpi_geo.model import VehicleType
from vrpi_geo.solve.evaluate.segments import DurationSegment

TIME_TOLERANCE = 1e-9
"""Minutes of time warp that are only rounding error."""


class TruckLimits:
    """The fields of ``VehicleType`` that the rules here read. The kernels' record of a vehicle type gets each."""

    max_duration: float


@inner
def time_warp(trip: DurationSegment, ready: float, due: float, truck: TruckLimits | VehicleType) -> float:
    """The minutes by which a trip misses closing times, its return and the truck's ``max_duration``, all added up.

    The truck can leave at ``ready`` and must be home by ``due``. For a trip that is not complete yet, it is the least
    that any completion will have.
    """
    late_start = max(max(ready, trip.release) - trip.latest, 0.0)
    late_home = max(home_time(trip, ready) - due, 0.0)
    warp = trip.time_warp + late_start + late_home + max(trip.duration - truck.max_duration, 0.0)
    return warp if warp > TIME_TOLERANCE else 0.0


@inner
def home_time(trip: DurationSegment, ready: float) -> float:
    """The earliest end of a trip whose truck can leave at ``ready``."""
    return min(max(ready, trip.release, trip.earliest), trip.latest) + trip.duration - trip.time_warp


@inner
def latest_departure(trip: DurationSegment, due: float) -> float:
    """The latest time at which the truck can be ready for a trip without adding time warp, if it is due home then."""
    unavoidable = max(trip.release, min(trip.earliest, trip.latest))
    return max(min(trip.latest, due - trip.duration + trip.time_warp), unavoidable)


@inner
def is_too_risky(reach: float, survival: float, min_reliability: float, max_risk: float) -> bool:
    """Whether a trip breaks a limit on risk.

    ``reach`` is the chance of getting to its last stop, and ``survival`` that of also getting home. Both count from
    the start of the trip itself.
    """
    return reach < min_reliability * (1 - 1e-12) or survival < (1 - max_risk) * (1 - 1e-12)
