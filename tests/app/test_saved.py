"""Plans on disk, and the way back to their inputs."""

import hashlib
import json

import pytest

import vrpi_geo
from tests.app.world import in_line
from vrpi_geo import InputError
from vrpi_geo.planning.saved import settings_of


@pytest.fixture
def folder(tmp_path):
    vrpi_geo.plan(in_line(tmp_path / "office", capacity=50, out="out"), seed=7)
    return tmp_path / "office"


def test_a_folder_can_move(folder, tmp_path):
    text = (folder / "out" / "plan.json").read_text(encoding="utf-8")
    assert tmp_path.name not in text
    assert {source["path"]: source["sha256"] for source in json.loads(text)["inputs"]} == {
        f"../{name}": hashlib.sha256((folder / name).read_bytes()).hexdigest()
        for name in ("roads.osm", "sites.csv", "zones.geojson")
    }
    moved = folder.rename(tmp_path / "moved").resolve()
    settings = settings_of(vrpi_geo.load_plan(moved / "out"))
    assert (settings.sites, settings.risk[0].file) == (moved / "sites.csv", moved / "zones.geojson")
    assert (settings.capacity, settings.seed, settings.speeds, settings.out) == (50, 7, {"primary": 60}, None)


def test_an_opened_plan_is_saved_elsewhere_with_its_paths_in_order(folder, tmp_path):
    written = vrpi_geo.load_plan(folder / "out").save(tmp_path / "copy")
    assert {"plan.json", "map.html", "routes.geojson", "manifest.csv"} < {path.name for path in written}
    assert json.loads((tmp_path / "copy" / "plan.json").read_bytes())["settings"]["sites"] == "../office/sites.csv"


def test_a_folder_that_may_hold_two_plans_is_reported_when_opened(folder, caplog):
    vrpi_geo.load_plan(folder / "out")
    assert "Do not hand them out" not in caplog.text
    (folder / "out" / "DO-NOT-USE-unfinished-plan.txt").touch()
    assert vrpi_geo.load_plan(folder / "out" / "plan.json").routes
    assert "Do not hand them out" in caplog.text


def test_inputs_that_have_changed_or_gone_are_named(folder):
    (folder / "zones.geojson").unlink()
    (folder / "sites.csv").write_text("id\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"sites\.csv has changed.*zones\.geojson has gone") as raised:
        settings_of(vrpi_geo.load_plan(folder / "out"))
    assert "roads.osm" not in str(raised.value)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ([1, 2], "is not a plan"),
        ({"demand": [0, 1]}, "is not a plan"),
        ({"format": "vrpi-geo-plan", "version": 3}, "newer format"),
        ({"format": "vrpi-geo-plan", "version": 1}, "damaged plan: objective"),
    ],
)
def test_what_is_no_plan_is_refused(tmp_path, content, words):
    (tmp_path / "plan.json").write_text(json.dumps(content), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        vrpi_geo.load_plan(tmp_path / "plan.json")


@pytest.mark.parametrize(
    ("key", "value", "words"), [("reach", 1.5, r"routes\[0\]\.stops\[0\]\.reach = 1.5"), ("site", "Z", "'Z'")]
)
def test_a_stop_that_makes_no_sense_is_refused(folder, key, value, words):
    file = folder / "out" / "plan.json"
    content = json.loads(file.read_bytes())
    content["routes"][0]["stops"][0][key] = value
    file.write_text(json.dumps(content), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        vrpi_geo.load_plan(file)


def test_another_file_or_folder_in_place_of_a_plan_is_told_the_right_one(folder):
    with pytest.raises(InputError, match=r"scenario.toml is not a plan.*Give the plan.json"):
        vrpi_geo.load_plan(folder / "scenario.toml")
    with pytest.raises(InputError, match=r"map.html is not a plan.*Did you mean .*plan.json"):
        vrpi_geo.load_plan(folder / "out" / "map.html")
    with pytest.raises(InputError, match=r"holds no plan.json.*such as .*out"):
        vrpi_geo.load_plan(folder)
    assert vrpi_geo.load_plan((folder / "out" / "plan.json").rename(folder / "out" / "plan.bak")).routes
