"""A solution as the record of a plan."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

import numpy as np

from vrpi_geo.model import Solution
from vrpi_geo.planning.problem import Problem
from vrpi_geo.record.plan import Depot, Site, Trip
from vrpi_geo.report.findings import label, truck
from vrpi_geo.report.text import listing, percent
from vrpi_geo.solve.single_trips import as_routes

_MOST_NAMED = 8


def recorded_trips(problem: Problem, solution: Solution) -> list[Trip]:
    """The solution's routes with their kinds of truck, which are not named yet."""
    kinds = [problem.instance.fleet[route.vehicle_type] for route in as_routes(solution.vehicles)]
    return [
        trip.model_copy(update={"vehicle_type": kind.name, "capacity": float(kind.capacity)})
        for trip, kind in zip(problem.trips(as_routes(solution.vehicles)), kinds, strict=True)
    ]


def named(trips: Sequence[Trip], taken: Iterable[str] = ()) -> list[Trip]:
    """Number the trucks that have no name, within each kind: 1, 2, or "big 1", "big 2"."""
    used = {*taken, *(trip.vehicle for trip in trips)}
    numbers = {trip.vehicle_type: count(1) for trip in trips}

    def free_name(kind: str) -> str:
        return next(name for number in numbers[kind] if (name := f"{kind} {number}".strip()) not in used)

    return [trip.model_copy(update={"vehicle": trip.vehicle or free_name(trip.vehicle_type)}) for trip in trips]


def totals(trips: Sequence[Trip]) -> dict[str, Any]:
    """The keys that a plan and its risk-blind twin share."""
    return {
        "routes": list(trips),
        "travel_cost": sum(trip.travel_cost for trip in trips),
        "expected_delivered": sum(stop.load * stop.reach for trip in trips for stop in trip.stops),
        "trucks_stopped": sum(1 - trip.survival for trip in trips if trip.survival is not None),
    }


def site_records(problem: Problem, solution: Solution, trips: Sequence[Trip]) -> list[Site]:
    """Every site in the order of its file, with what it can expect."""
    whole = problem.whole
    expected: dict[str, float] = defaultdict(float)
    for stop in (stop for trip in trips for stop in trip.stops):
        expected[stop.site] += stop.load * stop.reach
    short = {problem.instance.ids[node]: reason for node, reason in solution.reasons.items()}
    best_reach = whole.legs.best_survival()[sorted({kind.depot for kind in whole.fleet})].max(axis=0)
    return [
        Site(
            **dict(place),
            demand=whole.demand[node],
            safety_stock=whole.safety_stock[node],
            expected=expected[place.id],
            status="unreachable" if place.id in problem.set_aside else "short" if place.id in short else "met",
            reason=problem.set_aside.get(place.id) or short.get(place.id),
            best_reach=best_reach[node],
            snap=problem.snap(node),
        )
        for node, place in enumerate(problem.places)
        if node >= whole.depots
    ]


def depot_records(problem: Problem) -> list[Depot]:
    """Each depot, with its own supply where it has one."""
    return [
        Depot(**dict(place), supply=supply if np.isfinite(supply) else None)
        for place, supply in zip(problem.places, problem.whole.depot_supply, strict=False)
    ]


def plan_warnings(sites: Sequence[Site], trips: Sequence[Trip]) -> list[str]:
    """What nobody should overlook in the routes themselves."""
    warnings = []
    if lost := [label(site) for site in sites if site.status == "unreachable"]:
        warnings.append(f"Out of reach, and left with nothing: {listing(lost, _MOST_NAMED)}.")
    risky = [
        f"{truck(trip)} ({percent(1 - trip.survival)})"
        for trip in trips
        if trip.survival is not None and trip.survival < 0.5 - 1e-9
    ]
    if risky:
        warnings.append(f"Trucks more likely stopped than not, the way home included: {listing(risky, _MOST_NAMED)}.")
    return warnings
