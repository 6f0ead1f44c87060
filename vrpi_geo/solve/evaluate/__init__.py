"""The one definition of a route's cost, load, reach and time, and of the limits on them.

The functions in ``segments`` and ``limits`` run both inside the search's kernels and as plain Python. ``Evaluator``
applies them to the trips of an instance. Only the checker works these things out in another way, on purpose.
"""

from vrpi_geo.solve.evaluate.evaluator import Evaluator
from vrpi_geo.solve.evaluate.limits import home_time, is_too_risky, time_warp
from vrpi_geo.solve.evaluate.segments import DurationSegment, Leg, LoadSegment, Segment, merge

__all__ = [
    "DurationSegment",
    "Evaluator",
    "Leg",
    "LoadSegment",
    "Segment",
    "home_time",
    "is_too_risky",
    "merge",
    "time_warp",
]
