"""Small random problems with service levels, and their optimum by trying every plan.

Nothing here uses the product's rules: limits, costs and chances are written out again from the documentation.
"""

import math
import random
from functools import cache
from itertools import combinations, combinations_with_replacement, permutations, product

import numpy as np

from vrpi_geo.model import Good, Instance, Legs, VehicleType
from vrpi_geo.model.passages import Passages

FEATURES = (
    *("plain", "split", "trips", "windows", "goods", "depots", "kinds", "stock", "max_risk", "some levels"),
    *("one stop", "min_load", "no backups"),
)
"""Under "split" a demand may exceed a truck. "one stop" is ``split = false``."""
LEAST_GAIN = 0.005


def random_instance(seed, features):
    """Two or three sites with whole units, two or three trucks, and up to two ways between any two places.

    As on real roads, a site that can be served at all can be served by a trip of its own.
    """
    rng = random.Random(seed)
    while True:
        instance = _draw(rng, features)
        lone = [(kind, trip) for kind in instance.fleet for trip in _trips(instance, kind, 1)]
        if len({trip[0] for kind, trip in lone if kind.goods is None}) == len(instance.sites):
            return instance


def _draw(rng, features):
    depots = 1 + ("depots" in features)
    sites = 2 if {"split", "min_load", "trips", "goods"} & set(features) else rng.choice([2, 3])
    size, profiles = depots + sites, 1 + ("kinds" in features)
    most = 1 if "goods" in features else 4 if "min_load" in features else 3 if "split" in features else 1
    at_sites = lambda values: np.array([0.0] * depots + [values() for _ in range(sites)])  # noqa: E731
    goods = [
        Good(
            at_sites(lambda: rng.randint(1, most)),
            np.zeros(size),
            np.array([rng.randint(1, 4) if "stock" in features and depots > 1 else math.inf for _ in range(depots)]),
            supply=rng.randint(2, 5) if "stock" in features else math.inf,
            whole_units=True,
            name=f"good {good}",
            weight=1.0 + good,
            volume=1.0 - 0.5 * good,
        )
        for good in range(1 + ("goods" in features))
    ]
    trucks = 2 if "trips" in features else 3
    common = {"trips": 1 + ("trips" in features), "reload_time": 2.0}
    if "windows" in features:
        common |= {"shift_end": rng.uniform(35, 60), "max_duration": rng.uniform(25, 45)}
    capacity = rng.randint(1 + ("min_load" in features), 3) + 2 * ("goods" in features)
    fleet = [VehicleType(capacity, trucks, depot, rng.choice([0, 4]), pool=0, **common) for depot in range(depots)]
    if "kinds" in features:
        fleet = [VehicleType(capacity, trucks - 1, depot, 0.0, pool=0, **common) for depot in range(depots)]
        barred = frozenset({str(size - 1)} if rng.random() < 0.3 else ())
        only = frozenset({0}) if rng.random() < 0.3 else None
        other = {"volume": 2.0, "cost_factor": 1.5, "profile": 1, "goods": only, "barred": barred}
        fleet.append(VehicleType(capacity + 1, 1, 0, 2.0, **other, **common))
    levels = at_sites(lambda: rng.choice([0.7, 0.85, 0.9, 0.95, 0.99]))
    levels[-1] *= "some levels" not in features
    opens = at_sites(lambda: rng.uniform(0, 15) * ("windows" in features))
    return Instance(
        ids=tuple(map(str, range(size))),
        depots=depots,
        legs=_random_legs(rng, size, profiles),
        fleet=tuple(fleet),
        goods=tuple(goods),
        priority=at_sites(lambda: rng.choice([1, 1, 3])),
        service_time=at_sites(lambda: 1.0),
        opens=opens,
        closes=opens + rng.uniform(8, 25) if "windows" in features else np.full(size, math.inf),
        max_risk=rng.choice([0.3, 0.45]) if "max_risk" in features else 1.0,
        min_reliability=0.65 if "max_risk" in features else 0.0,
        stop_cost=rng.choice([0.0, 1.0]),
        split="one stop" not in features,
        min_load=2.0 * ("min_load" in features),
        cover_losses=False,
        service_level=levels,
        backups=rng.choice([1, 2, 2]) * ("no backups" not in features),
    )


def _random_legs(rng, size, profiles):
    """Zones 0 to 2 are shared, with a deep and a shallow part. Zone 3 is a shared rate, and zone 4 is independent."""
    points = [(rng.uniform(0, 10), rng.uniform(0, 10)) for _ in range(size)]
    risks = [rng.choice([0.1, 0.2, 0.3]) for _ in range(5)]
    start, rows, passage_start, passages = [0], [], [0], []
    for _, origin, end in product(range(profiles), range(size), range(size)):
        for factor in (1.0, rng.uniform(1.1, 2.0))[: 0 if origin == end else rng.choice([1, 2, 2])]:
            survival = 1.0
            for zone in rng.sample(range(5), rng.choice([0, 1, 1, 1, 2])):
                risk = risks[zone] * rng.choice([0.5, 1.0])
                passages.append((zone, risk, 1.0 if zone == 3 else risk))
                survival *= 1 - risk
            passage_start.append(len(passages))
            rows.append((factor * (1 + math.dist(points[origin], points[end])), survival))
        start.append(len(rows))
    cost, survival = np.array(rows).T
    zone, risk, depth = np.array(passages).reshape(-1, 3).T
    zones = Passages(np.array(passage_start), zone.astype(int), risk, depth, tuple("ABCDE"), np.arange(5) < 4)
    return Legs(size, np.array(start), cost, survival, cost, cost, np.zeros(len(cost), int), passages=zones)


def optimum(instance):
    """The highest sum of priority x demand x min(chance, level), and the least cost at which it is reached."""
    days = [_best_days(instance, kind) for kind in instance.fleet]
    pools = {}
    for kind, own in zip(instance.fleet, days, strict=True):
        pools.setdefault(kind.pool, (kind.count, [None]))[1].extend(own)
    worth_of = cache(lambda site, stops: _worth(instance, site, stops))
    best = (0.0, 0.0)
    for choice in product(*(combinations_with_replacement(own, count) for count, own in pools.values())):
        plan = [day for part in choice for day in part if day]
        found = _outcome(instance, plan, worth_of)
        if found and (found[0] > best[0] + 1e-9 or (found[0] > best[0] - 1e-9 and found[1] < best[1])):
            best = found
    return best


def outcome(instance, vehicles):
    """The same two figures for a plan of the product."""
    plan = []
    for vehicle in vehicles:
        trips = [(trip.stops, trip.legs, trip.loads) for trip in vehicle.trips]
        plan.append(_day(instance, instance.fleet[vehicle.vehicle_type], trips))
    return _outcome(instance, plan, lambda site, stops: _worth(instance, site, stops))


def _outcome(instance, plan, worth_of):
    total = 0.0
    for site in instance.sites:
        stops = tuple((truck, *stop[1:]) for truck, day in enumerate(plan) for stop in day[2] if stop[0] == site)
        if (worth := worth_of(site, stops)) is None:
            return None
        total += worth
    for number, good in enumerate(instance.goods):
        loaded = [sum(stop[1][number] for day in plan if day[1] == depot for stop in day[2]) for depot in (0, 1)]
        if sum(loaded) > good.supply or any(units > most for units, most in zip(loaded, good.depot_supply)):  # noqa: B905
            return None
    return total, sum(day[0] for day in plan)


def _trips(instance, kind, most_stops):
    trips = []
    for length in range(1, most_stops + 1):
        for stops in permutations(instance.sites, length):
            tour = (kind.depot, *stops, kind.depot)
            ways = [instance.legs.between(tour[step], tour[step + 1], kind.profile) for step in range(length + 1)]
            loads = [
                list(product(*(range(int(good.demand[site]) + 1) for good in instance.goods)))[1:] for site in stops
            ]
            trips += [(stops, legs, cargo) for legs in product(*ways) for cargo in product(*loads)]
    return [trip for trip in trips if _day(instance, kind, [trip])]


def _best_days(instance, kind):
    """Every valid day as its cost, its depot and its stops. Of days with the same stops, the cheapest is enough."""
    trips, best = _trips(instance, kind, len(instance.sites)), {}
    for number in range(1, kind.trips + 1):
        for day in filter(None, (_day(instance, kind, own) for own in product(trips, repeat=number))):
            best[day[2]] = min(day, best.get(day[2], day))
    return list(best.values())


def _day(instance, kind, trips):
    legs, passages = instance.legs, instance.legs.passages
    cost, ready, own, added_up, deepest, visited = kind.fixed_cost, 0.0, 1.0, [1.0] * 4, [0.0] * 4, []
    for stops, ways, loads in trips:
        ready = _home(instance, kind, stops, ways, ready)
        survival = [math.prod(legs.survival[leg] for leg in way) for way in (ways[:-1], ways)]
        too_risky = survival[0] < instance.min_reliability - 1e-12 or survival[1] < 1 - instance.max_risk - 1e-12
        if ready is None or too_risky or not _fits(instance, kind, stops, loads):
            return None
        ready += kind.reload_time
        cost += kind.cost_factor * sum(legs.cost[leg] for leg in ways) + instance.stop_cost * len(stops)
        for step, leg in enumerate(ways):
            for row in range(passages.start[leg], passages.start[leg + 1]):
                zone = passages.zone[row]
                if zone == 4:
                    own *= 1 - passages.probability[row]
                else:
                    added_up[zone] *= 1 - passages.probability[row]
                    deepest[zone] = max(deepest[zone], passages.depth[row])
            if step < len(stops):
                shut = tuple(round(min(1 - each, most), 12) for each, most in zip(added_up, deepest, strict=True))
                visited.append((stops[step], tuple(loads[step]), shut, round(1 - own, 12)))
    return cost, kind.depot, tuple(visited)


def _fits(instance, kind, stops, loads):
    units = [sum(column) for column in zip(*loads, strict=True)]
    weight = lambda load: sum(each * good.weight for each, good in zip(load, instance.goods, strict=True))  # noqa: E731
    return (
        weight(units) <= kind.capacity
        and sum(each * good.volume for each, good in zip(units, instance.goods, strict=True)) <= kind.volume
        and all(not each or kind.goods is None or good in kind.goods for good, each in enumerate(units))
        and not any(instance.ids[site] in kind.barred for site in stops)
        and all(
            weight(load) >= min(instance.min_load, weight([good.demand[site] for good in instance.goods]))
            for site, load in zip(stops, loads, strict=True)
        )
    )


def _home(instance, kind, stops, ways, ready):
    """The earliest return. The trip is valid if some departure keeps every limit, so each useful one is tried."""
    ahead, departures = 0.0, [ready]
    for site, leg in zip(stops, ways, strict=False):
        ahead += instance.legs.duration[leg]
        departures += [instance.opens[site] - ahead, instance.closes[site] - ahead]
        ahead += instance.service_time[site]
    returns = []
    for departure in (each for each in departures if ready <= each < math.inf):
        clock, in_time = departure, True
        for site, leg in zip(stops, ways, strict=False):
            clock = max(clock + instance.legs.duration[leg], instance.opens[site])
            in_time &= clock <= instance.closes[site] + 1e-9
            clock += instance.service_time[site]
        clock += instance.legs.duration[ways[-1]]
        if in_time and clock <= kind.shift_end and clock - departure <= kind.max_duration:
            returns.append(clock)
    return min(returns, default=None)


def _worth(instance, site, stops):
    """None where the stops break a rule, or one of them adds too little."""
    chance, level = _chance(instance, site, stops), instance.service_level[site]
    if not chance:
        return chance
    for others in combinations(stops, len(stops) - 1):
        if without := _chance(instance, site, others):
            lacking = level - without
            if lacking < 1e-9 or chance - without < min(LEAST_GAIN, lacking / instance.backups) - 1e-9:
                return None
    counted = min(chance, level) if level else min(each for each in instance.service_level if each)
    return instance.priority[site] * sum(good.demand[site] * good.weight for good in instance.goods) * counted


def _chance(instance, site, stops):
    """None unless the stops are main loads that add up to the demand, and no more backups than are allowed."""
    if not stops:
        return 0.0
    demand = [good.demand[site] for good in instance.goods]
    total = lambda some: [sum(stop[1][good] for stop in some) for good in range(len(demand))]  # noqa: E731
    sizes = range(max(len(stops) - instance.backups, 1), len(stops) + 1)
    if len(stops) > 1 and not instance.split:
        return None
    if not any(total(mains) == demand for size in sizes for mains in combinations(stops, size)):
        return None
    # Each source is a number from 0 to 1. Between two thresholds the same stops get through.
    sources = [[stop[2][zone] for stop in stops] for zone in range(4)]
    sources += [[stop[3] * (stop[0] == truck) for stop in stops] for truck in {stop[0] for stop in stops}]
    outcomes = {frozenset(range(len(stops))): 1.0}
    for thresholds in sources:
        cuts, before, outcomes = sorted({0.0, *thresholds, 1.0}), outcomes, {}
        for (low, high), (left, weight) in product(zip(cuts, cuts[1:], strict=False), before.items()):  # noqa: RUF007
            through = frozenset(stop for stop in left if thresholds[stop] <= low)
            outcomes[through] = outcomes.get(through, 0.0) + weight * (high - low)
    enough = lambda left: all(got >= need for got, need in zip(total([stops[n] for n in left]), demand, strict=True))  # noqa: E731
    return sum(weight for left, weight in outcomes.items() if enough(left))
