"""Trips, clock times, goods and kinds of truck, on roads, with answers by arithmetic."""

import json

import pytest

import vrpi_geo
from tests.app.world import LINE, in_line, two_ways, write_world
from vrpi_geo import InputError

GOODS = [{"name": "water", "unit": "l"}, {"name": "tents", "weight": 5, "whole_units": True}]
BRIEFLY = {"iterations": 500, "workers": 1}


def near(value):
    return pytest.approx(value, rel=1e-3, abs=1e-6)


def plan(scenario, **keys):
    return vrpi_geo.plan(scenario, **BRIEFLY | keys)


def one_site(folder, zones=(), **columns):
    """A is 5 minutes from the depot."""
    return write_world(folder, LINE, {"D": {"at": (0, 0)}, "A": {"at": (5, 0), **columns}}, zones)


def test_a_day_of_two_trips_is_recorded(tmp_path):
    day = {"vehicles": 1, "capacity": 10, "trips": 2, "reload_time": 15, "shift": "8:00-18:00", "service_time": 10}
    made = plan(one_site(tmp_path, demand=20, opens="08h30"), **day)
    assert [(route.vehicle, route.trip) for route in made.routes] == [("1", 1), ("1", 2)]
    assert [route.departure for route in made.routes] == near([505, 505 + 20 + 15])
    assert [(route.stops[0].arrival, route.stops[0].start) for route in made.routes] == [near((5, 510)), near((5, 545))]
    assert (made.version, made.clock_times) == (2, True)


def test_a_stopped_truck_counts_once(tmp_path):
    made = plan(one_site(tmp_path, [(2, 0, 0.1)], demand=20), vehicles=1, capacity=10, trips=2, cover_losses=False)
    assert [route.stops[0].reach for route in made.routes] == near([0.9, 0.9**3])
    assert [route.risk for route in made.routes] == near([0.19, 0.19])
    assert made.trucks_stopped == near(1 - 0.9**4)
    assert (made.sites[0].chance, made.sites[0].chance_of_nothing) == near((0.9, 0.1))


def test_a_night_shift_reaches_a_site_that_opens_after_midnight(tmp_path):
    made = plan(one_site(tmp_path, demand=1, opens="01:00", closes="03:00"), capacity=10, shift="22:00-06:00")
    assert made.routes[0].stops[0].start == near(1440 + 60)


def test_hours_without_a_shift_are_pointed_out(tmp_path):
    made = plan(one_site(tmp_path, demand=1, closes="09:00"), capacity=10)
    assert any("no shift" in warning for warning in made.warnings)


def test_each_good_has_its_own_shortage(tmp_path):
    goods = [GOODS[0], GOODS[1] | {"supply": 3}]
    made = plan(
        one_site(tmp_path, water=100, tents=10), capacity=1000, goods=goods, objective="fair", out=tmp_path / "o"
    )
    (site,), (stop,) = made.sites, made.routes[0].stops
    assert (stop.loads, stop.load, site.demand, site.expected) == (
        near({"water": 100, "tents": 3}),
        *map(near, (115, 150, 115)),
    )
    assert {name: (good.demand, good.expected) for name, good in site.goods.items()} == {
        "water": near((100, 100)),
        "tents": near((10, 3)),
    }
    assert "tents" in site.reason
    assert vrpi_geo.load_plan(tmp_path / "o").sites == made.sites


@pytest.mark.parametrize(("tents", "loads"), [(None, {"water": 40, "tents": 4}), (2, {"water": 50, "tents": 2})])
def test_the_scenarios_supply_is_a_weight_for_all_goods(tmp_path, tents, loads):
    made = plan(
        one_site(tmp_path, water=100, tents=10),
        capacity=1000,
        goods=[GOODS[0], GOODS[1] | {"supply": tents}],
        supply=60,
    )
    assert made.routes[0].stops[0].loads == near(loads)
    assert any("in proportion" in warning for warning in made.warnings)


def test_a_plan_that_release_one_can_read_keeps_its_version(tmp_path):
    assert json.loads(plan(in_line(tmp_path), capacity=100, shift="8:00-18:00").to_json())["version"] == 1


def test_each_kind_drives_at_its_own_speed(tmp_path):
    fleet = ["name=slow,capacity=10,vehicles=1,speeds=primary:30", "name=quick,capacity=10,vehicles=1"]
    made = plan(one_site(tmp_path, demand=20), fleet=fleet)
    assert {route.vehicle: route.duration for route in made.routes} == near({"slow 1": 20, "quick 1": 10})


@pytest.mark.parametrize(("cost_factor", "travel"), [(1, 20), (10, 8)])
def test_cost_factor_multiplies_travel_but_not_the_loss_cost(tmp_path, cost_factor, travel):
    # Each way round is 6 minutes longer, and spares a loss cost of 100 × -ln(0.7) = 35.7.
    made = plan(two_ways(tmp_path, loss_cost=100), fleet=[{"capacity": 100, "cost_factor": cost_factor}])
    assert made.travel_cost == near(travel)
    assert made.value == near(cost_factor * travel + (travel == 8) * 2 * 35.667)


def test_very_small_drops_are_pointed_out(tmp_path):
    made = plan(one_site(tmp_path, demand=102), fleet=["capacity=100,vehicles=1", "capacity=90,vehicles=1"], supply=2)
    assert any("2 at A" in warning and "min_load" in warning for warning in made.warnings)


def test_planning_again_keeps_an_unchanged_day(tmp_path):
    day = {"vehicles": 2, "capacity": 60, "trips": 2, "shift": "8:00-18:00", "goods": GOODS}
    scenario = one_site(tmp_path, water=150, tents=10)
    earlier = plan(scenario, **day)
    assert plan(scenario, start_from=earlier, **day).changes == ["Every truck keeps its stops, loads and roads."]
    later = plan(scenario, start_from=earlier, **day | {"shift": "9:00-18:00"})
    assert all("leaves at 09:00 (it was 08:00)" in change for change in later.changes)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"capacity": 9, "shift": "morning"}, "shift"),
        ({"fleet": "capacity=9,goods=fuel", "goods": GOODS}, "'fuel', but no good has that name. The goods are water"),
        ({"capacity": 9, "goods": ["water", " Water"]}, "two goods have the name"),
        ({"capacity": 9, "trips": 0}, "trips"),
        ({"capacity": 9, "rounding": "exact"}, "only to a matrix"),
    ],
)
def test_bad_days_are_refused(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        plan(one_site(tmp_path, demand=1, water=1, tents=1), **keys)
