"""What nobody should overlook in a plan's routes and loads."""

from collections.abc import Iterator, Sequence

from vrpi_geo.model import Instance
from vrpi_geo.record.plan import Site, Trip, by_vehicle
from vrpi_geo.report.findings import label, truck
from vrpi_geo.report.text import amount, listing, percent

_MOST_NAMED = 8
_SMALL_SHARE_OF_TRUCK = 0.05
_SMALL_SHARE_OF_DEMAND = 0.25
"""A drop is very small where it is under both of these shares."""


def plan_warnings(instance: Instance, sites: Sequence[Site], trips: Sequence[Trip]) -> Iterator[str]:
    """The warnings that follow from the plan itself, the gravest first."""
    if lost := [label(site) for site in sites if site.status == "unreachable"]:
        yield f"Out of reach, and left with nothing: {listing(lost, _MOST_NAMED)}."
    risky = [
        f"{truck(day[-1])} ({percent(1 - survival)})"
        for day in by_vehicle(trips).values()
        if (survival := day[-1].survival) is not None and survival < 0.5 - 1e-9
    ]
    if risky:
        yield f"Trucks more likely stopped than not, the way home included: {listing(risky, _MOST_NAMED)}."
    if not instance.min_load:
        yield from _small_drops(sites, trips)


def _small_drops(sites: Sequence[Site], trips: Sequence[Trip]) -> Iterator[str]:
    by_id = {site.id: site for site in sites}
    small = sorted(
        (stop.load, label(by_id[stop.site]))
        for trip in trips
        for stop in trip.stops
        if 0 < stop.load < _SMALL_SHARE_OF_TRUCK * (trip.capacity or 0)
        and stop.load < _SMALL_SHARE_OF_DEMAND * by_id[stop.site].demand
    )
    if small:
        drops = listing((f"{amount(load)} at {site}" for load, site in small), 3)
        yield (
            f"Some stops unload very little: {drops}. To avoid such stops, set a smallest drop with min_load, "
            "give each stop a price with stop_cost, or set split = false."
        )
