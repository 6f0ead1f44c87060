"""Refining the pooled network: trucks that begin their route in a listed way get states of their own.

All trucks in such a state have the same stops, reach and time behind them, so there the flow model is exact.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from vrpi_geo.arrays import Bools, Ints
from vrpi_geo.model import Route
from vrpi_geo.solve.bounds.network import Network
from vrpi_geo.solve.check import exceeds

Prefix = tuple[int, ...]
"""The beginning of a route, as arcs of the pooled network."""


@dataclass(frozen=True)
class _Trip:
    """A truck on its way."""

    state: int
    """In the pooled network."""
    prefix: Prefix = ()
    stops: tuple[int, ...] = ()
    reach: float = 1.0
    minutes: float = 0.0


@dataclass(frozen=True)
class Reading:
    """What a solution of the flow model suggests."""

    routes: list[Route]
    """Real routes along its arcs, without loads."""
    doubtful: list[Prefix]
    """Where it may have done what real trucks cannot."""


class Prefixes:
    def __init__(self, pooled: Network) -> None:
        self._pooled = pooled
        self._outlook = pooled.outlook
        self._listed: dict[Prefix, _Trip] = {}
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
            trip = _Trip(int(self._pooled.arcs.tail[prefix[0]]))
            for arc in prefix:
                trip = self._drive(trip, arc)
                self._listed.setdefault(trip.prefix, trip)
        return len(self._listed) > before

    def add_all(self, most: int) -> None:
        """List every prefix, unless there are more than ``most``."""
        trips = [_Trip(root) for root in range(self._pooled.roots)]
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
        for trip in [*map(_Trip, range(pooled.roots)), *trips]:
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
        pending = deque((root, _Trip(root)) for root in range(network.roots))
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
                    reading.routes.append(Route(int(network.vehicle_type[state]), trip.stops, tuple(legs.tolist())))
                else:
                    pending.append((int(arcs.head[used_arc]), self._drive(trip, arc)))
            if doubtful and trip.prefix:
                reading.doubtful.append(trip.prefix)
        return reading

    def _onward(self, trip: _Trip) -> list[int]:
        """The arcs that lead home, or to a new site from which there may be time to get home."""
        pooled, leaving = self._pooled, self._leaving[trip.state]
        kind, places = pooled.vehicle_type[trip.state], pooled.place[pooled.arcs.head[leaving]]
        minutes = trip.minutes + pooled.arcs.minutes[leaving] + self._outlook.minutes_home[kind, places]
        allowed = self._outlook.instance.fleet[kind].max_duration
        options = zip(leaving.tolist(), places.tolist(), minutes.tolist(), strict=True)
        return [arc for arc, place, back in options if place not in trip.stops and not exceeds(back, allowed)]

    def _drive(self, trip: _Trip, arc: int) -> _Trip:
        arcs = self._pooled.arcs
        state = int(arcs.head[arc])
        stops = (*trip.stops, int(self._pooled.place[state]))
        return _Trip(
            state, (*trip.prefix, arc), stops, trip.reach * arcs.survival[arc], trip.minutes + arcs.minutes[arc]
        )

    def _ends(self, arc: int) -> bool:
        return bool(self._pooled.arcs.head[arc] < self._pooled.roots)

    def _too_risky(self, reach: float) -> bool:
        return exceeds(self._outlook.instance.min_reliability, reach)
