"""What one zone or one stretch of road means to a plan."""

from typing import Literal

from vrpi_geo.record.plan import Record


class Effect(Record):
    """What is gained by clearing a zone, or lost with a stretch, in one period. None is a figure that is not known."""

    basis: Literal["replanned", "estimate"]
    sites: list[str]
    """The ids of the sites that come within reach, or are cut off."""
    delivery: float
    """Expected, and counted up to what each site wants."""
    weighted_delivery: float
    """The same, weighted by the sites' priority."""
    lowest_share: float | None = None
    cost: float | None = None
    """Travel, loss cost and fixed costs."""
    travel_cost: float | None = None
    trucks_stopped: float | None = None
