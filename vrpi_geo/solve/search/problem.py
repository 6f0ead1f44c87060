"""An instance and a goal, laid out for the kernels."""

from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance
from vrpi_geo.solve.search.layout import KIND, LEG, NEVER, PAIR, SITE, Problem, Records

LOAD_PRICES = 8
LEAST_REACH = 1e-12
"""Stands in for a reach of 0, by which the kernels would divide."""


@dataclass(frozen=True, eq=False)
class Goal:
    """What each node must get, what it may get, and the worth of a unit of that in cost."""

    must: Floats
    may: Floats
    worth: Floats
    visit_all: bool
    """Whether to reach every site that wants something, at almost any cost."""


def lay_out(instance: Instance) -> Problem:
    """The arrays of an instance, with no goal yet: see ``with_goal``."""
    legs, pairs, cost = _leg_tables(instance)
    kinds = _kind_table(instance)
    depots = np.unique(kinds["depot"])
    sites = np.zeros(len(instance.ids), SITE)
    sites["service"] = instance.service_time
    sites["reach"] = _best_reach(instance, depots)
    trips = (cost[depots] + cost[:, depots].T).min(axis=0)
    dearest = float(np.max(instance.legs.cost, initial=0.0)) or 1.0
    sites["trip"] = np.where(np.isfinite(trips), trips, 2 * dearest)
    nearest = np.where(np.eye(len(cost), dtype=bool), np.inf, cost).min(axis=0)[instance.depots :]
    mean_trip = float(sites["trip"][instance.depots :].mean()) or dearest
    risky = bool((legs["survival"] < 1).any())
    return Problem(
        legs=legs,
        pairs=pairs,
        cheapest=np.ascontiguousarray(np.stack([cost, cost.T])),
        kinds=kinds,
        sites=sites,
        neighbours=np.zeros((0, 0), np.int32),
        depot_supply=np.floor(instance.depot_supply) if instance.whole_units else instance.depot_supply.astype(float),
        familiar=np.zeros((0, 0), bool),
        load_prices=np.zeros(1),
        depots=int(instance.depots),
        supply=float(np.floor(instance.supply) if instance.whole_units else instance.supply),
        min_reach=max(instance.min_reliability * (1 - 1e-12), LEAST_REACH * 10),
        whole_units=bool(instance.whole_units),
        plain=len(kinds) == 1 and not risky and int(np.diff(instance.legs.start).max()) <= 1,
        directed=risky or not np.array_equal(cost, cost.T),
        timed=bool((kinds["max_duration"] < NEVER / 2).any()),
        optional=False,
        tiered=False,
        capacity=float(kinds["capacity"].max()),
        change_cost=0.0,
        absence_cost=0.0,
        stop_cost=max(float(np.minimum(nearest, dearest).mean()), mean_trip / 50),
        least_urgency=0.0,
        bold=False,
    )


def unit_cost(problem: Problem, demand: Floats) -> float:
    """Roughly what it costs to deliver one unit of this demand."""
    sites = problem.sites[demand > 0]
    trip = sites["trip"].mean() + problem.kinds["fixed_cost"].mean()
    return float(trip / min(problem.capacity, demand.sum()) + problem.stop_cost / demand[demand > 0].mean())


def with_goal(problem: Problem, goal: Goal) -> Problem:
    """The same problem with other demands, and the prices and neighbourhoods that suit them."""
    sites = problem.sites.copy()
    sites["must"], sites["may"], sites["worth"] = goal.must, goal.may, goal.worth
    unit, optional = unit_cost(problem, goal.may), bool((goal.may > goal.must).any())
    worth = float(goal.worth.max())
    typical_worth = float(np.median(goal.worth[goal.may > 0]))
    prices = np.zeros(1)
    if (problem.legs["survival"] < 1).any():
        prices = np.append(prices, np.geomspace(unit / 8, max(30 * unit, typical_worth), LOAD_PRICES - 1))
    absence = 4 * (sites["trip"].max() + problem.stop_cost + problem.kinds["fixed_cost"].max())
    return problem._replace(
        sites=sites,
        neighbours=_neighbours(problem, typical_worth * min(problem.capacity, float(goal.may.sum())) / 2),
        load_prices=prices,
        optional=optional,
        tiered=optional and bool(goal.must.any()),
        absence_cost=float(absence + 2 * worth * goal.may.max()) if goal.visit_all else 0.0,
        least_urgency=max(3 * unit, 10 * worth),
    )


def emboldened(problem: Problem) -> Problem:
    """The same problem for a search that tries unlikely splits, and minds missing demand less."""
    return problem._replace(bold=True, least_urgency=problem.least_urgency / 10)


def _leg_tables(instance: Instance) -> tuple[Records, Records, Floats]:
    """The legs and the pairs, with a free leg from a node to itself and a forbidden one where there is no way."""
    given, size = instance.legs, instance.legs.size
    count = len(given.cost)
    legs = np.empty(count + 2, LEG)
    legs["cost"][:count], legs["duration"][:count] = given.cost, given.duration
    legs["survival"][:count] = np.maximum(given.survival, LEAST_REACH)
    legs[count:] = [(0.0, 1.0, 0.0), (0.0, 1.0, NEVER)]
    first, end = given.start[:-1].reshape(size, size), given.start[1:].reshape(size, size)
    stand_in = np.where(np.eye(size, dtype=bool), count, count + 1)
    pairs = np.empty((size, size), PAIR)
    pairs["first"], pairs["end"] = np.where(end > first, first, stand_in), np.where(end > first, end, stand_in + 1)
    pairs["survival"], pairs["duration"] = np.maximum(given.best_survival(), LEAST_REACH), given.least_duration()
    # What befalls a truck on its way home changes no delivery.
    legs["survival"][:count][np.repeat(np.arange(size * size) % size < instance.depots, np.diff(given.start))] = 1.0
    pairs["survival"][:, : instance.depots] = 1.0
    cost = given.least_cost()
    np.fill_diagonal(cost, 0.0)
    return legs, pairs, cost


def _kind_table(instance: Instance) -> Records:
    most = np.iinfo(np.int32).max
    rows = [
        (
            np.floor(truck.capacity) if instance.whole_units else truck.capacity,
            truck.fixed_cost,
            min(truck.max_duration * (1 + 1e-12), NEVER / 2),
            truck.depot,
            most if truck.count is None else min(truck.count, most),
        )
        for truck in instance.fleet
    ]
    return np.array(rows, KIND)


def _best_reach(instance: Instance, depots: np.ndarray) -> Floats:  # type: ignore[type-arg]
    """The best chance of getting to each node, by way of other sites where that is safer."""
    survival = instance.legs.best_survival()
    reach = np.zeros(len(survival))
    reach[depots] = 1.0
    while ((further := np.maximum(reach, (reach[:, None] * survival).max(axis=0))) > reach * (1 + 1e-9)).any():
        reach = further
    return np.maximum(reach, LEAST_REACH)


def _neighbours(problem: Problem, at_stake: float) -> Records:
    """Sites in the order of their distance from each node, where risk counts as distance by what is at stake."""
    distance = problem.cheapest[0] + at_stake * (1 - problem.pairs["survival"])
    distance = np.minimum(distance, distance.T)
    np.fill_diagonal(distance, -1.0)
    return (np.argsort(distance[:, problem.depots :], axis=1, kind="stable") + problem.depots).astype(np.int32)
