"""Plans for matrix instances."""

import json
import math
from itertools import pairwise
from pathlib import Path

import pytest

from vrpi_geo import InputError, NoPlanError, solve_matrix

THESIS = Path(__file__).parents[1] / "data" / "instances" / "thesis"

# Node 2 is dear and risky to reach directly, in both directions, and cheap and safer by way of node 1.
DETOUR = {
    "capacity": 20,
    "demand": [0, 0, 9],
    "cost": [[0, 1, 9], [1, 0, 2], [9, 2, 0]],
    "interdiction": [[0, 0.1, 0.5], [0, 0, 0], [0.5, 0.2, 0]],
}


@pytest.mark.parametrize(
    ("name", "value"), [("example-cost", 1221), ("example-no-risk", 1069), ("example-fulfillment", 115.981)]
)
def test_the_example_of_the_thesis(run, name, value):
    instance = json.loads((THESIS / f"{name}.json").read_text(encoding="utf-8"))
    plan = json.loads(run("solve", THESIS / f"{name}.json", "--json").out)
    assert (plan["value"], plan["status"]) == (pytest.approx(value, abs=5e-4), "optimal")

    travel, delivered = 0, [0] * len(instance["demand"])
    assert len(plan["routes"]) <= instance["vehicles"]
    for route in plan["routes"]:
        arcs = list(pairwise([0, *(int(stop["site"]) for stop in route["stops"]), 0]))
        travel += sum(instance["cost"][i][j] for i, j in arcs)
        assert sum(stop["load"] for stop in route["stops"]) <= instance["capacity"] + 1e-6
        for passed, stop in enumerate(route["stops"], 1):
            reach = math.prod(1 - instance["interdiction"][i][j] for i, j in arcs[:passed])
            assert stop["reach"] == pytest.approx(reach)
            delivered[int(stop["site"])] += reach * stop["load"]
    assert plan["travel_cost"] == travel
    assert [site["expected"] for site in plan["sites"]] == pytest.approx(delivered[1:])
    assert plan["expected_delivered"] == pytest.approx(sum(delivered))


def test_the_most_that_the_example_can_deliver_at_any_cost():
    assert solve_matrix(THESIS / "example-fulfillment.json", epsilon=0).value == pytest.approx(117.755, abs=5e-4)


def test_detour_points_are_stops_without_load_on_the_way_home_too():
    plan = solve_matrix(DETOUR)
    (route,) = plan.routes
    assert [stop.site for stop in route.stops] == ["1", "2", "1"]
    assert [stop.load for stop in route.stops] == pytest.approx([0, 10, 0])
    assert [stop.reach for stop in route.stops] == pytest.approx([0.9, 0.9, 0.72])
    assert [(passage.zone, passage.before_stop) for passage in route.zones] == [("0-1", 0), ("2-1", 2)]
    assert {zone.id: zone.probability for zone in plan.zones} == {"0-1": 0.1, "2-1": 0.2}
    assert (plan.travel_cost, plan.trucks_stopped) == pytest.approx((6, 0.28))


def test_costs_count_as_minutes_and_a_detour_point_takes_no_service_time():
    (route,) = solve_matrix(DETOUR, service_time=10, max_duration=16).routes
    assert ([stop.arrival for stop in route.stops], route.duration) == ([1, 3, 15], 16)


def test_options_win_over_the_instance():
    instance = DETOUR | {"objective": "cost", "vehicles": 1, "epsilon": 0.001}
    assert len(solve_matrix(instance, vehicles=2, capacity=5).routes) == 2
    assert solve_matrix(instance, objective="fulfillment", epsilon=0.5).value == pytest.approx(9 - 0.5 * 6)
    assert solve_matrix(instance, objective="auto", supply=5).expected_delivered == pytest.approx(4.5)
    assert [route.vehicle for route in solve_matrix(instance, fleet="name=van,capacity=5").routes] == ["van 1", "van 2"]


def test_comparing_and_starting_again_work_on_a_matrix():
    plan = solve_matrix(DETOUR, compare=True)
    assert plan.risk_blind.expected_delivered == pytest.approx(8.1)
    assert solve_matrix(DETOUR, start_from=plan).changes == ["Every truck keeps its stops, loads and roads."]


@pytest.mark.parametrize("setting", [{"loss_cost": 5}, {"risk": "a.tif"}, {"demand_factor": 2}, {"cost": "distance"}])
def test_a_setting_for_roads_is_refused(setting):
    with pytest.raises(InputError, match=f"{next(iter(setting))} cannot apply to a matrix"):
        solve_matrix(DETOUR, **setting)


def test_a_fleet_at_another_depot_is_refused():
    with pytest.raises(InputError, match="one depot"):
        solve_matrix(DETOUR, fleet="capacity=5,depot=2")


def test_a_site_that_is_cut_off_is_unreachable_and_no_shortage():
    walled = {"capacity": 9, "demand": [0, 4, 5, 0], "cost": [[1] * 4] * 4, "interdiction": [[0, 1, 0, 1]] * 4}
    plan = solve_matrix(walled, objective="fulfillment")
    assert [(site.status, site.expected) for site in plan.sites] == [("unreachable", 0), ("met", 5), ("met", 0)]
    assert "--objective fair" not in plan.summary()
    with pytest.raises(NoPlanError, match="cut off"):
        solve_matrix(walled, objective="cost")
    fair = solve_matrix(walled, objective="fair", iterations=100)
    assert (fair.value, fair.sites[0].status, fair.sites[0].demand) == (pytest.approx(1), "unreachable", 4)


def test_a_change_at_a_numbered_site_calls_it_a_site():
    changes = solve_matrix(DETOUR | {"demand": [0, 0, 18]}, start_from=solve_matrix(DETOUR)).changes
    assert changes[-1] == "Site 2 gains: it gets 18 on average (it was 9)."
