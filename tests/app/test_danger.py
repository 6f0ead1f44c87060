"""Limits on risk, and what a dangerous plan says."""

import pytest

import vrpi_geo
from tests.app.world import LINE, in_line, lonlat, two_ways, write_world


def plan(scenario, **keys):
    return vrpi_geo.plan(scenario, capacity=100, iterations=500, workers=1, **keys)


def test_a_dangerous_plan_offers_a_safer_one(tmp_path):
    scenario = two_ways(tmp_path)
    made = plan(scenario)
    assert made.trucks_stopped == pytest.approx(1 - 0.7**2)
    assert "dangerous" in made.warnings[0]
    assert "--max-risk 0.25" in made.warnings[0]
    assert (made.safer.trucks_stopped, made.safer.travel_cost) == pytest.approx((0, 20), abs=0.01)
    followed = plan(scenario, **made.safer.settings)
    assert (followed.trucks_stopped, followed.safer, followed.warnings) == (0, None, [])


def test_the_safer_plan_names_the_sites_that_it_leaves_out(tmp_path):
    assert plan(in_line(tmp_path)).safer.left_out == ["B"]


def test_the_extra_solve_can_be_left_out(tmp_path):
    made = plan(two_ways(tmp_path), suggest_safer=False)
    assert made.safer is None
    assert "plan again with --max-risk 0.25" in made.warnings[0]


def test_where_every_trip_is_too_risky_no_empty_plan_is_offered(tmp_path):
    made = plan(write_world(tmp_path, LINE, {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "demand": 1}}, [(2, 0, 0.3)]))
    assert made.safer is None
    assert "no truck could leave" in made.warnings[0]


def test_a_site_beyond_the_limit_gets_a_hand_over_point(tmp_path):
    # The zone starts at km 3.8, and B is at km 6.
    far = plan(in_line(tmp_path), max_risk=0.25).sites[1]
    assert (far.status, far.chance, far.chance_of_nothing) == ("unreachable", 0, 1)
    assert far.hand_over.position == pytest.approx(lonlat(3.8), abs=1e-4)
    assert (far.hand_over.km, far.hand_over.risk) == pytest.approx((2.2, 0), abs=0.01)
    assert "75 %" in far.reason
    assert "2.2 km" in far.reason


def test_a_depot_inside_a_hazard_has_its_own_warning(tmp_path):
    made = plan(write_world(tmp_path, LINE, {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "demand": 1}}, [(0, 0, 0.05)]))
    assert any("depot D is inside" in warning and "5 %" in warning for warning in made.warnings)
