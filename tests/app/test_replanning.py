"""The comparison with a risk-blind router, starting from an earlier plan, and planning with no files."""

import math
import pickle
import shutil

import pandas
import pytest

import vrpi_geo
from tests.app.world import two_ways, write_world
from vrpi_geo.planning.scenario import prepare


def near(value):
    return pytest.approx(value, rel=1e-3, abs=1e-6)


def star(folder, demands, zones=(), **keys):
    """Sites 3 km from the depot on roads of their own, each wanting a full truck or less."""
    ends = {"A": (3, 0), "B": (0, 3), "C": (-3, 0), "E": (0, -3)}
    sites = {"D": {"at": (0, 0)}} | {name: {"at": ends[name], "demand": demand} for name, demand in demands.items()}
    return write_world(folder, [[(0, 0), end] for end in ends.values()], sites, zones, capacity=10, **keys)


def trucks(plan):
    return {route.stops[0].site: route.vehicle for route in plan.routes}


def test_the_blind_plan_is_judged_under_the_real_risk(tmp_path):
    plan = vrpi_geo.plan(two_ways(tmp_path, capacity=20, loss_cost=480), compare=True)
    blind = plan.risk_blind
    assert (plan.travel_cost, plan.expected_delivered, plan.trucks_stopped) == near((20, 7, 0))
    assert (blind.travel_cost, blind.expected_delivered, blind.trucks_stopped) == near((8, 4.9, 1 - 0.7**2))
    assert [passage.zone for passage in blind.routes[0].zones] == [plan.zones[0].id] * 2


def test_the_blind_plan_avoids_closures(tmp_path):
    blind = vrpi_geo.plan(two_ways(tmp_path, probability=1, capacity=20), compare=True).risk_blind
    assert (blind.travel_cost, blind.expected_delivered) == near((20, 7))


def test_both_plans_share_the_time_limit(tmp_path, monkeypatch):
    from vrpi_geo.planning import solving

    limits, solve = [], solving.solve

    def spy(instance, settings, *start):
        limits.append(settings.time_limit)
        return solve(instance, settings, *start)

    monkeypatch.setattr(solving, "solve", spy)
    vrpi_geo.plan(two_ways(tmp_path, capacity=20), compare=True, time_limit=8, suggest_safer=False)
    assert (len(limits), sum(limits)) == (2, 8)


def test_trucks_keep_their_names_when_sites_come_and_go(tmp_path):
    first = vrpi_geo.plan(star(tmp_path / "monday", {"A": 10, "B": 10, "C": 9}), out=tmp_path / "out")
    second = vrpi_geo.plan(star(tmp_path / "tuesday", {"E": 10, "C": 8, "B": 10}), start_from=tmp_path / "out")
    before, after = trucks(first), trucks(second)
    assert after == {"B": before["B"], "C": before["C"], "E": before["A"]}
    assert f"Truck {before['A']} goes to E (it went to A)." in second.changes
    assert f"Truck {before['C']} keeps its stops but loads 8 for C (it was 9)." in second.changes
    assert not any(line.startswith(f"Truck {before['B']} ") for line in second.changes)


@pytest.mark.parametrize(("columns", "gone"), [(["name"], "Site A"), ([], "1")])
def test_sites_with_no_ids_are_known_again_when_a_row_goes(tmp_path, columns, gone):
    scenario = star(tmp_path, {"A": 10, "B": 9, "C": 8})
    sites = pandas.read_csv(tmp_path / "sites.csv").assign(name=lambda rows: "Site " + rows["id"])
    sites = sites[[*columns, "role", "lon", "lat", "demand"]].iloc[[1, 2, 3, 0]]
    first = vrpi_geo.plan(scenario, sites=sites)
    second = vrpi_geo.plan(scenario, sites=sites[1:], start_from=first)
    assert second.changes == [
        f"Truck {trucks(first)['1']} stays at the depot (it went to {gone}).",
        f"Site {gone[-1]} has left the list of sites.",
    ]
    assert trucks(second) == {"1": trucks(first)["2"], "2": trucks(first)["3"]}


def test_a_closure_stands_a_truck_down(tmp_path):
    first = vrpi_geo.plan(star(tmp_path, {"A": 10, "B": 10}))
    second = vrpi_geo.plan(star(tmp_path, {"A": 10, "B": 10}, [(1, 0, 1)]), start_from=first)
    assert trucks(second) == {"B": trucks(first)["B"]}
    assert second.changes == [
        f"Truck {trucks(first)['A']} stays at the depot (it went to A).",
        "A is now set aside, and gets 0 on average (it was 10).",
    ]


def test_a_new_hazard_changes_the_roads(tmp_path):
    first = vrpi_geo.plan(two_ways(tmp_path, probability=0, capacity=20))
    second = vrpi_geo.plan(two_ways(tmp_path, probability=1, capacity=20), start_from=first)
    assert second.changes == ["Truck 1 keeps its stops but takes other roads."]


def test_fewer_trucks_than_before(tmp_path):
    scenario = star(tmp_path, {"A": 10, "B": 10, "C": 10})
    second = vrpi_geo.plan(scenario, vehicles=2, start_from=vrpi_geo.plan(scenario))
    assert (len(second.routes), second.expected_delivered) == (2, near(20))


def test_the_plan_that_is_started_from_may_be_replaced(tmp_path):
    scenario, out = star(tmp_path, {"A": 10}), tmp_path / "out"
    vrpi_geo.plan(scenario, out=out)
    vrpi_geo.plan(scenario, out=out, start_from=out / "plan.json")
    assert vrpi_geo.load_plan(out).changes == ["Every truck keeps its stops, loads and roads."]


def test_a_prepared_scenario_needs_no_files(tmp_path):
    packed = pickle.dumps(prepare(vrpi_geo.Scenario(two_ways(tmp_path / "gone", capacity=20))))
    shutil.rmtree(tmp_path / "gone")
    prepared = pickle.loads(packed)
    assert prepared.plan().travel_cost == near(8)

    priced = prepared.with_settings(loss_cost=10)
    plan = pickle.loads(pickle.dumps(priced.plan()))
    assert (plan.value, plan.settings["loss_cost"]) == (near(8 - 20 * math.log(0.7)), 10)
    assert priced.with_risk(prepared.terrain.risk.without_zone(0)).plan().value == near(8)


def test_starting_from_the_plan_of_other_sites_is_pointed_out(tmp_path):
    first = vrpi_geo.plan(star(tmp_path, {"A": 10}))
    assert "none of these sites" in vrpi_geo.plan(star(tmp_path, {"B": 10}), start_from=first).changes[0]
    assert "none of these" not in vrpi_geo.plan(star(tmp_path, {"A": 10, "B": 10}), start_from=first).changes[0]


def test_a_long_day_is_told_by_its_difference(tmp_path):
    sites = {"D": {"at": (0, 0)}} | {f"S{km}": {"at": (km, 0), "demand": 1} for km in range(1, 7)}
    first = vrpi_geo.plan(write_world(tmp_path, [[(0, 0), (9, 0)]], sites, capacity=10, vehicles=1))
    sites["S7"] = sites.pop("S6") | {"at": (7, 0)}
    second = vrpi_geo.plan(write_world(tmp_path, [[(0, 0), (9, 0)]], sites, capacity=10, vehicles=1), start_from=first)
    assert second.changes[0].startswith("Truck 1 now also serves S7; it no longer serves S6. It goes to ")
