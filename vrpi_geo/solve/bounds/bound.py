"""What a bound says, for which problems it may be trusted, and how much rounding error it allows for."""

from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.model import Instance
from vrpi_geo.model.features import Feature, unsupported_feature
from vrpi_geo.solve.objectives import COST, FAIR, FULFILLMENT, Objective

SLACK = 1e-6
"""The share by which a limit must be broken before a proof relies on it, so that rounding proves nothing."""

MODELLED = frozenset(
    {
        Feature.DEPOTS,
        Feature.VEHICLE_TYPES,
        Feature.POOLS,
        Feature.FIXED_COST,
        Feature.MAX_DURATION,
        Feature.SUPPLY,
        Feature.WHOLE_UNITS,
        Feature.MIN_RELIABILITY,
        Feature.SHIFT,
        Feature.TIME_WINDOWS,
        Feature.RELEASE_TIMES,
        Feature.VOLUME,
        Feature.PROFILES,
        Feature.COST_FACTOR,
        Feature.ACCESS,
        Feature.NO_SPLIT,
        Feature.STOP_COST,
        Feature.MAX_RISK,
    }
)
"""With only these features, the method ``exact`` can refine the flow model until its best solution is a real plan."""
RELAXED = frozenset({Feature.TRIPS, Feature.GOODS, Feature.MIN_LOAD, Feature.UNCOVERED_LOSSES})
"""With these, both bounds still hold, but their models allow more than real trucks can do."""
_OBJECTIVES = COST, FULFILLMENT, FAIR


@dataclass(frozen=True)
class Bound:
    """What is proven about all plans of an instance."""

    value: float | None = None
    """No plan has a better value. None where nothing is known, or where there is no plan."""
    infeasible: bool = False
    """True only where it is proven that no plan meets all demand."""


def can_bound(instance: Instance, objective: Objective) -> bool:
    """Whether the counting bound and the flow bound are known to hold for this objective and for every feature used."""
    return objective in _OBJECTIVES and unsupported_feature(instance, MODELLED | RELAXED) is None


def round_up(values: Floats) -> Floats:
    """The next whole number, except for a value that only rounding error has lifted above one."""
    return np.ceil(values * (1 - SLACK))


def within(amounts: Floats, limits: Floats | float) -> Bools:
    """Whether each amount is finite, and passes its limit by no more than rounding error."""
    return np.isfinite(amounts) & (amounts <= limits * (1 + SLACK))


def ratio(amounts: Floats | float, divisors: Floats, otherwise: float = 0.0) -> Floats:
    """The quotients, with ``otherwise`` wherever the divisor is 0."""
    result = np.full(np.broadcast_shapes(np.shape(amounts), divisors.shape), otherwise)
    return np.divide(amounts, divisors, out=result, where=divisors > 0)
