"""Each site's chances, against arithmetic and against a simulation that shares no code with them."""

import math
import random

import numpy as np
import pytest

from vrpi_geo.model.chances import MOST_EXACT_STOPS
from vrpi_geo.record.chances import with_chances
from vrpi_geo.record.plan import Delivery, Passage, Site, Stop, Trip, ZoneEntry

RISKS = {"south": 0.2, "north": 0.3, "start": 0.03}


def zones(draw="shared"):
    return [ZoneEntry(id=name, layer="x", probability=risk, draw=draw) for name, risk in RISKS.items()]


def trip(vehicle, out, load=10, home=(), number=1, before=1.0, loads=None):
    """One stop at A, with the zones on the way out and home."""
    reach = before * math.prod(1 - RISKS[zone] for zone in out)
    return Trip(
        vehicle=vehicle,
        trip=number,
        depot="D",
        travel_cost=0,
        stops=[Stop(site="A", load=load, reach=reach, loads=loads or {})],
        survival=reach * math.prod(1 - RISKS[zone] for zone in home),
        zones=[
            Passage(zone=zone, probability=RISKS[zone], before_stop=step)
            for step, passed in enumerate((out, home))
            for zone in passed
        ],
    )


def chances(trips, demand=10, draw="shared", **keys):
    (site,) = with_chances([Site(id="A", demand=demand, expected=0, status="met", **keys)], trips, zones(draw))
    return site.chance, site.chance_of_nothing


@pytest.mark.parametrize(
    ("ways", "demand", "draw", "expected"),
    [
        ([], 10, "shared", (0, 1)),
        ([[]], 10, "shared", (1, 0)),
        ([[]], 11, "shared", (0, 0)),
        ([["south"], ["south"]], 10, "shared", (0.8, 0.2)),
        ([["south"], ["south"]], 10, "lasting", (0.8, 0.2)),
        ([["south"], ["south"]], 10, "independent", (0.96, 0.04)),
        ([["south"], ["south"]], 20, "independent", (0.64, 0.04)),
        ([["south"], ["north"]], 20, "shared", (0.56, 0.06)),
        ([["start", "south"], ["start", "north"]], 10, "shared", (0.97 * 0.94, 1 - 0.97 * 0.94)),
    ],
)
def test_by_arithmetic(ways, demand, draw, expected):
    trips = [trip(str(number), way) for number, way in enumerate(ways)]
    assert chances(trips, demand, draw) == pytest.approx(expected)


@pytest.mark.parametrize(("draw", "both_arrive"), [("shared", 0.8), ("independent", 0.8**3)])
def test_a_second_trip_needs_the_first_to_come_home(draw, both_arrive):
    day = [trip("1", ["south"], home=["south"]), trip("1", ["south"], number=2, before=0.64)]
    assert chances(day, 20, draw) == pytest.approx((both_arrive, 0.2))


def test_every_good_must_arrive():
    goods = {name: Delivery(demand=5, expected=0, loaded=0) for name in ("water", "tents")}
    trips = [trip("1", ["south"], loads={"water": 10}), trip("2", ["north"], load=5, loads={"tents": 5})]
    assert chances(trips, goods=goods) == pytest.approx((0.56, 0.06))


def test_many_stops_are_sampled():
    trucks = MOST_EXACT_STOPS + 6
    at_least_15 = sum(math.comb(trucks, n) * 0.8**n * 0.2 ** (trucks - n) for n in range(15, trucks + 1))
    trips = [trip(str(number), ["south"]) for number in range(trucks)]
    assert chances(trips, 150, "independent") == pytest.approx((at_least_15, 0), abs=0.004)


@pytest.mark.parametrize("seed", range(6))
def test_against_a_simulation(seed):
    pick, periods = random.Random(seed), 100_000
    draws = {zone: pick.choice(["shared", "independent"]) for zone in RISKS}
    dice = np.random.default_rng(seed)
    stands = {zone: dice.random(periods) >= risk for zone, risk in RISKS.items()}
    trips, received = [], np.zeros(periods)
    for truck in "123":
        going, before = np.ones(periods, bool), 1.0
        for number in range(1, pick.randint(2, 3)):
            out, home = (pick.sample(list(RISKS), pick.randint(0, 2)) for _ in range(2))
            trips.append(trip(truck, out, pick.randint(3, 9), home, number, before))
            before = trips[-1].survival
            for way in (out, home):
                for zone in way:
                    going &= stands[zone] if draws[zone] == "shared" else dice.random(periods) >= RISKS[zone]
                received += going * trips[-1].stops[0].load * (way is out)
    entries = [zone.model_copy(update={"draw": draws[zone.id]}) for zone in zones()]
    (site,) = with_chances([Site(id="A", demand=13, expected=0, status="met")], trips, entries)
    assert site.chance == pytest.approx((received >= 13).mean(), abs=0.006)
    assert site.chance_of_nothing == pytest.approx((received == 0).mean(), abs=0.006)
