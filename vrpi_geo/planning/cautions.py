"""What nobody should overlook in a plan's routes and loads."""

from collections.abc import Iterator, Sequence

from vrpi_geo.model import Instance
from vrpi_geo.model.vehicles import SMALL_SHARE_OF_DEMAND, SMALL_SHARE_OF_TRUCK
from vrpi_geo.record.plan import Site, Trip, by_vehicle
from vrpi_geo.report.findings import label, truck
from vrpi_geo.report.text import amount, listing, percent

_MOST_NAMED = 8


def plan_warnings(instance: Instance, sites: Sequence[Site], trips: Sequence[Trip]) -> Iterator[str]:
    """The warnings that follow from the plan itself, the gravest first."""
    if lost := [label(site) for site in sites if site.status == "unreachable"]:
        yield f"{_these(lost, 'site')} set aside and will get nothing: {listing(lost, _MOST_NAMED)}."
    risky = [
        f"{truck(day[-1])} ({percent(1 - survival)})"
        for day in by_vehicle(trips).values()
        if (survival := day[-1].survival) is not None and survival < 0.5 - 1e-9
    ]
    if risky:
        yield f"{_these(risky, 'truck')} more likely to be stopped than to get home: {listing(risky, _MOST_NAMED)}."
    yield from _passed_over(instance, sites)
    if not instance.min_load:
        yield from _small_drops(sites, trips)


def _passed_over(instance: Instance, sites: Sequence[Site]) -> Iterator[str]:
    names = [label(site) for site in sites if site.status == "short" and not site.expected]
    if names and instance.service_level.any():
        yield (
            f"{_these(names, 'site')} sent nothing, though a truck could get there: {listing(names, _MOST_NAMED)}. "
            "A plan for a service level sends a site its whole demand or nothing. "
            "To give every site a part, plan with --objective fair."
        )


def _these(items: Sequence[str], noun: str) -> str:
    return f"This {noun} is" if len(items) == 1 else f"These {noun}s are"


def _small_drops(sites: Sequence[Site], trips: Sequence[Trip]) -> Iterator[str]:
    by_id = {site.id: site for site in sites}
    small = sorted(
        (stop.load, label(by_id[stop.site]))
        for trip in trips
        for stop in trip.stops
        if 0 < stop.load < SMALL_SHARE_OF_TRUCK * (trip.capacity or 0)
        and stop.load < SMALL_SHARE_OF_DEMAND * by_id[stop.site].demand
    )
    if small:
        drops = listing((f"{amount(load)} at {site}" for load, site in small), 3)
        yield (
            f"Some stops unload very little: {drops}. To avoid such stops, set a smallest drop with min_load, "
            "give each stop a price with stop_cost, or set split = false."
        )
