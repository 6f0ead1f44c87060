"""Why a site's chance stays under its service level. Each reason begins with a word for the limit and a colon."""

import math
from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.model.service import chances, full_loads, is_at_level, most_backups, targets
from vrpi_geo.solve.service.ceilings import Ceiling, reached_without
from vrpi_geo.solve.service.parameters import LEAST_GAIN
from vrpi_geo.solve.shortfall.breaches import first_breach
from vrpi_geo.solve.shortfall.obstacles import Obstacles, lone_trips
from vrpi_geo.solve.shortfall.usage import Usage
from vrpi_geo.solve.shortfall.wording import amount, counted, listed, percents

_MOST_NAMED = 3
_SLIGHT = 0.2
"""A hazard under this share of the worst one on a site's ways is not named as its cause."""


def reasons(instance: Instance, vehicles: Sequence[Vehicle]) -> dict[int, str]:
    """For each site that these vehicles leave under its level, or without its demand, the cause."""
    chance = chances(instance, vehicles)
    short = np.flatnonzero(~is_at_level(chance, targets(instance)) & (instance.demand > 0)).tolist()
    causes = _Causes(instance, vehicles)
    return {site: causes.of(site, float(chance[site])) for site in short}


class _Causes:
    def __init__(self, instance: Instance, vehicles: Sequence[Vehicle]) -> None:
        self.instance, self.vehicles = instance, vehicles
        self.obstacles, self.usage = Obstacles(instance), Usage(instance, vehicles)
        self._reached_without = cache(partial(reached_without, instance))
        self.needs, self.backups = full_loads(instance), np.zeros(len(instance.ids), int)
        for trip in (trip for vehicle in vehicles for trip in vehicle.trips if trip.backups):
            self.backups[list(trip.stops)] += trip.backups

    def of(self, site: int, chance: float) -> str:
        if not chance:
            return self._without_loads(site)
        level, ceiling = float(self.instance.service_level[site]), Ceiling.of(self.instance, site)
        has, asked = percents(chance, level)
        figures = f"its chance is {has}, under the service level of {asked}"
        types = tuple(np.flatnonzero(self.instance.may_serve[:, site]).tolist())
        zones = [zone for zone in ceiling.zones if not self._reached_without(zone, types)[site]]
        cause = self._on_backups(site) or self._on_stock(site, "a backup") or self._on_trucks(site, "a backup")
        if len(zones) == len(ceiling.zones) and not is_at_level(ceiling.together, level):
            passes = f"roads: every way passes {self._names(zones)}"
            if chance > ceiling.together - LEAST_GAIN:
                return f"{passes}, so {figures}, and more trucks would not help"
            most = percents(ceiling.together, level)[0]
            return f"{passes}, which allows {most} at most; {cause.partition(': ')[2]}, so {figures}"
        main = self._main_hazards(site)
        if unavoidable := [zone for zone in main if zone in zones]:
            return f"{cause}, so {figures}; every way passes {self._names(unavoidable)}"
        return f"{cause}, so {figures}" + (f"; its loads must get through {self._names(main)}" if main else "")

    def _main_hazards(self, site: int) -> list[int]:
        """The zones that its trucks pass before they get there, the riskiest first and without the slight ones."""
        passages, risks = self.instance.legs.passages, dict[int, float]()
        for vehicle in self.vehicles:
            ends = [end for trip in vehicle.trips for end in (*trip.stops, None)]
            driven = max((number + 1 for number, end in enumerate(ends) if end == site), default=0)
            for zone, risk, _ in (each for leg in vehicle.legs[:driven] if passages for each in passages.of(leg)):
                risks[zone] = max(risks.get(zone, 0.0), risk)
        least = _SLIGHT * max(risks.values(), default=0.0)
        return sorted((zone for zone in risks if risks[zone] >= least), key=lambda zone: -risks[zone])

    def _names(self, zones: Sequence[int]) -> str:
        passages = self.instance.legs.passages
        names = list(dict.fromkeys(passages.names[zone] for zone in zones)) if passages else []
        others = [counted(len(names) - _MOST_NAMED, "other hazard")] if len(names) > _MOST_NAMED else []
        return listed([*names[:_MOST_NAMED], *others])

    def _without_loads(self, site: int) -> str:
        goods = np.flatnonzero(self.needs[site]).tolist()
        obstacles = [self.obstacles.to_site(site), *(self.obstacles.to_good(site, good) for good in goods)]
        return (
            next(filter(None, obstacles), None)
            or self._on_stock(site, "its whole demand")
            or self._on_one_stop(site)
            or self._on_trucks(site, "its whole demand")
        )

    def _on_backups(self, site: int) -> str | None:
        instance = self.instance
        if self.backups[site] < most_backups(instance):
            return None
        if not instance.split:
            return "split: it may get no backup because split is false"
        if not instance.backups:
            return "backups: it may get none because backups is 0"
        return f"backups: it has the {counted(instance.backups, 'backup')} that the setting backups allows"

    def _able(self, site: int, good: int | None) -> list[int]:
        return [kind for kind in self.obstacles.types if not self.obstacles.of(kind, site, good)]

    def _on_stock(self, site: int, what: str) -> str | None:
        instance, loaded = self.instance, self.usage.loaded
        for number, good in enumerate(instance.goods):
            depots = sorted({instance.fleet[kind].depot for kind in self._able(site, number)})
            at_depots = (good.depot_supply[depots] - loaded[depots, number]).sum()
            left = max(min(good.supply - loaded[:, number].sum(), at_depots), 0.0)
            if left < (need := self.needs[site, number]) * (1 - 1e-9):
                left = math.floor(left + 1e-9) if good.whole_units else round(left, 9)
                return (
                    f"supply: there is not enough stock for {what} ({left:,g} left of the {amount(need, good)} needed)"
                )
        return None

    def _on_one_stop(self, site: int) -> str | None:
        need = self.needs[site]
        most = max((self.obstacles.most_weight(kind, need) for kind in self._able(site, None)), default=0.0)
        if self.instance.split or most >= need @ self.instance.weights * (1 - 1e-9):
            return None
        return "split: no one truck can carry its whole demand, and split is false"

    def _on_trucks(self, site: int, what: str) -> str:
        instance, able = self.instance, self._able(site, None)
        if set(able).isdisjoint(self.usage.idle):
            used = counted(sum(vehicle.vehicle_type in able for vehicle in self.vehicles), "truck")
            some = " that can serve it" if len(able) < len(instance.fleet) else ""
            return f"trucks: all{some} are in use ({used}), and none can also take {what}"
        if what != "a backup":
            return f"trucks: those that are free cannot carry {what}"
        free = sorted(set(able).intersection(self.usage.idle))
        days = (Vehicle(kind, (trip,)) for kind in free for trip in lone_trips(instance, kind, site))
        if breaches := [breach for day in days if (breach := first_breach(instance, day))]:
            nearest = max(breaches, key=lambda breach: breach.nearness)
            return f"{nearest.prefix}: a truck is free, but by another way it {nearest.added(instance, site)}"
        return "roads: a truck is free, but a backup would have to pass the same hazards or worse ones"
