"""The whole search for one objective, ending with set partitioning over the routes that it found."""

from collections.abc import Callable, Sequence

from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.solve import thesis
from vrpi_geo.solve.mip.items import without_loads
from vrpi_geo.solve.mip.loads import optimise_loads
from vrpi_geo.solve.mip.partitioning import select_vehicles
from vrpi_geo.solve.objectives import Objective, Plan
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.annealing import Annealer, Found
from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.fair import level_up
from vrpi_geo.solve.search.flat_plan import FlatPlan
from vrpi_geo.solve.search.goals import with_objective
from vrpi_geo.solve.search.layout import lay_out
from vrpi_geo.solve.search.population import Population, initial_steps

Observer = Callable[[Callable[[], Plan | None]], None]
"""Is told of each better plan by a function that builds it, since building takes time and may not be wanted."""


class Search:
    """The search for one instance and objective. Each run adds to what the earlier ones found."""

    def __init__(
        self, instance: Instance, objective: Objective, seed: int, workers: int, observer: Observer | None = None
    ) -> None:
        self.instance, self.objective = instance, objective
        self.best: Plan | None = None if objective.must_meet else ()
        self.annealer = Annealer(seed, workers)
        self.data = with_objective(lay_out(instance), instance, objective)
        self._population = Population(instance, self.data, self.annealer)
        self._observer = observer or (lambda _: None)

    def begin(self, budget: Budget) -> None:
        """Find a first plan quickly. Even with no budget, one greedy plan is built."""
        self._search(
            budget.part(parameters.FIRST_PLAN_SHARE, at_most=initial_steps(self.data)), budget, None, last=False
        )

    def run(self, budget: Budget, bound: float | None = None) -> None:
        """Search until the budget is spent, or until a plan reaches the bound."""
        if self._suits_route_model():
            self._select_from_short_routes(budget.part(parameters.SHORT_ROUTES_SHARE))
        self._search(budget.part(1 - parameters.LAST_PARTITIONING_SHARE), budget, bound, last=True)
        if not self.reaches(self.best, bound):
            self._select_from_latest(budget)

    def reaches(self, plan: Sequence[Vehicle] | None, bound: float | None) -> bool:
        """Whether the bound proves a plan optimal."""
        if plan is None or bound is None:
            return False
        return self.objective.is_settled_by(self.objective.value(self.instance, plan), bound)

    def consider(self, vehicles: Sequence[Vehicle], budget: Budget) -> None:
        """Give a plan its best loads, and keep it if it is the best so far."""
        self.keep(optimise_loads(self.instance, self.objective, vehicles, budget.clock_for_models(1.0)))

    def keep(self, plan: Plan | None) -> None:
        """Keep a plan that has its loads if it is the best so far."""
        if self.objective.better(self.instance, self.best, plan) is not self.best:
            self.best = plan
            self._observer(lambda: plan)

    def _search(self, part: Budget, whole: Budget, bound: float | None, last: bool) -> None:
        if self.objective.leximin:
            level_up(self.instance, self.objective, self.data, self.annealer, part, self.best or (), self.keep)
            return
        leader: Found | None = None
        for found in self._population.evolve(part):
            if leader is None or found.rank < leader.rank:
                leader = found
                if not found.missing:
                    self._show(found.plan, whole)
                    if bound is not None and self.reaches(found.plan.vehicles(self.instance), bound):
                        last = False
                        break
        if leader is not None and not leader.missing:
            if last:
                leader = min(
                    leader,
                    self._population.mix(whole.clock_for_models(parameters.LAST_MIX_SHARE)),
                    key=lambda found: found.rank,
                )
            self.consider(self._polished(leader.plan, whole).vehicles(self.instance), whole)

    def _show(self, plan: FlatPlan, budget: Budget) -> None:
        instance, clock = self.instance, budget.clock_for_models(parameters.SHOWING_SHARE)
        self._observer(lambda: optimise_loads(instance, self.objective, plan.vehicles(instance), clock))

    def _polished(self, plan: FlatPlan, budget: Budget) -> FlatPlan:
        """Among plans of equal cost, annealing drifts. A descent then finds the one that risks the least cargo."""
        if not self.data.risky:
            return plan
        steps = min(budget.steps / 20, parameters.POLISHING_STEPS * len(self.data.sites))
        return self.annealer.improve(self.data, budget.part(parameters.POLISHING_SHARE, steps), plan, heat=0.0) or plan

    def _suits_route_model(self) -> bool:
        """Under shortage, with few stops to a truck, choosing routes is nearly a linear program and beats searching."""
        plan = self.best or ()
        short = sum(len(vehicle.stops) for vehicle in plan) < parameters.SHORT_ROUTE * len(plan)
        linear = not (self.objective.must_meet or self.objective.leximin)
        return short and linear and not thesis.unsupported(self.instance, self.objective)

    def _select_from_short_routes(self, budget: Budget) -> None:
        clock = budget.clock_for_models(1.0)
        candidates = thesis.candidate_vehicles(self.instance, self.objective, clock)
        if chosen := select_vehicles(self.instance, self.objective, candidates, clock, self.best):
            self.keep(chosen)
            self._population.adopt(FlatPlan.of(self.instance, chosen))

    def _select_from_latest(self, budget: Budget) -> None:
        """Let the route model choose among the latest plans' trucks. Unlike the route pool, it also chooses loads."""
        too_large = self.objective.must_meet and len(self.instance.sites) > parameters.ROUTE_MODEL_SITES
        if budget.clock.expired or (too_large and self.best) or len(self.best or ()) > parameters.ROUTE_MODEL_DAYS / 4:
            return
        days: dict[Vehicle, None] = {}
        for plan in reversed(self.annealer.latest):
            days |= dict.fromkeys(map(without_loads, plan.vehicles(self.instance)))
            if len(days) >= parameters.ROUTE_MODEL_DAYS:
                break
        before = self.best
        clock = budget.clock_for_models(parameters.ROUTE_MODEL_SHARE)
        self.keep(select_vehicles(self.instance, self.objective, list(days), clock, self.best))
        if self.best and self.best is not before and not self.objective.leximin:
            self.consider(self._polished(FlatPlan.of(self.instance, self.best), budget).vehicles(self.instance), budget)
