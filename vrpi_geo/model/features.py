"""The optional parts of the model, so that a method or a bound can declare which of them it handles."""

import enum
import math

import numpy as np

from vrpi_geo.model.instance import Instance


class Feature(enum.Enum):
    """A part of the model that a problem may use. The value is what a message calls it."""

    DEPOTS = "several depots"
    VEHICLE_TYPES = "several kinds of truck"
    POOLS = "trucks that may start at any depot"
    FIXED_COST = "fixed_cost"
    MAX_DURATION = "max_duration"
    SUPPLY = "supply"
    WHOLE_UNITS = "whole_units"
    MIN_RELIABILITY = "min_reliability"
    TRIPS = "trips"
    SHIFT = "shift"
    TIME_WINDOWS = "opening and closing times"
    RELEASE_TIMES = "release times"
    GOODS = "several goods"
    VOLUME = "volume"
    PROFILES = "trucks that have different roads"
    COST_FACTOR = "cost_factor"
    ACCESS = "sites or goods that only some trucks may take"
    NO_SPLIT = "split = false"
    MIN_LOAD = "min_load"
    STOP_COST = "stop_cost"
    MAX_RISK = "max_risk"
    UNCOVERED_LOSSES = "cover_losses = false"


def features_of(instance: Instance) -> list[Feature]:
    """The features that the instance uses."""
    fleet, goods = instance.fleet, instance.goods
    used = {
        Feature.DEPOTS: instance.depots > 1,
        Feature.VEHICLE_TYPES: len(fleet) > 1,
        Feature.POOLS: any(len(pool.types) > 1 and pool.count is not None for pool in instance.pools),
        Feature.FIXED_COST: any(kind.fixed_cost for kind in fleet),
        Feature.MAX_DURATION: any(kind.max_duration < math.inf for kind in fleet),
        Feature.SUPPLY: any(good.supply < math.inf or np.isfinite(good.depot_supply).any() for good in goods),
        Feature.WHOLE_UNITS: instance.whole_units,
        Feature.MIN_RELIABILITY: instance.min_reliability > 0,
        Feature.TRIPS: any(kind.trips > 1 for kind in fleet),
        Feature.SHIFT: any(kind.shift_end < math.inf for kind in fleet),
        Feature.TIME_WINDOWS: instance.opens.any() or np.isfinite(instance.closes).any(),
        Feature.RELEASE_TIMES: instance.release.any(),
        Feature.GOODS: len(goods) > 1 or goods[0].weight != 1 or goods[0].priority != 1,
        Feature.VOLUME: instance.volumes.any() and any(kind.volume < math.inf for kind in fleet),
        Feature.PROFILES: instance.legs.profiles > 1,
        Feature.COST_FACTOR: any(kind.cost_factor != 1 for kind in fleet),
        Feature.ACCESS: not (instance.may_serve.all() and instance.may_carry.all()),
        Feature.NO_SPLIT: not instance.split,
        Feature.MIN_LOAD: instance.min_load > 0,
        Feature.STOP_COST: instance.stop_cost > 0,
        Feature.MAX_RISK: instance.max_risk < 1,
        Feature.UNCOVERED_LOSSES: not instance.cover_losses,
    }
    return [feature for feature in Feature if used[feature]]


def unsupported_feature(instance: Instance, supported: frozenset[Feature]) -> Feature | None:
    """The first feature of the instance that is not among those that a method or a bound supports."""
    return next((feature for feature in features_of(instance) if feature not in supported), None)
