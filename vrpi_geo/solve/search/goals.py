"""Giving the search its demands, with the prices and the neighbourhoods that suit them."""

import math
from typing import Any

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.kernel_tables import columns, new_table
from vrpi_geo.model import Instance
from vrpi_geo.solve.evaluate.limits import is_too_risky
from vrpi_geo.solve.objectives import Objective
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.kernels.data import FROM, LEAST_REACH, Demand, SearchData


def with_objective(data: SearchData, instance: Instance, objective: Objective) -> SearchData:
    """The search's data for an objective. Fair shares begin from these, and set their own goal in each round."""
    goal, weights = objective.goal(instance), instance.weights
    must, may, worth = goal.must * weights, goal.may * weights, goal.worth / weights
    data = data._replace(counts_losses=data.risky and not instance.cover_losses and not objective.must_meet)
    # With no weight on cost, the search still prefers the cheaper of two plans that deliver the same.
    worth = worth / (goal.cost_weight or 1e-7 * worth.max() / unit_cost(data, may) or 1.0)
    return with_goal(data, must, may, may, worth, visit_all=objective.must_meet)


def with_goal(data: SearchData, must: Floats, may: Floats, limit: Floats, worth: Floats, visit_all: bool) -> SearchData:
    """The same data with these demands, which are tables with the fields of ``Demand``.

    With ``visit_all``, every site that wants something is reached at almost any cost.
    """
    demands = _demand_table(data, must, may, limit, worth)
    must, may = demands["must"], demands["may"]
    sites = columns(data.sites).copy()
    sites["worth"] = worth.max(axis=1)
    unit, optional = unit_cost(data, may), bool((may > must).any())
    typical_worth = float(np.median(worth[may > 0]))
    load_prices: Any = np.zeros(1)
    if data.risky:
        lowest, highest = unit * np.array(parameters.LOAD_PRICE_RANGE)
        load_prices = np.append(0.0, np.geomspace(lowest, max(highest, typical_worth), parameters.LOAD_PRICES - 1))
    dearest_stop = sites["round_trip"].max() + data.usual_detour + data.stop_cost
    absence = 4 * (dearest_stop + columns(data.types)["fixed_cost"].max()) + 2 * worth.max() * may.sum(axis=1).max()
    return data._replace(
        sites=sites,
        demands=demands,
        neighbours=_neighbours(data, typical_worth * min(data.capacity, float(may.sum())) / 2),
        load_prices=load_prices,
        optional=optional,
        tiered=optional and bool(must.any()),
        absence_cost=float(absence) if visit_all else 0.0,
        chain_steps=_chain_steps(data, may) if data.split and not optional else 0.0,
        least_penalty=max(parameters.LEAST_PENALTY * unit, 10 * float(worth.max())),
        least_warp_penalty=math.inf if optional else parameters.LEAST_WARP_PENALTY * _minute_cost(data),
    )


def exploring(data: SearchData) -> SearchData:
    """The same data for a run that tries unlikely splits, and minds missing demand less."""
    return data._replace(exploring=True, least_penalty=data.least_penalty * parameters.EXPLORING_PENALTY)


def unit_cost(data: SearchData, demand: Floats) -> float:
    """Roughly what it costs to deliver a weight of 1 of this table of demand."""
    weights = demand.sum(axis=1)
    trip = columns(data.sites)["round_trip"][weights > 0].mean() + columns(data.types)["fixed_cost"].mean()
    stop = data.usual_detour + data.stop_cost
    return float(trip / min(data.capacity, weights.sum()) + stop / weights[weights > 0].mean())


def deliverable(data: SearchData) -> Bools:
    """By node and good: whether some truck may bring it there safely enough. Time is not looked at."""
    allowed = columns(data.may_serve).T @ columns(data.may_carry)
    reaches = columns(data.sites)["reach"]
    risky = np.array([is_too_risky(reach, reach, data.min_reliability, data.max_risk) for reach in reaches.tolist()])
    return allowed & (~risky & (reaches >= LEAST_REACH))[:, None]


def _demand_table(data: SearchData, must: Floats, may: Floats, limit: Floats, worth: Floats) -> Any:
    demands = new_table(Demand, *may.shape)
    # A site that may get less than its least drop could get nothing at all.
    wanted, lacking = may.sum(axis=1), (limit - may).sum(axis=1)
    below_a_drop = np.where(wanted > 0, columns(data.sites)["least_drop"] * (1 + 1e-8) - wanted, 0).clip(0, lacking)
    may = may + (limit - may) * np.divide(below_a_drop, lacking, where=lacking > 0, out=0 * lacking)[:, None]
    demands["must"], demands["may"], demands["limit"], demands["worth"] = must, may, limit, worth
    if not data.covers_losses:
        units = columns(data.goods)["unit"]
        for name in ("limit",) if data.counts_losses else ("must", "may", "limit"):
            rounded = np.ceil(demands[name] / np.where(units, units, 1) - 1e-9) * units
            demands[name] = np.where(units, rounded, demands[name])
    return demands


def _chain_steps(data: SearchData, demand: Floats) -> float:
    """Chain steps pay only where a site takes much of a truck."""
    weights = demand.sum(axis=1)
    usual_share = float(np.minimum(weights[weights > 0] / data.capacity, 1).mean())
    return float(parameters.CHAIN_STEPS * usual_share**2)


def _minute_cost(data: SearchData) -> float:
    """The usual cost of a minute on the road. It is infinite where time is not limited, or driving takes none."""
    legs = columns(data.legs)[:-2]
    minutes = float(legs["duration"].sum())
    cost = float(legs["cost"].sum() * columns(data.types)["cost_factor"].mean())
    return cost / minutes if data.timed and minutes and cost else math.inf


def _neighbours(data: SearchData, at_stake: float) -> Any:
    """Sites in the order of their distance from each node, where risk counts as distance by what is at stake."""
    distance = data.cheapest[:, FROM].min(axis=0) + at_stake * (1 - columns(data.pairs)["survival"].max(axis=0))
    distance = np.minimum(distance, distance.T)
    np.fill_diagonal(distance, -1.0)
    return (np.argsort(distance[:, data.depots :], axis=1, kind="stable") + data.depots).astype(np.uint32)
