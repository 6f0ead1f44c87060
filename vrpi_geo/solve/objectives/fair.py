"""The objective ``fair``."""

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance
from vrpi_geo.solve.objectives.base import Goal, Objective


class Fair(Objective):
    """The highest lowest share of demand over all sites and goods, then the next lowest, and at last the least cost.

    Its value is the lowest share. Its goal is the sum of the shares, which guides a method but does not rank plans.
    """

    name = "fair"
    leximin = True

    def goal(self, instance: Instance) -> Goal:
        wanted = self.wanted(instance)
        worth = np.divide(1.0, wanted, where=wanted > 0, out=np.zeros(wanted.shape))
        return Goal(must=np.zeros(wanted.shape), may=wanted, worth=worth, cost_weight=0.0)

    def value_of(self, instance: Instance, delivered: Floats, cost: float) -> float:
        return float(self._shares(instance, delivered).min(initial=1.0))

    def merit_of(self, instance: Instance, delivered: Floats, credit: Floats, cost: float) -> Floats:
        return np.append(np.sort(self._shares(instance, delivered)), -cost)

    def _shares(self, instance: Instance, delivered: Floats) -> Floats:
        wanted = self.wanted(instance)
        return np.minimum(delivered, wanted)[wanted > 0] / wanted[wanted > 0]
