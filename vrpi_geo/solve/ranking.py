"""Which of two plans is better."""

from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Objective, Route
from vrpi_geo.model.solution import expected_deliveries
from vrpi_geo.solve.loading.merit import is_worse, plan_merit


def shares_met(instance: Instance, routes: Sequence[Route]) -> Floats:
    """The share of its demand that each node gets; 1 where it has none."""
    needy = instance.demand > 0
    shares = np.divide(expected_deliveries(instance, routes), instance.demand, where=needy, out=np.ones(len(needy)))
    return np.minimum(shares, 1.0)


def better(
    instance: Instance, objective: Objective, first: tuple[Route, ...] | None, second: tuple[Route, ...] | None
) -> tuple[Route, ...] | None:
    """The better by the objective, then by cost, then by the number of stops, then by load; the first in a tie."""
    if first is None or second is None:
        return second if first is None else first

    def merit(plan: Sequence[Route]) -> Floats:
        loads = [load for route in plan for load in route.loads]
        return np.append(plan_merit(instance, objective, plan), [-len(loads), -sum(loads)])

    return second if is_worse(merit(first), merit(second)) else first
