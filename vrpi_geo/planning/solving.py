"""A problem to its plan, with the risk-blind twin and the safer alternative where those are called for."""

import threading
from contextlib import suppress
from functools import partial
from typing import Any

from vrpi_geo.errors import NoPlanError
from vrpi_geo.model import Solution
from vrpi_geo.planning import danger, restart
from vrpi_geo.planning.assembly import assembled, comparison
from vrpi_geo.planning.earlier_days import starting_vehicles
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.problem import PlanningProblem
from vrpi_geo.planning.watching import Improvement, OnImprovement, check_watching
from vrpi_geo.progress import step
from vrpi_geo.record.plan import Comparison, PlanRecord
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.driver import LEAST_REPAIR_SECONDS, solve
from vrpi_geo.solve.watch import Watch

_EXTRA_SHARE = 0.25
"""The time of each extra solve, as a share of the time limit."""
_LEAST_EXTRA_SECONDS = 2.0
_NO_BLIND_PLAN = "There is no risk-blind plan to compare with: {}."


def make_plan(
    problem: PlanningProblem,
    settings: Settings,
    earlier: PlanRecord | None,
    provenance: dict[str, Any],
    on_improvement: OnImprovement | None = None,
    cancel: threading.Event | None = None,
    for_drivers: bool = False,
) -> Plan:
    """Solve and record. ``earlier`` is a plan to start from. ``for_drivers`` gives the final plan its directions."""
    check_watching(on_improvement, cancel)
    limit = settings.time_limit
    main_limit = limit * (1 - _EXTRA_SHARE) if limit and settings.compare else limit
    earlier = restart.with_todays_ids(earlier, problem.places) if earlier else None
    start = starting_vehicles(earlier, problem.instance) if earlier else []
    record = partial(assembled, problem, settings, earlier, provenance)
    clock = Clock()

    def report(found: Solution) -> None:
        if on_improvement:
            on_improvement(Improvement(found.objective, found.value, clock.elapsed, partial(record, found)))

    watch = Watch(report if on_improvement else None, cancel)
    solution = solve(problem.instance, settings.model_copy(update={"time_limit": main_limit}), start, watch)
    briefly = None if solution.interrupted else _for_an_extra_solve(settings, clock.elapsed, bool(start))
    blind = _risk_blind(problem, briefly, cancel) if briefly and settings.compare else None
    plan = assembled(problem.for_drivers() if for_drivers else problem, settings, earlier, provenance, solution, blind)
    if settings.compare and not blind:
        stopped = solution.interrupted or (cancel and cancel.is_set())
        why = "solving was stopped early" if stopped else "none was found in its time"
        plan = plan.model_copy(update={"warnings": [*plan.warnings, _NO_BLIND_PLAN.format(why)]})
    if danger.Losses.of(plan).dangerous:
        plan = _with_way_out(plan, problem, briefly if settings.suggest_safer else None, cancel)
    return plan


def _for_an_extra_solve(settings: Settings, main_seconds: float, repairing: bool) -> Settings:
    limit = None
    if settings.time_limit:
        limit = settings.time_limit * _EXTRA_SHARE
    elif not settings.iterations:
        least = LEAST_REPAIR_SECONDS if repairing else _LEAST_EXTRA_SECONDS
        limit = max(least, round(main_seconds * _EXTRA_SHARE, 1))
    return settings.model_copy(update={"time_limit": limit, "method": "auto"})


def _extra_solve(problem: PlanningProblem, settings: Settings, cancel: threading.Event | None) -> Solution | None:
    """None where it found no plan or was cut short, which must not cost the user the real plan."""
    with suppress(NoPlanError):
        solution = solve(problem.instance, settings, (), Watch(cancel=cancel))
        return None if solution.interrupted else solution
    return None


def _risk_blind(problem: PlanningProblem, settings: Settings, cancel: threading.Event | None) -> Comparison | None:
    with step("Making a plan that ignores risk, to compare with"), suppress(KeyboardInterrupt):
        blind = problem.blind()
        if solution := _extra_solve(blind, settings, cancel):
            return comparison(blind, solution)
    return None


def _with_way_out(
    plan: Plan, problem: PlanningProblem, settings: Settings | None, cancel: threading.Event | None
) -> Plan:
    """A dangerous plan with its warning. Where there are ``settings`` for it, a safer plan is looked for too."""
    limit, safer = danger.safer_limit(plan.routes), None
    with suppress(KeyboardInterrupt):
        if settings and (limited := problem.with_max_risk(limit)):
            with step("Looking for a safer plan, because this one is dangerous"):
                solution = _extra_solve(limited, settings, cancel)
                safer = assembled(limited, settings, None, {}, solution) if solution else None
    offered = danger.alternative(plan, safer, limit) if safer else None
    return plan.model_copy(
        update={"safer": offered, "warnings": [danger.danger_warning(plan, safer, offered), *plan.warnings]}
    )
