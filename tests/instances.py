"""Building and changing instances with one good, in few words."""

import math
from dataclasses import replace

import numpy as np

from vrpi_geo.model import Good, Instance

_OF_THE_GOOD = ("demand", "safety_stock", "depot_supply", "supply", "whole_units")


def one_good(ids, depots, legs, fleet, demand, **settings):
    """An instance whose only good has this demand. ``settings`` are those of ``changed``."""
    good = Good(np.array(demand, float), np.zeros(len(ids)), np.full(depots, math.inf))
    return changed(Instance(tuple(ids), depots, legs, tuple(fleet), (good,)), **settings)


def changed(instance, **changes):
    """The instance with other values for its own fields, or for the demand, stock and units of its only good."""
    of_the_good = {key: changes.pop(key) for key in _OF_THE_GOOD if key in changes}
    if of_the_good:
        (good,) = instance.goods
        changes["goods"] = (replace(good, **of_the_good),)
    return replace(instance, **changes)
