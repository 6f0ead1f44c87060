"""Whole units without an integer program: round down, then hand out what is left."""

import heapq
import math
from collections import defaultdict

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Objective
from vrpi_geo.solve.loading.stops import Stops


def rounded(stops: Stops, objective: Objective, loads: Floats) -> Floats:
    """Whole loads near these. Under ``cost`` they may leave a site short."""
    units = _Units(stops, stops.fitted(loads))
    if objective == "fair":
        units.raise_lowest()
    else:
        units.fill(stops.instance.priority if objective == "fulfillment" else None)
    return stops.fitted(units.loads)


def gathered(stops: Stops, loads: Floats) -> Floats:
    """Whole loads that deliver as much, without the stops that a site's other trucks have room to make up for."""
    units = _Units(stops, loads.copy())
    for stop in np.argsort(loads, kind="stable").tolist():
        units.try_without(stop)
    return stops.fitted(units.loads)


class _Units:
    def __init__(self, stops: Stops, loads: Floats) -> None:
        self.stops, self.loads = stops, loads
        self.room = stops.room - stops.used(loads)
        self.lacking = stops.enough() - stops.expected(loads)
        self.stops_at: dict[int, list[int]] = defaultdict(list)
        for stop in np.lexsort((-stops.reach, loads == 0)).tolist():
            self.stops_at[int(stops.site[stop])].append(stop)

    def add(self, stop: int, units: float) -> None:
        self.loads[stop] += units
        self.room[self.stops.limits[:, stop]] -= units
        self.lacking[self.stops.site[stop]] -= units * self.stops.reach[stop]

    def room_at(self, stop: int) -> float:
        return float(self.room[self.stops.limits[:, stop]].min())

    def fill(self, priority: Floats | None) -> None:
        """Add units where they gain most; or without priorities, first where a site has the fewest stops."""
        stops = self.stops

        def urgency(stop: int) -> float:
            site = int(stops.site[stop])
            if priority is None:
                return 1 / len(self.stops_at[site])
            return float(priority[site] * min(stops.reach[stop], self.lacking[site]))

        waiting = [(-urgency(stop), self.loads[stop] == 0, stop) for stop in range(len(stops))]
        heapq.heapify(waiting)
        while waiting:
            known, unloaded, stop = heapq.heappop(waiting)
            lacking = self.lacking[stops.site[stop]]
            if lacking > 0 and known < 0 and self.room_at(stop) >= 1:
                if urgency(stop) == -known:
                    self.add(stop, min(self.room_at(stop), max(1, lacking // stops.reach[stop])))
                heapq.heappush(waiting, (-urgency(stop), unloaded, stop))

    def raise_lowest(self) -> None:
        """Give units to the site with the lowest share, from spare room or from a site that stays above it."""
        stops = self.stops
        waiting = [(-self._unmet(site), site) for site in self.stops_at]
        heapq.heapify(waiting)
        moves = 4 * len(stops)
        while waiting:
            known, site = heapq.heappop(waiting)
            if self.lacking[site] <= 0 or -known != self._unmet(site):
                continue
            stop = max(self.stops_at[site], key=lambda stop: self.room_at(stop) >= 1)
            if self.room_at(stop) >= 1:
                # Much room is handed out in ever smaller portions, so that the steps stay few.
                self.add(stop, max(1, min(self.room_at(stop), self.lacking[site] / stops.reach[stop]) // len(stops)))
            elif moves and (donor := self._take_unit(site)) is not None:
                moves -= 1
                heapq.heappush(waiting, (-self._unmet(donor), donor))
            else:
                continue
            heapq.heappush(waiting, (-self._unmet(site), site))

    def try_without(self, stop: int) -> None:
        site = int(self.stops.site[stop])
        others = [other for other in self.stops_at[site] if other != stop and self.loads[other]]
        if not others or not self.loads[stop]:
            return
        allowed = max(self.lacking[site], 0.0) + 1e-12 * min(self.stops.wanted[site], 1e6)
        changes = [(stop, -float(self.loads[stop]))]
        self.add(*changes[0])
        for other in others:
            needed = math.ceil((self.lacking[site] - allowed) / self.stops.reach[other])
            changes.append((other, min(self.room_at(other), max(needed, 0))))
            self.add(*changes[-1])
        if self.lacking[site] > allowed:
            for changed, units in changes:
                self.add(changed, -units)

    def _unmet(self, site: int) -> float:
        return float(self.lacking[site] / self.stops.wanted[site])

    def _take_unit(self, site: int) -> int | None:
        """Move one unit to this site from one that would still have a higher share, and return that one."""
        stops = self.stops
        unmet_after = (self.lacking[stops.site] + stops.reach) / stops.wanted[stops.site]
        for stop in self.stops_at[site]:
            # Limits are nested, so a unit that frees the innermost full one frees the others too.
            kind = int(np.argmax(self.room[stops.limits[:, stop]] < 1))
            sharing = (stops.limits[kind] == stops.limits[kind, stop]) & (self.loads > 0)
            donor = int(np.argmin(np.where(sharing, unmet_after, np.inf)))
            if sharing[donor] and unmet_after[donor] < self._unmet(site) - 1e-9:
                self.add(donor, -1)
                self.add(stop, 1)
                return int(stops.site[donor])
        return None
