"""The objective ``service``."""

from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.model.service import chances, targets, worths
from vrpi_geo.model.vehicles import total_cost
from vrpi_geo.solve.objectives.base import Goal, Objective

_NOT_LINEAR = "A site's chance does not follow from its total deliveries, so only solve.service can plan for a level."


class Service(Objective):
    """The highest sum of priority times demand times the chance up to the level, and then the least cost.

    Its value is the cost.
    """

    name = "service"
    minimises = True

    def goal(self, instance: Instance) -> Goal:
        raise TypeError(_NOT_LINEAR)

    def value_of(self, instance: Instance, delivered: Floats, cost: float) -> float:
        return cost

    def merit_of(self, instance: Instance, delivered: Floats, credit: Floats, cost: float) -> Floats:
        raise TypeError(_NOT_LINEAR)

    def merit(self, instance: Instance, vehicles: Sequence[Vehicle]) -> Floats:
        earned = worths(instance) @ np.minimum(chances(instance, vehicles) / targets(instance), 1.0)
        return np.array([earned, -total_cost(instance, vehicles)])
