"""Making one plan out of two."""

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.annealing import Start
from vrpi_geo.solve.search.flat_plan import FlatPlan
from vrpi_geo.solve.search.kernels.data import SearchData


def cross(data: SearchData, first: FlatPlan, second: FlatPlan, random: np.random.Generator) -> Start:
    """The first plan's trucks round a random site, in place of as many of the second's that overlap them most.

    This is close to the selective route exchange of Nagata and Kobayashi (2010). Sites that then get too much or too
    little, and trucks that there are too many of, are put right when the annealing run begins. In a large plan, that
    run works only on the sites of the trucks that were exchanged.
    """
    nodes = len(data.sites)
    remoteness = np.zeros(nodes)
    remoteness[data.neighbours[random.integers(data.depots, nodes)]] = np.arange(nodes - data.depots)
    most = max(2, int(first.days / 2 * min(1.0, parameters.USUAL_SITES / len(data.centres))))
    count = int(random.integers(min(2, first.days // 2), most + 1))
    taken = first.only(_ranks(_mean_by_day(first, remoteness)) < count)
    taken_amount, all_amount = (np.bincount(plan.nodes, plan.amounts.sum(axis=1), nodes) for plan in (taken, first))
    covered = taken_amount / np.maximum(all_amount, 1e-300)
    stays = _ranks(_mean_by_day(second, covered)) < second.days - count
    parts = [taken, second.only(stays)]
    changed = np.union1d(taken.nodes, second.only(~stays).nodes)
    if len(data.centres) > parameters.USUAL_SITES * parameters.FOCUS_FROM and not data.optional and len(changed):
        data = data._replace(centres=changed[changed >= data.depots].astype(np.uint32))
    return Start(data, FlatPlan.joined(parts if random.random() < 0.5 else parts[::-1]))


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
