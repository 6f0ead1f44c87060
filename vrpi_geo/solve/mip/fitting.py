"""Cutting any loads back until they keep every limit."""

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.solve.mip.items import ROUNDING, Items


def fitted(items: Items, loads: Floats) -> Floats:
    """The loads within every limit and within what the sites want, and with no drop under ``min_load``."""
    loads = within_room(items, loads)
    loads = _without_spare_units(items, loads, items.credit, items.least_drop)
    if items.instance.min_load:
        # A spare unit may stay to make up a least drop, if the site would be short without its most credited unit.
        largest = np.zeros(len(items.wanted))
        np.maximum.at(largest, items.need, items.credit * (loads > 0))
        loads = _without_spare_units(items, loads, largest[items.need], 0 * items.least_drop)
        loads[items.too_light(loads)[items.stop]] = 0.0
    return loads


def within_room(items: Items, loads: Floats) -> Floats:
    """The loads cut back to the trucks and the stock, and rounded down where they must be whole."""
    loads = np.where(loads > ROUNDING * items.most, loads, 0.0)
    loads = np.where(items.whole, loads, _cut(loads, items.credited(loads)[items.need], items.wanted[items.need]))
    loads = _rounded_down(items, loads)
    for limit, takes in zip(items.limits, items.takes, strict=True):
        loads = _cut(loads, items.used(loads)[limit] * (takes > 0), items.room[limit])
    return _rounded_down(items, loads)


def _rounded_down(items: Items, loads: Floats) -> Floats:
    return np.where(items.whole, np.floor(loads + 1e-6), loads)


def _without_spare_units(items: Items, loads: Floats, allowed: Floats, least_drop: Floats) -> Floats:
    """Take whole units off, the smallest loads first, where a need is passed by ``allowed`` or more."""
    excess, above_least = items.credited(loads) - items.enough(), items.drops(loads) - least_drop
    over = np.flatnonzero(items.whole & (loads > 0) & (excess[items.need] >= allowed))
    for item in over[np.argsort(loads[over], kind="stable")]:
        need, stop, credit, weight = items.need[item], items.stop[item], items.credit[item], items.weight[item]
        units = min(loads[item], (excess[need] - allowed[item]) // credit + 1)
        if least_drop[stop] and units * weight < above_least[stop] + least_drop[stop] * (1 - ROUNDING):
            units = min(units, np.floor(above_least[stop] / weight + ROUNDING))
        if units > 0:
            loads[item] -= units
            excess[need] -= units * credit
            above_least[stop] -= units * weight
    return loads


def _cut(loads: Floats, amount: Floats, limit: Floats) -> Floats:
    # The last bits of a sum are left alone, so that round loads stay round.
    over = amount > limit * (1 + 1e-13)
    return loads * np.divide(limit, amount, out=np.ones(len(loads)), where=over)
