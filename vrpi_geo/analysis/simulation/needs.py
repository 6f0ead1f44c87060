"""What a site needs of each good, and what the plan sends it."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from vrpi_geo.analysis.simulation.draws import Point
from vrpi_geo.arrays import Floats
from vrpi_geo.record.plan import PlanRecord, Site

ENOUGH = 1 - 1e-6
"""The share of a demand that counts as all of it, which allows for rounding error."""


@dataclass(frozen=True)
class Need:
    """Amounts are in each good's own units. A plan that names no goods has one."""

    site: Site
    points: list[int]
    """Those at which the site gets a load."""
    loads: Floats
    """A row for each of these points, and a column for each good."""
    demand: Floats
    weights: Floats
    """Of one unit of each good."""

    @property
    def planned_shortage(self) -> Floats:
        """What the site lacks in each period even if every truck arrives."""
        sent = self.loads.sum(axis=0)
        return np.where(sent >= ENOUGH * self.demand, 0.0, self.demand - sent)


def needs_of(plan: PlanRecord, points: list[Point]) -> list[Need]:
    """The need of each site, in the plan's order."""
    weight, drops = {good.name: good.weight for good in plan.goods}, defaultdict(list)
    for number, point in enumerate(points):
        if point.stop and point.stop.load > 0:
            drops[point.stop.site].append((number, point.stop))

    def need(site: Site) -> Need:
        demand = np.array([delivery.demand for delivery in site.goods.values()] or [site.demand])
        loads = [[stop.loads.get(good, 0.0) for good in site.goods] or [stop.load] for _, stop in drops[site.id]]
        weights = np.array([weight.get(good, 1.0) for good in site.goods] or [1.0])
        return Need(site, [at for at, _ in drops[site.id]], np.reshape(loads, (-1, len(demand))), demand, weights)

    return [need(site) for site in plan.sites]
