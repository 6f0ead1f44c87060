"""Whole units without an integer program: round down, then hand out what is left."""

import heapq
import math

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.solve.mip.fitting import fitted, within_room
from vrpi_geo.solve.mip.items import ROUNDING, Items, grouped
from vrpi_geo.solve.objectives import Objective


def rounded(items: Items, objective: Objective, loads: Floats) -> Floats:
    """Loads near these that keep every limit. They may leave a site short of what it must get."""
    units = _Units(items, within_room(items, loads))
    units.make_up_least_drops(loads)
    if objective.leximin:
        units.raise_lowest()
    else:
        units.fill(None if objective.must_meet else objective.goal(items.instance).worth.ravel())
    return fitted(items, units.loads)


def gathered(items: Items, loads: Floats) -> Floats:
    """Loads that deliver as much, without the stops and items that a site's other trucks have room to make up for."""
    units = _Units(items, loads.copy())
    for stop in np.argsort(units.drops, kind="stable").tolist():
        units.try_without(units.items_at.get(stop, []))
    for item in np.argsort(units.loads * items.weight, kind="stable").tolist():
        units.try_without([item])
    return fitted(items, units.loads)


class _Units:
    """Loads that change by a few units at a time, with what they leave of each limit and each need."""

    def __init__(self, items: Items, loads: Floats) -> None:
        self.items, self.loads = items, loads
        self.room = items.room - items.used(loads)
        self.drops = items.drops(loads)
        self.enough = items.enough()
        self.lacking = self.enough - items.credited(loads)
        self.expected = items.expected(loads)
        self.items_at = grouped(items.stop)
        self.items_for: dict[int, list[int]] = {}
        for item in np.lexsort((-items.reach, loads == 0, self.drops[items.stop] == 0)).tolist():
            self.items_for.setdefault(int(items.need[item]), []).append(item)

    def add(self, item: int, units: float) -> None:
        items = self.items
        self.loads[item] += units
        self.room[items.limits[:, item]] -= units * items.takes[:, item]
        self.drops[items.stop[item]] += units * items.weight[item]
        self.lacking[items.need[item]] -= units * items.credit[item]
        self.expected[items.need[item]] += units * items.reach[item]

    def portion(self, item: int) -> float:
        """What can be added to an item at once. A last whole unit that passes the need comes by itself."""
        items, need = self.items, self.items.need[item]
        if self.lacking[need] <= 0 or self._is_too_light(items.stop[item]):
            return 0.0
        if items.whole[item]:
            return min(items.fitting(self.room, item), max(1, self.lacking[need] // items.credit[item]))
        lacking = self.lacking[need] + items.wanted[need] - self.enough[need]
        units = min(items.fitting(self.room, item), float(lacking / items.credit[item]))
        return units if units > 1e-7 * items.most[item] else 0.0

    def make_up_least_drops(self, before: Floats) -> None:
        """Round up again where rounding down has left a stop under its least drop, or else empty the stop."""
        items = self.items
        for stop in np.flatnonzero((items.drops(before) > 0) & (self.drops < items.least_drop)).tolist():
            for item in sorted(self.items_at[stop], key=lambda item: self.loads[item] - before[item]):
                if self._is_too_light(stop) and self.loads[item] < before[item]:
                    self.add(item, min(items.fitting(self.room, item), float(items.whole[item])))
            if self._is_too_light(stop):
                for item in self.items_at[stop]:
                    self.add(item, -self.loads[item])

    def fill(self, worth: Floats | None) -> None:
        """Add units where they gain most for their weight; or without a worth, first where a need has fewest stops."""
        items = self.items

        def gain(item: int) -> float:
            need = int(items.need[item])
            if worth is None:
                return 1 / len(self.items_for[need])
            useful = items.wanted[need] - self.expected[need] if items.whole[item] else math.inf
            return float(worth[need] * min(items.reach[item], useful) / items.weight[item])

        short = np.flatnonzero(self.lacking[items.need] > 0).tolist()
        waiting = [(-gain(item), self.drops[items.stop[item]] == 0, self.loads[item] == 0, item) for item in short]
        heapq.heapify(waiting)
        while waiting:
            known, new_stop, new_item, item = heapq.heappop(waiting)
            if known < 0 and (units := self.portion(item)):
                if gain(item) == -known:
                    self.add(item, units)
                heapq.heappush(waiting, (-gain(item), new_stop, new_item, item))

    def raise_lowest(self) -> None:
        """Give units to the need with the lowest share, from spare room or from a need that stays above it."""
        waiting = [(self._share(need), need) for need in self.items_for]
        heapq.heapify(waiting)
        moves = 4 * len(self.items)
        while waiting:
            known, need = heapq.heappop(waiting)
            if self.lacking[need] <= 0 or known != self._share(need):
                continue
            item = max(self.items_for[need], key=lambda item: self.portion(item) > 0)
            if units := self.portion(item):
                # Much room is handed out in ever smaller portions, so that the steps stay few.
                self.add(item, max(1, units // len(self.items)) if self.items.whole[item] else units)
            elif moves and (donor := self._take_unit(need)) is not None:
                moves -= 1
                heapq.heappush(waiting, (self._share(donor), donor))
            else:
                continue
            heapq.heappush(waiting, (self._share(need), need))

    def try_without(self, group: list[int]) -> None:
        """Move these items of one stop to the site's other stops, unless something would be lost by that."""
        loaded = [item for item in group if self.loads[item]]
        if not loaded or any(len(self.items_for[int(self.items.need[item])]) == 1 for item in loaded):
            return
        stop, before = int(self.items.stop[loaded[0]]), self.loads.copy()
        moved = all(self._move(item) for item in loaded)
        if moved and not self.loads[self.items_at[stop]].any():
            self.drops[stop] = 0.0
        elif not moved or self._is_too_light(stop):
            for item in np.flatnonzero(self.loads != before).tolist():
                self.add(item, before[item] - self.loads[item])
            self.loads[:] = before

    def _move(self, item: int) -> bool:
        """Empty an item, and tell whether the site's other stops have made up for it."""
        items, need = self.items, int(self.items.need[item])
        noise = 1e-12 * min(items.wanted[need], 1e6)
        lacking, expected = self.lacking[need], self.expected[need]
        lacking = max(lacking, 0.0) if items.whole[item] else lacking
        self.add(item, -self.loads[item])
        for other in self.items_for[need]:
            needed = (self.lacking[need] - lacking) / items.credit[other]
            if other != item and needed > noise and self.loads[self.items_at[int(items.stop[other])]].any():
                needed = math.ceil(needed - noise) if items.whole[other] else needed
                self.add(other, min(items.fitting(self.room, other), needed))
        delivers = items.instance.cover_losses or self.expected[need] >= expected - noise
        return bool(delivers and self.lacking[need] <= lacking + noise)

    def _is_too_light(self, stop: int) -> bool:
        least = self.items.least_drop[stop]
        return bool(least and self.drops[stop] < least * (1 - ROUNDING))

    def _share(self, need: int) -> float:
        return float(self.expected[need] / self.items.wanted[need])

    def _take_unit(self, need: int) -> int | None:
        """Move one whole unit to this need from one that would still have a higher share, and return that one."""
        items = self.items
        for item in self.items_for[need]:
            if not items.whole[item] or self._is_too_light(items.stop[item]):
                continue
            missing = items.takes[:, item] - self.room[items.limits[:, item]]
            full = np.flatnonzero(missing > ROUNDING * items.takes[:, item])
            able = np.flatnonzero((items.limits[full] == items.limits[full, item, None]).all(axis=0) & (self.loads > 0))
            able = able[(items.takes[full][:, able] > 0).all(axis=0)]
            given = (missing[full, None] / items.takes[full][:, able]).max(axis=0, initial=0.0)
            given = np.where(items.whole[able], np.ceil(given - ROUNDING), given)
            after = (self.expected[items.need[able]] - given * items.reach[able]) / items.wanted[items.need[able]]
            left = self.drops[items.stop[able]] - given * items.weight[able]
            after[(given > self.loads[able]) | (left < items.least_drop[items.stop[able]] * (1 - ROUNDING))] = -1.0
            if len(able) and after.max() > self._share(need) + 1e-9:
                donor = int(np.argmax(after))
                self.add(able[donor], -given[donor])
                self.add(item, 1)
                return int(items.need[able[donor]])
        return None
