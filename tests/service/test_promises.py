"""Plans for a service level in little worlds, where the answer follows from arithmetic."""

import pytest

import vrpi_geo
from tests.app.world import loads, write_world

QUICKLY = {"iterations": 1000, "workers": 1, "suggest_safer": False}
THREE_ROADS = [[(0, 0), (4, 0)], [(0, 0), (0, 1), (4, 1), (4, 0)], [(0, 0), (0, -2), (4, -2), (4, 0)]]
"""They are 4, 6 and 8 km long."""


def planned(folder, roads, risks, site=None, draw="shared", **keys):
    """A is at the far end of the roads and wants 10. Each road has a zone, with its own one of ``risks``."""
    sites = {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "demand": 10, **(site or {})}}
    zones = [(2, north, risk) for north, risk in zip((0, 1, -2), risks, strict=False)]
    scenario = write_world(folder, THREE_ROADS[:roads], sites, zones, **{"capacity": 10, **keys})
    scenario.write_text(f'{scenario.read_text(encoding="utf-8")}name = "Ford"\ndraw = "{draw}"\n', encoding="utf-8")
    return vrpi_geo.plan(scenario, **QUICKLY)


def backups(plan):
    return sum(stop.backup for trip in plan.routes for stop in trip.stops)


@pytest.mark.parametrize(
    ("draw", "trucks", "chance"), [("shared", 1, 0.8), ("lasting", 1, 0.8), ("independent", 3, 1 - 0.2**3)]
)
def test_backups_on_one_road_help_only_where_each_passage_is_drawn(tmp_path, draw, trucks, chance):
    plan = planned(tmp_path, 1, [0.2], draw=draw, service_level=0.99)
    (site,) = plan.sites
    assert (len(plan.routes), backups(plan), site.chance) == (trucks, trucks - 1, pytest.approx(chance))
    assert site.reason is None if trucks > 1 else site.reason.startswith("roads: every way passes Ford 1, so")


@pytest.mark.parametrize(
    ("keys", "chance", "km", "cause"),
    [
        ({}, 1 - 0.2 * 0.3 * 0.4, 8 + 10 + 12, None),
        ({"backups": 1}, 1 - 0.2 * 0.3, 8 + 10, "backups: it has the 1 backup"),
        ({"backups": 0}, 0.8, 8, "backups: it may get none"),
        ({"split": False}, 0.8, 8, "split: "),
        ({"vehicles": 2}, 1 - 0.2 * 0.3, 8 + 10, "trucks: all are in use"),
        ({"supply": 29}, 1 - 0.2 * 0.3, 8 + 10, "supply: "),
        ({"max_duration": 11}, 1 - 0.2 * 0.3, 8 + 10, "a truck is free, but by another way"),
        ({"max_risk": 0.45}, 1 - 0.2 * 0.3, 8 + 10, "a truck is free, but by another way"),
        ({"cover_losses": False}, 1 - 0.2 * 0.3 * 0.4, 8 + 10 + 12, None),
    ],
    ids=str,
)
def test_each_limit_holds_and_is_named(tmp_path, keys, chance, km, cause):
    plan = planned(tmp_path, 3, [0.2, 0.3, 0.4], service_level=0.97, **keys)
    (site,) = plan.sites
    assert (site.chance, plan.travel_cost) == pytest.approx((chance, km), rel=2e-3)
    assert {stop.load for trip in plan.routes for stop in trip.stops} == {10}
    assert site.status == "met" if cause is None else cause in site.reason and "Ford 1" in site.reason
    assert [trip.stops[0].reach for trip in plan.routes if not trip.stops[0].backup] == [pytest.approx(0.8)]


@pytest.mark.parametrize(("level", "trucks"), [(0.9, 1), (0.752, 2)])
def test_a_backup_for_a_slight_gain_goes_only_if_that_reaches_the_level(tmp_path, level, trucks):
    """Beyond two fords of 0.4 % and 30 % lies one of 24.6 %. One truck has 75.1 %, and a second adds 0.2 points."""
    roads = [*THREE_ROADS[:2], [(4, 0), (6, 0)]]
    sites = {"D": {"at": (0, 0)}, "A": {"at": (6, 0), "demand": 10}}
    scenario = write_world(tmp_path, roads, sites, [(2, 0, 0.004), (2, 1, 0.3), (5, 0, 0.246)], service_level=level)
    assert len(vrpi_geo.plan(scenario, capacity=10, **QUICKLY).routes) == trucks


@pytest.mark.parametrize(("column", "keys", "trucks"), [("90%", {}, 2), (0.7, {"service_level": 0.97}, 1)])
def test_a_sites_own_level_counts(tmp_path, column, keys, trucks):
    plan = planned(tmp_path, 3, [0.2, 0.3, 0.4], {"service_level": column}, **keys)
    assert (plan.objective, len(plan.routes), plan.sites[0].status) == ("service", trucks, "met")


def in_a_row(folder, demands, **keys):
    sites = {"D": {"at": (0, 0)}} | {f"S{km}": {"at": (km, 0), "demand": each} for km, each in enumerate(demands, 1)}
    return vrpi_geo.plan(write_world(folder, [[(0, 0), (9, 0)]], sites, service_level=0.9, **keys), **QUICKLY)


def test_a_tiny_drop_is_made_only_where_a_site_needs_it(tmp_path):
    """Two trucks need a drop of 3 at a site that wants 103. With a third truck no drop is under 5."""
    for vehicles, least in (2, 3), (3, 5):
        plan = in_a_row(tmp_path / str(vehicles), [97, 103], capacity=100, vehicles=vehicles)
        smallest = min(stop.load for trip in plan.routes for stop in trip.stops)
        assert loads(plan) == pytest.approx({"S1": 97, "S2": 103})
        assert smallest >= least - 1e-6


def test_a_site_that_gets_nothing_is_pointed_out(tmp_path):
    plan = in_a_row(tmp_path, [6, 7], capacity=20, supply=10)
    assert loads(plan) == {"S1": 0, "S2": 7}
    assert any("could get there: S1" in warning and "--objective fair" in warning for warning in plan.warnings)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"service_level": 0.9, "objective": "fair"}, "is not used, because the objective is fair"),
        ({"service_level": 0.9, "split": False}, "No backup loads are sent"),
        ({"service_level": 0.9, "cover_losses": False}, "set backups = 0"),
        ({"service_level": 0.9, "site": {"safety_stock": 5}}, "Safety stock is not sent"),
        ({"backups": 1}, "backups has no effect"),
    ],
    ids=str,
)
def test_a_setting_that_gives_way_is_pointed_out(tmp_path, keys, words):
    assert words in " ".join(planned(tmp_path, 1, [0.2], **keys).warnings)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"service_level": 0.9, "method": "exact"}, "does not support service_level"),
        ({"service_level": 0.9, "method": "thesis"}, "does not support service_level"),
        ({"objective": "service"}, "needs a service level"),
        ({"service_level": 95}, "service_level"),
    ],
    ids=str,
)
def test_what_cannot_work_is_refused(tmp_path, keys, words):
    with pytest.raises(vrpi_geo.InputError, match=words):
        planned(tmp_path, 1, [0.2], **keys)


def test_on_a_matrix_a_backup_goes_by_other_arcs():
    """Site 1 is 1 away directly and 2 by way of node 2. Each way in has a risk of 20 %."""
    cost, risk = [[0, 1, 1], [1, 0, 1], [1, 1, 0]], [[0, 0.2, 0], [0, 0, 0], [0, 0.2, 0]]
    instance = {"capacity": 10, "demand": [0, 10, 0], "cost": cost, "interdiction": risk}
    plan = vrpi_geo.solve_matrix(instance, service_level=0.95, iterations=500, workers=1)
    assert (plan.travel_cost, plan.sites[0].chance, backups(plan)) == (5, pytest.approx(0.96), 1)
