"""The tightest bound that fits the time."""

import math

import numpy as np

from vrpi_geo.model import Instance, Objective
from vrpi_geo.model.solution import is_proven
from vrpi_geo.solve.bounds.flow import flow_model
from vrpi_geo.solve.bounds.linear import relax
from vrpi_geo.solve.bounds.network import pooled_network
from vrpi_geo.solve.bounds.outlook import look_out
from vrpi_geo.solve.bounds.quick import quick_bound
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.outcome import Outcome

_MOST_ARCS = 400_000
_ARCS_PER_SECOND = 400_000
"""A model is built only if that leaves time to solve it."""


def best_bound(instance: Instance, objective: Objective, clock: Clock, incumbent: float | None = None) -> Outcome:
    """A limit on the value of every plan, or the proof that ``cost`` has none.

    Work ends early once the bound proves ``incumbent``, the value of a known plan, optimal.
    """
    outlook = look_out(instance, objective)
    quick = quick_bound(outlook)
    if quick.bound is None or not outlook.least_loads().any() or (objective != "cost" and not quick.bound):
        return quick
    affordable = min(_MOST_ARCS, clock.remaining * _ARCS_PER_SECOND) / int(np.count_nonzero(outlook.count))
    if instance.legs.size**2 > affordable or (incumbent is not None and is_proven(incumbent, quick.bound)):
        return quick
    ideal = not instance.legs.complete or len(instance.legs.cost) > affordable
    flow = flow_model(pooled_network(outlook, ideal), quick.bound)
    relaxed = relax(flow, clock, flow.cutoff(incumbent))
    if relaxed is None:
        return quick
    if math.isinf(relaxed.objective):
        return Outcome(infeasible=True)
    return Outcome(bound=flow.value(max(relaxed.objective, quick.bound / flow.worth), incumbent))
