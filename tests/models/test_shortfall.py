import math
from dataclasses import replace

import numpy as np
import pytest

from tests.brute_force import random_day, with_shortest_paths
from tests.brute_force.days import all_days
from tests.models.tiny import every_day, in_line, on_legs, on_matrix, truck, with_goods
from vrpi_geo.model import VehicleType
from vrpi_geo.model.vehicles import credited
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip.loads import optimise_loads
from vrpi_geo.solve.objectives import FAIR, FULFILLMENT
from vrpi_geo.solve.shortage import explain_shortage
from vrpi_geo.solve.shortfall import reasons, unservable, unservable_goods

QUICK_OR_SAFE = {(0, 1): [(10, 0.5), (40, 0.9)], (1, 0): [(10, 0.5), (20, 0.8)]}
NEVER = math.inf


def reason(instance, *vehicles):
    (text,) = reasons(instance, FULFILLMENT, vehicles).values()
    return text


@pytest.mark.parametrize(
    ("kind", "rules", "text"),
    [
        ({"max_duration": 25}, {"min_reliability": 0.5}, None),
        ({"max_duration": 55}, {"min_reliability": 0.9}, None),
        ({"max_duration": 24}, {}, "time: a round trip needs 25 minutes, and max_duration is 24"),
        ({"max_duration": 54}, {"min_reliability": 0.6}, "safe enough needs 55 minutes"),
        ({}, {"min_reliability": 0.95}, "reliability: its best chance of arriving is 90 %"),
        ({"max_duration": 65}, {"max_risk": 0.28}, None),
        ({"max_duration": 64}, {"max_risk": 0.28}, "safe enough needs 65 minutes"),
        ({}, {"max_risk": 0.25}, "risk: the safest trip that was found has a 28 % chance of being stopped"),
        ({"shift_start": 480}, {"closes": np.array([NEVER, 490])}, None),
        (
            {"shift_start": 480},
            {"closes": np.array([NEVER, 483])},
            "closes at 08:03, and a truck cannot be there before 08:10",
        ),
        ({"shift_end": 600}, {"opens": np.array([0, 590.0])}, "before 10:05, and the shift ends at 10:00"),
        ({"shift_end": 600}, {"release": np.array([0, 580.0])}, "before 10:05, and the shift ends at 10:00"),
        ({"shift_start": 480}, {"closes": np.array([NEVER, 300])}, "closes at 05:00, before the shift starts at 08:00"),
        ({"shift_end": 600}, {"opens": np.array([0, 660.0])}, "opens at 11:00, after the shift ends at 10:00"),
        ({"barred": frozenset("1")}, {}, "trucks: its trucks column"),
        ({"capacity": 0.5}, {"min_load": 2.0}, "min_load: a truck can bring it only 0.5, and min_load is 2"),
    ],
)
def test_time_and_risk_count_together(kind, rules, text):
    fleet = [VehicleType(**{"capacity": 1, **kind})]
    found = unservable(on_legs([0, 1], QUICK_OR_SAFE, fleet, service_time=np.array([0, 5.0]), **rules))
    assert text in found[1] if text else not found


def test_no_way_there_no_way_back_and_no_truck():
    ways = {(0, 3): [(1, 1)], (1, 4): [(1, 1)], (4, 1): [(1, 1)]}
    found = unservable(on_legs([0, 0, 1, 1, 1], ways, [VehicleType(1)], depots=2))
    assert [found[site].split(":")[0] for site in (2, 3, 4)] == ["cut off", "cut off", "trucks"]


def test_each_kind_of_truck_has_its_own_obstacle():
    fleet = (VehicleType(9, name="lorry", barred=frozenset("1")), VehicleType(1, name="pickup", max_duration=9))
    assert unservable(on_matrix([0, 1], 5, fleet=fleet))[1] == (
        "time: for the pickup trucks, a round trip needs 10 minutes, and max_duration is 9; "
        "for the lorry trucks, its trucks column does not allow this kind of truck"
    )


def test_goods_that_no_truck_can_bring():
    instance = with_goods(
        on_matrix([0, 0, 0], 5, fleet=(VehicleType(10, volume=2, goods=frozenset({0, 2})),)),
        food={"demand": [1, 0]},
        water={"demand": [1, 1]},
        tents={"demand": [1, 0], "whole_units": True, "volume": 3},
    )
    assert unservable(instance) == {2: "goods: no truck that can get there may carry water"}
    assert unservable_goods(instance) == {
        (1, 1): "goods: no truck that can get there may carry water",
        (1, 2): "volume: one unit of tents takes 3 cubic metres, and a truck holds only 2",
    }


def test_a_site_is_unservable_just_where_no_day_reaches_it():
    settings = ["windows", "shift", "release", "profiles", "max_risk", "min_reliability", "duration", "missing_legs"]
    for seed in range(60):
        instance = with_shortest_paths(random_day(seed, 3, settings[seed % 2 :: 1 + seed % 3]))
        reached = {site for day in all_days(instance) for trip in day.reaches for site in trip if trip[site]}
        assert set(unservable(instance)) == set(instance.sites) - reached, instance.name


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"fleet": (VehicleType(10, 1),)}, "trucks: all trucks are in use (1 truck) and full"),
        ({"supply": 10}, "supply: there is not enough stock, since all 10 units are already on trucks"),
        ({"supply": 10.5, "whole_units": True}, "supply: there is not enough stock, since all 10 units"),
        ({"depot_supply": np.array([10.0])}, "supply: nothing is left at 0"),
        ({"min_reliability": 0.6}, "reliability"),
        ({"fleet": (VehicleType(12, 2),), "epsilon": 2.0}, "cost"),
        ({"fleet": (VehicleType(12, 2),)}, "trucks: a truck is free"),
        ({"fleet": (VehicleType(10, 1, trips=2),)}, "trucks: a truck has time for another trip"),
        ({"fleet": (VehicleType(10, 1, pool=0),) * 2}, "trucks: all trucks are in use"),
        ({"fleet": (VehicleType(12, 2),), "priority": np.array([0, 1, 0.0])}, "priority"),
        ({"fleet": (VehicleType(10, 1), VehicleType(10, max_duration=3))}, "trucks: all trucks that can serve it"),
        (
            {"min_load": 3.0},
            "trucks: all trucks are in use (1 truck), and the room that is left, 2 at most, is less than min_load",
        ),
        (
            {"min_load": 3.0, "supply": 11},
            "min_load: so little is still needed or in stock that a drop would weigh only 1",
        ),
    ],
)
def test_the_limit_that_binds(changes, text):
    instance = in_line(**changes)
    assert reason(instance, truck(instance, [1], loads=[10])).startswith(text)


@pytest.mark.parametrize(
    ("kind", "rules", "text"),
    [
        (VehicleType(9, 1, max_duration=12), {}, "would need 15 minutes for that trip, and max_duration is 12"),
        (
            VehicleType(9, 1),
            {"max_risk": 0.2},
            "would have a 27.1 % chance of being stopped on that trip, and max_risk is 20 %",
        ),
        (VehicleType(1, 1, trips=2, reload_time=3, shift_end=20), {}, "home at 00:23, and its shift ends at 00:20"),
        (VehicleType(1, 1, trips=2), {"closes": np.array([NEVER, 9, 9])}, "reach it at 00:15, and it closes at 00:09"),
    ],
)
def test_a_truck_with_room_or_a_trip_left_but_no_time(kind, rules, text):
    instance = on_matrix([0, 1, 1], 5, 0.1, fleet=(kind,), cover_losses=False, **rules)
    assert text in reason(instance, truck(instance, [1], loads=[1]))


def test_the_number_of_trips_and_a_single_stop():
    instance = on_matrix([0, 25], 5, fleet=(VehicleType(10, 1, trips=2),))
    assert reason(instance, truck(instance, [1], [1], loads=[10, 10])).endswith("as many trips as allowed (2)")
    instance = replace(instance, split=False)
    assert reason(instance, truck(instance, [1], loads=[10])).endswith("is full at its capacity of 10")


def test_each_good_has_its_own_limit():
    instance = with_goods(
        on_matrix([0, 0], 5, fleet=(VehicleType(5000, 1, volume=6),)),
        water={"demand": [2000], "unit": "litres", "supply": 1400},
        tents={"demand": [9], "volume": 2},
    )
    assert reason(instance, truck(instance, [1], loads=[(1400, 3)])) == (
        "supply: there is not enough stock, since all 1,400 litres of water are already on trucks; "
        "volume: for tents, all trucks are in use, and their volume of 6 cubic metres is full"
    )


def test_every_short_site_has_a_reason_under_any_settings():
    for seed in range(60):
        instance = random_day(seed, sites=2)
        plan = optimise_loads(instance, FAIR, every_day(instance)[-1:], Clock())
        short = (credited(instance, plan) < instance.needs() - 1e-5).any(axis=1)
        assert list(reasons(instance, FAIR, plan)) == np.flatnonzero(short).tolist(), instance.name


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        (
            {"fleet": (VehicleType(10, 1, trips=2),)},
            "carries 20, which is at least 5 too little. It would take 1 more trip of 10.",
        ),
        ({"supply": 21}, "There is a stock of 21 units, and it would take at least 4 more."),
        ({"split": False}, "No single truck can take the whole load for 1 (25), and split is false."),
        (
            {"fleet": (VehicleType(10, 1, trips=9, shift_end=20),)},
            "(00:00-00:20) is too short: the trucks need at least 5 more",
        ),
    ],
)
def test_a_shortage_is_given_in_figures(changes, text):
    assert text in explain_shortage(on_matrix([0, 25], 5, **changes), True, "auto", False)


@pytest.mark.parametrize(
    ("proven", "interrupted", "text"),
    [
        (True, False, "the routes cannot use all of it. Try more vehicles"),
        (False, False, "the routes that were found do not use all of it. You can also try more vehicles"),
        (False, True, "Let the solver finish before you change them."),
    ],
)
def test_the_trucks_are_blamed_only_as_far_as_is_known(proven, interrupted, text):
    said = explain_shortage(on_matrix([0, 25], 5, fleet=(VehicleType(30, 1),)), proven, "auto", interrupted)
    assert text in said
    assert ("more vehicles" in said) != interrupted
