"""Routes with their loads, and what is proven about them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model.instance import Instance
from vrpi_geo.model.vehicles import Vehicle

Objective = Literal["cost", "fulfillment", "fair", "service"]

OPTIMALITY_GAP = 1e-4
"""A plan is optimal when a proven bound lies within this share of its value."""


@dataclass(frozen=True)
class Route:
    """One trip of one truck. Places that it only passes through are inside its legs."""

    vehicle_type: int
    stops: tuple[int, ...]
    """Site nodes, each at most once."""
    legs: tuple[int, ...]
    """The leg to each stop, and then the one home."""
    loads: tuple[float, ...] = ()
    """What is loaded for each stop. A candidate for a route model has none yet."""

    def reach(self, instance: Instance) -> Floats:
        """The chance of arriving at each stop."""
        return np.cumprod(instance.legs.survival[list(self.legs[:-1])])

    def cost(self, instance: Instance) -> float:
        """Travel, loss cost and the truck's fixed cost."""
        return float(instance.legs.cost[list(self.legs)].sum()) + instance.fleet[self.vehicle_type].fixed_cost

    def duration(self, instance: Instance) -> float:
        """Minutes from leaving the depot to being back."""
        return float(instance.legs.duration[list(self.legs)].sum() + instance.service_time[list(self.stops)].sum())


def expected_deliveries(instance: Instance, routes: Sequence[Route]) -> Floats:
    """What each node receives on average."""
    expected = np.zeros(len(instance.ids))
    for route in routes:
        expected[list(route.stops)] += route.reach(instance) * route.loads
    return expected


def objective_value(instance: Instance, objective: Objective, routes: Sequence[Route]) -> float:
    """The total cost; or weighted deliveries less ε times the cost; or the lowest share of demand met."""
    cost = sum(route.cost(instance) for route in routes)
    if objective == "cost":
        return float(cost)
    counted = np.minimum(expected_deliveries(instance, routes), instance.demand)
    if objective == "fulfillment":
        return float(counted @ instance.priority - instance.epsilon * cost)
    needy = instance.demand > 0
    return float(np.min(counted[needy] / instance.demand[needy], initial=1.0))


def is_proven(value: float, bound: float | None) -> bool:
    """Whether the bound leaves no room for a plan that is noticeably better."""
    return bound is not None and abs(value - bound) <= OPTIMALITY_GAP * abs(value) + 1e-12


@dataclass(frozen=True, eq=False)
class Solution:
    """A checked answer to an instance."""

    objective: Objective
    vehicles: tuple[Vehicle, ...]
    value: float
    bound: float | None
    """A proven limit on the value of any plan."""
    method: str
    reasons: dict[int, str]
    """Why each short node gets less than it wants."""
    notes: tuple[str, ...] = ()
    """What the user should be told, such as why ``auto`` fell back to ``fulfillment``."""
    interrupted: bool = False
    """Whether Ctrl-C or a cancel ended the search."""

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if is_proven(self.value, self.bound) else "feasible"
