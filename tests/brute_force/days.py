"""Every day that one truck can drive: each order of each set of sites, with each choice of legs, trip after trip."""

import itertools
from collections import defaultdict
from dataclasses import dataclass

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Day:
    kind: int
    trips: tuple[tuple[tuple[int, ...], tuple[int, ...]], ...]
    """The stops and the legs of each trip."""
    reaches: tuple[dict[int, float], ...]
    """For each trip: the reach of each of its sites, counted from the morning; 0 where it may get no load."""
    cost: float
    survival: float
    ready: float
    """When the truck could leave again."""


def all_days(instance):
    """Every day within the limits on time and risk, except those that another one surely replaces."""
    days = []
    for kind, truck in enumerate(instance.fleet):
        trips = list(_all_trips(instance, truck))
        latest = [Day(kind, (), (), truck.fixed_cost, 1.0, truck.shift_start)]
        for _ in range(truck.trips):
            latest = [longer for day in latest for trip in trips if (longer := _extended(instance, day, *trip))]
            days += latest
    return _undominated(instance, days)


def _all_trips(instance, truck):
    legs = instance.legs

    def between(origin, destination):
        pair = (truck.profile * legs.size + origin) * legs.size + destination
        return range(legs.start[pair], legs.start[pair + 1])

    sites = [site for site in range(instance.depots, len(instance.ids)) if instance.ids[site] not in truck.barred]
    for length in range(1, len(sites) + 1):
        for stops in itertools.permutations(sites, length):
            steps = itertools.pairwise([truck.depot, *stops, truck.depot])
            for chosen in itertools.product(*(between(*step) for step in steps)):
                chances = list(itertools.accumulate((float(legs.survival[leg]) for leg in chosen), float.__mul__))
                if 1 - chances[-1] <= instance.max_risk + _ROUNDING:
                    cost = truck.cost_factor * sum(legs.cost[leg] for leg in chosen) + instance.stop_cost * length
                    yield stops, chosen, chances, float(cost)


def _extended(instance, day, stops, legs, chances, cost):
    """The day with one more trip, or None if that breaks a limit."""
    truck = instance.fleet[day.kind]
    if not instance.split and any(site in earlier for site in stops for earlier in day.reaches):
        return None
    home = _home_time(instance, truck, day.ready, stops, legs)
    if home is None:
        return None
    reaches = {
        site: day.survival * chance * (chance >= instance.min_reliability - 1e-12)
        for site, chance in zip(stops, chances, strict=False)
    }
    trips, survival = (*day.trips, (stops, legs)), day.survival * chances[-1]
    return Day(day.kind, trips, (*day.reaches, reaches), day.cost + cost, survival, home + truck.reload_time)


def _home_time(instance, truck, ready, stops, legs):
    """Forwards from the earliest departure to the earliest return, then backwards to the latest departure for it."""
    minutes = instance.legs.duration
    clock = max(ready, *(instance.release[site] for site in stops))
    for site, leg in zip(stops, legs, strict=False):
        clock = max(clock + minutes[leg], instance.opens[site])
        if clock > instance.closes[site] + _ROUNDING:
            return None
        clock += instance.service_time[site]
    home = clock + minutes[legs[-1]]
    for site, leg in zip(reversed(stops), reversed(legs[:-1]), strict=True):
        clock = min(clock - instance.service_time[site], instance.closes[site]) - minutes[leg]
    return home if home <= truck.shift_end + _ROUNDING and home - clock <= truck.max_duration + _ROUNDING else None


def _undominated(instance, days):
    """Of days with the same sites on each trip, a cheaper one with no lower reach can carry the same or smaller loads.

    Where min_load forbids smaller loads, a higher reach may bring a site too much, so only the same reach will do.
    """
    same_only = instance.min_load > 0 and instance.cover_losses
    groups = defaultdict(list)
    for day in sorted(days, key=lambda day: day.cost):
        reaches = [trip[site] for trip in day.reaches for site in sorted(trip)]
        kept = groups[day.kind, tuple(frozenset(trip) for trip in day.reaches)]
        if not any(other == reaches or (not same_only and all(map(float.__ge__, other, reaches))) for other, _ in kept):
            kept.append((reaches, day))
    return [day for kept in groups.values() for _, day in kept]
