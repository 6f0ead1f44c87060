"""Choosing the objective and the time, and returning only what the checker has passed."""

import math
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from vrpi_geo.errors import NoPlanError
from vrpi_geo.model import Instance, Objective, Solution, Vehicle
from vrpi_geo.model.solution import objective_value
from vrpi_geo.progress import log
from vrpi_geo.settings.solver import SolverSettings, default_workers
from vrpi_geo.solve import shortfall
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.methods import attempt, refuse_unsupported
from vrpi_geo.solve.outcome import Outcome
from vrpi_geo.solve.search import Budget
from vrpi_geo.solve.shortage import explain_shortage
from vrpi_geo.solve.single_trips import as_routes, as_vehicles, check
from vrpi_geo.solve.watch import Watch


def default_time_limit(sites: int) -> float:
    """Seconds for solving: 5 up to 30 sites, then rising to 60 at 1,000."""
    return float(round(np.interp(sites, [30, 200, 1000], [5, 20, 60])))


def solve(
    instance: Instance, settings: SolverSettings, start: Sequence[Vehicle] = (), watch: Watch | None = None
) -> Solution:
    """Solve an instance. Of the routes in ``start``, an earlier plan, only trucks, stops and loads are read.

    Ctrl-C ends the search and keeps the best plan so far. Raises ``NoPlanError`` where ``cost`` was asked for and no
    plan was found that meets demand.
    """
    objective: Objective = "cost" if settings.objective == "auto" else settings.objective
    routes = as_routes(start)
    refuse_unsupported(instance, objective, settings, routes)
    settings = settings.model_copy(update={"workers": settings.workers or default_workers()})
    clock = Clock(_seconds(instance, settings))
    budget = Budget(clock, settings.iterations or math.inf, repeatable=settings.iterations is not None)
    limit = f"{settings.iterations:,} iterations" if clock.endless else f"at most {clock.seconds:g} s"
    log.info("Solving for %s. Ctrl-C keeps the best plan so far", limit)
    notes = []
    with _stopping_on_ctrl_c(clock):
        patience = 0.5 if settings.objective == "auto" else 1.0
        outcome = attempt(instance, objective, settings, budget, routes, patience)
        if outcome.routes is None:
            shortage = explain_shortage(instance, outcome.infeasible, settings.method, clock.stopped)
            if settings.objective == "cost":
                advice = "The objectives fulfillment and fair deliver what can be delivered."
                raise NoPlanError(f"{shortage} {advice}", outcome.infeasible)
            notes.append(f"{shortage} This plan delivers as much as it can (objective fulfillment).")
            objective = "fulfillment"
            instance = instance.with_demand(instance.needs(with_safety_stock=True))
            outcome = attempt(instance, objective, settings, budget, routes, patience=1.0)
    if clock.stopped:
        notes.append("Solving was interrupted. This is the best plan found until then.")
    solution = _checked(instance, objective, outcome, settings.method)
    return replace(solution, notes=tuple(notes), interrupted=clock.stopped)


def _seconds(instance: Instance, settings: SolverSettings) -> float:
    if settings.time_limit is not None:
        return settings.time_limit
    if settings.iterations is not None:
        return math.inf
    return 60.0 if settings.method == "exact" else default_time_limit(len(instance.sites))


def _checked(instance: Instance, objective: Objective, outcome: Outcome, method: str) -> Solution:
    routes = tuple(sorted(outcome.routes or (), key=lambda route: (route.vehicle_type, route.stops, route.legs)))
    check(instance, objective, routes)
    value, bound = objective_value(instance, objective, routes), outcome.bound
    if bound is not None:
        overshoot = bound - value if objective == "cost" else value - bound
        if overshoot > 1e-5 * abs(value) + 1e-9:
            log.warning("The bound %g contradicts the checked plan's value %g, and is left out", bound, value)
            bound = None
        elif overshoot > 0:
            bound = value
    reasons = shortfall.reasons(instance, objective, routes)
    return Solution(objective, as_vehicles(routes), value, bound, method, reasons)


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
