"""How each method spends its time on searching, bounding and proving."""

from collections.abc import Sequence

from vrpi_geo.errors import InputError
from vrpi_geo.model import Instance, Objective, Route
from vrpi_geo.model.solution import objective_value
from vrpi_geo.settings.solver import SolverSettings
from vrpi_geo.solve import bounds, exact, shortfall, thesis
from vrpi_geo.solve.loads import settle
from vrpi_geo.solve.objectives import named
from vrpi_geo.solve.outcome import Outcome
from vrpi_geo.solve.search import MOST_TRIPS, Budget, Search, repair
from vrpi_geo.solve.single_trips import as_routes, as_vehicles

PROVABLE = {"cost": 15, "fulfillment": 30, "fair": 0}
"""Up to this many sites, ``auto`` tries for a proof."""
SURELY_PROVABLE = 5
"""The same where no time limit would end the try."""
BOUND_SHARE = 0.08


def refuse_unsupported(
    instance: Instance, objective: Objective, settings: SolverSettings, start: Sequence[Route]
) -> None:
    """Raise ``InputError`` where the method would have to ignore a setting, or the plan would be beyond all size."""
    if settings.method in ("exact", "thesis"):
        method, aim = (exact, named(objective)) if settings.method == "exact" else (thesis, objective)
        if setting := "start_from" if start else method.unsupported(instance, aim):
            raise InputError(f"The method {settings.method} cannot honour {setting}. Use the method grasp or auto.")
    load = min(float(instance.wanted(objective).sum()), instance.supply, float(instance.depot_supply.sum()))
    largest = max(truck.capacity for truck in instance.fleet)
    trucks = sum(truck.count or MOST_TRIPS + 1 for truck in instance.fleet)
    if min(load / largest, trucks) > MOST_TRIPS:
        raise InputError(
            f"A demand of {load:,.6g} takes {load / largest:,.0f} trips with a capacity of {largest:g}, and the limit "
            f"is {MOST_TRIPS:,}. Check that demand and capacity are in the same unit, or set vehicles."
        )


def attempt(
    instance: Instance,
    objective: Objective,
    settings: SolverSettings,
    budget: Budget,
    start: Sequence[Route],
    patience: float,
) -> Outcome:
    """Solve for one objective, and give up if the share ``patience`` of the budget has gone by without a plan."""
    wanted = instance.wanted(objective)
    if not wanted.any():
        return Outcome((), objective_value(instance, objective, ()))
    if objective == "cost" and _plainly_infeasible(instance):
        return Outcome(infeasible=True)
    if settings.method == "thesis":
        return _by_thesis(instance, objective, budget.part(patience))

    search = Search(instance, objective, settings.seed, settings.workers or 1)
    hoping = budget.part(patience)
    if start:
        repair(search, start, hoping.part(1 - BOUND_SHARE))
    else:
        search.begin(hoping)
    keep_start = bool(start) and search.best is not None
    going_on = hoping if search.best is None else budget

    if not keep_start and _tries_proof(instance, objective, settings.method, budget):
        share = 1.0 if settings.method == "exact" else 0.6
        known = None if search.best is None else as_vehicles(search.best)
        plan, found = exact.solve_exact(instance, named(objective), going_on.clock_for_models(share), known)
        if plan is not None:
            search.consider(as_routes(plan), budget)
    else:
        value = None if search.best is None else objective_value(instance, objective, search.best)
        share = 1.0 if keep_start else BOUND_SHARE
        found = bounds.best_bound(instance, named(objective), going_on.clock_for_models(share), value)
    if search.best is None and found.infeasible:
        return Outcome(infeasible=True)

    enough = None if settings.method == "grasp" else found.value
    if search.best is None:
        search.run(hoping, enough)
    if search.best is not None and not (keep_start or budget.clock.expired or search.reaches(search.best, enough)):
        search.run(budget, enough)
    return Outcome(search.best, found.value)


def _plainly_infeasible(instance: Instance) -> bool:
    wanted = instance.wanted("cost")
    if any(wanted[node] for node in shortfall.unservable(instance)):
        return True
    return bool(bounds.most_deliverable(instance) < wanted.sum() * (1 - 1e-7))


def _tries_proof(instance: Instance, objective: Objective, method: str, budget: Budget) -> bool:
    if method != "auto":
        return method == "exact"
    limit = min(PROVABLE[objective], SURELY_PROVABLE) if budget.repeatable else PROVABLE[objective]
    return len(instance.sites) <= limit and not exact.unsupported(instance, named(objective))


def _by_thesis(instance: Instance, objective: Objective, budget: Budget) -> Outcome:
    routes = thesis.solve_thesis(instance, objective, budget.clock_for_models(1 - BOUND_SHARE)).routes
    if routes is not None:
        routes = settle(instance, objective, routes, budget.clock_for_models(1.0))
    value = None if routes is None else objective_value(instance, objective, routes)
    found = bounds.best_bound(instance, named(objective), budget.part(1.0).clock_for_models(BOUND_SHARE), value)
    return Outcome(routes, found.value, routes is None and found.infeasible)
