"""Making one plan out of two."""

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.solve.search.flat_plan import FlatPlan
from vrpi_geo.solve.search.kernels.data import SearchData


def cross(data: SearchData, first: FlatPlan, second: FlatPlan, random: np.random.Generator) -> FlatPlan:
    """The first plan's trucks round a random site, in place of as many of the second's that overlap them most.

    This is close to the selective route exchange of Nagata and Kobayashi (2010). Sites that then get too much or too
    little, and trucks that there are too many of, are put right when the annealing run begins.
    """
    nodes = len(data.sites)
    remoteness = np.zeros(nodes)
    remoteness[data.neighbours[random.integers(data.depots, nodes)]] = np.arange(nodes - data.depots)
    count = int(random.integers(min(2, first.days // 2), max(2, first.days // 2) + 1))
    taken = first.only(_ranks(_mean_by_day(first, remoteness)) < count)
    taken_amount, all_amount = (np.bincount(plan.nodes, plan.amounts.sum(axis=1), nodes) for plan in (taken, first))
    covered = taken_amount / np.maximum(all_amount, 1e-300)
    kept = second.only(_ranks(_mean_by_day(second, covered)) < second.days - count)
    return taken + kept if random.random() < 0.5 else kept + taken


def distance(first: FlatPlan, second: FlatPlan) -> int:
    """The broken pairs distance: how many pairs of places follow each other in one plan and not in the other."""
    return len(np.setxor1d(_links(first), _links(second)))


def _links(plan: FlatPlan) -> Ints:
    places = np.append(0, plan.nodes * plan.is_stop)
    return np.minimum(places[:-1], places[1:]) * 2**31 + np.maximum(places[:-1], places[1:])


def _mean_by_day(plan: FlatPlan, of_node: Floats) -> Floats:
    return np.bincount(plan.day_of_entry, of_node[plan.nodes]) / np.bincount(plan.day_of_trip, plan.sizes)


def _ranks(values: Floats) -> Ints:
    return np.argsort(np.argsort(values, kind="stable"))
