"""Laying an instance out for the kernels."""

from typing import Any

import numpy as np

from vrpi_geo.kernel_tables import new_table
from vrpi_geo.model import Instance
from vrpi_geo.model.service import full_loads, most_backups, targets, worths
from vrpi_geo.solve.search.layout import pool_sizes, type_table
from vrpi_geo.solve.service import parameters
from vrpi_geo.solve.service.ceilings import Ceiling
from vrpi_geo.solve.service.kernels import data as tables
from vrpi_geo.solve.service.kernels.data import ServiceData
from vrpi_geo.solve.shortfall import unservable, unservable_goods


def lay_out(instance: Instance) -> ServiceData:
    """The tables of an instance. A site that cannot be brought all of its goods has no worth in them."""
    legs, fleet = instance.legs, instance.fleet
    cheapest = np.array([legs.least_cost(profile) for profile in range(legs.profiles)])
    sites = _site_table(instance, cheapest)
    stock = np.array([[*good.depot_supply, good.supply] for good in instance.goods], dtype=np.float64).T.copy()
    goods = new_table(tables.GoodData, len(instance.goods))
    goods[:] = [(good.weight, good.volume, good.whole_units) for good in instance.goods]
    has_hours = bool(instance.opens.any() or np.isfinite(instance.closes).any())
    return ServiceData(
        *_leg_tables(instance),
        start=np.array(legs.start, dtype=np.int64),
        cheapest=cheapest,
        quickest=np.array([legs.least_duration(profile) for profile in range(legs.profiles)]),
        types=type_table(instance),
        pool_sizes=pool_sizes(instance),
        sites=sites,
        goods=goods,
        needs=np.ascontiguousarray(full_loads(instance)),
        stock=stock,
        may_serve=instance.may_serve.copy(),
        may_carry=instance.may_carry.copy(),
        neighbours=_neighbours(cheapest, np.flatnonzero(sites["worth"])),
        depots=int(instance.depots),
        zones=len(legs.passages.names) if legs.passages else 0,
        backups=int(most_backups(instance)),
        min_reliability=float(instance.min_reliability),
        max_risk=float(instance.max_risk),
        stop_cost=float(instance.stop_cost),
        capacity=float(min(max(kind.capacity for kind in fleet), sites["weight"].sum())) or 1.0,
        tie=parameters.TIE * float(sites["round_trip"].mean()),
        split=bool(instance.split),
        timed=has_hours or any(kind.is_timed for kind in fleet),
        stocked=bool(np.isfinite(stock).any()),
    )


def _leg_tables(instance: Instance) -> tuple[Any, Any]:
    given = instance.legs
    legs = new_table(tables.LegData, len(given.cost))
    legs["cost"], legs["survival"], legs["duration"] = given.cost, given.survival, given.duration
    legs["own"] = given.survival
    if given.passages is None:
        return legs, new_table(tables.PassageData, 0)
    shared = given.passages.only_shared()
    legs["first"], legs["past"], legs["own"] = shared.start[:-1], shared.start[1:], shared.own(given.survival)
    passages = new_table(tables.PassageData, len(shared.zone))
    passages["zone"], passages["survival"], passages["floor"] = shared.zone, 1 - shared.probability, 1 - shared.depth
    return legs, passages


def _site_table(instance: Instance, cheapest: Any) -> Any:
    sites = new_table(tables.SiteData, len(instance.ids))
    sites["service"], sites["opens"], sites["closes"] = instance.service_time, instance.opens, instance.closes
    sites["release"], sites["least_drop"] = instance.release, instance.least_drop
    sites["level"], sites["weight"] = targets(instance), full_loads(instance) @ instance.weights
    worth = worths(instance)
    worth[[*unservable(instance), *(site for site, _ in unservable_goods(instance))]] = 0.0
    sites["worth"] = worth / (worth[worth > 0].mean() if worth.any() else 1.0)
    for site in np.flatnonzero(worth).tolist():
        ceiling = Ceiling.of(instance, site)
        sites["best_alone"][site], sites["best_together"][site] = ceiling.alone, ceiling.together
    trips = np.min(
        [
            kind.cost_factor * (cheapest[kind.profile, kind.depot] + cheapest[kind.profile, :, kind.depot])
            + kind.fixed_cost
            for kind in instance.fleet
        ],
        axis=0,
    )
    usable = np.isfinite(trips) & (trips > 0)
    sites["round_trip"] = np.where(usable, trips, trips[usable].mean() if usable.any() else 1.0) + instance.stop_cost
    return sites


def _neighbours(cheapest: Any, sites: Any) -> Any:
    distance = cheapest.min(axis=0)
    distance = np.minimum(distance, distance.T)
    np.fill_diagonal(distance, -1.0)
    return np.ascontiguousarray(sites[np.argsort(distance[:, sites], axis=1, kind="stable")], dtype=np.int64)
