import json
import os
import tomllib
from pathlib import Path

import pytest
import shapely

from tests.reading.files import SQUARE, collection, feature, write, write_gdal
from vrpi_geo.errors import InputError
from vrpi_geo.inspection import inspect_file
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.load import load_places

DATA = Path(__file__).parents[1] / "data"


def kinds(path):
    return [finding.kind for finding in inspect_file(path).findings]


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("cases/one-zone/roads.osm", "roads"),
        ("cases/one-zone/sites.csv", "sites"),
        ("cases/one-zone/risk1.geojson", "hazard"),
        ("cases/one-zone/scenario.toml", "scenario"),
        ("instances/thesis/example-cost.json", "instance"),
    ],
)
def test_each_kind(name, kind):
    assert kinds(DATA / name) == [kind]


def test_a_split_delivery_file(tmp_path):
    text = inspect_file(write(tmp_path, "sd", "2 100\n60 90\n0 0\n3 4\n6 8\n")).text()
    assert "A depot and 2 sites, with a demand of 150" in text


def test_a_plan(tmp_path):
    import vrpi_geo

    plan = vrpi_geo.solve_matrix({"capacity": 5, "demand": [0], "cost": [[0]], "interdiction": [[0]]})
    assert kinds(write(tmp_path, "a.json", plan.to_json())) == ["plan"]


def test_a_drawing_may_be_either(tmp_path):
    assert kinds(write(tmp_path, "a.geojson", feature("Polygon", [SQUARE]))) == ["hazard", "sites"]


def test_pasted_site_settings_read_the_file(tmp_path):
    name = 'it\'s "a" \\ list.csv' if os.name == "posix" else "it's a list.csv"
    path = write(tmp_path, name, 'Camp name;Lat;Long;"People ""now"" \\ é"\nA;46,5;11,5;20\nB;46,6;11,5;30\n')
    inspection = inspect_file(path)
    (finding,) = json.loads(inspection.to_json())["findings"]
    places = load_places(Settings(**tomllib.loads(finding["settings"]), depot="46,11"))
    assert (places.names[1:], list(places.demand)) == (("A", "B"), [0, 20, 30])
    assert "adds up to 50" in inspection.text()


def test_a_faulty_list_is_still_described(tmp_path):
    text = inspect_file(write(tmp_path, "a.csv", "id,lat,lon,demand\nA,1,2,3\nA,1,2,3\n")).text()
    assert "Rows: 2" in text
    assert "duplicate of row 2" in text


def test_layers_and_a_wrong_crs(tmp_path):
    path = tmp_path / "all.gpkg"
    write_gdal(path, [shapely.LineString([(11, 46), (11.1, 46)])], "EPSG:32632", "streets", highway=["primary"])
    write_gdal(path, [shapely.Polygon(SQUARE)], layer="flood", probability=[0.5])
    roads, hazard = (tomllib.loads(finding.settings) for finding in inspect_file(path).findings)
    assert roads == {"roads": path.as_posix(), "roads_layer": "streets", "roads_crs": "EPSG:4326"}
    assert hazard["risk"][0]["layer"] == "flood"
    assert [finding.kind for finding in inspect_file(path, "flood").findings] == ["hazard"]


@pytest.mark.parametrize(
    ("content", "message"), [("", "is empty"), ("a,b\nc,d\n", "no column of lat"), (collection(3), "feature 1")]
)
def test_a_file_that_is_nothing(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        inspect_file(write(tmp_path, "a.txt", content))


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("roads/West-Oakland.osm.bz2", "roads"),
        ("roads/beira_wrong_crs.gpkg", "roads"),
        ("roads/turkoglu/camps.geojson", "sites"),
        ("roads/turkoglu/fault_rupture.geojson", "hazard"),
        ("roads/turkoglu/liquefaction.tif", "hazard"),
        ("hazards/firms_viirs_south_asia_24h.csv", "hazard"),
        ("sites/kathmandu_2015_idp_camps.geojson", "sites"),
    ],
)
def test_real_files_give_valid_settings(real_data, name, kind):
    finding = inspect_file(real_data / name).findings[0]
    settings = Settings(**tomllib.loads(finding.settings))
    assert finding.kind == kind
    assert (settings.risk[0].file if kind == "hazard" else getattr(settings, kind)) == real_data / name
