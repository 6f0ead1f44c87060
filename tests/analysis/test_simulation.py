import json
import math
from pathlib import Path

import numpy as np
import pytest

import vrpi_geo
from tests.analysis.worlds import two_trips
from tests.app.world import in_line, write_world
from vrpi_geo.analysis.simulation import tally

CASES = sorted((Path(__file__).parents[1] / "data" / "cases").iterdir())


def near(chance, trials=100_000):
    """Four standard errors."""
    return pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / trials) + 1e-12)


def handmade(*routes, zones=(), demand=7):
    """A plan in which each route is a list of (load, reach) for the site A, with its passages."""
    trips = [
        {
            **{"vehicle": str(number), "depot": "D", "travel_cost": 1},
            "stops": [{"site": "A", "load": load, "reach": reach} for load, reach in stops],
            "zones": [{"zone": zone, "probability": chance, "before_stop": at} for zone, chance, at in passages],
        }
        for number, (stops, passages) in enumerate(routes, 1)
    ]
    return vrpi_geo.Plan(
        **dict.fromkeys(("value", "bound", "travel_cost", "expected_delivered"), 0),
        objective="cost",
        status="feasible",
        routes=trips,
        sites=[{"id": "A", "demand": demand, "expected": demand, "status": "met"}],
        zones=[{"layer": "", **zone} for zone in zones],
    )


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_means_agree_with_the_plan(case):
    plan = vrpi_geo.plan(case / "scenario.toml")
    found = vrpi_geo.simulate(plan, periods=20_000)
    for site, outlook in zip(plan.sites, found.sites, strict=True):
        loads = [stop for route in plan.routes for stop in route.stops if stop.site == site.id]
        spreads = [stop.load * math.sqrt(stop.reach * (1 - stop.reach) / 20_000) for stop in loads]
        assert outlook.mean == pytest.approx(site.expected, abs=4 * math.hypot(*spreads) + 1e-9)
        assert outlook.shared.mean >= site.expected - 4 * sum(spreads) - 1e-9
    assert found.trucks_stopped.mean == pytest.approx(plan.trucks_stopped, abs=0.015 * len(plan.routes))


def test_two_trucks_behind_one_bridge(tmp_path):
    sites = {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "demand": 14}}
    vrpi_geo.plan(
        write_world(tmp_path, [[(0, 0), (4, 0)]], sites, [(2, 0, 0.3)], capacity=10.001), out=tmp_path / "out"
    )
    for name in ("roads.osm", "sites.csv", "zones.geojson"):
        (tmp_path / name).unlink()
    found = vrpi_geo.simulate(tmp_path / "out")
    (site,), fleet = found.sites, found.trucks_stopped
    assert (site.chance_of_nothing, site.shared.chance_of_nothing) == (near(0.09), near(0.3))
    assert fleet.distribution == [near(0.49**2), near(2 * 0.49 * 0.51), near(0.51**2)]
    assert fleet.shared.distribution == [near(0.7), 0, near(0.3)]
    assert (site.trucks, [zone.probability for zone in site.depends_on]) == (2, [pytest.approx(0.3)])
    assert "A (all 2 trucks, 30 %)" in found.summary()


def test_trucks_behind_different_zones_depend_on_neither():
    (site,) = vrpi_geo.simulate(handmade(([(5, 0.7)], [("x", 0.3, 0)]), ([(5, 0.5)], [("y", 0.5, 0)]))).sites
    assert (site.shared.chance_of_nothing, site.depends_on) == (near(0.15), [])


@pytest.mark.parametrize(("east", "chance"), [(2.1, 0.1), (2.5, 0.3)])
def test_a_shared_zone_stops_a_truck_by_the_deepest_place_that_it_drives(tmp_path, east, chance):
    """The zone is 0.1 from km 1.8 to 2.2, and 0.3 on to 2.6. The truck leaves it, or stops in it, and comes back."""
    roads = [[(0, 0), (2, 0), (2.1, 0), (3, 0)], [(2, 0), (2, 1)]]
    sites = {"D": {"at": (0, 0)}, "A": {"at": (2, 1), "demand": 1}, "B": {"at": (east, 0), "demand": 1}}
    plan = vrpi_geo.plan(write_world(tmp_path, roads, sites, [(2, 0, 0.1), (2.4, 0, 0.3)], capacity=10, vehicles=1))
    assert [zone.probability for zone in plan.zones] == [pytest.approx(0.3)]
    assert vrpi_geo.simulate(plan).trucks_stopped.shared.mean == near(chance)


def test_driving_on_from_a_stop_leads_deeper_into_a_zone(tmp_path):
    sites = {"D": {"at": (0, 0)}, "A": {"at": (2, 0), "demand": 9}, "B": {"at": (2.4, 0), "demand": 7}}
    zones = [(2, 0, 0.1), (2.4, 0, 0.3)]
    plan = vrpi_geo.plan(write_world(tmp_path, [[(0, 0), (3, 0)]], sites, zones, capacity=20.01, vehicles=1))
    assert [site.shared.chance_of_nothing for site in vrpi_geo.simulate(plan).sites] == [near(0.1), near(0.3)]


def test_a_rate_adds_up_without_limit():
    plan = handmade(([(10, 0.5)], [("z", 0.5, 0), ("z", 0.5, 1)]), zones=[{"id": "z", "probability": 0.1, "per_km": 1}])
    assert vrpi_geo.simulate(plan).trucks_stopped.shared.mean == near(0.75)


def test_a_plan_that_lists_no_zones_is_played_by_its_reach():
    (site,) = vrpi_geo.simulate(handmade(([(5, 0.7)], []), ([(5, 0.7)], []))).sites
    assert (site.chance_of_nothing, site.shared.chance_of_nothing) == (near(0.09), near(0.09))


def test_running_out_and_the_opening_stock():
    """10 arrives seven times in ten, and 7 is used. Over two periods the worst deficit is 14 (0.09), 7, 4 or 0."""
    plan = handmade(([(10, 0.7)], [("z", 0.3, 0)]))
    for level, stock in {0.05: 14, 0.2: 7, 0.4: 4, 0.6: 0}.items():
        (site,) = vrpi_geo.simulate(plan, periods=20_000, horizon=2, level=level).sites
        assert (site.opening_stock, site.opening_stock_interval) == (stock, (stock, stock))
    assert site.chance_of_running_out == near(0.51, 10_000)
    assert vrpi_geo.simulate(plan, horizon=2, stock=1).sites[0].chance_of_running_out == near(0.09, 50_000)


def test_intervals_hold_the_truth_nineteen_times_in_twenty():
    plan = handmade(([(10, 0.7)], [("z", 0.3, 0)]))
    sites = [vrpi_geo.simulate(plan, periods=300, seed=seed).sites[0] for seed in range(200)]
    assert 180 <= sum(site.mean_interval[0] <= 7 <= site.mean_interval[1] for site in sites) <= 198
    chances = [site.shared.chance_of_nothing_interval for site in sites]
    assert 180 <= sum(low <= 0.3 <= high for low, high in chances) <= 198


def test_the_size_of_a_batch_changes_nothing(monkeypatch):
    plan = handmade(([(8, 0.7)], [("x", 0.3, 0)]), ([(4, 0.5)], [("y", 0.5, 0)]))
    whole = vrpi_geo.simulate(plan, periods=1001)
    monkeypatch.setattr(tally, "BATCH", 100)
    assert vrpi_geo.simulate(plan, periods=1001) == whole != vrpi_geo.simulate(plan, periods=1001, seed=1)


def test_a_plan_with_no_route():
    (site,) = vrpi_geo.simulate(handmade(), periods=1).sites
    assert (site.mean, site.chance_of_nothing, site.opening_stock) == (0, 1, 49)


def test_the_command_on_a_matrix(run):
    matrix = {"capacity": 50, "demand": [0, 24], "cost": [[0, 180], [180, 0]], "interdiction": [[0, 0.04], [0.04, 0]]}
    vrpi_geo.solve_matrix(matrix, out="out")
    (site,) = json.loads(run("simulate", "out/plan.json", "--periods", 100_000, "--json", "--out", "out").out)["sites"]
    assert (site["id"], site["mean"] / 25, site["chance_of_nothing"]) == ("1", near(0.96), near(0.04))
    assert len(Path("out/simulation.csv").read_text(encoding="utf-8-sig").splitlines()) == 4


def test_a_reach_that_its_zones_do_not_allow():
    with pytest.raises(vrpi_geo.InputError, match=r"Truck 1 has a reach of 0\.9 .* allow 0\.7"):
        vrpi_geo.simulate(handmade(([(10, 0.9)], [("z", 0.3, 0)])))


@pytest.mark.parametrize(
    ("option", "value", "words"),
    [
        ("periods", 0, "periods = '0'"),
        ("periods", "100,000", "a whole number"),
        ("level", "5%", "write 0.05"),
        ("stock", "1,5", "a point for decimals"),
        ("horizon", 5000, "1000"),
        ("level", 5, "write 0.05"),
        ("stock", "nan", "finite"),
    ],
)
def test_bad_options(run, option, value, words):
    done = run("simulate", "plan.json", f"--{option}", value)
    assert (done.code, words in done.err) == (2, True)


def test_the_interval_of_trucks_stopped_holds_the_true_mean_in_a_short_run():
    # Twenty trucks, each stopped with a chance of 0.03.
    samples = np.random.default_rng(0).binomial(20, 0.03, size=(1000, 100))
    intervals = [tally.fleet_figures(np.bincount(sample, minlength=21), 100).mean_interval for sample in samples]
    assert sum(low <= 0.6 <= high for low, high in intervals) >= 940


@pytest.mark.parametrize(
    ("draw", "nothing", "in_a_week"),
    [("independent", 0.25, 1 - 0.25**7), ("shared", 0.5, 1 - 0.5**7), ("lasting", 0.5, 0.5)],
)
def test_each_layer_is_drawn_as_it_says(draw, nothing, in_a_week):
    route = [(7, 0.5)], [("z", 0.5, 0)]
    (site,) = vrpi_geo.simulate(handmade(route, route, zones=[{"id": "z", "probability": 0.5, "draw": draw}])).sites
    assert site.planned_chance == pytest.approx(1 - nothing)
    assert site.by_layer.chance == near(1 - nothing, 14_000)
    assert site.by_layer.chance_of_a_delivery == near(in_a_week, 14_000)


def test_planned_shortage_is_told_apart_from_bad_luck():
    """One site is sent 3 of 7 on a safe road. The other is sent all 7, and is reached on three days in four."""
    (short,), (unlucky,) = (
        vrpi_geo.simulate(handmade(route)).sites for route in (([(3, 1)], []), ([(7, 0.75)], [("z", 0.25, 0)]))
    )
    assert (short.planned_shortage, short.by_layer.chance_of_running_out_by_bad_luck) == (4, 0)
    assert (short.action.words, short.action.chance_after) == ("Send it 4 more.", 1)
    assert unlucky.planned_shortage == 0
    assert unlucky.by_layer.chance_of_running_out_by_bad_luck == near(1 - 0.75**7, 14_000)
    assert (unlucky.action.kind, unlucky.action.chance_after) == ("secure_road", 1)


def test_a_stopped_truck_makes_no_later_trip(tmp_path):
    """Both roads have a risk of 0.1 for each passage, and the second trip's site lies behind three passages."""
    layer = {"file": tmp_path / "zones.geojson", "draw": "independent"}
    plan = vrpi_geo.plan(two_trips(tmp_path, [(2, 0, 0.1), (2, 3, 0.1)]), risk=[layer])
    found = vrpi_geo.simulate(plan, periods=20_000)
    later, first = sorted(found.sites, key=lambda site: site.planned_chance)
    assert (first.by_layer.chance, later.by_layer.chance) == (near(0.9, 20_000), near(0.9**3, 20_000))
    assert (later.mean / 10, later.shared.chance) == (near(0.9**3, 20_000), near(0.9, 20_000))
    assert found.trucks_stopped.by_layer.mean == near(1 - 0.9**4, 20_000)


def test_a_site_that_is_set_aside_is_pointed_to_its_hand_over_point(tmp_path):
    """The zone begins 3.8 km along the road, and B is at km 6."""
    plan = vrpi_geo.plan(in_line(tmp_path, capacity=20, max_risk=0.2))
    action = vrpi_geo.simulate(plan, periods=100).sites[1].action
    assert (action.kind, "2.2 km away" in action.words) == ("hand_over", True)
