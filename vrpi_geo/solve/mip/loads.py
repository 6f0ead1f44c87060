"""The best loads for trips that are already chosen, tidied for a dispatcher."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip.fitting import fitted
from vrpi_geo.solve.mip.integer_loads import integer_loads
from vrpi_geo.solve.mip.items import ROUNDING, Items
from vrpi_geo.solve.mip.levelling import levelled
from vrpi_geo.solve.mip.load_program import LoadProgram
from vrpi_geo.solve.mip.rounding import gathered, rounded
from vrpi_geo.solve.mip.shortcuts import shortened
from vrpi_geo.solve.mip.thinning import thinned
from vrpi_geo.solve.objectives import Goal, Objective, Plan, is_worse, meets

_ROUNDS = 3
"""How often loads are chosen again after shortcuts have changed the reach of stops."""
_GRACE = 0.7
"""Seconds that loading may take even when the clock has run out, since a plan without loads is no use."""
_LEVELLING_GRACE = 3.0
"""Levelling that is cut short leaves the higher shares uneven, so it gets longer."""
_FEW_ITEMS = 60
"""Up to here an integer program looks for better loads than rounding gives."""
_MANY_ITEMS = 600
"""From here on, the first guess at the stops that get their least drop is taken."""


def optimise_loads(instance: Instance, objective: Objective, vehicles: Sequence[Vehicle], clock: Clock) -> Plan | None:
    """Load the vehicles as well as they can be, then drop the trucks, trips, stops and dear legs that add nothing.

    The vehicles must keep the limits that do not depend on loads: times, risk, their number, and ``split``. Loads that
    they come with are only a hint, but where these make a plan the result is no worse. None means that no loads were
    found that give each site what it must get.
    """
    clocks = _at_least(_GRACE, clock), _at_least(_LEVELLING_GRACE, clock)
    goal = objective.goal(instance)
    best = _loaded_and_shortened(instance, objective, goal, vehicles, clocks)
    has_empty_stop = any(not vehicle.loads(instance).any(axis=1).all() for vehicle in best or ())
    if best and has_empty_stop and not (instance.cover_losses or goal.worth.any()):
        # A stop that was emptied in vain, since the truck still passes it, may be a surer way for some of the load.
        surest = replace(goal, worth=np.broadcast_to(instance.weights, goal.may.shape))
        best = objective.better(instance, best, _loaded_and_shortened(instance, objective, surest, best, clocks))
    return best


def _loaded_and_shortened(
    instance: Instance, objective: Objective, goal: Goal, vehicles: Sequence[Vehicle], clocks: tuple[Clock, Clock]
) -> Plan | None:
    best = None
    for number in range(_ROUNDS + 1):
        loading = _Loading(Items(instance, goal.may, vehicles), objective, goal, *clocks)
        loads = loading.best() if number < _ROUNDS else loading.hint
        if not loading.suffices(loads):
            break
        loaded = loading.items.loaded(loads)
        best = objective.better(instance, tuple(loaded), best)
        vehicles = shortened(instance, objective, loaded)
        if vehicles == loaded:
            break
    return best


def _at_least(seconds: float, clock: Clock) -> Clock:
    return clock if clock.remaining > seconds else Clock(seconds)


class _Loading:
    """The search for the best loads of some items: the linear program first, and more only where that is not enough."""

    def __init__(self, items: Items, objective: Objective, goal: Goal, clock: Clock, levelling: Clock) -> None:
        self.items, self.objective, self.clock, self.levelling = items, objective, clock, levelling
        self.goal = goal
        self.hint = fitted(items, items.given_loads())

    def suffices(self, loads: Floats) -> bool:
        return meets(self.items.credited(loads), self.goal.must.ravel())

    def best(self) -> Floats:
        items = self.items
        if not len(items):
            return self.hint
        if (plain := self._without_choice()) is not None:
            return plain
        ideal = self._linear(items, None)
        if ideal is None and not items.whole.any():
            return self.hint
        near = ideal if ideal is None or not items.too_light(ideal).any() else self._with_least_drops(ideal)
        best = self.hint if near is None else self._best_of(self._rounded(near), self.hint)
        if items.whole.any() or items.instance.min_load:
            best = self._by_integers(best, ideal, near)
            best = self._best_of(gathered(items, best), best)
        return best

    def _without_choice(self) -> Floats | None:
        """Where each need has one stop and everything fits, the best loads are plain."""
        items = self.items
        if len(np.unique(items.need)) < len(items) or not (self.goal.must + self.goal.worth).ravel()[items.need].all():
            return None
        fits = np.all(items.used(items.most) <= items.room * (1 + ROUNDING)) and not items.too_light(items.most).any()
        return items.most if fits else None

    def _linear(self, items: Items, serving: Bools | None) -> Floats | None:
        """The best loads in fractions. ``serving`` is as in ``LoadProgram``."""
        program, level = LoadProgram(items, self.goal.must.ravel(), serving, self.clock), None
        if self.objective.leximin:
            level = levelled(items, serving, self.levelling.part(2 / 3))
            if level is None:
                return None
            program.clock = _at_least(_GRACE / 2, self.clock)
            program.set_rows(program.share_rows, program.shares(items.expected(level)))
        worth = self.goal.worth.ravel()[items.need] * items.reach
        if not program.minimise(-worth if worth.any() else items.weight):
            return level
        if worth.any():
            program.keep_optimal()
        loads = thinned(program)
        return np.where(loads > ROUNDING * items.most, loads, 0.0)

    def _with_least_drops(self, ideal: Floats) -> Floats | None:
        """The best of a few guesses at which stops should have a load, where ``ideal`` makes some too light."""
        items = self.items
        drops, best = items.drops(ideal), None
        able = items.drops(items.most) >= items.least_drop * (1 - ROUNDING)
        guesses = [items.drops(self.hint) > 0, *(drops > share * items.least_drop for share in (0, 0.5, 1 - 1e-8))]
        for serving in {guess.tobytes(): guess for guess in np.array(guesses) & able if guess.any()}.values():
            if (loads := self._linear(items, serving)) is not None:
                best = loads if best is None else self._best_of(best, loads)
                if len(items) >= _MANY_ITEMS or not self._is_worse(best, ideal):
                    break
        return best

    def _rounded(self, loads: Floats) -> Floats:
        """Loads near these that keep every limit. Goods that need not be whole are then shared out again."""
        items = self.items
        if not items.whole.any():
            return fitted(items, loads)
        whole = rounded(items, self.objective, loads)
        if items.whole.all() or self.objective.must_meet or not self._is_worse(whole, loads):
            return whole
        again = whole.copy()
        if (rest := self._linear(items.beside(whole), items.drops(whole) >= items.least_drop * (1 - 1e-8))) is not None:
            again[~items.whole] = rest
        return self._best_of(whole, fitted(items, again))

    def _by_integers(self, best: Floats, ideal: Floats | None, near: Floats | None) -> Floats:
        items = self.items
        if near is not None and items.whole.any() and not self.suffices(best):
            best = self._or_solved(best, near)
        # A last whole unit may pass the demand. That helps a stop to reach its least drop, or makes up for a loss.
        beyond_ideal = items.whole.any() and (items.instance.min_load or not items.instance.cover_losses)
        if ideal is None:
            return best
        may_gain = self._is_worse(best, ideal) or (beyond_ideal and bool(np.any(items.wanted[items.need] % 1)))
        if not self.suffices(best) or (may_gain and len(items) <= _FEW_ITEMS):
            return self._or_solved(best, None)
        return best

    def _or_solved(self, best: Floats, near: Floats | None) -> Floats:
        clock = self.clock if self.suffices(best) else _at_least(_GRACE, self.clock)
        solved = integer_loads(self.items, self.objective, clock, near)
        return best if solved is None else self._best_of(best, self._rounded(solved))

    def _best_of(self, preferred: Floats, other: Floats) -> Floats:
        return other if self._is_worse(preferred, other) else preferred

    def _is_worse(self, first: Floats, second: Floats) -> bool:
        return is_worse(self._merit(first), self._merit(second))

    def _merit(self, loads: Floats) -> Floats:
        items, shape = self.items, self.goal.may.shape
        tables = items.expected(loads).reshape(shape), items.credited(loads).reshape(shape)
        return self.objective.merit_of(items.instance, *tables, 0.0)
