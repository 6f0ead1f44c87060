"""A quick figure for each zone or repair: every truck keeps its stops and loads, and only its roads change.

Any leg may gain from any clearing, also from one that lies on neither its own way nor the shortest. Trying every pair
would take too long, so clearings are tried in groups. A leg that gains nothing from a whole group gains nothing from
any one in it, and only the other legs are tried on the two halves of the group.
"""

import threading
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vrpi_geo.analysis.critical.clearing import Clearing, cleared
from vrpi_geo.analysis.critical.driven import Driven, Graphs
from vrpi_geo.analysis.critical.record import Effect
from vrpi_geo.analysis.critical.watching import watched
from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.reduction.entries import hazards_along
from vrpi_geo.reduction.graph import HAZARD, TRAVEL

_ROUNDING = 1e-7
_SHORTEST, _SAFEST = np.eye(3)[TRAVEL], np.eye(3)[HAZARD]
_CLOSURE, _CLOSURE_PER_KM = 2.0, 20.0
"""The hazard that stands for a closed arc when the way to a site with the least closed road is sought."""


class _Trial(NamedTuple):
    """What one group of clearings changes."""

    roads: Graphs
    measures: Floats
    legs: Ints
    """Those that gain."""
    places: Ints
    """Those that come within reach."""


class Gains:
    """The estimates for one plan. ``set_aside`` are the places on the roads that no truck can serve today."""

    def __init__(self, driven: Driven, set_aside: Ints, cancel: threading.Event | None) -> None:
        self.driven, self._cancel = driven, cancel
        self._roads = {
            profile: driven.graph(profile, reduction.roads.risk.network.arc_allowed)
            for profile, reduction in enumerate(driven.reductions)
        }
        self._legs = np.arange(len(driven.arcs))
        self._weights = np.reshape([driven.weights(leg) for leg in self._legs.tolist()], (-1, 3))
        again = self._measures(self._roads, self._legs)
        self._to_beat = np.minimum(*((own * self._weights).sum(axis=1) for own in (driven.measures, again)))
        self._hazard_to_beat = np.minimum(driven.measures[:, HAZARD], again[:, HAZARD])
        self._out_of_reach = set_aside[~self._within_reach(self._roads, set_aside)]
        self.better_ways: list[Ints] = []
        """The arcs of the ways that trucks would take after the clearings that were estimated so far."""

    def of(self, clearings: Sequence[Clearing], name: str) -> list[Effect]:
        """What each clearing would gain by itself. Their ``name`` is for the reports of progress."""
        driven = self.driven
        effects = [driven.loss(driven.measures)] * len(clearings)
        numbers = range(len(clearings))
        trials = self._trials(clearings, numbers, self._legs, self._out_of_reach)
        for number, trial in zip(watched(numbers, f"Estimating the {name}", self._cancel), trials, strict=True):
            if trial is None:
                continue
            for leg in trial.legs:
                roads = trial.roads[driven.profile[leg]]
                ways = roads.paths(driven.origin[leg], self._weights[leg], driven.destination[[leg]])
                self.better_ways += [arcs for arcs in ways if arcs is not None]
            effects[number] = self._of_places(trial.places) if len(trial.places) else driven.loss(trial.measures, -1)
        return effects

    def barred_ways(self) -> list[Ints]:
        """For the sites that are out of reach: the ways with the least hazard and closed road, and the shortest."""
        ways = []
        for profile, depot in self._starts() if len(self._out_of_reach) else ():
            roads = self._roads[profile]
            closed = np.flatnonzero(np.isinf(roads.graph.measures[:, HAZARD]))
            with roads.graph.changed(closed, HAZARD, _CLOSURE + _CLOSURE_PER_KM * roads.graph.metres[closed] / 1000):
                for weights in _SAFEST, _SHORTEST:
                    ways += roads.paths(depot, weights, self._out_of_reach)
        return [arcs for arcs in ways if arcs is not None]

    def _trials(self, clearings: Sequence[Clearing], group: range, legs: Ints, places: Ints) -> Iterator[_Trial | None]:
        """One for each clearing of a group. It is None where the clearing helps none of these legs and places."""
        if not group or not (len(legs) or len(places)):
            yield from [None] * len(group)
            return
        own = [clearings[number] for number in group]
        roads = {profile: each.under(cleared(each.risk, own)) for profile, each in self._roads.items()}
        measures = self._measures(roads, legs)
        saved, slack = self._to_beat - (measures * self._weights).sum(axis=1), self._to_beat * _ROUNDING + _ROUNDING**2
        # A leg that was sought without regard to hazards gains too, if the same way becomes safer.
        gaining = (saved > slack) | (saved >= -slack) & (measures[:, HAZARD] < self._hazard_to_beat - _ROUNDING)
        legs, places = legs[gaining[legs]], places[self._within_reach(roads, places)]
        if len(group) > 1:
            del roads  # Only one graph for each profile is held at a time, however deep the halving goes.
            for half in group[: len(group) // 2], group[len(group) // 2 :]:
                yield from self._trials(clearings, half, legs, places)
        elif len(legs) or len(places):
            yield _Trial(roads, np.where(gaining[:, None], measures, self.driven.measures), legs, places)
        else:
            yield None

    def _measures(self, roads: Graphs, legs: Ints) -> Floats:
        """A leg that was added to keep a backup out of some zones stays on its way. The others are sought again."""
        driven = self.driven
        measures = driven.rerouted(roads, legs[driven.tag[legs] >= 0])
        for leg in legs[driven.tag[legs] < 0]:
            own, origin = roads[driven.profile[leg]], driven.origin[leg]
            paid = hazards_along(own.risk, [driven.arcs[leg]], [own.behind(origin)]).sum()
            measures[leg, HAZARD] = paid + own.setting_out(origin)
        return measures

    def _starts(self) -> set[tuple[int, int]]:
        return {(kind.profile, kind.depot) for kind in self.driven.whole.fleet}

    def _within_reach(self, roads: Graphs, places: Ints) -> Bools:
        """Whether a truck that may serve each place can get there and back within the limits on risk."""
        whole, within = self.driven.whole, np.zeros(len(places), np.bool_)
        for profile, depot in self._starts() if len(places) else ():
            kinds = [(kind.profile, kind.depot) == (profile, depot) for kind in whole.fleet]
            there = np.exp(-roads[profile].totals(depot, _SAFEST, places)[:, HAZARD])
            least = max(whole.min_reliability, 1 - whole.max_risk, _ROUNDING)
            for at in np.flatnonzero(whole.may_serve[kinds][:, places].any(axis=0) & (there >= least) & ~within):
                back = roads[profile].totals(places[at], _SAFEST, np.array([depot]))[0, HAZARD]
                within[at] = np.isfinite(back) and there[at] * np.exp(-back) >= 1 - whole.max_risk
        return within

    def _of_places(self, places: Ints) -> Effect:
        """Sites that come within reach gain what they want, but together no more than the stock that is left."""
        driven, wanted = self.driven, self.driven.wanted[places]
        stock = np.array(
            [min(good.supply, float(good.depot_supply.sum())) * good.weight for good in driven.whole.goods]
        )
        left = np.maximum(stock - driven.loaded, 0.0)
        return driven.of_sites(places, wanted * np.minimum(left / np.maximum(wanted.sum(axis=0), _ROUNDING), 1.0))
