import json
from pathlib import Path
from unittest.mock import Mock

import pytest
from pytest import approx

import vrpi_geo
from tests.analysis.worlds import ring_with_a_spur, three_ways
from tests.app.world import in_line, two_ways


def figures(frontier, *keys):
    return [tuple(round(getattr(point, key), 2) for key in keys) for point in frontier.points]


def test_three_ways_give_three_plans(tmp_path, serial):
    """Out and back by one way: 8 km with 1 - 0.5², 12 km with 1 - 0.9², 28 km with no risk."""
    found = vrpi_geo.frontier(three_ways(tmp_path), executor=serial)
    points = figures(found, "travel_cost", "trucks_stopped", "delivered")
    mixed = {(10, 0.55, 7), (20, 0.1, 7)}  # out by one way and home by the next ties with both
    assert [point for point in points if point not in mixed] == [(8, 0.75, 7), (12, 0.19, 7), (28, 0, 7)]
    assert [plan.travel_cost for plan in found.plans] == [point.travel_cost for point in found.points]
    assert len(serial.titles) <= 12


def test_a_price_between_two_neighbours_finds_the_plan_that_the_spread_missed(tmp_path, serial):
    found = vrpi_geo.frontier(three_ways(tmp_path), points=3, executor=serial)
    assert figures(found, "travel_cost") == [(8,), (12,), (28,)]


def test_under_shortage_safer_means_that_more_arrives(tmp_path, serial):
    """One truck of 5 brings 3.5 by the short way. Going round brings 5, and going round both ways risks nothing."""
    found = vrpi_geo.frontier(two_ways(tmp_path, vehicles=1, capacity=5), executor=serial)
    assert figures(found, "travel_cost", "delivered", "trucks_stopped") == [(8, 3.5, 0.51), (14, 5, 0.3), (20, 5, 0)]
    assert figures(found, "dangerous", "safest") == [(True, False), (True, False), (False, True)]


def test_with_no_risk_there_is_one_plan(tmp_path, serial):
    found = vrpi_geo.frontier(ring_with_a_spur(tmp_path), points=3, executor=serial)
    assert figures(found, "travel_cost", "own") == [(12, True)]
    assert "gave 1 plan" in found.warnings[0]


def test_each_point_is_a_plan_that_its_settings_make_again(tmp_path, serial):
    out = tmp_path / "out"
    found = vrpi_geo.frontier(two_ways(tmp_path, vehicles=1, capacity=5), executor=serial, out=out)
    for point in found.points:
        saved = vrpi_geo.load_plan(out / point.folder)
        assert vrpi_geo.plan(**saved.settings).value == approx(saved.value)
        assert {"map.html", "manifest.csv", "routes.geojson"} < {file.name for file in (out / point.folder).iterdir()}
    vrpi_geo.frontier(tmp_path / "scenario.toml", points=2, executor=serial, out=out)
    assert sorted(folder.name for folder in out.glob("plan-*")) == ["plan-1", "plan-2"]


def test_a_table_never_stands_beside_other_plans(tmp_path, serial, monkeypatch):
    found, out = vrpi_geo.frontier(three_ways(tmp_path), points=2, executor=serial), tmp_path / "out"
    found.save(out)
    blocked = out / "plan-2" / "manifest.csv"
    blocked.unlink()
    blocked.mkdir()
    with pytest.raises(vrpi_geo.InputError, match=r"manifest\.csv"):
        found.save(out)
    assert (out / "frontier.html").is_file()

    blocked.rmdir()
    monkeypatch.setattr(vrpi_geo.Plan, "save", Mock(side_effect=[[], KeyboardInterrupt]))
    with pytest.raises(KeyboardInterrupt):
        found.save(out)
    assert list(out.glob("frontier.*")) == []


def test_an_objective_with_no_plan(tmp_path):
    with pytest.raises(vrpi_geo.NoPlanError):
        vrpi_geo.frontier(two_ways(tmp_path, vehicles=1, capacity=5), objective="cost", points=2, workers=1)


def test_the_command(run):
    done = run("frontier", three_ways(Path("world")), "--points", 2, "--workers", 1, "--json")
    assert [point["travel_cost"] for point in json.loads(done.out)["points"]] == approx([8, 28], rel=1e-3)
    assert Path("out/frontier/frontier.html").is_file()
    assert "points = 1" in run("frontier", "world", "--points", 1).err


def test_runs_are_counted_on_from_one_round_to_the_next(tmp_path, serial, caplog):
    caplog.set_level("INFO", "vrpi_geo")
    vrpi_geo.frontier(three_ways(tmp_path), points=3, executor=serial)
    numbers = [int(line.split()[1]) for line in caplog.messages if " has ended" in line]
    assert len(numbers) > 3
    assert numbers == list(range(1, len(serial.titles) + 1))


def test_a_limit_on_risk_gives_a_plan_that_leaves_a_site_out(tmp_path, serial):
    """No price on risk helps, since the only road to B has a risk of 0.5 each way."""
    found = vrpi_geo.frontier(in_line(tmp_path, capacity=40, vehicles=1), points=3, executor=serial)
    assert figures(found, "travel_cost", "trucks_stopped", "delivered", "safest") == [(4, 0, 10, 1), (12, 0.75, 20, 0)]
    assert [(point.max_risk is not None, point.left_out) for point in found.points] == [(True, ["B"]), (False, [])]
    assert "plan-1: B" in found.summary()
