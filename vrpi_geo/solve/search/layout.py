"""Laying an instance out for the kernels."""

import math
from typing import Any

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.kernel_tables import new_table
from vrpi_geo.model import Instance
from vrpi_geo.solve.search.kernels import data as tables
from vrpi_geo.solve.search.kernels.data import LEAST_SURVIVAL, NEVER, SearchData

_MANY = 2**30
"""Stands for no limit on a number of trucks or trips."""


def lay_out(instance: Instance) -> SearchData:
    """The tables of an instance, with no demand yet: see ``goals.with_goal``."""
    fleet, goods, legs = instance.fleet, instance.goods, instance.legs
    profiles = range(legs.profiles)
    cheapest = _both_ways([legs.least_cost(profile) for profile in profiles])
    has_windows = bool(instance.opens.any() or np.isfinite(instance.closes).any())
    timed = has_windows or any(kind.is_timed for kind in fleet)
    types, sites, stock = type_table(instance), _site_table(instance, cheapest), _stock_table(instance)
    risky = bool((legs.survival < 1).any())
    return SearchData(
        legs=_leg_table(instance),
        pairs=_pair_table(instance),
        cheapest=cheapest,
        quickest=_both_ways([legs.least_duration(profile) for profile in profiles]) if timed else np.zeros((0,) * 4),
        types=types,
        pool_sizes=pool_sizes(instance),
        sites=sites,
        goods=_good_table(instance),
        demands=new_table(tables.Demand, len(sites), len(goods)),
        stock=stock,
        may_serve=_array(instance.may_serve),
        may_carry=_array(instance.may_carry),
        neighbours=np.zeros((0, 0), np.uint32),
        centres=np.array(instance.sites, np.uint32),
        familiar=_array(np.zeros((0, 0), bool)),
        load_prices=_array([0.0]),
        depots=int(instance.depots),
        min_reliability=float(instance.min_reliability),
        max_risk=float(instance.max_risk),
        stop_cost=float(instance.stop_cost),
        change_cost=0.0,
        absence_cost=0.0,
        usual_detour=_usual_detour(instance, cheapest, sites),
        capacity=float(types["capacity"].max()) or 1.0,
        chain_steps=0.0,
        least_penalty=0.0,
        least_warp_penalty=math.inf,
        split=bool(instance.split),
        covers_losses=bool(instance.cover_losses),
        counts_losses=False,
        risky=risky,
        timed=timed,
        has_windows=has_windows,
        multi_trip=any(kind.trips > 1 for kind in fleet),
        stocked=bool(np.isfinite(stock).any()),
        restricted=not (instance.may_serve.all() and instance.may_carry.all()),
        whole_units=bool(instance.whole_units),
        packed=bool(len(goods) > 1 or instance.whole_units or instance.min_load or not instance.may_carry.all()),
        single_legs=int(np.diff(legs.start).max()) <= 1,
        priced_types=len({(kind.fixed_cost, kind.cost_factor) for kind in fleet}) > 1,
        directed=risky or has_windows or not np.array_equal(cheapest[:, 0], cheapest[:, 1]),
        optional=False,
        tiered=False,
        exploring=False,
    )


def _array(values: Any) -> Any:
    return np.array(values, order="C")


def _both_ways(matrices: list[Floats]) -> Floats:
    for matrix in matrices:
        np.fill_diagonal(matrix, 0.0)
    return _array([[matrix, matrix.T] for matrix in matrices])


def _leg_table(instance: Instance) -> Any:
    """The instance's legs, then a free one from a node to itself, and a stand-in for pairs that have none."""
    given, count = instance.legs, len(instance.legs.cost)
    legs = new_table(tables.LegData, count + 2)
    legs["cost"][:count], legs["duration"][:count] = given.cost, given.duration
    legs["survival"][:count] = np.maximum(given.survival, LEAST_SURVIVAL)
    legs[count:] = [(0.0, 1.0, 0.0), (NEVER, 1.0, 0.0)]
    return legs


def _pair_table(instance: Instance) -> Any:
    legs = instance.legs
    shape = legs.profiles, legs.size, legs.size
    first, end = legs.start[:-1].reshape(shape), legs.start[1:].reshape(shape)
    stand_in = np.where(np.eye(legs.size, dtype=bool), len(legs.cost), len(legs.cost) + 1)
    pairs = new_table(tables.Pair, *shape)
    pairs["first"], pairs["end"] = np.where(end > first, first, stand_in), np.where(end > first, end, stand_in + 1)
    for profile in range(legs.profiles):
        pairs["survival"][profile] = np.maximum(legs.best_survival(profile), LEAST_SURVIVAL)
    return pairs


def pool_sizes(instance: Instance) -> Any:
    """The number of trucks in each pool."""
    return _array([_MANY if pool.count is None else min(pool.count, _MANY) for pool in instance.pools])


def type_table(instance: Instance) -> Any:
    """A ``TypeData`` for each vehicle type."""
    types = new_table(tables.TypeData, len(instance.fleet))
    for name in set(types.dtype.names) - {"pool", "trips"}:
        types[name] = [getattr(kind, name) for kind in instance.fleet]
    types["trips"] = [min(kind.trips, _MANY) for kind in instance.fleet]
    for number, pool in enumerate(instance.pools):
        types["pool"][list(pool.types)] = number
    if len(instance.goods) == 1:
        (good,) = instance.goods
        if good.volume:
            types["capacity"] = np.minimum(types["capacity"], types["volume"] / good.volume * good.weight)
        if good.whole_units:
            types["capacity"] = np.floor(types["capacity"] / good.weight + 1e-9) * good.weight
    return types


def _good_table(instance: Instance) -> Any:
    goods = new_table(tables.GoodData, len(instance.goods))
    goods["unit"] = [good.weight * good.whole_units for good in instance.goods]
    if len(goods) > 1:
        goods["bulk"] = instance.volumes / instance.weights
    return goods


def _stock_table(instance: Instance) -> Any:
    units = np.array([[*good.depot_supply, good.supply] for good in instance.goods], dtype=np.float64).T
    return _array(np.where([good.whole_units for good in instance.goods], np.floor(units), units) * instance.weights)


def _site_table(instance: Instance, cheapest: Floats) -> Any:
    sites = new_table(tables.SiteData, len(instance.ids))
    sites["service"], sites["opens"], sites["closes"] = instance.service_time, instance.opens, instance.closes
    sites["release"], sites["least_drop"] = instance.release, instance.least_drop * (1 - 1e-9)
    sites["reach"] = _best_reach(instance)
    trips = np.min([kind.cost_factor * cheapest[kind.profile, :, kind.depot].sum(axis=0) for kind in instance.fleet], 0)
    sites["round_trip"] = np.where(np.isfinite(trips), trips, 2 * _dearest_leg(instance))
    return sites


def _dearest_leg(instance: Instance) -> float:
    return float(np.max(instance.legs.cost, initial=0.0)) * max(kind.cost_factor for kind in instance.fleet) or 1.0


def _usual_detour(instance: Instance, cheapest: Floats, sites: Any) -> float:
    cost = cheapest[:, tables.TO].min(axis=0)
    np.fill_diagonal(cost, np.inf)
    factor = float(np.mean([kind.cost_factor for kind in instance.fleet]))
    nearest = np.minimum(factor * cost.min(axis=1)[instance.depots :], _dearest_leg(instance))
    mean_trip = float(sites["round_trip"][instance.depots :].mean()) or _dearest_leg(instance)
    return max(float(np.nan_to_num(nearest).mean()), mean_trip / 50)


def _best_reach(instance: Instance) -> Floats:
    """The best chance of getting to each node, by way of other sites where that is safer."""
    survival = instance.legs.best_survival()
    reach = np.zeros(len(survival))
    reach[[kind.depot for kind in instance.fleet]] = 1.0
    while ((further := np.maximum(reach, (reach[:, None] * survival).max(axis=0))) > reach * (1 + 1e-9)).any():
        reach = further
    return np.maximum(reach, LEAST_SURVIVAL)
