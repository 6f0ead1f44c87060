"""The limit that keeps a plan from bringing a site more."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.model.vehicles import credited
from vrpi_geo.solve.objectives import Goal, Objective
from vrpi_geo.solve.shortfall.breaches import Breach, first_breach
from vrpi_geo.solve.shortfall.obstacles import Obstacles, lone_trips
from vrpi_geo.solve.shortfall.usage import USED_UP, Usage
from vrpi_geo.solve.shortfall.wording import all_of, counted, figure, listed, weight


def reasons(instance: Instance, objective: Objective, vehicles: Sequence[Vehicle]) -> dict[int, str]:
    """For each site that these vehicles leave short, the limit that binds. Goods with different limits are named."""
    goal = objective.goal(instance)
    lacking = goal.may - credited(instance, vehicles)
    lacking[lacking <= goal.may * (1 - USED_UP)] = 0.0
    short = np.flatnonzero(lacking.any(axis=1)).tolist()
    if not short:
        return {}
    usage, obstacles = Usage(instance, vehicles), Obstacles(instance)
    return {site: _ShortSite(usage, obstacles, goal, site, lacking[site]).reason() for site in short}


class _ShortSite:
    """Each step gives the reason if its limit binds for one good, and otherwise None."""

    def __init__(self, usage: Usage, obstacles: Obstacles, goal: Goal, site: int, lacking: Floats) -> None:
        self.instance, self.usage, self.obstacles, self.goal = usage.instance, usage, obstacles, goal
        self.site, self.lacking = site, lacking
        self._another_trip, self._another_stop = cache(self._by_another_trip), cache(self._by_another_stop)

    def reason(self) -> str:
        if unservable := self.obstacles.to_site(self.site):
            return unservable
        names: dict[str, list[str]] = {}
        for good in np.flatnonzero(self.lacking).tolist():
            names.setdefault(self._for_good(good), []).append(self.instance.goods[good].name)
        if len(names) == 1:
            return next(iter(names))
        return "; ".join(
            text if all(name in text for name in own) else text.replace(": ", f": for {listed(own)}, ", 1)
            for text, own in names.items()
        )

    def _for_good(self, good: int) -> str:
        usage, fleet = self.usage, self.instance.fleet
        if obstacle := self.obstacles.to_good(self.site, good):
            return obstacle
        if not (self.goal.worth + self.goal.must)[self.site, good]:
            return "priority: its priority is 0, so the plan gains nothing by serving it"
        able = [kind for kind in self.obstacles.types if not self.obstacles.of(kind, self.site, good)]
        stocked = tuple(kind for kind in able if usage.depot_stock_left[fleet[kind].depot, good])
        return (
            self._stock(good, able, stocked)
            or self._single_stop(good, stocked)
            or self._small_drop(good, stocked)
            or self._free_truck(stocked)
            or self._another_trip(stocked)
            or self._other_depots(good, [kind for kind in able if kind not in stocked])
            or self._all_in_use(good, stocked, [kind for kind in usage.idle if kind not in able])
        )

    def _has_room(self, good: int, types: Sequence[int]) -> bool:
        usage = self.usage
        with_room = usage.trip_type[np.logical_and(*usage.room_for(good))].tolist()
        return not {*usage.idle, *with_room, *(each.vehicle_type for each in usage.with_trips_left)}.isdisjoint(types)

    def _stock(self, number: int, able: Sequence[int], stocked: Sequence[int]) -> str | None:
        good, usage = self.instance.goods[number], self.usage
        if usage.stock_left[number]:
            return None if stocked else self._empty_depots(number, able)
        if not (loaded := usage.loaded[:, number].sum()):
            return f"supply: there is {f'no {good.name}' if good.name else 'none'} to load"
        full = "" if self._has_room(number, able) else ", and the trucks that can serve it are full"
        return f"supply: there is not enough stock, since {all_of(loaded, good)} already on trucks{full}"

    def _empty_depots(self, number: int, types: Sequence[int]) -> str:
        instance, good = self.instance, self.instance.goods[number]
        depots = sorted({instance.fleet[kind].depot for kind in types})
        loaded = self.usage.loaded[depots, number].sum()
        why = f", since {all_of(loaded, good)} already on trucks from there" if loaded else ""
        nothing = f"no {good.name}" if good.name else "nothing"
        return f"supply: {nothing} is left at {listed(map(instance.depot_name, depots), 'or')}{why}"

    def _other_depots(self, good: int, dry: Sequence[int]) -> str | None:
        return self._empty_depots(good, dry) if self._has_room(good, dry) else None

    def _single_stop(self, good: int, stocked: Sequence[int]) -> str | None:
        instance, usage = self.instance, self.usage
        if instance.split or self.site not in usage.trips_to or not self._has_room(good, stocked):
            return None
        (trip,) = usage.trips_to[self.site]
        kind, (by_weight, by_volume) = instance.fleet[usage.trip_type[trip]], usage.room_for(good)
        if not instance.may_carry[usage.trip_type[trip], good]:
            why = f"may not carry {instance.goods[good].name}"
        elif not by_weight[trip]:
            why = f"is full at its capacity of {weight(instance, kind.capacity)}"
        elif not by_volume[trip]:
            why = f"is full at its volume of {figure(kind.volume)} cubic metres"
        else:
            why = f"comes from {instance.depot_name(kind.depot)}, where the stock is used up"
        return f"split: it may get only one stop because split is false, and the truck that stops there {why}"

    def _small_drop(self, good: int, stocked: Sequence[int]) -> str | None:
        """Where a new stop could be made, but what is lacking or what is in stock would not be enough for it."""
        instance, usage = self.instance, self.usage
        if not instance.min_load or not self._has_room(good, stocked):
            return None
        most = 0.0
        for kind in stocked:
            reach = max(instance.legs.survival[trip.legs[0]] for trip in lone_trips(instance, kind, self.site))
            most = max(most, self.obstacles.most_weight(kind, self._loads(kind, reach)))
        if most >= instance.least_drop[self.site] * USED_UP:
            return None
        drop = "another drop" if self.site in usage.trips_to else "a drop"
        return (
            f"min_load: so little is still needed or in stock that {drop} would weigh only {weight(instance, most)}, "
            f"and min_load is {instance.min_load:,g}"
        )

    def _free_truck(self, stocked: Sequence[int]) -> str | None:
        instance, idle = self.instance, [kind for kind in stocked if kind in self.usage.idle]
        days = [Vehicle(kind, (trip,)) for kind in idle for trip in lone_trips(instance, kind, self.site)]
        gains = [self._gain(day, 0) for day in days if not first_breach(instance, day)]
        return self._not_sent(max(gains), "a truck is free") if gains else None

    def _by_another_trip(self, stocked: Sequence[int]) -> str | None:
        days = list(self.usage.with_another_trip(stocked, self.site))
        breaches = [first_breach(self.instance, day) for day, _ in days]
        if gains := [self._gain(*day) for day, breach in zip(days, breaches, strict=True) if not breach]:
            return self._not_sent(max(gains), "a truck has time for another trip")
        last = [each for (day, place), each in zip(days, breaches, strict=True) if each and place == len(day.trips) - 1]
        if not last:
            return None
        breach = max(last, key=lambda breach: breach.nearness)
        added = breach.added(self.instance, self.site)
        return f"{breach.prefix}: no truck can make another trip to it, because the first truck that is free {added}"

    def _all_in_use(self, good: int, stocked: Sequence[int], others: Sequence[int]) -> str:
        instance, usage = self.instance, self.usage
        own, (by_weight, by_volume) = np.isin(usage.trip_type, stocked), usage.room_for(good)
        kinds = [instance.fleet[kind] for kind in set(usage.trip_type[own].tolist())]
        some = " that can serve it" if len(stocked) < len(instance.fleet) else ""
        most = sorted({kind.trips for kind in kinds}) or [1]
        trips = (
            f", and each already makes as many trips as allowed ({listed(map(str, most), 'or')})"
            if most[-1] > 1
            else ""
        )
        in_use = (
            f"all trucks{some} are in use ({counted(sum(v.vehicle_type in stocked for v in usage.vehicles), 'truck')})"
        )
        if others:
            why = self.obstacles.explain(others, self.site, good).split(": ", 1)[1]
            return f"trucks: {in_use}, and for the others, {why}"
        with_room = np.setdiff1d(np.flatnonzero(own & by_weight & by_volume), usage.trips_to.get(self.site, []))
        large = with_room[usage.weight_left[with_room] >= instance.least_drop[self.site] * USED_UP]
        if len(large):
            if breach := self._another_stop(tuple(large.tolist())):
                added = breach.added(instance, self.site)
                return (
                    f"{breach.prefix}: all trucks{some} are in use. "
                    f"If the nearest truck with room also stopped here, it {added}"
                )
            return f"trucks: {in_use}{trips}, and it is too far from the routes of the trucks that still have room"
        if len(with_room):
            room = weight(instance, float(usage.weight_left[with_room].max()))
            return f"trucks: {in_use}{trips}, and the room that is left, {room} at most, is less than min_load"
        if (own & by_weight & ~by_volume).any():
            volumes = listed((figure(kind.volume) for kind in kinds if np.isfinite(kind.volume)), "or")
            return f"volume: all trucks{some} are in use{trips}, and their volume of {volumes} cubic metres is full"
        return f"trucks: {in_use} and full{trips}"

    def _by_another_stop(self, trips: Sequence[int]) -> Breach | None:
        """The limit that the nearest of these trips would break with a stop here, unless one would break none."""
        breaches = []
        for day in self.usage.with_another_stop(np.array(trips), self.site):
            if not (breach := first_breach(self.instance, day)):
                return None
            breaches.append(breach)
        return max(breaches, key=lambda breach: breach.nearness, default=None)

    def _loads(self, vehicle_type: int, reach: float) -> Floats:
        """The units of each good that a truck would load to make up the lack, as far as they are in stock."""
        instance, usage = self.instance, self.usage
        stock = np.minimum(usage.stock_left, usage.depot_stock_left[instance.fleet[vehicle_type].depot])
        needed = self.lacking / (reach if instance.cover_losses else 1.0)
        return np.minimum(np.where(usage.whole, np.ceil(needed), needed), stock) * instance.may_carry[vehicle_type]

    def _gain(self, day: Vehicle, place: int) -> float:
        """What the objective gains by the trip at this place of the day, which goes to the site alone."""
        instance, kind = self.instance, self.instance.fleet[day.vehicle_type]
        reach = day.reach(instance)[sum(len(trip.stops) for trip in day.trips[:place])]
        loads = self._loads(day.vehicle_type, reach)
        loads /= np.max([1.0, loads @ instance.weights / kind.capacity, loads @ instance.volumes / kind.volume])
        cost = Vehicle(day.vehicle_type, (day.trips[place],)).cost(instance) - kind.fixed_cost * (len(day.trips) > 1)
        return float(
            self.goal.worth[self.site] @ np.minimum(loads * reach, self.lacking) - self.goal.cost_weight * cost
        )

    def _not_sent(self, gain: float, truck: str) -> str:
        if gain <= 0 < self.goal.cost_weight and not self.goal.must.any():
            epsilon = self.goal.cost_weight
            return (
                f"cost: at epsilon = {epsilon:.3g} a trip to it costs more than the delivery is worth. "
                "To send one, lower epsilon"
            )
        return f"trucks: {truck}, but the search ran out of time before it was sent. Raise time_limit"
