"""Comparing plans by their goal, and then by their cost."""

from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Objective, Route
from vrpi_geo.model.solution import expected_deliveries
from vrpi_geo.solve.check import TOLERANCE

_NOTICEABLE = TOLERANCE / 2


def merit(instance: Instance, objective: Objective, expected: Floats, cost: float = 0.0) -> Floats:
    """Figures of which more is better, the weightiest first."""
    wanted = instance.wanted(objective)
    if objective == "cost":
        return np.array([meets(expected, wanted), -cost])
    counted = np.minimum(expected, wanted)
    if objective == "fulfillment":
        return np.array([counted @ instance.priority - instance.epsilon * cost, -cost])
    return np.append(np.sort(counted[wanted > 0] / wanted[wanted > 0]), -cost)


def plan_merit(instance: Instance, objective: Objective, routes: Sequence[Route]) -> Floats:
    """The merit of routes with loads."""
    cost = sum(route.cost(instance) for route in routes)
    return merit(instance, objective, expected_deliveries(instance, routes), cost)


def is_worse(first: Floats, second: Floats) -> bool:
    """Whether the first merit is lower in the first figure that differs by more than rounding error."""
    differing = np.flatnonzero(np.abs(first - second) > _NOTICEABLE * np.abs(second))
    return bool(len(differing) and first[differing[0]] < second[differing[0]])


def meets(expected: Floats, wanted: Floats) -> bool:
    """Whether every node gets what it wants."""
    return bool(np.all(expected >= wanted * (1 - _NOTICEABLE)))
