"""The command line: its options, its streams and its exit codes."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import vrpi_geo
from tests.app.world import in_line, two_ways
from vrpi_geo.cli.options import with_bbox_joined

FILES = {"plan.json", "map.html", "routes.geojson", "manifest.csv"}


def names(folder):
    return {path.name for path in Path(folder).iterdir()}


def test_help_imports_nothing_heavy():
    code = "import sys, atexit; atexit.register(lambda: print(*sys.modules)); from vrpi_geo.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", code, "plan", "--help"], capture_output=True, check=True)
    words = set(done.stdout.decode().split())
    assert "--time-limit" in words
    assert not words & {"numpy", "numba", "pandas", "shapely", "folium", "pulp"}


def test_version(run):
    assert run("--version").out == f"vrpi-geo {vrpi_geo.__version__}\n"


def test_plan_writes_its_folder_and_a_summary(run, tmp_path):
    done = run("plan", in_line(tmp_path / "work", vehicles=1, capacity=12), "--export-roads", "--export-legs")
    assert done.code == 0
    assert FILES | {"road_reach.gpkg", "legs.csv"} < names("out")
    assert "makes only one trip" in done.out
    assert "Solving" in done.err


def test_json_is_all_that_is_printed_and_is_the_saved_plan(run, tmp_path):
    done = run("plan", in_line(tmp_path, capacity=50), "--json", "--out", "a/b", "--min-reliability", "0.6")
    assert json.loads(done.out) == json.loads(Path("a/b/plan.json").read_bytes())
    assert "Warning: This site is set aside" in done.err


def test_options_alone_make_a_plan(run, tmp_path):
    two_ways(tmp_path)
    done = run(
        *("plan", "--roads", "roads.osm", "--sites", "sites.csv", "--risk", "zones.geojson=0.5", "--json"),
        *("--fleet", "name=big,capacity=9,vehicles=1", "--fleet", "name=small,capacity=5,vehicles=1"),
        *("--loss-cost", "0", "--speeds", "primary=30", "--no-tracks"),
    )
    plan = json.loads(done.out)
    assert [route["vehicle"] for route in plan["routes"]] in (["big 1"], ["big 1", "small 1"])
    assert plan["travel_cost"] == pytest.approx(2 * (10 + 4), rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["plan"], 2, "vrpi-geo demo"),
        (["plan", "absent.toml"], 2, "absent.toml"),
        (["plan", "scenario.toml", "--vehicels", "2"], 2, "--vehicles"),
        (["plan", "scenario.toml", "--vehicles", "two"], 2, "whole number"),
        (["plan", "scenario.toml", "--risk", "zones.geojson=30"], 2, "percentage"),
        (["plan", "scenario.toml", "--risk", "[bold]a[/red].tif"], 2, "[bold]a["),
        (["plan", "scenario.toml", "--fleet", "big"], 2, "KEY=VALUE"),
        (["plan", "scenario.toml", "--speeds", "fast"], 2, "NAME=VALUE"),
        (["plan", "scenario.toml", "--start-from", "zones.geojson"], 2, "is not a plan"),
        (["plan", "scenario.toml", "--objective", "cost"], 3, "proven"),
        (["solve", "absent.json"], 2, "absent.json"),
        (["solve", "absent.json", "--depot", "D"], 2, "cannot apply"),
        (["inspect", "absent.csv"], 2, "absent.csv"),
        (["generate", "scenario", "--out", "."], 2, "was not generated"),
        (["generate", "instance", "--out", "."], 2, "is a folder"),
        (["generate", "scenario", "--sites", "0"], 2, "at least 1"),
    ],
)
def test_failures_have_an_exit_code_and_a_message(run, tmp_path, arguments, code, words):
    in_line(tmp_path, vehicles=1, capacity=12)
    done = run(*arguments)
    assert (done.code, done.out) == (code, "")
    assert words in done.err
    assert not Path("out").exists()


def test_bbox_takes_spaces_too():
    assert with_bbox_joined(["--bbox", "-1.5", "2", "3,", "4", "x.toml"]) == ["--bbox", "-1.5,2,3,4", "x.toml"]
    assert with_bbox_joined(["--bbox", "1,2,3,4", "--seed", "1", "2"]) == ["--bbox", "1,2,3,4", "--seed", "1", "2"]


def test_a_console_without_the_letters(tmp_path):
    code = "from vrpi_geo.cli.terminal import *; forgive_encodings(); say('\\u0645 \\u2192 [red]\\x1b[2J')"
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert done.stdout.strip() == b"? > [red] [2J"


def test_inspect_shows_the_columns(run, tmp_path):
    in_line(tmp_path)
    assert "demand" in run("inspect", "sites.csv").out
    assert json.loads(run("inspect", "zones.geojson", "--json").out)["file"] == "zones.geojson"


def test_generated_files_depend_on_the_seed_alone_and_can_be_planned(run):
    for out, seed in [("a", 1), ("b", 1), ("c", 2)]:
        assert run("generate", "scenario", "--out", out, "--seed", seed, "--sites", 3, "--edges", 300).code == 0
        assert run("generate", "instance", "--out", f"{out}/instance.json", "--seed", seed, "--sites", 3).code == 0
    for name in ("sites.csv", "roads.osm.pbf", "hazards.geojson", "instance.json"):
        assert Path("a", name).read_bytes() == Path("b", name).read_bytes() != Path("c", name).read_bytes()
    assert json.loads(run("generate", "instance", "--seed", 1, "--sites", 3).out) == json.loads(
        Path("a/instance.json").read_bytes()
    )
    assert len(json.loads(run("plan", "a", "--json").out)["sites"]) == 3
    assert run("solve", "a/instance.json", "--out", "solved").code == 0
    assert {"plan.json", "map.html", "manifest.csv"} < names("solved")


def test_the_demo_keeps_what_a_user_has_edited(run):
    scenario = vrpi_geo.copy_demo("mine")
    edited = scenario.read_text(encoding="utf-8").replace('name = "Tsunami exercise', 'name = "My exercise')
    scenario.write_text(edited, encoding="utf-8")
    done = run("demo", "--out", "mine", "--json", "--iterations", 500, "--workers", 1)
    plan = json.loads(done.out)
    assert scenario.read_text(encoding="utf-8") == edited
    assert "Using your own scenario.toml" in done.err
    assert plan["name"].startswith("My exercise")
    assert names("mine") > FILES
    assert plan["risk_blind"]["expected_delivered"] < plan["expected_delivered"]
