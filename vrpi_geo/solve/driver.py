"""Choosing the objective and the time, and returning only what the checker has passed."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from vrpi_geo.errors import NoPlanError
from vrpi_geo.model import Instance, Solution, Vehicle
from vrpi_geo.progress import log
from vrpi_geo.settings.solver import SolverSettings, default_workers
from vrpi_geo.solve import service, shortfall
from vrpi_geo.solve.check import check
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.methods import attempt, refuse_unsupported
from vrpi_geo.solve.objectives import COST, FULFILLMENT, SERVICE, Objective, Plan, named
from vrpi_geo.solve.outcome import Outcome
from vrpi_geo.solve.search import Budget
from vrpi_geo.solve.shortage import explain_shortage
from vrpi_geo.solve.watch import Watch

REPAIR_SHARE, LEAST_REPAIR_SECONDS = 0.15, 1.0
"""By default, repairing an earlier plan gets this share of the time for a fresh one, but at least so many seconds."""
MOST_SECONDS_FOR_DAYS = 35.0
"""The longest default where trucks make several trips. The legs and papers of such a plan take longer too."""
REPORT_SECONDS, REPORT_SHARE = 0.5, 0.1
"""A watcher hears of a better plan at most this often, and telling it takes at most about this share of the time."""


def default_time_limit(sites: int) -> float:
    """Seconds for solving: 5 up to 30 sites, then rising to 60 at 1,000."""
    return float(round(np.interp(sites, [30, 200, 1000], [5, 20, 60])))


def default_repair_seconds(sites: int) -> float:
    """Seconds for repairing an earlier plan: 1 up to about 50 sites, 3 at 200 and 9 at 1,000."""
    return max(round(REPAIR_SHARE * default_time_limit(sites), 1), LEAST_REPAIR_SECONDS)


def solve(
    instance: Instance, settings: SolverSettings, start: Sequence[Vehicle] = (), watch: Watch | None = None
) -> Solution:
    """Solve an instance, and return a solution that has passed the checker.

    ``start`` is an earlier plan to repair, of which only trucks, trips, stops and loads are read. ``watch`` is told of
    better solutions on the way, and can end the search. Ctrl-C does so too, and the best plan so far is kept.

    Raises ``NoPlanError`` where ``cost`` was asked for and no plan was found that meets demand, and ``InputError``
    where the method cannot honour a setting.
    """
    by_default = SERVICE if instance.service_level.any() else COST
    objective = by_default if settings.objective == "auto" else named(settings.objective)
    refuse_unsupported(instance, objective, settings, start)
    settings = settings.model_copy(update={"workers": settings.workers or default_workers()})
    watch = watch or Watch()
    clock = Clock(_seconds(instance, settings, repairing=bool(start)), cancel=watch.cancel)
    budget = Budget(clock, settings.iterations or math.inf, repeatable=settings.iterations is not None)
    limit = f"{settings.iterations:,} iterations" if clock.endless else f"at most {clock.seconds:g} s"
    log.info("Solving for %s. Ctrl-C keeps the best plan so far", limit)
    notes = []
    with _stopping_on_ctrl_c(clock):
        patience = 0.5 if settings.objective == "auto" else 1.0
        reporter = _Reporter(instance, objective, settings.method, watch)
        outcome = attempt(instance, objective, settings, budget, start, patience, reporter.offer)
        if outcome.plan is None:
            shortage = explain_shortage(instance, outcome.infeasible, settings.method, clock.stopped)
            if settings.objective != "auto":
                advice = "To deliver as much as possible, use the objective fulfillment or fair."
                raise NoPlanError(f"{shortage} {advice}", outcome.infeasible)
            notes.append(f"{shortage} This plan delivers as much as it can (objective fulfillment).")
            instance, objective = instance.with_demand(objective.wanted(instance)), FULFILLMENT
            reporter = _Reporter(instance, objective, settings.method, watch)
            outcome = attempt(instance, objective, settings, budget, start, 1.0, reporter.offer)
    if interrupted := clock.stopped:
        notes.append("Solving was interrupted. This is the best plan found until then.")
    solution = _checked(instance, objective, outcome, settings.method)
    solution = replace(solution, notes=tuple(notes), interrupted=interrupted)
    reporter.tell(solution)
    return solution


def _seconds(instance: Instance, settings: SolverSettings, repairing: bool) -> float:
    if settings.time_limit is not None:
        return settings.time_limit
    if settings.iterations is not None:
        return math.inf
    if repairing:
        return default_repair_seconds(len(instance.sites))
    if settings.method == "exact":
        return 60.0
    several_trips = any(kind.trips > 1 for kind in instance.fleet)
    return min(default_time_limit(len(instance.sites)), MOST_SECONDS_FOR_DAYS if several_trips else math.inf)


def _checked(instance: Instance, objective: Objective, outcome: Outcome, method: str) -> Solution:
    vehicles = tuple(sorted(outcome.plan or (), key=lambda each: (each.vehicle_type, each.stops, each.legs)))
    check(instance, objective.name, vehicles)
    value, bound = objective.value(instance, vehicles), outcome.bound
    if bound is not None:
        overshoot = objective.gain(value, bound)
        if overshoot > 1e-5 * abs(value) + 1e-9:
            log.warning("The bound %g contradicts the checked plan's value %g, and is left out", bound, value)
            bound = None
        elif overshoot > 0:
            bound = value
    by_chance = objective is SERVICE
    reasons = service.reasons(instance, vehicles) if by_chance else shortfall.reasons(instance, objective, vehicles)
    return Solution(objective.name, vehicles, value, bound, method, reasons)


class _Reporter:
    """Passes better plans on to a watcher, checked and not too often."""

    def __init__(self, instance: Instance, objective: Objective, method: str, watch: Watch) -> None:
        self.instance, self.objective, self.method, self.watch = instance, objective, method, watch
        self._told: Plan | None = None
        self._quiet_until = 0.0

    def offer(self, build: Callable[[], Plan | None]) -> None:
        began = time.perf_counter()
        if self.watch.on_solution is None or began < self._quiet_until:
            return
        if (plan := build()) is not None:
            self.tell(_checked(self.instance, self.objective, Outcome(plan), self.method))
        self._quiet_until = began + max(REPORT_SECONDS, (time.perf_counter() - began) / REPORT_SHARE)

    def tell(self, solution: Solution) -> None:
        plan = solution.vehicles
        if self.watch.on_solution and self.objective.better(self.instance, self._told, plan) is not self._told:
            self._told = plan
            self.watch.on_solution(solution)


@contextmanager
def _stopping_on_ctrl_c(clock: Clock) -> Iterator[None]:
    """Let the first Ctrl-C stop the clock, and a second one the program. A program's own handler is left alone."""
    ours = threading.current_thread() is threading.main_thread()
    if not ours or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def stop(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        clock.stop()

    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
