"""Refining the pooled network: trucks that begin their route in a listed way get states of their own.

All trucks in such a state have the same stops, reach and time behind them, so there the flow model is exact.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from vrpi_geo.arrays import Bools, Ints
from vrpi_geo.model import Trip, Vehicle
from vrpi_geo.solve.bounds.network import Network
from vrpi_geo.solve.evaluate import Evaluator, Leg, Segment, is_too_risky, merge

Prefix = tuple[int, ...]
"""The beginning of a route, as arcs of the pooled network."""


@dataclass(frozen=True)
class _Truck:
    """A truck on its way."""

    state: int
    """In the pooled network."""
    driven: Segment
    prefix: Prefix = ()
    stops: tuple[int, ...] = ()

    @property
    def reach(self) -> float:
        return self.driven.loading.survival


@dataclass(frozen=True)
class Reading:
    """What a solution of the flow model suggests."""

    vehicles: list[Vehicle]
    """Real single trips along its arcs, without loads."""
    doubtful: list[Prefix]
    """Where it may have done what real trucks cannot."""


class Prefixes:
    """The prefixes that have states of their own, and the network that follows from them."""

    def __init__(self, pooled: Network) -> None:
        self._pooled = pooled
        self._outlook = pooled.outlook
        instance, evaluator = pooled.outlook.instance, Evaluator(pooled.outlook.instance)
        self._evaluator = evaluator
        self._segments = [
            *map(evaluator.depot, range(pooled.roots)),
            *map(evaluator.stop, pooled.place[pooled.roots :]),
        ]
        self._at_depots = [_Truck(root, self._segments[root]) for root in range(pooled.roots)]
        timed = any(truck.is_timed for truck in instance.fleet)
        self._limited = timed or instance.max_risk < 1 or np.isfinite(instance.closes).any()
        self._possible: dict[tuple[Prefix, int], bool] = {}
        self._listed: dict[Prefix, _Truck] = {}
        self._origin: Ints = np.zeros(0, dtype=int)
        self._leaving = [np.flatnonzero(pooled.arcs.tail == state) for state in range(len(pooled.place))]

    def keep_only(self, arcs: Bools) -> None:
        """Forget all other arcs of the pooled network."""
        self._leaving = [leaving[arcs[leaving]] for leaving in self._leaving]
        self._listed = {prefix: trip for prefix, trip in self._listed.items() if arcs[list(prefix)].all()}

    def add(self, prefixes: Iterable[Prefix]) -> bool:
        """List these and their own beginnings. False if none was new."""
        before = len(self._listed)
        for prefix in prefixes:
            trip = self._at_depots[self._pooled.arcs.tail[prefix[0]]]
            for arc in prefix:
                trip = self._drive(trip, arc)
                self._listed.setdefault(trip.prefix, trip)
        return len(self._listed) > before

    def add_all(self, most: int) -> None:
        """List every prefix, unless there are more than ``most``."""
        trips = list(self._at_depots)
        for trip in trips:
            trips += [self._drive(trip, arc) for arc in self._onward(trip) if not self._ends(arc)]
            if len(trips) > most:
                return
        self._listed |= {trip.prefix: trip for trip in trips if trip.prefix}

    def network(self) -> Network:
        """The pooled network with a state for each listed prefix, and only the arcs that a truck can get to."""
        pooled, trips = self._pooled, list(self._listed.values())
        first = len(pooled.place)
        states = {prefix: first + number for number, prefix in enumerate(self._listed)}
        origin: list[int] = []
        tail, head = [], []
        for trip in [*self._at_depots, *trips]:
            onward = self._onward(trip)
            origin += onward
            tail += [states.get(trip.prefix, trip.state)] * len(onward)
            head += [states.get((*trip.prefix, arc), int(pooled.arcs.head[arc])) for arc in onward]
        if any(pooled.roots <= state < first for state in head):
            shared = np.concatenate(self._leaving[pooled.roots :])
            origin += shared.tolist()
            tail += pooled.arcs.tail[shared].tolist()
            head += pooled.arcs.head[shared].tolist()
        self._origin = np.array(origin, dtype=int)
        like = np.array([*range(first), *(trip.state for trip in trips)])
        reach = np.concatenate([pooled.reach, [trip.reach for trip in trips]])
        reach *= (pooled.reach[like] > 0) & [not self._too_risky(chance) for chance in reach]
        arcs = replace(pooled.arcs[self._origin], tail=np.array(tail, dtype=int), head=np.array(head, dtype=int))
        known = np.concatenate([pooled.known, np.ones(len(trips), dtype=bool)])
        return Network(self._outlook, pooled.place[like], pooled.vehicle_type[like], reach, known, arcs)

    def read(self, network: Network, trucks: Ints | Bools, most: int) -> Reading:
        """Follow up to ``most`` ways along the arcs with trucks, in the latest ``network``."""
        arcs, reading = network.arcs, Reading([], [])
        used = np.flatnonzero(trucks)
        visits = np.bincount(arcs.head, trucks, len(network.place))
        pending = deque(enumerate(self._at_depots))
        for _ in range(most):
            if not pending:
                break
            state, trip = pending.popleft()
            doubtful = not network.known[state] and (visits[state] > 1 or self._outlook.instance.whole_units)
            doubtful |= self._too_risky(trip.reach)
            possible = self._onward(trip)
            for used_arc in used[arcs.tail[used] == state]:
                arc = int(self._origin[used_arc])
                if arc not in possible:
                    doubtful = True
                elif self._ends(arc):
                    legs = self._pooled.arcs.leg[[*trip.prefix, arc]]
                    driven = Trip(trip.stops, tuple(legs.tolist()))
                    reading.vehicles.append(Vehicle(int(network.vehicle_type[state]), (driven,)))
                else:
                    pending.append((int(arcs.head[used_arc]), self._drive(trip, arc)))
            if doubtful and trip.prefix:
                reading.doubtful.append(trip.prefix)
        return reading

    def _onward(self, trip: _Truck) -> list[int]:
        """The arcs that lead home or to a new site, and after which the trip may still keep its limits."""
        leaving = self._leaving[trip.state]
        options = zip(leaving.tolist(), self._pooled.place[self._pooled.arcs.head[leaving]].tolist(), strict=True)
        onward = [arc for arc, place in options if place not in trip.stops]
        return [arc for arc in onward if self._may_get_home(trip, arc)] if self._limited else onward

    def _may_get_home(self, trip: _Truck, arc: int) -> bool:
        """Whether the arc, and then a way home that is at once the safest and the quickest, keep the limits."""
        if (trip.prefix, arc) not in self._possible:
            after = self._drive(trip, arc)
            kind, place = int(self._pooled.vehicle_type[after.state]), after.stops[-1]
            best = self._outlook.round_trips[kind]
            way_home = Leg(0.0, float(best.survival_home[place]), float(best.minutes_home[place]))
            whole = merge(after.driven, way_home, self._segments[kind])
            # A stop whose reach is too low is allowed, as long as it gets no load.
            self._possible[trip.prefix, arc] = self._evaluator.is_within_limits(kind, whole, reach=1.0)
        return self._possible[trip.prefix, arc]

    def _drive(self, trip: _Truck, arc: int) -> _Truck:
        arcs = self._pooled.arcs
        state, leg = int(arcs.head[arc]), Leg(0.0, float(arcs.survival[arc]), float(arcs.minutes[arc]))
        driven = merge(trip.driven, leg, self._segments[state])
        return _Truck(state, driven, (*trip.prefix, arc), (*trip.stops, int(self._pooled.place[state])))

    def _ends(self, arc: int) -> bool:
        return bool(self._pooled.arcs.head[arc] < self._pooled.roots)

    def _too_risky(self, reach: float) -> bool:
        return is_too_risky(reach, 1.0, self._outlook.instance.min_reliability, 1.0)
