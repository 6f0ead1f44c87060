"""The objective ``fulfillment``, which is VRPI-2 of the thesis."""

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance
from vrpi_geo.solve.objectives.base import Goal, Objective


class Fulfillment(Objective):
    """The most expected delivery by weight and priority, less epsilon times the cost."""

    name = "fulfillment"

    def goal(self, instance: Instance) -> Goal:
        wanted = self.wanted(instance)
        worth = np.outer(instance.priority, [good.priority * good.weight for good in instance.goods])
        return Goal(must=np.zeros(wanted.shape), may=wanted, worth=worth, cost_weight=instance.epsilon)

    def value_of(self, instance: Instance, delivered: Floats, cost: float) -> float:
        goal = self.goal(instance)
        return float((goal.worth * np.minimum(delivered, goal.may)).sum() - goal.cost_weight * cost)

    def merit_of(self, instance: Instance, delivered: Floats, credit: Floats, cost: float) -> Floats:
        return np.array([self.value_of(instance, delivered, cost), -cost])
