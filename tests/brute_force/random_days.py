"""Seeded tiny instances with the settings of a working day: trips, clock times, goods and limits on stops and risk."""

import math
from dataclasses import replace

import numpy as np

from tests.brute_force.random_instances import SETTINGS, random_instance, random_legs
from vrpi_geo.model import Good, Legs

MORNING = 420.0


def random_day(seed, sites=None, settings=None):
    """A seeded instance with the named ``settings``, or else a random mix of SETTINGS and DAY_SETTINGS.

    It has two or three sites; only two where several trips meet a setting with which three take long to solve.
    """
    rng = np.random.default_rng([seed, 1])
    if settings is None:
        settings = [name for name in SETTINGS if rng.random() < 0.2]
        settings += [name for name in DAY_SETTINGS if rng.random() < (0.5 if name == "trips" else 0.25)]
    on = set(settings)
    assert on <= {*SETTINGS, *DAY_SETTINGS}, f"unknown settings among {settings}"
    on |= {"depots"} if "pools" in on else set()
    on |= {"mixed_fleet"} if on & {"profiles", "cost_factor", "access"} else set()
    if sites is None and "trips" in on and on & {"goods", "min_load", "depots", "mixed_fleet"} and "no_split" not in on:
        sites = 2
    instance = random_instance(seed, sites, on)
    if on & {"shift", "windows", "release"}:
        instance = _each_truck(instance, lambda _: {"shift_start": MORNING + 10 * float(rng.integers(0, 3))})
        instance = replace(instance, service_time=_at_sites(instance, rng.integers(0, 8, len(instance.ids))))
    if rng.random() < 0.5:  # A spare truck, or else few instances could meet all demand.
        instance = _each_truck(instance, lambda truck: {"count": truck.count and truck.count + 1})
    for name, change in _CHANGES.items():
        if name in on:
            instance = change(instance, rng)
    return replace(instance, name=f"day-{seed} ({', '.join(sorted(on))})")


def _each_truck(instance, changes):
    return replace(instance, fleet=tuple(replace(truck, **changes(truck)) for truck in instance.fleet))


def _at_sites(instance, values, at_depots=0.0):
    return np.where(np.arange(len(instance.ids)) < instance.depots, at_depots, values).astype(float)


def _goods(instance, rng):
    """A second good, and trucks that are larger by about its weight."""
    (first,) = instance.goods
    demand = _at_sites(instance, rng.integers(0, 5, len(instance.ids)))
    stock = demand.sum() * rng.uniform(0.6, 1.8, instance.depots + 1)
    second = Good(
        demand,
        np.zeros(len(demand)),
        stock[1:] / instance.depots if np.isfinite(first.depot_supply).any() else first.depot_supply,
        supply=float(stock[0]) if first.supply < math.inf else math.inf,
        whole_units=bool(rng.random() < 0.4),
        name="tents",
        weight=float(rng.choice([0.5, 2.0, 3.5])),
        priority=float(rng.choice([0.5, 1.0, 3.0])),
    )
    instance = _each_truck(instance, lambda truck: {"capacity": truck.capacity + 2 * second.weight})
    return replace(instance, goods=(replace(first, name="water", weight=float(rng.choice([1.0, 1.0, 0.8]))), second))


def _volume(instance, rng):
    goods = tuple(replace(good, volume=good.weight * float(rng.choice([0.1, 0.2, 0.3]))) for good in instance.goods)
    instance = _each_truck(instance, lambda truck: {"volume": truck.capacity * float(rng.uniform(0.12, 0.25))})
    return replace(instance, goods=goods)


def _trips(instance, rng):
    """Fewer and smaller trucks, so that later trips are needed."""
    most = 3 if len(instance.sites) <= 2 and len(instance.fleet) == 1 else 2

    def changes(truck):
        count = truck.count and max(1, truck.count - 1)
        trips, reload_time = int(rng.integers(2, most + 1)), float(rng.integers(0, 20))
        return {"count": count, "capacity": truck.capacity - 2, "trips": trips, "reload_time": reload_time}

    return _each_truck(instance, changes)


def _shift(instance, rng):
    return _each_truck(
        instance, lambda truck: {"shift_end": truck.shift_start + float(rng.integers(55, 55 + 55 * truck.trips))}
    )


def _windows(instance, rng):
    size = len(instance.ids)
    opens = MORNING + rng.integers(0, 80, size)
    closes = np.where(rng.random(size) < 0.8, np.maximum(opens, MORNING + 30) + rng.integers(0, 60, size), math.inf)
    return replace(instance, opens=_at_sites(instance, opens), closes=_at_sites(instance, closes, math.inf))


def _release(instance, rng):
    """Release times matter only beside a limit on the clock, so trucks without one get a long shift."""
    size = len(instance.ids)
    instance = _each_truck(instance, lambda truck: {"shift_end": min(truck.shift_end, MORNING + 70 + 55 * truck.trips)})
    return replace(
        instance, release=_at_sites(instance, (MORNING + rng.integers(0, 70, size)) * (rng.random(size) < 0.7))
    )


def _profiles(instance, rng):
    legs = Legs.stacked([instance.legs, random_legs(rng, len(instance.ids), 0.15)])
    return replace(instance, legs=legs, fleet=(instance.fleet[0], replace(instance.fleet[1], profile=1)))


def _cost_factor(instance, rng):
    return _each_truck(instance, lambda _: {"cost_factor": float(rng.choice([0.4, 0.75, 1.5, 3.0]))})


def _access(instance, rng):
    first, second = instance.fleet
    first = replace(first, barred=frozenset({instance.ids[rng.choice(instance.sites)]}))
    if len(instance.goods) > 1:
        second = replace(second, goods=frozenset({int(rng.integers(2))}))
    return replace(instance, fleet=(first, second))


def _pools(instance, rng):
    """The first kind of truck may start at either depot. Half of the time the second kind is kept beside it."""
    first, second = instance.fleet
    first = replace(first, pool=0, count=first.count and int(rng.integers(1, 4)))
    kept = (second,) if rng.random() < 0.5 or second.profile else ()
    return replace(instance, fleet=(first, replace(first, depot=1), *kept))


_CHANGES = {
    "goods": _goods,
    "trips": _trips,
    "volume": _volume,
    "shift": _shift,
    "windows": _windows,
    "release": _release,
    "profiles": _profiles,
    "cost_factor": _cost_factor,
    "access": _access,
    "pools": _pools,
    "no_split": lambda instance, _: replace(instance, split=False),
    "min_load": lambda instance, rng: replace(instance, min_load=float(rng.integers(2, 8))),
    "stop_cost": lambda instance, rng: replace(instance, stop_cost=float(rng.integers(2, 60)) / 2),
    "max_risk": lambda instance, rng: replace(instance, max_risk=float(rng.uniform(0.15, 0.7))),
    "uncovered_losses": lambda instance, _: replace(instance, cover_losses=False),
}
DAY_SETTINGS = tuple(_CHANGES)
