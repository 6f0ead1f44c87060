"""The objective ``cost``, which is VRPI-1 of the thesis."""

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance
from vrpi_geo.solve.objectives.base import Goal, Objective, meets


class Cost(Objective):
    """The least cost at which every site is credited with its demand and its safety stock."""

    name = "cost"
    minimises = True
    must_meet = True

    def goal(self, instance: Instance) -> Goal:
        wanted = self.wanted(instance)
        return Goal(must=wanted, may=wanted, worth=np.zeros(wanted.shape), cost_weight=1.0)

    def value_of(self, instance: Instance, delivered: Floats, cost: float) -> float:
        return cost

    def merit_of(self, instance: Instance, delivered: Floats, credit: Floats, cost: float) -> Floats:
        # Where losses are covered, all plans deliver the same. Where they are not, delivering more breaks a tie.
        wanted = self.wanted(instance)
        return np.array([meets(credit, wanted), -cost, (np.minimum(delivered, wanted) @ instance.weights).sum()])
