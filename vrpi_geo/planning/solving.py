"""A problem to its plan, with the risk-blind twin and the changes where those are asked for."""

import threading
from contextlib import suppress
from functools import partial
from typing import Any

from vrpi_geo.errors import NoPlanError
from vrpi_geo.model import Solution
from vrpi_geo.planning import recording, restart
from vrpi_geo.planning.cautions import plan_warnings
from vrpi_geo.planning.changes import changes
from vrpi_geo.planning.days import named, recorded_days
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.problem import PlanningProblem
from vrpi_geo.planning.rules import load_unit
from vrpi_geo.planning.watching import Improvement, OnImprovement
from vrpi_geo.progress import step
from vrpi_geo.record.plan import Comparison, PlanRecord
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.driver import solve
from vrpi_geo.solve.watch import Watch

_BLIND_SHARE = 0.25
"""Of the time limit. Without risk there is one leg for each pair, and the search needs far less time."""
_LEAST_BLIND_SECONDS = 2.0


def make_plan(
    problem: PlanningProblem,
    settings: Settings,
    earlier: PlanRecord | None,
    provenance: dict[str, Any],
    on_improvement: OnImprovement | None = None,
    cancel: threading.Event | None = None,
) -> Plan:
    """Solve and record. ``earlier`` is a plan to start from."""
    limit = settings.time_limit
    main_limit = limit * (1 - _BLIND_SHARE) if limit and settings.compare else limit
    earlier = restart.with_todays_ids(earlier, problem.places) if earlier else None
    start = restart.starting_vehicles(earlier, problem.instance) if earlier else []
    record = partial(_recorded, problem, settings, earlier, provenance)
    clock = Clock()

    def report(found: Solution) -> None:
        if on_improvement:
            on_improvement(Improvement(found.objective, found.value, clock.elapsed, partial(record, found)))

    watch = Watch(report if on_improvement else None, cancel)
    solution = solve(problem.instance, settings.model_copy(update={"time_limit": main_limit}), start, watch)
    if not settings.compare:
        return record(solution)
    blind = None if solution.interrupted else _risk_blind(problem, settings, clock.elapsed, cancel)
    missing = [] if blind else ["There is no risk-blind plan to compare with: none was found in its time."]
    return record(solution, blind, missing)


def _recorded(
    problem: PlanningProblem,
    settings: Settings,
    earlier: PlanRecord | None,
    provenance: dict[str, Any],
    solution: Solution,
    blind: Comparison | None = None,
    last_warnings: list[str] | None = None,
) -> Plan:
    days = recorded_days(problem, solution.vehicles)
    if earlier:
        trips = named(restart.with_earlier_names(days, earlier), (trip.vehicle for trip in earlier.routes))
    else:
        trips = named(days)
    all_trips = [*trips, *(blind.routes if blind else ())]
    zones = problem.zones({passage.zone for trip in all_trips for passage in trip.zones})
    sites, goods = recording.site_records(problem, solution, trips, zones), recording.good_records(problem.whole)
    warnings = [*solution.notes, *plan_warnings(problem.instance, sites, trips), *problem.notes, *(last_warnings or ())]
    # Release 1.0.0 would take a second trip for another truck, and a weight of several goods for one demand.
    misread_by_version_1 = bool(goods) or any(trip.trip > 1 for trip in all_trips)
    return Plan(
        version=2 if misread_by_version_1 else 1,
        name=settings.name or problem.instance.name,
        description=settings.description or "",
        objective=solution.objective,
        method=solution.method,
        status=solution.status,
        value=solution.value,
        bound=solution.bound,
        sites=sites,
        depots=recording.depot_records(problem),
        goods=goods,
        load_unit=load_unit(settings),
        clock_times=recording.has_clock_times(problem.whole),
        zones=zones,
        warnings=list(dict.fromkeys(warnings)),
        risk_blind=blind,
        changes=changes(earlier, trips, sites) if earlier else [],
        **recording.totals(trips),
        **problem.backdrop(),
        **provenance,
    )._made_from(problem)


def _risk_blind(
    problem: PlanningProblem, settings: Settings, main_seconds: float, cancel: threading.Event | None
) -> Comparison | None:
    """None where the search was cut short, which must not cost the user the real plan."""
    limit = None
    if settings.time_limit:
        limit = settings.time_limit * _BLIND_SHARE
    elif not settings.iterations:
        limit = max(_LEAST_BLIND_SECONDS, round(main_seconds * _BLIND_SHARE, 1))
    with step("Planning as a router that ignores risk would"), suppress(NoPlanError, KeyboardInterrupt):
        blind, briefly = problem.blind(), settings.model_copy(update={"time_limit": limit, "method": "auto"})
        solution = solve(blind.instance, briefly, (), Watch(cancel=cancel))
        if not solution.interrupted:
            return Comparison(**recording.totals(named(recorded_days(blind, solution.vehicles))))
    return None
