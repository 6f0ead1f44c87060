"""The best plan so far under one state of the roads."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Vehicle
from vrpi_geo.model.service import chances, is_at_level
from vrpi_geo.model.vehicles import expected, sent, total_cost
from vrpi_geo.planning.earlier_days import outline, starting_vehicles
from vrpi_geo.planning.prepared import Prepared
from vrpi_geo.record.plan import PlanRecord, Trip
from vrpi_geo.solve.check import first_fault
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip.loads import optimise_loads
from vrpi_geo.solve.objectives import COST, FULFILLMENT, SERVICE, Objective, Plan, named, shares_met
from vrpi_geo.solve.search import Budget, Search, repair
from vrpi_geo.solve.service import plan_for_service


class Side:
    """It keeps the objective of the plan that is analysed. Where demand cannot be met, it delivers what it can."""

    def __init__(self, prepared: Prepared, plan: PlanRecord, epsilon: float | None = None) -> None:
        self.problem, self.plan, self.objective = prepared.problem, plan, named(plan.objective)
        instance, self._seed = self.problem.instance, prepared.settings.seed
        if self.objective is COST or (self.objective is FULFILLMENT and prepared.settings.objective == "auto"):
            instance = instance.with_demand(COST.wanted(instance))
        self.instance = replace(instance, epsilon=instance.epsilon if epsilon is None else epsilon)
        objectives = [self.objective, *[FULFILLMENT] * self.objective.must_meet] if instance.demand.any() else []
        self._best: dict[Objective, Plan | None] = {each: None if each.must_meet else () for each in objectives}

    @property
    def vehicles(self) -> Plan:
        """The best plan. The checker has passed it."""
        return next((plan for plan in self._best.values() if plan is not None), ())

    def trips(self) -> list[Trip]:
        """The plan by the ids of its places, which hold under any state of the roads."""
        return outline(self.instance, self.vehicles)

    def adopt(self, trips: Sequence[Trip]) -> None:
        """Take another side's plan stop for stop, on the most similar legs, if that gives a better plan."""
        drivable = tuple(each for each in self._start(trips) if all(trip.legs for trip in each.trips))
        for objective in self._best:
            self._keep(objective, drivable)
            if objective is not SERVICE:  # Its loads are the demands themselves.
                self._keep(objective, optimise_loads(self.instance, objective, drivable, Clock()))
            if self._best[objective] is not None:
                break

    def improve(self, trips: Sequence[Trip], budget: Budget) -> None:
        """Search on from another side's plan as ``start_from`` does, but take every gain."""
        self.adopt(trips)
        self._seed += 1
        for objective, best in self._best.items():
            self._keep(
                objective, self._searched(objective, self._start(trips), budget.part(0.5 if best is None else 1))
            )
            if self._best[objective] is not None:
                break

    def on_average(self) -> Floats:
        """The weight of each good (columns) that arrives at each node (rows), counted up to what the node wants."""
        instance = self.instance
        wanted = instance.needs(with_safety_stock=self.objective is SERVICE)
        return np.asarray(np.minimum(expected(instance, self.vehicles), wanted) * instance.weights)

    def figures(self) -> dict[str, float]:
        """Those of an Effect, each signed so that more is better."""
        instance, vehicles, legs = self.instance, self.vehicles, self.instance.legs
        arriving, counted, at_level = expected(instance, vehicles), self.on_average(), {}
        if self.objective is SERVICE:
            chance, level = chances(instance, vehicles), instance.service_level
            counted = np.minimum(chance, np.where(level > 0, level, 1.0))[:, None] * instance.needs() * instance.weights
            at_level = {"sites_at_level": float((is_at_level(chance, level) & (level > 0)).sum())}
        return {
            **at_level,
            "delivery": float(counted.sum()),
            "weighted_delivery": float(instance.priority @ counted @ [good.priority for good in instance.goods]),
            "lowest_share": float(shares_met(instance, vehicles).min()),
            "cost": -total_cost(instance, vehicles),
            "travel_cost": -sum(float(legs.travel[vehicle.legs].sum()) for vehicle in vehicles),
            "trucks_stopped": -sum(1 - float(legs.survival[vehicle.legs].prod()) for vehicle in vehicles),
            "cargo_lost": float(((arriving - sent(instance, vehicles)) @ instance.weights).sum()),
        }

    def _searched(self, objective: Objective, start: list[Vehicle], budget: Budget) -> Plan | None:
        if objective is SERVICE:
            return plan_for_service(self.instance, self._seed, 1, budget, start)
        search = Search(self.instance, objective, self._seed, 1)
        if start:
            repair(search, start, budget, worthwhile=False)
        else:
            search.run(budget.part(1.0, at_most=2000 + 2 * len(self.instance.sites) ** 3))
        return search.best

    def _keep(self, objective: Objective, plan: Plan | None) -> None:
        if plan is not None and first_fault(self.instance, objective.name, plan) is None:
            self._best[objective] = objective.better(self.instance, self._best[objective], plan)

    def _start(self, trips: Sequence[Trip]) -> list[Vehicle]:
        earlier = self.plan.model_copy(update={"routes": list(trips)})
        return starting_vehicles(earlier, self.instance)
