"""Each setting for trucks and stock, on roads, with an answer by arithmetic."""

import pytest

import vrpi_geo
from tests.app.world import LINE, between_depots, expected, in_line, loads, two_ways, write_world
from vrpi_geo import InputError, NoPlanError


def near(value):
    return pytest.approx(value, rel=1e-3, abs=1e-6)


def served_from(plan):
    return {stop.site: route.depot for route in plan.routes for stop in route.stops}


def test_fulfillment_serves_the_safe_site_first(tmp_path):
    plan = vrpi_geo.plan(in_line(tmp_path, vehicles=1, capacity=12), objective="fulfillment")
    assert expected(plan) == near({"A": 10, "B": 1})
    assert [site.status for site in plan.sites] == ["met", "short"]
    assert "truck" in plan.sites[1].reason
    assert plan.value == near(11 - 0.001 * 10 / 8 * 12)


def test_fair_levels_the_shares(tmp_path):
    plan = vrpi_geo.plan(in_line(tmp_path, vehicles=1, capacity=12), objective="fair")
    assert expected(plan) == near({"A": 4, "B": 4})
    assert plan.value == near(0.4)


def test_cost_has_no_plan_under_shortage_and_auto_falls_back(tmp_path):
    scenario = in_line(tmp_path, vehicles=1, capacity=12)
    with pytest.raises(NoPlanError) as raised:
        vrpi_geo.plan(scenario, objective="cost")
    assert raised.value.proven
    assert vrpi_geo.plan(scenario).objective == "fulfillment"


def test_priority_outweighs_reach(tmp_path):
    sites = {
        "D": {"at": (0, 0)},
        "A": {"at": (2, 0), "demand": 10, "priority": 1},
        "B": {"at": (6, 0), "demand": 5, "priority": 3},
    }
    plan = vrpi_geo.plan(write_world(tmp_path, LINE, sites, [(4, 0, 0.5)], vehicles=1, capacity=12))
    assert expected(plan) == near({"A": 2, "B": 5})


def test_vehicles_left_out_means_as_many_as_needed(tmp_path):
    plan = vrpi_geo.plan(in_line(tmp_path, capacity=10))
    assert (plan.objective, len(plan.routes), plan.travel_cost) == ("cost", 3, near(4 + 12 + 12))


def test_supply_limits_what_is_loaded(tmp_path):
    plan = vrpi_geo.plan(in_line(tmp_path, capacity=100, supply=14))
    assert loads(plan) == near({"A": 10, "B": 4})
    assert "supply" in plan.sites[1].reason


def test_whole_units_overshoot_by_less_than_one(tmp_path):
    plan = vrpi_geo.plan(two_ways(tmp_path, probability=0.25, capacity=100, whole_units=True))
    assert loads(plan) == {"A": 10}
    assert plan.sites[0].expected == near(7.5)


def test_min_reliability_forces_the_way_round(tmp_path):
    plan = vrpi_geo.plan(two_ways(tmp_path, capacity=100, min_reliability=0.8))
    assert (plan.travel_cost, plan.routes[0].stops[0].reach) == (near(10 + 4), near(1))


def test_a_site_under_the_floor_is_set_aside_with_its_best_reach(tmp_path):
    plan = vrpi_geo.plan(in_line(tmp_path, capacity=100, min_reliability=0.6))
    far = plan.sites[1]
    assert (plan.objective, plan.travel_cost) == ("cost", near(4))
    assert (far.status, far.best_reach) == ("unreachable", near(0.5))
    assert "50" in far.reason


@pytest.mark.parametrize(("probability", "status"), [(0.75, "met"), (0.85, "unreachable")])
def test_the_default_floor_is_a_fifth(tmp_path, probability, status):
    sites = {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "demand": 1}}
    plan = vrpi_geo.plan(write_world(tmp_path, LINE, sites, [(2, 0, probability)], capacity=100))
    assert plan.sites[0].status == status
    assert any("more likely" in warning for warning in plan.warnings) == (status == "met")


def test_max_duration_takes_the_quicker_leg(tmp_path):
    scenario = two_ways(tmp_path, capacity=100, loss_cost=1000)
    assert vrpi_geo.plan(scenario).routes[0].duration == near(20)
    hurried = vrpi_geo.plan(scenario, max_duration=9).routes[0]
    assert (hurried.duration, hurried.stops[0].reach) == (near(8), near(0.7))


def test_a_site_too_far_is_listed_with_the_minutes_it_needs(tmp_path):
    plan = vrpi_geo.plan(in_line(tmp_path, capacity=100, max_duration=15, service_time=5, cost="distance"))
    assert [site.status for site in plan.sites] == ["met", "unreachable"]
    assert "17" in plan.sites[1].reason


def test_service_times_of_the_sites_win_over_the_general_one(tmp_path):
    sites = {
        "D": {"at": (5, 0)},
        "A": {"at": (3, 0), "demand": 1, "service_time": 20},
        "B": {"at": (7, 0), "demand": 1},
    }
    (route,) = vrpi_geo.plan(write_world(tmp_path, LINE, sites, vehicles=1, capacity=9, service_time=5)).routes
    stay = {"A": 20, "B": 5}[route.stops[0].site]
    assert [stop.arrival for stop in route.stops] == near([2, 2 + stay + 4])
    assert route.duration == near(8 + 25)


@pytest.mark.parametrize(("fixed_cost", "trucks"), [(5, ["big 1"]), (50, ["small 1", "small 2"])])
def test_fixed_cost_picks_from_a_mixed_fleet(tmp_path, fixed_cost, trucks):
    sites = {"D": {"at": (0, 0)}, "A": {"at": (5, 0), "demand": 20}}
    fleet = [{"name": "big", "capacity": 20, "fixed_cost": fixed_cost}, "name=small,capacity=10,vehicles=2"]
    plan = vrpi_geo.plan(write_world(tmp_path, LINE, sites), fleet=fleet)
    assert [route.vehicle for route in plan.routes] == trucks
    assert plan.value == near(min(10 + fixed_cost, 20))
    assert plan.travel_cost == near(10 * len(trucks))


def test_each_kind_of_truck_has_its_own_max_duration(tmp_path):
    fleet = ["name=near,vehicles=1,capacity=30,max_duration=5", "name=far,vehicles=1,capacity=20"]
    plan = vrpi_geo.plan(in_line(tmp_path), fleet=fleet)
    assert {route.vehicle: [stop.site for stop in route.stops] for route in plan.routes} == {
        "near 1": ["A"],
        "far 1": ["B"],
    }


@pytest.mark.parametrize(
    "trucks",
    [
        {"fleet": ["capacity=20,vehicles=1,depot=D1", "capacity=20,vehicles=1,depot=D2"]},
        {"capacity": 20},
        {"capacity": 20, "vehicles": 2},
    ],
)
def test_each_site_is_served_from_the_nearer_depot(tmp_path, trucks):
    plan = vrpi_geo.plan(between_depots(tmp_path), **trucks)
    assert (served_from(plan), plan.travel_cost) == ({"A": "D1", "B": "D2"}, near(2 + 4))


def test_vehicles_is_a_total_over_the_depots(tmp_path):
    plan = vrpi_geo.plan(between_depots(tmp_path, vehicles=1, capacity=10))
    assert (served_from(plan), plan.expected_delivered) == ({"A": "D1"}, near(10))


def test_no_truck_is_wasted_on_a_depot_that_is_closed_in(tmp_path):
    plan = vrpi_geo.plan(
        between_depots(tmp_path, zones=[(10, 0, 1)], vehicles=2, capacity=50, service_time=10, max_duration=30)
    )
    assert (served_from(plan), len(plan.routes)) == ({"A": "D1", "B": "D1"}, 2)


def test_depots_on_separate_pieces_of_road(tmp_path):
    pieces = [[(0, 0), (3, 0)], [(7, 0), (10, 0)]]
    plan = vrpi_geo.plan(between_depots(tmp_path, pieces, vehicles=2, capacity=50))
    assert served_from(plan) == {"A": "D1", "B": "D2"}


def test_an_empty_depot_leaves_its_site_to_the_other(tmp_path):
    plan = vrpi_geo.plan(between_depots(tmp_path, supply=(100, 0), vehicles=2, capacity=20))
    assert (served_from(plan), plan.travel_cost) == ({"A": "D1", "B": "D1"}, near(16))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"fleet": "capacity=9,depot=Harbour"}, "Harbour"),
        ({"fleet": "capacity=0"}, "capacity"),
        ({"fleet": "capacity=9", "vehicles": 2}, "twice"),
        ({"capacity": 0.5, "whole_units": True}, "whole"),
        ({"vehicles": 2}, "capacity"),
    ],
)
def test_bad_fleets_are_refused(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        vrpi_geo.plan(in_line(tmp_path), **keys)


def one_far_site(folder, **keys):
    """A lies between the depots and nearer to D1, whose way to it has a 50 % zone."""
    sites = {"D1": {"at": (0, 0)}, "D2": {"at": (10, 0)}, "A": {"at": (4, 0), "demand": 10}}
    return write_world(folder, LINE, sites, [(2, 0, 0.5)], **keys)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_total_of_trucks_goes_where_the_plan_needs_it(tmp_path, method):
    plan = vrpi_geo.plan(one_far_site(tmp_path, vehicles=1, capacity=10), objective="cost", method=method)
    assert (served_from(plan), plan.value, plan.status, plan.warnings) == ({"A": "D2"}, near(12), "optimal", [])


def test_one_truck_starts_from_the_better_depot(tmp_path):
    # From D1 the truck drives 16 km, and from D2 18. Two trucks would drive 6.
    plan = vrpi_geo.plan(between_depots(tmp_path, vehicles=1, capacity=20))
    assert (len(plan.routes), plan.value, plan.status) == (1, near(16), "optimal")


@pytest.mark.parametrize(("roads", "capacity"), [([[(0, 0), (3, 0)], [(7, 0), (10, 0)]], 50), (LINE, 10)])
def test_too_few_trucks_for_all_depots_is_proven(tmp_path, roads, capacity):
    with pytest.raises(NoPlanError) as raised:
        vrpi_geo.plan(between_depots(tmp_path, roads, vehicles=1, capacity=capacity), objective="cost")
    assert raised.value.proven


def test_a_total_of_trucks_under_a_shortage_of_supply(tmp_path):
    plan = vrpi_geo.plan(one_far_site(tmp_path, vehicles=1, capacity=9, supply=6))
    assert (served_from(plan), plan.expected_delivered, plan.status) == ({"A": "D2"}, near(6), "optimal")
    assert "stock of 6" in plan.warnings[0]


def test_a_total_beside_trucks_with_a_depot(tmp_path):
    fleet = ["name=any,vehicles=1,capacity=10", "name=own,vehicles=1,capacity=10,depot=D1"]
    plan = vrpi_geo.plan(between_depots(tmp_path), fleet=fleet, compare=True)
    assert {route.vehicle: route.depot for route in plan.routes} == {"any 1": "D2", "own 1": "D1"}


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        (
            {"capacity": 50, "supply": 13.7, "whole_units": True},
            "supply: there is not enough stock, since all 13 units are already on trucks",
        ),
        ({"capacity": 50, "supply": 0}, "supply: there is none to load"),
        (
            {"capacity": 12, "vehicles": 1, "supply": 12},
            "supply: there is not enough stock, since all 12 units are already on trucks, "
            "and the trucks that can serve it are full",
        ),
    ],
)
def test_what_is_said_of_the_supply(tmp_path, keys, reason):
    assert vrpi_geo.plan(in_line(tmp_path, **keys)).sites[1].reason == reason


def test_scarce_trucks_start_where_the_most_arrives(tmp_path):
    plan = vrpi_geo.plan(one_far_site(tmp_path, vehicles=1, capacity=8))
    assert (served_from(plan), plan.expected_delivered) == ({"A": "D2"}, near(8))
