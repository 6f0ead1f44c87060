"""What keeps trucks from bringing a good to a site, whatever else they do.

A leg is a whole way, so stops in between would not help: it is enough to look at trips to the site alone.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.clock_times import clock_text
from vrpi_geo.model import Instance, Trip, Vehicle
from vrpi_geo.solve.evaluate import is_too_risky
from vrpi_geo.solve.mip.items import ROUNDING
from vrpi_geo.solve.shortfall.breaches import Limit, first_breach
from vrpi_geo.solve.shortfall.wording import figure, kind_name, listed, weight

_NO_WAY, _BARRED, _CARGO = -1, 0, len(Limit) + 1
"""With the limits on a trip, these order the obstacles by how far a truck gets."""


class Obstacle(NamedTuple):
    """What stops one vehicle type. Of several, the greatest is the closest to being overcome."""

    nearness: tuple[int, float]
    prefix: str
    text: str


def unservable(instance: Instance) -> dict[int, str]:
    """The sites to which no truck can bring any load, even on a trip of their own, each with the reason.

    Stock and the number of trucks are not looked at.
    """
    obstacles = Obstacles(instance)
    return {site: reason for site in instance.sites if (reason := obstacles.to_site(site))}


def unservable_goods(instance: Instance) -> dict[tuple[int, int], str]:
    """Each (site, good) that no truck can bring although it is wanted, with the reason, at sites that can be served."""
    obstacles = Obstacles(instance)
    pairs = [(site, good) for site, good in np.argwhere(obstacles.wanted).tolist() if not obstacles.to_site(site)]
    return {pair: reason for pair in pairs if (reason := obstacles.to_good(*pair))}


def lone_trips(instance: Instance, vehicle_type: int, site: int) -> Iterator[Trip]:
    """For each leg to a site, the trip that comes home by the quickest leg that is safe enough, or else the safest."""
    legs, kind = instance.legs, instance.fleet[vehicle_type]
    ways = legs.between(site, kind.depot, kind.profile)
    homes = sorted(zip(legs.duration[ways].tolist(), legs.survival[ways].tolist(), ways, strict=True))
    for out in legs.between(kind.depot, site, kind.profile) if homes else ():
        if reach := float(legs.survival[out]):
            safe = (way for way in homes if not is_too_risky(1.0, reach * way[1], 0.0, instance.max_risk))
            yield Trip((site,), (out, (next(safe, None) or max(homes, key=lambda way: way[1]))[2]))


class Obstacles:
    """The obstacles of one instance. Each is worked out when it is first asked for."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.wanted = instance, instance.needs(with_safety_stock=True)
        self.types = range(len(instance.fleet))
        self._on_the_way: dict[tuple[int, int], Obstacle | None] = {}
        # Where losses are covered, a load may be any amount above the demand that it meets.
        self._may_be_larger = instance.cover_losses and bool((instance.legs.survival < 1).any())

    def to_site(self, site: int) -> str | None:
        """Why no truck can bring anything that the site wants."""
        goods: list[int | None] = [*np.flatnonzero(self.wanted[site]).tolist()] or [None]
        if any(not self.of(kind, site, good) for good in goods for kind in self.types):
            return None
        return "; ".join(dict.fromkeys(self.explain(self.types, site, good) for good in goods))

    def to_good(self, site: int, good: int) -> str | None:
        """Why no truck can bring this good to the site."""
        return self.explain(self.types, site, good) if all(self.of(kind, site, good) for kind in self.types) else None

    def of(self, vehicle_type: int, site: int, good: int | None) -> Obstacle | None:
        """What keeps this type from the site, or from bringing this good there."""
        if (vehicle_type, site) not in self._on_the_way:
            self._on_the_way[vehicle_type, site] = self._to_get_there(vehicle_type, site)
        found = self._on_the_way[vehicle_type, site]
        return found or (None if good is None else self._to_carry(vehicle_type, site, good))

    def explain(self, types: Iterable[int], site: int, good: int | None) -> str:
        """One reason for these types, which must all have an obstacle."""
        by_name: dict[str, Obstacle] = {}
        for number in types:
            if found := self.of(number, site, good):
                name = kind_name(self.instance.fleet[number])
                by_name[name] = max(found, by_name.get(name, found))
        nearest = max(by_name.values())
        if nearest.nearness[0] == _NO_WAY and types == self.types:
            return self._cut_off(site)
        if all(found.nearness[0] == nearest.nearness[0] for found in by_name.values()):
            return f"{nearest.prefix}: {nearest.text}"
        ranked = sorted(by_name, key=by_name.__getitem__, reverse=True)
        return f"{nearest.prefix}: " + "; ".join(f"for {name}, {by_name[name].text}" for name in ranked)

    def most_weight(self, vehicle_type: int, most: Floats) -> float:
        """The weight of the heaviest load of one truck that has at most these units of each good."""
        instance, kind = self.instance, self.instance.fleet[vehicle_type]
        volume, total = kind.volume, 0.0
        for good in np.argsort(instance.volumes / instance.weights):
            if instance.may_carry[vehicle_type, good]:
                units = min(most[good], kind.capacity / instance.weights[good])
                units = min(units, volume / instance.volumes[good]) if instance.volumes[good] else units
                total, volume = total + units * instance.weights[good], volume - units * instance.volumes[good]
        return min(float(total), kind.capacity)

    def _to_get_there(self, vehicle_type: int, site: int) -> Obstacle | None:
        instance, breaches = self.instance, []
        for trip in lone_trips(instance, vehicle_type, site):
            if not instance.may_serve[vehicle_type, site]:
                return Obstacle((_BARRED, 0.0), "trucks", "its trucks column does not allow this kind of truck")
            if not (breach := first_breach(instance, Vehicle(vehicle_type, (trip,)))):
                return None
            breaches.append(breach)
        if not breaches:
            return Obstacle((_NO_WAY, 0.0), "cut off", "no open road leads to it and back")
        nearest = max(breaches, key=lambda breach: breach.nearness)
        kind, opens, closes = instance.fleet[vehicle_type], instance.opens[site], instance.closes[site]
        if closes < kind.shift_start:
            early = f"it closes at {clock_text(closes)}, before the shift starts at {clock_text(kind.shift_start)}"
            return Obstacle(nearest.nearness, "time", f"{early}. Check that its hours use the 24-hour clock")
        if opens > kind.shift_end:
            late = f"it opens at {clock_text(opens)}, after the shift ends at {clock_text(kind.shift_end)}"
            return Obstacle(nearest.nearness, "time", late)
        way = " by a way that is safe enough" if instance.min_reliability or instance.max_risk < 1 else ""
        return Obstacle(nearest.nearness, nearest.prefix, nearest.alone(way))

    def _to_carry(self, vehicle_type: int, site: int, number: int) -> Obstacle | None:
        instance, kind, good = self.instance, self.instance.fleet[vehicle_type], self.instance.goods[number]
        one = f"one unit of {good.name}" if good.name else "one whole unit"
        if not instance.may_carry[vehicle_type, number]:
            return Obstacle((_CARGO, 0.0), "goods", f"no truck that can get there may carry {good.name}")
        if good.whole_units and good.weight > kind.capacity * (1 + ROUNDING):
            text = f"{one} weighs {figure(good.weight)}, and a truck carries only {figure(kind.capacity)}"
            return Obstacle((_CARGO + 1, kind.capacity), "trucks", text)
        if good.whole_units and good.volume > kind.volume * (1 + ROUNDING):
            text = f"{one} takes {figure(good.volume)} cubic metres, and a truck holds only {figure(kind.volume)}"
            return Obstacle((_CARGO + 2, kind.volume), "volume", text)
        if least := instance.least_drop[site]:
            wanted = self.wanted[site]
            wanted = np.where([each.whole_units for each in instance.goods], np.ceil(wanted), wanted)
            most = self.most_weight(vehicle_type, np.where((wanted > 0) & self._may_be_larger, np.inf, wanted))
            if most < least * (1 - ROUNDING):
                text = f"a truck can bring it only {weight(instance, most)}, and min_load is {instance.min_load:,g}"
                return Obstacle((_CARGO + 3, most), "min_load", text)
        return None

    def _cut_off(self, site: int) -> str:
        instance, legs = self.instance, self.instance.legs
        depots = [
            instance.depot_name(depot)
            for depot in range(instance.depots)
            for profile in range(legs.profiles)
            if legs.survival[legs.between(depot, site, profile)].any() and legs.between(site, depot, profile)
        ]
        if depots:
            return (
                f"trucks: no truck that can get there is based at {listed(depots, 'or')}, and no other depot reaches it"
            )
        return "cut off: no open road leads to it from a depot and back"
