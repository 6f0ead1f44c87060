"""The best plan of a tiny instance under each objective."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from tests.brute_force.days import all_days
from tests.brute_force.plans import Plans


@dataclass(frozen=True)
class Best:
    value: float
    cost: float = math.nan
    """Under ``cost`` the value again. Under ``fair``, the least cost that gives ``shares``."""
    shares: tuple[float, ...] = ()
    """Under ``fair``, the expected share of each demand of a site for a good, lowest first."""
    delivered: float = math.nan
    """Under ``cost`` where losses are not covered, the most weight that a cheapest plan delivers on average."""
    vehicles: tuple = ()
    """One such plan. It may hold stops without a load, and its loads are exact to about one part in a million."""


def brute_force(instance, objective, ties=True):
    """The best that any plan achieves, or None where ``cost`` has no plan. Quantities should be of everyday size.

    ``objective`` is a name. Without ``ties`` only the value and a plan are worked out, which is much quicker.
    """
    days, singles = all_days(instance), Counter()
    while True:
        plans = Plans(instance, objective == "cost", days, singles)
        best = {"cost": _cheapest, "fulfillment": _fullest, "fair": _fairest}[objective](instance, plans, ties)
        if best is None:
            return None
        if not (repeated := plans.repeated_days()):
            return replace(best, vehicles=plans.vehicles())
        singles.update(2 * repeated)


def _cheapest(instance, plans, ties):
    least = plans.minimise(plans.cost)
    if least is None or instance.cover_losses or not ties:
        return None if least is None else Best(least, least)
    lost = {
        load: -reach * instance.goods[good].weight
        for (_, good), terms in plans.expected.items()
        for load, reach in terms.items()
    }
    return Best(least, least, delivered=-plans.break_tie(lost))


def _shares(instance, plans):
    """For each (site, good) with demand, a variable for the share of it that arrives on average."""
    shares = {pair: plans.variable(upper=1) for pair in plans.expected}
    for (site, good), share in shares.items():
        plans.require(plans.expected[site, good] | {share: -instance.goods[good].demand[site]}, lower=0)
    return shares


def _fullest(instance, plans, _):
    loss = {trucks: instance.epsilon * price for trucks, price in plans.cost.items()}
    for (site, number), share in _shares(instance, plans).items():
        good = instance.goods[number]
        loss[share] = -instance.priority[site] * good.priority * good.weight * good.demand[site]
    return Best(-plans.minimise(loss))


def _fairest(instance, plans, ties):
    """Raising the sum of the k lowest shares for k = 1, 2, ... raises the shares one by one from the lowest."""
    columns, sums = list(_shares(instance, plans).values()), [0.0]
    for count in range(1, len(columns) + 1):
        level = plans.variable(upper=1)
        lowest = {level: count}
        for share in columns:
            below = plans.variable()
            plans.require({share: 1, below: 1, level: -1}, lower=0)
            lowest[below] = -1
        sums.append(-plans.minimise({column: -1000 * weight for column, weight in lowest.items()}) / 1000)
        if not ties:
            return Best(float(np.clip(sums[1], 0, 1)))
        plans.require(lowest, lower=sums[-1] - 1e-5 * count)
    shares = tuple(float(share) for share in np.clip(np.diff(sums), 0, 1))
    return Best(shares[0] if shares else 1.0, plans.minimise(plans.cost), shares)
