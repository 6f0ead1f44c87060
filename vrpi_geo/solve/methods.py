"""How each method spends its time on searching, bounding and proving."""

from collections.abc import Sequence

import numpy as np

from vrpi_geo.errors import InputError
from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.settings.solver import SolverSettings
from vrpi_geo.solve import bounds, exact, service, shortfall, thesis
from vrpi_geo.solve.mip.loads import optimise_loads
from vrpi_geo.solve.objectives import SERVICE, Objective, Plan
from vrpi_geo.solve.outcome import Outcome
from vrpi_geo.solve.search import MOST_TRIPS, Budget, Observer, Search, repair

PROVABLE_MEETING, PROVABLE_SHORT = 15, 30
"""Up to this many sites ``auto`` tries for a proof: where all demand must be met, and where it need not be."""
SURELY_PROVABLE = 5
"""The same where no time limit would end the try."""
PROOF_SHARE, BOUND_SHARE = 0.6, 0.08
"""The shares of the time that ``auto`` gives to a proof, and that every method gives to a bound."""


def refuse_unsupported(
    instance: Instance, objective: Objective, settings: SolverSettings, start: Sequence[Vehicle]
) -> None:
    """Raise ``InputError`` where the method would have to ignore a setting, or the plan would be beyond all size."""
    if settings.method in ("exact", "thesis"):
        method = exact if settings.method == "exact" else thesis
        beyond_both = "service_level" if objective is SERVICE else "start_from" if start else None
        if setting := beyond_both or method.unsupported(instance, objective):
            raise InputError(f"The method {settings.method} does not support {setting}. Use the method grasp or auto.")
    stock = [min(good.supply, float(good.depot_supply.sum())) for good in instance.goods]
    load = float(np.minimum(objective.wanted(instance).sum(axis=0), stock) @ instance.weights)
    largest = max(truck.capacity for truck in instance.fleet)
    trips = sum((truck.count or MOST_TRIPS + 1) * truck.trips for truck in instance.fleet)
    if min(load / largest, trips) > MOST_TRIPS:
        raise InputError(
            f"A demand of {load:,.6g} takes {load / largest:,.0f} trips with a capacity of {largest:g}, and the limit "
            f"is {MOST_TRIPS:,}. Check that demand and capacity are in the same unit, or set vehicles."
        )


def attempt(
    instance: Instance,
    objective: Objective,
    settings: SolverSettings,
    budget: Budget,
    start: Sequence[Vehicle],
    patience: float,
    observer: Observer,
) -> Outcome:
    """Solve for one objective, and give up if the share ``patience`` of the budget has gone by without a plan."""
    if not objective.wanted(instance).any():
        return Outcome((), objective.value(instance, ()))
    if objective is SERVICE:
        return Outcome(
            service.plan_for_service(instance, settings.seed, settings.workers or 1, budget, start, observer)
        )
    if objective.must_meet and _is_plainly_infeasible(instance, objective):
        return Outcome(infeasible=True)
    if settings.method == "thesis":
        return _by_thesis(instance, objective, budget.part(patience))

    search = Search(instance, objective, settings.seed, settings.workers or 1, observer)
    hoping = budget.part(patience)
    if start:
        repair(search, start, hoping.part(1 - BOUND_SHARE))
    else:
        search.begin(hoping)
    keep_start = bool(start) and search.best is not None
    going_on = hoping if search.best is None else budget

    if not keep_start and _tries_proof(instance, objective, settings.method, budget):
        clock = going_on.clock_for_models(1.0 if settings.method == "exact" else _proof_share(instance, objective))
        proven, bound = exact.solve_exact(instance, objective, clock, search.best)
        if proven is not None:
            search.consider(proven, budget)
    else:
        bound = _bound(instance, objective, search.best, going_on, 1.0 if keep_start else BOUND_SHARE)
    if search.best is None and bound.infeasible:
        return Outcome(infeasible=True)

    enough = None if settings.method == "grasp" else bound.value
    if search.best is None:
        search.run(hoping, enough)
    if search.best is not None and not (keep_start or budget.clock.expired or search.reaches(search.best, enough)):
        search.run(budget, enough)
    return Outcome(search.best, bound.value)


def _is_plainly_infeasible(instance: Instance, objective: Objective) -> bool:
    wanted = objective.wanted(instance)
    return any(wanted[node].any() for node in shortfall.unservable(instance)) or bounds.is_plainly_infeasible(instance)


def _tries_proof(instance: Instance, objective: Objective, method: str, budget: Budget) -> bool:
    if method != "auto":
        return method == "exact"
    limit = SURELY_PROVABLE if budget.repeatable else PROVABLE_MEETING if objective.must_meet else PROVABLE_SHORT
    return len(instance.sites) <= limit and not objective.leximin


def _proof_share(instance: Instance, objective: Objective) -> float:
    """With a setting that the exact method does not honour, its bound is still true, but is less often a proof."""
    return 2 * BOUND_SHARE if exact.unsupported(instance, objective) else PROOF_SHARE


def _bound(instance: Instance, objective: Objective, plan: Plan | None, budget: Budget, share: float) -> bounds.Bound:
    value = None if plan is None else objective.value(instance, plan)
    return bounds.best_bound(instance, objective, budget.clock_for_models(share), value)


def _by_thesis(instance: Instance, objective: Objective, budget: Budget) -> Outcome:
    plan = thesis.solve_thesis(instance, objective, budget.clock_for_models(1 - BOUND_SHARE))
    if plan is not None:
        plan = optimise_loads(instance, objective, plan, budget.clock_for_models(1.0))
    bound = _bound(instance, objective, plan, budget.part(1.0), BOUND_SHARE)
    return Outcome(plan, bound.value, plan is None and bound.infeasible)
