"""Any piece of a trip in a few numbers, and the associative merge that joins two pieces by a leg.

With the pieces before and after each stop at hand, an insertion is evaluated by two merges. The method is that of
Vidal, Crainic, Gendreau and Prins (2013), "A hybrid genetic algorithm with adaptive diversity management for a large
class of vehicle routing problems with time-windows", Computers & Operations Research 40(1).
"""

from typing import NamedTuple

from vrpi_geo.jit import inner


class Leg(NamedTuple):
    """One way between two places, as one kind of truck drives it."""

    cost: float
    survival: float
    duration: float


class LoadSegment(NamedTuple):
    """The risk of a piece, and the load that it takes. Rounding to whole units is not associative, and is left out."""

    survival: float
    """The chance of getting from the piece's first place to its last."""
    load: float
    """What must be on board at the first place, so that each stop gets its amount on average."""


class DurationSegment(NamedTuple):
    """The times of a piece, in minutes."""

    duration: float
    """The least time from the start at its first place to the end at its last, with service and waiting."""
    time_warp: float
    """The least time by which the truck would have to go back in time to meet every closing time. 0 if it can."""
    earliest: float
    """The earliest start that needs no more waiting than ``duration`` holds."""
    latest: float
    """The latest start that needs no more time warp than ``time_warp``."""
    release: float
    """The earliest departure of the trip that holds the piece."""


class Segment(NamedTuple):
    """A depot, a stop, or several of them in a row with the legs between them."""

    cost: float
    loading: LoadSegment
    timing: DurationSegment


@inner
def merge(first: Segment, leg: Leg, second: Segment) -> Segment:
    """The piece that consists of ``first``, the leg, and ``second``."""
    return Segment(
        first.cost + leg.cost + second.cost,
        merge_loads(first.loading, leg.survival, second.loading),
        merge_durations(first.timing, leg.duration, second.timing),
    )


@inner
def merge_loads(first: LoadSegment, survival: float, second: LoadSegment) -> LoadSegment:
    """The part of ``merge`` for risk and load. ``survival`` is that of the leg."""
    reach = first.survival * survival
    return LoadSegment(reach * second.survival, first.load + second.load / max(reach, 1e-200))


@inner
def merge_durations(first: DurationSegment, travel: float, second: DurationSegment) -> DurationSegment:
    """The part of ``merge`` for time. ``travel`` is the duration of the leg."""
    offset = first.duration - first.time_warp + travel
    waiting = max(second.earliest - offset - first.latest, 0.0)
    warp = max(first.earliest + offset - second.latest, 0.0)
    return DurationSegment(
        first.duration + travel + waiting + second.duration,
        first.time_warp + warp + second.time_warp,
        max(second.earliest - offset, first.earliest) - waiting,
        min(second.latest - offset, first.latest) + warp,
        max(first.release, second.release),
    )
