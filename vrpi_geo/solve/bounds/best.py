"""The tightest bound that fits the time."""

import math

import numpy as np

from vrpi_geo.model import Instance
from vrpi_geo.model.solution import is_proven
from vrpi_geo.solve.bounds.bound import Bound, can_bound
from vrpi_geo.solve.bounds.counting import counting_bound
from vrpi_geo.solve.bounds.flow import flow_model
from vrpi_geo.solve.bounds.ideal_fleet import with_ideal_fleet
from vrpi_geo.solve.bounds.network import pooled_network
from vrpi_geo.solve.bounds.outlook import Outlook
from vrpi_geo.solve.bounds.relaxation import relax
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.objectives import Objective

_MOST_ARCS = 2_100_000
"""It caps memory, and is enough for about 1,400 sites."""
_ARCS_PER_SECOND = 800_000
"""A model is built only if that leaves time to work on it."""
_STATES_IN_A_SECOND = 500
"""Sites times vehicle types for which the linear program gets far in one second. Its time grows with their square."""
_SECONDS_IF_ENDLESS = 4.0
_IDEAL_FLEET_SHARE = 0.3
"""Of the time, where that is enough for it and the real fleet, with up to twice those states, is tried next."""


def best_bound(instance: Instance, objective: Objective, clock: Clock, incumbent: float | None = None) -> Bound:
    """A limit on the value of every plan, or the proof that no plan meets all demand where the objective asks for that.

    The limit is true whenever the clock ends the work. Work also ends once the bound proves ``incumbent``, the value
    of a known plan, optimal. The bound is empty for a feature or an objective that it is not known to hold for.
    """
    if not can_bound(instance, objective):
        return Bound()
    outlook = Outlook(instance, objective)
    counted = counting_bound(outlook)
    if counted.value is None or leaves_nothing_to_do(outlook, counted.value):
        return counted
    if incumbent is not None and is_proven(incumbent, counted.value):
        return counted
    kinds, seconds = int(np.count_nonzero(outlook.count)), _SECONDS_IF_ENDLESS if clock.endless else clock.remaining
    states, easy_states = kinds * len(instance.sites), _STATES_IN_A_SECOND * math.sqrt(seconds)
    fits = instance.legs.size**2 <= _affordable_arcs(clock) / kinds
    if kinds == 1 or (fits and states <= easy_states):
        return _flow_bound(outlook, counted.value, clock, incumbent) if fits else counted
    both = fits and states <= 2 * easy_states and len(instance.sites) <= easy_states * math.sqrt(_IDEAL_FLEET_SHARE)
    part = clock.part(_IDEAL_FLEET_SHARE if both else 1.0)
    easier = best_bound(with_ideal_fleet(instance), objective, part, incumbent)
    if easier.value is None:
        return easier
    known = easier.value if objective.gain(counted.value, easier.value) > 0 else counted.value
    return _flow_bound(outlook, known, clock, incumbent) if both and known else Bound(known)


def _affordable_arcs(clock: Clock) -> float:
    return min(_MOST_ARCS, clock.remaining * _ARCS_PER_SECOND)


def _flow_bound(outlook: Outlook, known: float, clock: Clock, incumbent: float | None) -> Bound:
    """The flow bound, or the ``known`` one where that is tighter."""
    legs = outlook.instance.legs
    arcs = len(legs.cost) / legs.profiles * np.count_nonzero(outlook.count)
    ideal = not legs.complete or bool(arcs > _affordable_arcs(clock))
    flow = flow_model(pooled_network(outlook, ideal), known)
    relaxed = relax(flow, clock, flow.cutoff(incumbent))
    if relaxed.objective == math.inf:
        return Bound(infeasible=True)
    return Bound(flow.value(max(relaxed.objective, known / flow.worth), incumbent))


def leaves_nothing_to_do(outlook: Outlook, counted: float) -> bool:
    """Whether the counting bound, of this value, shows that no plan has a better value than sending no truck."""
    return not outlook.least_loads.any() or not (outlook.objective.must_meet or counted)
