"""The best loads for routes that are already chosen, tidied for a dispatcher."""

from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Objective, Route
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.loading.levels import levelled
from vrpi_geo.solve.loading.merit import is_worse, meets, merit
from vrpi_geo.solve.loading.program import delivering, most_delivered
from vrpi_geo.solve.loading.rounding import gathered, rounded
from vrpi_geo.solve.loading.shortcuts import shortened
from vrpi_geo.solve.loading.stops import Stops
from vrpi_geo.solve.loading.units import whole_loads

_ROUNDS = 3
_GRACE = 0.7
"""Seconds that settling may take even when the clock has run out, since a plan without loads is no use."""
_LEVELLING_GRACE = 2.0
"""Levelling that is cut short leaves room unused, so it gets longer."""
_FEW_STOPS = 60
"""Up to here an integer program looks for better whole loads than rounding gives."""


def settle(instance: Instance, objective: Objective, routes: Sequence[Route], clock: Clock) -> tuple[Route, ...] | None:
    """Load the routes as well as they can be, then drop the trucks, stops and dear legs that add nothing.

    Loads that the routes come with are only a hint, but where they make a plan the result is no worse. None means
    that the routes cannot meet demand under ``cost``.
    """
    clock = _at_least(_GRACE, clock)
    stops = Stops(instance, instance.wanted(objective), routes)
    for _ in range(_ROUNDS):
        loads = _best_loads(stops, objective, clock)
        if loads is None:
            return None
        loaded = stops.loaded(loads)
        shorter = shortened(instance, loaded)
        if shorter == loaded:
            return tuple(loaded)
        # A new leg changes the reach of the stops after it, and with that the best loads.
        stops = Stops(instance, stops.wanted, shorter)
    return tuple(stops.loaded(stops.fitted(stops.given_loads())))


def _at_least(seconds: float, clock: Clock) -> Clock:
    return clock if clock.remaining > seconds else Clock(seconds)


def _best_loads(stops: Stops, objective: Objective, clock: Clock) -> Floats | None:
    hint = stops.fitted(stops.given_loads())
    best = _fractional_loads(stops, objective, clock) if len(stops) else None
    if best is None:
        best = hint
    elif stops.instance.whole_units:
        best = gathered(stops, _whole_loads(stops, objective, best, hint, clock))
    else:
        best = _best_of(stops, objective, stops.fitted(best), hint)
    return best if objective != "cost" or meets(stops.expected(best), stops.wanted) else None


def _fractional_loads(stops: Stops, objective: Objective, clock: Clock) -> Floats | None:
    if objective == "fulfillment":
        return most_delivered(stops, clock)
    if objective == "cost":
        return delivering(stops, stops.wanted, clock)
    level = levelled(stops, _at_least(_LEVELLING_GRACE, clock))
    thinned = delivering(stops, np.minimum(stops.expected(level), stops.wanted), clock)
    return level if thinned is None else thinned


def _whole_loads(stops: Stops, objective: Objective, fractional: Floats, hint: Floats, clock: Clock) -> Floats:
    best = _best_of(stops, objective, rounded(stops, objective, fractional), hint)
    # No whole loads beat the fractional ones.
    if _is_worse(stops, objective, best, fractional) and (objective == "cost" or len(stops) <= _FEW_STOPS):
        solved = whole_loads(stops, objective, _at_least(_GRACE, clock) if objective == "cost" else clock)
        if solved is not None:
            return _best_of(stops, objective, best, rounded(stops, objective, solved))
    return best


def _best_of(stops: Stops, objective: Objective, preferred: Floats, other: Floats) -> Floats:
    return other if _is_worse(stops, objective, preferred, other) else preferred


def _is_worse(stops: Stops, objective: Objective, first: Floats, second: Floats) -> bool:
    return is_worse(*(merit(stops.instance, objective, stops.expected(loads)) for loads in (first, second)))
