import json
import math
import shutil
import threading
from pathlib import Path

import pytest
from pytest import approx

import vrpi_geo
from tests.analysis.conftest import Serial
from tests.analysis.worlds import ring_with_a_spur, two_trips
from tests.app.world import lonlat, write_world
from vrpi_geo.analysis.critical import Cancelled, rank
from vrpi_geo.planning.scenario import prepare


def figures(entries, *keys):
    def rounded(value):
        return round(value, 2) if isinstance(value, float) else value

    return [tuple(rounded(getattr(entry, key)) for key in keys) for entry in entries]


@pytest.mark.parametrize(("top", "basis"), [(0, "estimate"), (8, "replanned")])
def test_roads_that_cut_off_come_first(tmp_path, serial, top, basis):
    """Without Road 1 the truck drives 6 km more each way."""
    found = vrpi_geo.critical(vrpi_geo.plan(ring_with_a_spur(tmp_path)), top=top, executor=serial)
    assert figures(found.roads, "rank", "name", "sites", "delivery") == [(1, "Road 3", ["B"], 5), (2, "Road 1", [], 0)]
    assert figures(found.roads[1:], "cost", "travel_cost", "km") == [(12, 12, 4)]
    assert {road.basis for road in found.roads} == {basis}


@pytest.mark.parametrize("top", [0, 8])
def test_zones_by_what_clearing_gains(tmp_path, serial, top):
    """The closure costs 12 km of detour. The zone on the spur is entered twice. The third lies on the detour."""
    zones = [(2, 0, 1), (5, 0, 0.5), (2, 3, 0.01)]
    plan = vrpi_geo.plan(ring_with_a_spur(tmp_path, zones, loss_cost=100))
    found = vrpi_geo.critical(plan, top=top, executor=serial)
    detour = -200 * math.log(0.99)
    assert [zone.road_names for zone in found.zones] == [["Road 3"], ["Road 1"], ["Road 2"]]
    assert [zone.cost for zone in found.zones] == approx([200 * math.log(2), 12 + detour, detour], rel=1e-3)


@pytest.mark.parametrize("top", [0, 8])
@pytest.mark.parametrize("probability", [1, 0.9])
def test_a_zone_that_keeps_a_site_out_of_reach_comes_first(tmp_path, serial, top, probability):
    plan = vrpi_geo.plan(ring_with_a_spur(tmp_path, [(2, 0, 1), (5, 0, probability)]))
    found = vrpi_geo.critical(plan, top=top, executor=serial)
    assert figures(found.zones, "road_names", "sites", "delivery") == [(["Road 3"], ["B"], 5), (["Road 1"], [], 0)]


def test_a_detour_on_which_demand_cannot_be_met(tmp_path, serial):
    """The full truck of 15 must go round through a zone of 0.2."""
    plan = vrpi_geo.plan(ring_with_a_spur(tmp_path, [(2, 3, 0.2)], capacity=15))
    found = vrpi_geo.critical(plan, executor=serial)
    assert figures(found.roads, "name", "delivery") == [("Road 3", 5), ("Road 1", 3)]
    assert figures(found.zones, "cost", "delivery") == [(0, 0)]


def test_another_depot_takes_over(tmp_path, serial):
    sites = {"D1": {"at": (0, 0)}, "D2": {"at": (7, 0)}, "A": {"at": (2, 0), "demand": 5}}
    plan = vrpi_geo.plan(write_world(tmp_path, [[(0, 0), (7, 0)]], sites, capacity=10))
    assert figures(vrpi_geo.critical(plan, executor=serial).roads, "sites", "delivery", "cost") == [([], 0, 6)]


def test_a_truck_stays_at_the_depot_that_the_plan_gave_it(tmp_path, serial):
    """Most of the load lies nearer to D2, but the one truck's round is 12 km from D1 and 16 km from D2."""
    roads = [[(0, 0), (6, 0)], [(6, 0), (6, 3)]]
    sites = {"D1": {"at": (0, 0)}, "D2": {"at": (6, 3)}, "A": {"at": (1, 0), "demand": 1}}
    sites["B"] = {"at": (6, 0), "demand": 8}
    plan = vrpi_geo.plan(write_world(tmp_path, roads, sites), fleet=[{"capacity": 10, "vehicles": 1, "fixed_cost": 99}])
    assert [trip.depot for trip in plan.routes] == ["D1"]
    found = vrpi_geo.critical(plan, top=0, executor=serial)
    assert figures(found.roads, "name", "km", "delivery") == [("Road 1", 1, 9), ("Road 1", 5, 8)]


@pytest.mark.parametrize("objective", ["cost", "fulfillment", "fair"])
def test_a_poor_plan_does_not_make_a_harmless_zone_look_like_a_gain(tmp_path, serial, objective):
    """Every run finds better routes than the plan's, but none of that is owed to a zone on a dead end."""
    grid = [[(x, y) for x in range(5)] for y in range(5)] + [[(x, y) for y in range(5)] for x in range(5)]
    sites = {f"S{x}{y}": {"at": (x, y), "demand": 1 + (3 * x + y) % 5} for x in range(1, 5) for y in range(5)}
    world = [*grid, [(0, 0), (-3, 0)]], {"D": {"at": (0, 0)}, **sites}, [(-2, 0, 0.5)]
    scenario = write_world(tmp_path, *world, capacity=13, vehicles=5 if objective == "cost" else 4)
    plan = vrpi_geo.plan(scenario, objective=objective, method="grasp", iterations=1, workers=1)
    found = vrpi_geo.critical(plan, top=1, iterations=400, executor=serial)
    assert figures(found.zones, "basis", "cost", "delivery") == [("replanned", 0, 0)]


def test_a_plan_with_no_route(tmp_path, serial):
    plan = vrpi_geo.plan(ring_with_a_spur(tmp_path, [(2, 0, 1), (2, 3, 1)]))
    found = vrpi_geo.critical(plan, executor=serial, out=tmp_path / "out")
    assert (figures(found.zones, "sites", "delivery"), found.roads) == ([(["A", "B"], 15)] * 2, [])


def test_the_command_after_the_folder_has_moved(run):
    vrpi_geo.plan(ring_with_a_spur(Path("first"), [(2, 3, 0.2)]), out="first/out")
    shutil.move("first", "second")
    assert json.loads(run("critical", "second/out/plan.json", "--top", 0, "--json").out)["roads"][0]["sites"] == ["B"]
    features = json.loads(Path("second/out/critical/critical.geojson").read_bytes())["features"]
    assert [feature["geometry"]["type"] for feature in features] == ["Point", "LineString", "LineString"]
    assert "estimate" in run("critical", "second/out", "--top", 0).out


def test_bad_input(run):
    def refusal(*arguments):
        done = run(*arguments)
        assert (done.code, done.out) == (2, "")
        return done.err

    vrpi_geo.plan(ring_with_a_spur(Path()), out="out")
    vrpi_geo.solve_matrix(vrpi_geo.generate_instance(sites=2), out="matrix")
    Path("other.json").write_text("{}")
    Path("newer.json").write_text('{"format": "vrpi-geo-plan", "version": 99}')
    for command in ("simulate", "critical"):
        assert "is not a plan" in refusal(command, "other.json")
        assert "newer format" in refusal(command, "newer.json")
    assert "matrix instance" in refusal("critical", "matrix")
    assert "vehicles cannot be set" in refusal("critical", "out", "--vehicles", 3)
    assert "is a file" in refusal("critical", "out", "--out", "other.json")
    Path("sites.csv").write_text("changed")
    Path("roads.osm").unlink()
    message = refusal("critical", "out")
    assert "sites.csv has changed" in message
    assert "roads.osm has gone" in message


@pytest.mark.parametrize("top", [0, 1])
def test_the_worst_stretch_of_a_long_zone_is_the_repair(tmp_path, serial, top):
    """2 km of road have a risk of 0.1, and the middle, between two junctions, one of 0.5. The truck passes twice."""
    zones = [(2 + 0.4 * n, 0, chance) for n, chance in enumerate([0.1, 0.1, 0.5, 0.1, 0.1])]
    sites = {"D": {"at": (0, 0)}, "A": {"at": (6, 0), "demand": 5}}
    roads = [[(0, 0), (2.55, 0), (3.05, 0), (6, 0)], [(2.55, 0), (2.55, 1)], [(3.05, 0), (3.05, 1)]]
    plan = vrpi_geo.plan(write_world(tmp_path, roads, sites, zones, capacity=40, loss_cost=100))
    found = vrpi_geo.critical(plan, top=top, executor=serial)
    (repair,), (zone,) = found.repairs, found.zones
    assert (repair.km, repair.position, repair.near) == (approx(0.5, abs=0.01), approx(lonlat(2.8), abs=1e-4), "D")
    # The repair leaves two pieces of 0.1 with 500 m of sound road between them, so the truck enters the zone twice.
    assert (repair.cost, zone.cost) == approx((200 * math.log(0.9**2 / 0.5), 200 * math.log(2)), rel=1e-3)
    assert "-96" in found.summary()


def test_an_estimate_sees_a_gain_on_a_road_that_is_neither_driven_nor_the_shortest(tmp_path):
    """The truck drives 14 km each way. The way of 4 km is closed twice, and the way of 6 km once."""
    roads = [[(0, 0), (4, 0)], [(0, 0), (0, 1), (4, 1), (4, 0)], [(0, 0), (0, -5), (4, -5), (4, 0)]]
    sites = {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "demand": 7}}
    plan = vrpi_geo.plan(write_world(tmp_path, roads, sites, [(1, 0, 1), (3, 0, 1), (2, 1, 1)], capacity=20))
    found = vrpi_geo.critical(plan, top=0)
    assert figures(found.zones, "road_names", "cost") == [(["Road 2"], 16), (["Road 1"], 0), (["Road 1"], 0)]
    assert figures(found.repairs, "name", "cost") == [("Road 2", 16)]


@pytest.mark.parametrize("top", [0, 2])
def test_every_trip_and_every_good_counts(tmp_path, serial, top):
    """A's 10 kg take one trip, and B's two tents of 5 kg another. Without Road 1 each trip is 12 km longer."""
    plan = vrpi_geo.plan(two_trips(tmp_path))
    found = vrpi_geo.critical(plan, top=top, executor=serial)
    assert figures(found.roads, "name", "sites", "delivery") == [("Road 3", ["B"], 10), ("Road 1", [], 0)]
    assert found.roads[1].cost == approx(24, rel=1e-3)


def test_a_way_round_that_arrives_after_closing_time(tmp_path, serial):
    sites = {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "demand": 7, "closes": "08:07"}}
    roads = [[(0, 0), (4, 0)], [(0, 0), (0, 3), (4, 3), (4, 0)]]
    plan = vrpi_geo.plan(write_world(tmp_path, roads, sites, capacity=10, shift="08:00-12:00"))
    assert figures(vrpi_geo.critical(plan, top=0).roads, "trucks_over_limit") == [(1,)]
    assert figures(vrpi_geo.critical(plan, executor=serial).roads, "sites", "delivery") == [(["A"], 7)]


@pytest.mark.parametrize("top", [0, 2])
def test_a_closure_for_one_kind_of_truck(tmp_path, serial, top):
    """Both trucks are needed. Only the lorry must go round, which is 12 km more."""
    sites = {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "demand": 20}}
    scenario = write_world(tmp_path, [[(0, 0), (4, 0)], [(0, 0), (0, 3), (4, 3), (4, 0)]], sites, [(2, 0, 1)])
    fleet = [{"name": name, "vehicles": 1, "capacity": 10} for name in ("Lorry", "Pickup")]
    plan = vrpi_geo.plan(scenario, fleet=fleet, risk=[{"file": tmp_path / "zones.geojson", "trucks": ["Lorry"]}])
    assert figures(vrpi_geo.critical(plan, top=top, executor=serial).zones, "cost") == [(12,)]


@pytest.mark.parametrize("top", [0, 1])
def test_under_a_service_level_the_gain_is_in_chances(tmp_path, serial, top):
    """A has 1 - 0.2² with a backup. B is behind a further zone of 0.5, so it has 0.48 and asks for 0.9."""
    zones = [(2, 0, 0.2), (2, 3, 0.2), (5, 0, 0.5)]
    plan = vrpi_geo.plan(ring_with_a_spur(tmp_path, zones, vehicles=2, service_level=0.9), iterations=200)
    assert [site.chance for site in plan.sites] == approx([0.96, 0.48])
    best = vrpi_geo.critical(plan, top=top, executor=serial).zones[0]
    assert best.road_names == ["Road 3"]
    # The estimate lets the chance rise by as much as the main load's reach, from 0.4 to 0.8.
    assert (best.delivery, best.sites_at_level) == ((approx(5 * 0.42), 1) if top else (approx(5 * 0.4), 0))


def test_a_scenario_in_memory_is_ranked_without_its_files_and_can_be_cancelled(tmp_path):
    prepared = prepare(vrpi_geo.Scenario(ring_with_a_spur(tmp_path / "world")))
    plan, cancel = prepared.plan(), threading.Event()
    shutil.rmtree(tmp_path / "world")

    class Impatient(Serial):
        def submit(self, *call):
            cancel.set()
            return super().submit(*call)

    found = rank(prepared, plan, top=8, executor=Impatient(), cancel=cancel)
    assert figures(found.roads, "name", "basis") == [("Road 3", "replanned"), ("Road 1", "estimate")]
    assert found.warnings == ["The analysis was cancelled before 1 of its 2 runs had ended."]
    with pytest.raises(Cancelled):
        rank(prepared, plan, cancel=cancel)
