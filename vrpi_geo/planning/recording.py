"""The sites, depots, goods and totals of a plan's record."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from vrpi_geo.model import Instance, Solution
from vrpi_geo.model.service import ANY_CHANCE, is_at_level
from vrpi_geo.planning.problem import PlanningProblem
from vrpi_geo.record.chances import with_chances
from vrpi_geo.record.plan import Delivery, Depot, GoodEntry, Site, Stop, Trip, ZoneEntry, by_vehicle

_UNDER_THE_LEVEL = "roads: on the roads as they are driven, its chance is just under the service level"


def totals(trips: Sequence[Trip]) -> dict[str, Any]:
    """The keys that a plan and the plans that it is compared with share."""
    last_trips = [day[-1] for day in by_vehicle(trips).values()]
    return {
        "routes": list(trips),
        "travel_cost": sum(trip.travel_cost for trip in trips),
        "expected_delivered": sum(stop.load * stop.reach for trip in trips for stop in trip.stops),
        "trucks_stopped": sum(1 - trip.survival for trip in last_trips if trip.survival is not None),
    }


def site_records(
    problem: PlanningProblem, solution: Solution, trips: Sequence[Trip], zones: Sequence[ZoneEntry]
) -> list[Site]:
    """Every site in the order of its file, with what it can expect. Sites with no position come last."""
    whole = problem.whole
    stops_at: dict[str, list[Stop]] = defaultdict(list)
    for stop in (stop for trip in trips for stop in trip.stops):
        stops_at[stop.site].append(stop)
    short = {problem.instance.ids[node]: reason for node, reason in solution.reasons.items()}
    starts = {(kind.profile, kind.depot) for kind in whole.fleet}
    safest = {profile: whole.legs.best_survival(profile) for profile, _ in starts}
    best_reach = np.max([safest[profile][depot] for profile, depot in starts], axis=0)
    placed = [
        Site(
            **dict(place),
            demand=whole.demand[node],
            safety_stock=whole.safety_stock[node],
            expected=sum(stop.load * stop.reach for stop in stops_at[place.id]),
            goods=_deliveries(whole, node, stops_at[place.id]),
            status="unreachable" if place.id in problem.set_aside else "short" if place.id in short else "met",
            reason=problem.set_aside.get(place.id) or short.get(place.id),
            best_reach=best_reach[node],
            opens=whole.opens[node] or None,
            closes=_if_finite(whole.closes[node]),
            service_level=whole.service_level[node] or None,
            **problem.site_details(node),
        )
        for node, place in enumerate(problem.places)
        if node >= whole.depots
    ]
    sites = with_chances(placed + problem.unplaced_sites(), trips, zones)
    return [_judged_by_its_chance(site) for site in sites] if solution.objective == "service" else sites


def depot_records(problem: PlanningProblem) -> list[Depot]:
    """Each depot, with its own supply where it has one."""
    whole = problem.whole
    return [
        Depot(
            **dict(problem.places[depot]),
            supply=_if_finite(whole.depot_supply[depot]),
            supplies={
                good.name: good.depot_supply[depot]
                for good in whole.goods
                if good.name and math.isfinite(good.depot_supply[depot])
            },
        )
        for depot in range(whole.depots)
    ]


def good_records(instance: Instance) -> list[GoodEntry]:
    """The goods that have names."""
    return [
        GoodEntry(
            name=good.name,
            unit=good.unit,
            weight=good.weight,
            volume=good.volume,
            whole_units=good.whole_units,
            supply=_if_finite(good.supply),
        )
        for good in instance.goods
        if good.name
    ]


def has_clock_times(instance: Instance) -> bool:
    """Whether a shift, opening hours or release times tie the plan to the time of day."""
    windows = instance.opens.any() or instance.release.any() or np.isfinite(instance.closes).any()
    return bool(windows or any(math.isfinite(kind.shift_end) for kind in instance.fleet))


def _judged_by_its_chance(site: Site) -> Site:
    """The recorded chance has the last word. Where a dip spans a stop, it is higher than the legs promised."""
    if site.status == "unreachable" or not site.demand or site.chance is None:
        return site
    if is_at_level(site.chance, site.service_level or ANY_CHANCE):
        return site.model_copy(update={"status": "met", "reason": None})
    return site.model_copy(update={"status": "short", "reason": site.reason or _UNDER_THE_LEVEL})


def _deliveries(instance: Instance, node: int, stops: Sequence[Stop]) -> dict[str, Delivery]:
    return {
        good.name: Delivery(
            demand=good.demand[node],
            safety_stock=good.safety_stock[node],
            expected=sum(stop.loads.get(good.name, 0.0) * stop.reach for stop in stops),
            loaded=sum(stop.loads.get(good.name, 0.0) for stop in stops),
        )
        for good in instance.goods
        if good.name
    }


def _if_finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
