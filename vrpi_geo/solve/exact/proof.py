"""Solving the flow model again and again, each time more exact where its last solution was not a real plan."""

import math
from collections.abc import Sequence

from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.model.features import unsupported_feature
from vrpi_geo.model.solution import is_proven
from vrpi_geo.solve.bounds.best import best_bound, leaves_nothing_to_do
from vrpi_geo.solve.bounds.bound import MODELLED, Bound, can_bound
from vrpi_geo.solve.bounds.counting import counting_bound
from vrpi_geo.solve.bounds.flow import flow_model
from vrpi_geo.solve.bounds.network import pooled_network
from vrpi_geo.solve.bounds.outlook import Outlook
from vrpi_geo.solve.bounds.relaxation import relax
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.exact.branch_and_cut import BranchAndCut
from vrpi_geo.solve.exact.prefixes import Prefixes
from vrpi_geo.solve.mip.partitioning import select_vehicles
from vrpi_geo.solve.objectives import COST, FULFILLMENT, Objective, Plan

_OBJECTIVES = COST, FULFILLMENT
MOST_ARCS = 20_000
"""The largest integer model. It caps memory, and no larger one is solved in a useful time."""
_FEW_PREFIXES = 40
"""Where an instance has no more prefixes than this, all are listed at once."""
_MOST_WAYS = 300
_PROVING_SHARE = 0.97
"""The rest of the time is kept for turning the last solution into a plan."""
_FIRST_BRANCHES = 5
"""After so many, and then ever more rarely, a better plan is looked for along the tree's favourite arcs."""


def unsupported(instance: Instance, objective: Objective) -> str | None:
    """The setting that the method cannot honour, if any."""
    if objective not in _OBJECTIVES:
        return f"the objective {objective.name}"
    feature = unsupported_feature(instance, MODELLED)
    return feature.value if feature else None


def solve_exact(
    instance: Instance, objective: Objective, clock: Clock, start: Sequence[Vehicle] | None = None
) -> tuple[Plan | None, Bound]:
    """Prove the optimum or infeasibility; or, out of time or room, return the best plan with a true bound.

    ``start`` is a known plan. The better it is, the more arcs are ruled out at once. With a setting that is
    ``unsupported`` the plan and the bound still hold, but a gap may remain between them however long the clock runs.
    """
    best = _Best(instance, objective, start)
    arcs = len(instance.legs.cost) * len(instance.fleet) / instance.legs.profiles
    if (
        objective not in _OBJECTIVES
        or not can_bound(instance, objective)
        or not instance.legs.complete
        or arcs > MOST_ARCS
    ):
        return best.plan, best_bound(instance, objective, clock, best.value)
    outlook = Outlook(instance, objective)
    counted = counting_bound(outlook)
    if counted.value is not None and leaves_nothing_to_do(outlook, counted.value):
        return (), counted
    if counted.value is None or best.is_proven(counted.value):
        return best.plan, counted
    bound = _refine(outlook, counted.value, best, clock)
    return best.plan, bound


def _refine(outlook: Outlook, counted: float, best: "_Best", clock: Clock) -> Bound:
    """Raise the bound from the counting bound, and improve the best plan on the way."""
    pooled = pooled_network(outlook, ideal=False)
    flow = flow_model(pooled, counted)
    relaxed = relax(flow, clock, flow.cutoff(best.value))
    lowest = max(relaxed.objective, counted / flow.worth)
    prefixes = Prefixes(pooled)
    while lowest < math.inf and not best.is_proven(flow.value(lowest, best.value)) and not clock.expired:
        prefixes.keep_only(relaxed.objective + relaxed.reduced_cost < flow.cutoff(best.value) + 1e-3)
        prefixes.add_all(_FEW_PREFIXES)
        network = prefixes.network()
        if len(network.arcs) > MOST_ARCS or clock.expired:
            break
        tree = BranchAndCut(flow_model(network, counted), relaxed.cuts, clock.part(_PROVING_SHARE))
        branches = _FIRST_BRANCHES
        while tree.grow(branches, flow.cutoff(best.value)) and not tree.finished:
            likely = prefixes.read(network, tree.favourites(), _MOST_WAYS).vehicles
            best.choose_among(likely, clock.part(0.2, at_most=0.3 + clock.elapsed / 10))
            branches *= 2
        lowest = max(lowest, tree.objective)
        readings = [prefixes.read(network, trucks, _MOST_WAYS) for trucks in tree.solutions[-4:]]
        if readings:
            best.choose_among([day for reading in readings[-2:] for day in reading.vehicles], clock)
        if not tree.finished or not prefixes.add(prefix for reading in readings for prefix in reading.doubtful):
            break
    return Bound(infeasible=best.plan is None) if lowest == math.inf else Bound(flow.value(lowest, best.value))


class _Best:
    """The best plan so far."""

    def __init__(self, instance: Instance, objective: Objective, start: Sequence[Vehicle] | None) -> None:
        self._instance, self._objective = instance, objective
        self.plan: Plan | None = None
        self.value: float | None = None
        self._offer(None if objective.must_meet else ())
        self._offer(start)

    def is_proven(self, bound: float) -> bool:
        return self.value is not None and is_proven(self.value, bound)

    def choose_among(self, pool: list[Vehicle], clock: Clock) -> None:
        self._offer(select_vehicles(self._instance, self._objective, pool, clock, self.plan))

    def _offer(self, vehicles: Sequence[Vehicle] | None) -> None:
        if vehicles is None:
            return
        value = self._objective.value(self._instance, vehicles)
        if self.value is None or self._objective.gain(value, self.value) > 0:
            self.plan, self.value = tuple(vehicles), value
