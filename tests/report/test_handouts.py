import csv
import io
import json

import geopandas
import gpxpy
import numpy as np
import pyproj
import pytest
import shapely

from tests.instances import one_good
from tests.report.village import EAST_KM, NORTH_KM, village_plan, village_terrain
from vrpi_geo.model import Legs
from vrpi_geo.report.folder import write_folder
from vrpi_geo.report.frames import roads_frame, routes_frame, sites_frame
from vrpi_geo.report.spreadsheet import csv_bytes
from vrpi_geo.report.tables import legs_csv, manifest_csv
from vrpi_geo.report.tracks import cut_at_antimeridian

EARTH = pyproj.Geod(ellps="WGS84")
KM = [8 * EAST_KM, 4 * EAST_KM + 2 * NORTH_KM]


def rows_of(content):
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


@pytest.mark.parametrize("west", [0, 179.985, 179.98])
def test_other_libraries_read_back_the_lengths_of_the_plan(tmp_path, west):
    write_folder(village_plan(west), tmp_path)
    routes = geopandas.read_file(tmp_path / "routes.geojson")
    assert [EARTH.geometry_length(line) / 1000 for line in routes.geometry] == pytest.approx(KM, rel=1e-5)
    parts = shapely.bounds(shapely.get_parts(routes.geometry.values))
    assert (parts[:, 2] - parts[:, 0] < 1).all()
    assert np.abs(parts).max() <= 180
    for number, km in enumerate(KM, 1):
        points = gpxpy.parse((tmp_path / f"truck-{number}.gpx").read_text("utf-8")).tracks[0].segments[0].points
        lons, lats = [point.longitude for point in points], [point.latitude for point in points]
        assert EARTH.line_length(lons, lats) / 1000 == pytest.approx(km, rel=1e-5)
        assert all(-180 <= lon < 180 for lon in lons)


def test_a_line_is_cut_where_it_meets_the_180th_meridian():
    parts = cut_at_antimeridian(np.array([[179.0, 0], [-177, 4]]))
    assert [part.tolist() for part in parts] == [[[179, 0], [180, 1]], [[-180, 1], [-177, 4]]]


def test_route_properties_are_flat(tmp_path):
    write_folder(village_plan(), tmp_path)
    collection = json.loads((tmp_path / "routes.geojson").read_bytes())
    first = collection["features"][0]["properties"]
    assert "crs" not in collection
    assert not any(isinstance(value, list | dict) for value in first.values())
    assert (first["sites"], first["load"], first["expected"]) == ("School > Camp", 50, 42)


def test_the_manifest_has_a_row_for_each_stop():
    rows = rows_of(manifest_csv(village_plan()))
    keys = "vehicle", "stop", "name", "load", "reach", "expected", "arrival_minutes", "roads"
    assert [[row[key] for key in keys] for row in rows] == [
        ["1", "1", "School", "10", "1", "10", "5", "Main Road"],
        ["1", "2", "Camp", "40", "0.8", "32", "65", "Ford Lane"],
        ["2", "1", "Clinic", "18", "1", "18", "8", "Main Road > Hill Street"],
    ]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", "  =1", "＝1", '"=1'])
def test_no_cell_starts_as_a_formula(text):
    assert rows_of(csv_bytes(["a"], [[text]]))[0]["a"].startswith("'")


def test_other_cells_are_left_as_they_are():
    cells = ["مخيم Ñuñoa", 'a, "b"\nc', "x;=1", -12.5, 1e-5, None]
    row = rows_of(csv_bytes("abcdef", [cells]))[0]
    assert list(row.values()) == ["مخيم Ñuñoa", 'a, "b"\nc', "x;'=1", "-12.5", "0.00001", ""]


def test_the_table_of_legs_has_every_leg():
    cost, survival = np.array([5.0, 9, 6]), np.array([0.5, 1, 0.75])
    legs = Legs(2, np.array([0, 0, 2, 3, 3]), cost, survival, cost - 1, cost + 1, np.zeros(3, int))
    zeros = np.zeros(2)
    rows = rows_of(legs_csv(one_good(("D", "=a"), 1, legs, (), zeros)))
    assert [list(row.values()) for row in rows] == [
        ["D", "'=a", "5", "4", "6", "0.5"],
        ["D", "'=a", "9", "8", "10", "0"],
        ["'=a", "D", "6", "5", "7", "0.25"],
    ]


def test_the_geopackage_has_each_road_with_its_probability_and_reach(tmp_path):
    write_folder(village_plan(), tmp_path, village_terrain(), roads=True)
    roads = geopandas.read_file(tmp_path / "road_reach.gpkg", layer="roads")
    beyond = roads[roads["name"] == "Beyond"].iloc[0]
    assert (beyond["probability"], beyond["reach"]) == pytest.approx((0, 0.8))
    assert roads[roads["name"] == "Ford Lane"]["probability"].max() == pytest.approx(0.2)
    assert roads[roads["closed"]]["km"].sum() == pytest.approx(0.4 * NORTH_KM, abs=0.02)
    assert roads.crs == "EPSG:4326"


def test_roads_are_cut_at_the_180th_meridian():
    west, _, east, _ = shapely.bounds(shapely.get_parts(roads_frame(village_terrain(179.984)).geometry.values)).T
    assert (east - west).max() < 0.03


def test_frames_have_a_row_for_each_truck_and_site_or_none():
    assert list(routes_frame(village_plan())["vehicle"]) == ["1", "2"]
    assert list(sites_frame(village_plan())["status"]) == ["met", "short", "met", "unreachable"]
    empty = village_plan(routes=[], sites=[])
    assert (len(routes_frame(empty)["km"]), len(sites_frame(empty)["demand"])) == (0, 0)
