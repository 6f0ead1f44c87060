"""Which of two plans is better."""

from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Objective, Route
from vrpi_geo.model.solution import expected_deliveries, objective_value

EQUAL = 1e-8
"""Values that differ by this share are equal, as far as the LPs that set the loads can tell."""


def shares_met(instance: Instance, routes: Sequence[Route]) -> Floats:
    """The share of its demand that each node gets; 1 where it has none."""
    needy = instance.demand > 0
    shares = np.divide(expected_deliveries(instance, routes), instance.demand, where=needy, out=np.ones(len(needy)))
    return np.minimum(shares, 1.0)


def better(
    instance: Instance, objective: Objective, first: tuple[Route, ...] | None, second: tuple[Route, ...] | None
) -> tuple[Route, ...] | None:
    """The better by the objective, then by cost, then by the number of stops; the first in a tie."""
    if first is None or second is None:
        return second if first is None else first
    ours, theirs = _faults(instance, objective, first), _faults(instance, objective, second)
    differing = np.flatnonzero(~np.isclose(ours, theirs, rtol=EQUAL, atol=0))
    return second if len(differing) and theirs[differing[0]] < ours[differing[0]] else first


def _faults(instance: Instance, objective: Objective, routes: Sequence[Route]) -> Floats:
    """What counts against a plan, the most important first."""
    tail = [objective_value(instance, "cost", routes), sum(len(route.stops) for route in routes)]
    if objective == "fair":
        return np.append(-np.sort(shares_met(instance, routes)), tail)
    return np.array([-objective_value(instance, objective, routes), *tail] if objective == "fulfillment" else tail)
