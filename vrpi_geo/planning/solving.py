"""A problem to its plan, with the risk-blind twin and the changes where those are asked for."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from vrpi_geo.errors import NoPlanError
from vrpi_geo.model import Instance, Solution, Vehicle
from vrpi_geo.model.solution import is_proven
from vrpi_geo.planning import recording, restart
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.pools import Pools
from vrpi_geo.planning.problem import Problem
from vrpi_geo.progress import step
from vrpi_geo.record.plan import Comparison, PlanRecord
from vrpi_geo.report.text import amount
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.driver import solve
from vrpi_geo.solve.single_trips import as_routes, as_vehicles

_BLIND_SHARE = 0.25
"""Of the time limit. Without risk there is one leg for each pair, and the search needs far less time."""
_LEAST_BLIND_SECONDS = 2.0
_LOOSE_SHARE = 0.6
"""Of the time limit, for the try with loose pools. It mostly gives the plan."""


def make_plan(problem: Problem, settings: Settings, earlier: PlanRecord | None, provenance: dict[str, Any]) -> Plan:
    """Solve and record. ``earlier`` is a plan to start from."""
    limit = settings.time_limit
    main_limit = limit * (1 - _BLIND_SHARE) if limit and settings.compare else limit
    earlier = restart.with_todays_ids(earlier, problem.places) if earlier else None
    watch = Clock()
    problem, solution = _solved(problem, settings.model_copy(update={"time_limit": main_limit}), earlier)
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
        **problem.backdrop(),
        **provenance,
    )._made_from(problem)


def _solved(problem: Problem, settings: Settings, earlier: PlanRecord | None = None) -> tuple[Problem, Solution]:
    """The solution, and the problem with the trucks where that solution has them."""
    if problem.pools is None:
        return problem, solve(problem.instance, settings, _start(earlier, problem.instance))
    instance, solution = _solved_with_pools(problem.pools, problem.pools.loose(problem.instance), settings, earlier)
    return replace(problem, instance=instance), solution


def _start(earlier: PlanRecord | None, instance: Instance) -> tuple[Vehicle, ...]:
    return as_vehicles(restart.starting_routes(earlier, instance)) if earlier else ()


def _solved_with_pools(
    pools: Pools, loose: Instance, settings: Settings, earlier: PlanRecord | None
) -> tuple[Instance, Solution]:
    """Try with the pools loose, and where that does not settle it, share them out. Only the try proves anything."""
    watch, limit, trial = Clock(), settings.time_limit, None
    impossible = bool(loose.wanted("cost").sum() > pools.room)
    if min(float(loose.demand.sum()), loose.supply, float(loose.depot_supply.sum())) <= pools.room:
        try:
            briefly = settings.model_copy(update={"time_limit": limit and limit * _LOOSE_SHARE})
            trial = solve(loose, briefly, _start(earlier, loose))
        except NoPlanError as error:
            impossible |= error.proven
    fitting = as_routes(trial.vehicles) if trial and pools.suffice(as_routes(trial.vehicles)) else ()
    # Why a site is short depends on the trucks that there really are.
    if trial and pools.suffice(as_routes(trial.vehicles)) and not trial.reasons:
        return loose, trial

    sharing = pools.shared(loose, fitting)
    if trial and trial.interrupted:
        settings = settings.model_copy(update={"time_limit": None, "iterations": 1, "method": "grasp"})
    elif limit:
        left = max(limit - watch.elapsed, limit * (1 - _LOOSE_SHARE))
        settings = settings.model_copy(update={"time_limit": float(f"{left:.2g}")})
    start = as_vehicles(sharing.routes) if fitting and settings.method != "exact" else _start(earlier, sharing.instance)
    assumed = f"With the trucks shared among the depots ({sharing.words}), and for that sharing only:"
    advice = "To try another sharing, give each depot a [[fleet]] table."
    try:
        solution = solve(sharing.instance, settings, start)
    except NoPlanError as error:
        scope = "No other sharing meets all demand either." if impossible else advice
        raise NoPlanError(f"{assumed} {error} {scope}", impossible) from None

    notes = list(solution.notes)
    if settings.objective == "auto" and solution.objective != "cost":
        notes[0] = f"{assumed} {notes[0]}"
    if trial and trial.interrupted and not solution.interrupted:
        notes.append(trial.notes[-1])
    bound = trial.bound if trial and trial.objective == solution.objective else None
    if bound is not None and is_proven(solution.value, bound):  # Rounding error may put it on the wrong side.
        bound = (min if solution.objective == "cost" else max)(bound, solution.value)
    told = replace(solution, bound=bound, interrupted=solution.interrupted or bool(trial and trial.interrupted))
    if told.status != "optimal":
        own = "" if solution.bound is None else f" For this one alone, the bound is {amount(solution.bound, 6)}."
        notes.append(
            f"vehicles is a total, which was shared among the depots by the need near each ({sharing.words}). "
            f"Another sharing may do better.{own} {advice}"
        )
    return sharing.instance, replace(told, notes=tuple(notes))


def _risk_blind(problem: Problem, settings: Settings, main_seconds: float) -> Comparison | None:
    """None where the search was cut short, which must not cost the user the real plan."""
    limit = None
    if settings.time_limit:
        limit = settings.time_limit * _BLIND_SHARE
    elif not settings.iterations:
        limit = max(_LEAST_BLIND_SECONDS, round(main_seconds * _BLIND_SHARE, 1))
    with step("Planning as a router that ignores risk would"), suppress(NoPlanError, KeyboardInterrupt):
        blind, solution = _solved(problem.blind(), settings.model_copy(update={"time_limit": limit, "method": "auto"}))
        if not solution.interrupted:
            return Comparison(**recording.totals(recording.named(recording.recorded_trips(blind, solution))))
    return None
