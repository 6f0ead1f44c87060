"""A service level with trips, windows, goods, two depots and a limit on risk, beside a simulation on the drawn ways."""

import random
from collections import Counter, defaultdict
from itertools import groupby, product

import numpy as np
import pytest
import shapely

import vrpi_geo
from tests.app.world import lonlat, write_world

PERIODS, SIDE = 40_000, 4
QUICKLY = {"iterations": 1500, "workers": 1, "suggest_safer": False}
DAY = {"vehicles": 6, "capacity": 60, "trips": 2, "shift": "08:00-11:00", "reload_time": 10, "service_time": 5}
GOODS = '[[goods]]\nname = "water"\n\n[[goods]]\nname = "tents"\nweight = 4\nwhole_units = true\n'


def town(folder, seed, draw):
    """A grid with blocks of 2 km, and a zone in the middle of most streets. Returns the scenario and the zones."""
    pick, corners = random.Random(seed), list(product(range(0, 2 * SIDE, 2), repeat=2))
    streets = [(a, b) for a, b in product(corners, corners) if (b[0] - a[0], b[1] - a[1]) in ((2, 0), (0, 2))]
    middles = [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in pick.sample(streets, 20)]
    zones = [(*middle, pick.choice([0.05, 0.1, 0.2])) for middle in middles]
    places = pick.sample(corners, 9)
    sites = {"D1": {"at": places.pop()}, "D2": {"at": places.pop()}}
    for number, place in enumerate(places):
        hours = pick.choice([{}, {"opens": "09:00"}, {"closes": "08:45"}])
        sites[f"S{number}"] = {"at": place, "water": pick.randint(5, 30), "tents": pick.randint(0, 4), **hours}
    scenario = write_world(folder, streets, sites, zones, service_level=0.95, max_risk=0.5, **DAY)
    scenario.write_text(f'{scenario.read_text(encoding="utf-8")}draw = "{draw}"\n\n{GOODS}', encoding="utf-8")
    return scenario, zones


def passed(way, zones):
    """The zones whose middle a drawn way goes through."""
    points = [point for section in way for point in section.path]
    line = shapely.LineString(points) if points else shapely.Point()
    return [zone for zone in zones if line.distance(shapely.Point(lonlat(*zone[:2]))) < 1e-4]


def simulated(plan, zones, draw):
    """The units of each good that each site receives in each period. It reads no reach and no zone of the plan."""
    dice, received = np.random.default_rng(0), defaultdict(lambda: np.zeros(PERIODS))
    is_open = {zone: dice.random(PERIODS) >= zone[2] for zone in zones}
    for _, day in groupby(sorted(plan.routes, key=lambda trip: (trip.vehicle, trip.trip)), lambda trip: trip.vehicle):
        going = np.ones(PERIODS, bool)
        for trip in day:
            for way, stop in [*((stop.way, stop) for stop in trip.stops), (trip.way_home, None)]:
                for zone in passed(way, zones):
                    going &= dice.random(PERIODS) >= zone[2] if draw == "independent" else is_open[zone]
                for good, units in stop.loads.items() if stop else ():
                    received[stop.site, good] += going * units
    return received


@pytest.mark.parametrize(("seed", "draw"), [(0, "shared"), (1, "independent"), (2, "lasting"), (3, "shared")])
def test_every_chance_agrees_with_a_simulation_and_every_limit_holds(tmp_path, seed, draw):
    scenario, zones = town(tmp_path, seed, draw)
    plan = vrpi_geo.plan(scenario, **QUICKLY)
    received, stops = simulated(plan, zones, draw), [stop for trip in plan.routes for stop in trip.stops]
    for site in plan.sites:
        whole = np.all([received[site.id, good] >= each.demand - 1e-6 for good, each in site.goods.items()], axis=0)
        nothing = np.all([received[site.id, good] == 0 for good in site.goods], axis=0)
        assert (site.chance, site.chance_of_nothing) == pytest.approx((whole.mean(), nothing.mean()), abs=0.008)
        assert (site.status == "met") == (site.chance >= 0.95 - 1e-9) == (site.reason is None)
        own = [stop for stop in stops if stop.site == site.id]
        assert all((site.opens or 0) <= stop.start <= (site.closes or 660) for stop in own)
        for good, each in site.goods.items() if own else ():
            assert sum(stop.loads.get(good, 0) for stop in own if not stop.backup) == pytest.approx(each.demand)
    for trip in plan.routes:
        ways = [*(stop.way for stop in trip.stops), trip.way_home]
        assert np.prod([1 - zone[2] for way in ways for zone in passed(way, zones)]) >= 0.5
        assert sum(stop.loads.get("water", 0) + 4 * stop.loads.get("tents", 0) for stop in trip.stops) <= 60 + 1e-6
    assert 0 < max(Counter(stop.site for stop in stops if stop.backup).values()) <= 2


def test_planning_again_from_a_plan_loses_nothing(tmp_path):
    scenario, _ = town(tmp_path, 0, "shared")
    first = vrpi_geo.plan(scenario, **QUICKLY)
    again = vrpi_geo.plan(scenario, start_from=first, **{**QUICKLY, "iterations": 1})
    earned = [sum(site.demand * min(site.chance, 0.95) for site in plan.sites) for plan in (first, again)]
    assert earned[1] >= earned[0] - 1e-6
