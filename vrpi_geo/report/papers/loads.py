"""Loads as a warehouse can issue them. The sheets, the GPX files and the workbook all give these same figures."""

import math
import re
import statistics
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from vrpi_geo.record.plan import GoodEntry, PlanRecord, Site, Stop, Trip

_NOISE = 1e-6
"""The share of a step by which a solver's figure may miss the number that it stands for."""
_WHOLE_FROM = 10
"""A good whose demands are whole numbers is issued in whole units if its usual drop is at least this."""
_UNIT = re.compile(r"(?<![^\W_])(kg|tonnes|tons|mt|litres|liters|l|m3|kits|boxes|bags|pallets)\W*$", re.IGNORECASE)

Load = list[float]
"""The units of each good."""


@dataclass(frozen=True)
class Good:
    """A good of the plan. A plan that names none has one without a name."""

    entry: GoodEntry
    decimals: int
    """To which it is issued."""

    def planned(self, stop: Stop) -> float:
        return stop.loads.get(self.entry.name, 0.0) if self.entry.name else stop.load

    def demand(self, site: Site) -> float:
        own = site.goods.get(self.entry.name)
        return site.demand if not self.entry.name else own.demand if own else 0.0

    def expected(self, site: Site) -> float:
        own = site.goods.get(self.entry.name)
        return site.expected if not self.entry.name else own.expected if own else 0.0

    def stock(self, plan: PlanRecord, depot: str) -> float | None:
        """The units at one depot, where that has a limit of its own."""
        own = next((one for one in plan.depots if one.id == depot), None)
        return None if own is None else own.supplies.get(self.entry.name) if self.entry.name else own.supply


def weight_unit(plan: PlanRecord) -> str:
    """The plan's unit, or else the one with which the heading of its demands ends, as in "Total kg"."""
    if plan.load_unit or plan.goods or plan.settings.get("demand_factor", 1) != 1:
        return plan.load_unit
    found = _UNIT.search(str(plan.settings.get("demand_column") or ""))
    return found[1] if found else ""


def goods_of(plan: PlanRecord) -> list[Good]:
    entries = plan.goods or [GoodEntry(name="", unit=weight_unit(plan), supply=plan.settings.get("supply"))]
    return [Good(entry, _decimals(plan, Good(entry, 0))) for entry in entries]


def _decimals(plan: PlanRecord, good: Good) -> int:
    """Whole units where those are fine enough, and else three significant digits of the usual drop."""
    drops = [units for trip in plan.routes for stop in trip.stops if (units := good.planned(stop)) > _NOISE]
    demands = [demand for site in plan.sites if (demand := good.demand(site)) > 0]
    usual = statistics.median(drops or demands or [1.0])
    if good.entry.whole_units or _are_whole(drops or demands) or (usual >= _WHOLE_FROM and _are_whole(demands)):
        return 0
    return max(0, 2 - math.floor(math.log10(usual)))


def _are_whole(values: Sequence[float]) -> bool:
    return all(abs(value - round(value)) <= _NOISE for value in values)


def issued(plan: PlanRecord, goods: Sequence[Good]) -> list[list[Load]]:
    """For each route and each of its stops, the rounded load.

    All is first rounded down. Then the largest remainders are rounded up, until each site has its planned total to
    the nearest step, wherever the truck's weight and volume and the stock leave room.
    """
    loads = [[[0.0] * len(goods) for _ in trip.stops] for trip in plan.routes]
    used: dict[Hashable, float] = defaultdict(float)
    owed: dict[tuple[str, int], float] = defaultdict(float)
    remainders = []
    for route, trip in enumerate(plan.routes):
        for index, stop in enumerate(trip.stops):
            for number, good in enumerate(goods):
                steps = good.planned(stop) * 10**good.decimals
                whole = math.floor(steps + _NOISE)
                loads[route][index][number] = units = whole / 10**good.decimals
                for limit, size, _ in _limits(plan, route, trip, good):
                    used[limit] += size * units
                if steps - whole > _NOISE:
                    owed[stop.site, number] += steps - whole
                    remainders.append((whole > 0, whole - steps, route, index, number))
    # A stop that would be left with nothing comes first.
    for has_some, _, route, index, number in sorted(remainders):
        trip, good = plan.routes[route], goods[number]
        step, limits = 10.0**-good.decimals, list(_limits(plan, route, trip, good))
        fits = all(used[limit] + size * step <= most * (1 + 1e-12) for limit, size, most in limits)
        if fits and owed[trip.stops[index].site, number] >= (0.5 if has_some else _NOISE):
            owed[trip.stops[index].site, number] -= 1
            loads[route][index][number] = round(loads[route][index][number] + step, good.decimals)
            for limit, size, _ in limits:
                used[limit] += size * step
    return loads


def _limits(plan: PlanRecord, route: int, trip: Trip, good: Good) -> Iterator[tuple[Hashable, float, float]]:
    """Each limit on a good in a trip: its key, what one unit takes of it, and its size."""
    entry, planned = good.entry, sum(stop.load for stop in trip.stops)
    limits = [
        (("weight", route), entry.weight, planned if trip.capacity is None else trip.capacity),
        (("volume", route), entry.volume, trip.volume),
        (("depot", trip.depot, entry.name), 1.0, good.stock(plan, trip.depot)),
        (("supply", entry.name), 1.0, entry.supply),
    ]
    return ((key, size, most) for key, size, most in limits if most is not None and size > 0)
