"""A problem to its plan, with the risk-blind twin and the changes where those are asked for."""

from contextlib import suppress
from typing import Any

from vrpi_geo.errors import NoPlanError
from vrpi_geo.planning import recording, restart
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.problem import Problem
from vrpi_geo.progress import step
from vrpi_geo.record.plan import Comparison, PlanRecord
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.driver import solve

_BLIND_SHARE = 0.25
"""Of the time limit. Without risk there is one leg for each pair, and the search needs far less time."""
_LEAST_BLIND_SECONDS = 2.0


def make_plan(problem: Problem, settings: Settings, earlier: PlanRecord | None, provenance: dict[str, Any]) -> Plan:
    """Solve and record. ``earlier`` is a plan to start from."""
    limit = settings.time_limit
    main_limit = limit * (1 - _BLIND_SHARE) if limit and settings.compare else limit
    start = restart.starting_routes(earlier, problem.instance) if earlier else []
    watch = Clock()
    solution = solve(problem.instance, settings.model_copy(update={"time_limit": main_limit}), start)
    seconds = watch.elapsed

    trips = recording.recorded_trips(problem, solution)
    if earlier:
        trips = recording.named(restart.with_earlier_names(trips, earlier), (trip.vehicle for trip in earlier.routes))
    else:
        trips = recording.named(trips)
    sites = recording.site_records(problem, solution, trips)
    warnings = [*solution.notes, *recording.plan_warnings(sites, trips), *problem.notes]

    blind = None
    if settings.compare:
        blind = None if solution.interrupted else _risk_blind(problem, settings, seconds)
        warnings += [] if blind else ["There is no risk-blind plan to compare with: none was found in its time."]
    passed = {passage.zone for trip in (*trips, *(blind.routes if blind else ())) for passage in trip.zones}
    return Plan(
        name=settings.name or problem.instance.name,
        description=settings.description or "",
        objective=solution.objective,
        method=solution.method,
        status=solution.status,
        value=solution.value,
        bound=solution.bound,
        sites=sites,
        depots=recording.depot_records(problem),
        zones=problem.zones(passed),
        warnings=list(dict.fromkeys(warnings)),
        risk_blind=blind,
        changes=restart.changes(earlier, trips, sites) if earlier else [],
        **recording.totals(trips),
        **problem.setting(),
        **provenance,
    )._made_from(problem)


def _risk_blind(problem: Problem, settings: Settings, main_seconds: float) -> Comparison | None:
    """None where the search was cut short, which must not cost the user the real plan."""
    limit = None
    if settings.time_limit:
        limit = settings.time_limit * _BLIND_SHARE
    elif not settings.iterations:
        limit = max(_LEAST_BLIND_SECONDS, round(main_seconds * _BLIND_SHARE, 1))
    with step("Planning as a router that ignores risk would"), suppress(NoPlanError, KeyboardInterrupt):
        blind = problem.blind()
        solution = solve(blind.instance, settings.model_copy(update={"time_limit": limit, "method": "auto"}))
        if not solution.interrupted:
            return Comparison(**recording.totals(recording.named(recording.recorded_trips(blind, solution))))
    return None
