"""Solving the flow model again and again, each time more exact where its last solution was not a real plan."""

import math
from collections.abc import Sequence

from vrpi_geo.model import Instance, Objective, Route
from vrpi_geo.model.solution import is_proven, objective_value
from vrpi_geo.solve.bounds import best_bound
from vrpi_geo.solve.bounds.flow import flow_model
from vrpi_geo.solve.bounds.linear import relax
from vrpi_geo.solve.bounds.network import pooled_network
from vrpi_geo.solve.bounds.outlook import look_out
from vrpi_geo.solve.bounds.quick import quick_bound
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.exact.prefixes import Prefixes
from vrpi_geo.solve.exact.tree import Tree
from vrpi_geo.solve.outcome import Outcome
from vrpi_geo.solve.route_model import select_routes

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
    return "the objective fair" if objective == "fair" else None


def solve_exact(
    instance: Instance, objective: Objective, clock: Clock, start: Sequence[Route] | None = None
) -> Outcome:
    """Prove the optimum or infeasibility; or, out of time or room, return the best plan with a true bound.

    ``start`` is a known plan. The better it is, the more arcs are ruled out at once.
    """
    best = _Best(instance, objective, start)
    if not instance.legs.complete or len(instance.legs.cost) * len(instance.fleet) > MOST_ARCS:
        found = best_bound(instance, objective, clock, best.value)
        return Outcome(best.routes, found.bound, found.infeasible)
    outlook = look_out(instance, objective)
    quick = quick_bound(outlook).bound
    if quick is None:
        return Outcome(infeasible=True)
    if not outlook.least_loads().any() or (objective != "cost" and not quick):
        return Outcome((), 0.0)
    if best.is_proven(quick):
        return Outcome(best.routes, quick)

    pooled = pooled_network(outlook, ideal=False)
    flow = flow_model(pooled, quick)
    relaxed = relax(flow, clock, flow.cutoff(best.value))
    if relaxed is None:
        return Outcome(best.routes, quick)
    lowest = max(relaxed.objective, quick / flow.worth)
    prefixes = Prefixes(pooled)
    while lowest < math.inf and not best.is_proven(flow.value(lowest, best.value)) and not clock.expired:
        prefixes.keep_only(relaxed.objective + relaxed.reduced_cost < flow.cutoff(best.value) + 1e-3)
        prefixes.add_all(_FEW_PREFIXES)
        network = prefixes.network()
        if len(network.arcs) > MOST_ARCS or clock.expired:
            break
        tree = Tree(flow_model(network, quick), relaxed.cuts, clock.part(_PROVING_SHARE))
        branches = _FIRST_BRANCHES
        while tree.grow(branches, flow.cutoff(best.value)) and not tree.finished:
            likely = prefixes.read(network, tree.favourites(), _MOST_WAYS).routes
            best.choose_among(likely, clock.part(0.2, at_most=0.3 + clock.elapsed / 10))
            branches *= 2
        lowest = max(lowest, tree.objective)
        readings = [prefixes.read(network, trucks, _MOST_WAYS) for trucks in tree.solutions[-4:]]
        if readings:
            best.choose_among([route for reading in readings[-2:] for route in reading.routes], clock)
        if not tree.finished or not prefixes.add(prefix for reading in readings for prefix in reading.doubtful):
            break
    if lowest == math.inf:
        return Outcome(best.routes, infeasible=best.routes is None)
    return Outcome(best.routes, flow.value(lowest, best.value))


class _Best:
    """The best plan so far."""

    def __init__(self, instance: Instance, objective: Objective, start: Sequence[Route] | None) -> None:
        self._instance = instance
        self._objective: Objective = objective
        self.routes: tuple[Route, ...] | None = None
        self.value: float | None = None
        self._offer(None if objective == "cost" else ())
        self._offer(start)

    def is_proven(self, bound: float) -> bool:
        return self.value is not None and is_proven(self.value, bound)

    def choose_among(self, candidates: list[Route], clock: Clock) -> None:
        self._offer(select_routes(self._instance, self._objective, candidates, clock, self.routes))

    def _offer(self, routes: Sequence[Route] | None) -> None:
        if routes is None:
            return
        value = objective_value(self._instance, self._objective, routes)
        if self.value is None or (value < self.value if self._objective == "cost" else value > self.value):
            self.routes, self.value = tuple(routes), value
