"""Slips in settings, and objects from Python in place of files."""

import geopandas
import pandas
import pytest
import shapely

import vrpi_geo
from tests.reading.files import write
from vrpi_geo.errors import InputError
from vrpi_geo.inspection import inspect_file
from vrpi_geo.matrix.formats import read_matrix


@pytest.mark.parametrize(
    ("text", "fix"),
    [
        ("truck_weight = 12000", "in tonnes"),
        ("truck_height = 380", "in metres"),
        ("min_reliability = 30%", "0.3 for 30 %"),
        ('[[risk]]\nfile = "a.tif"\ncurve = [0.3, 1.1]', r"\[value, probability\] pairs"),
        ('sites = ["a.csv", "b.csv"]', "Give one path"),
    ],
)
def test_a_slip_in_a_scenario_gets_its_fix(tmp_path, text, fix):
    with pytest.raises(InputError, match=fix):
        inspect_file(write(tmp_path, "scenario.toml", text))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"roads": (1, 2)}, "roads: a tuple cannot be read.*osmnx graph"),
        ({"sites": [{"lat": 1}]}, "sites: a list cannot be read.*DataFrame"),
        ({"risk": shapely.Point(1, 2)}, "table 1: it should be a path.*GeoDataFrame"),
    ],
)
def test_an_object_that_cannot_be_read_is_named_by_its_type(keywords, message):
    with pytest.raises(InputError, match=message):
        vrpi_geo.Scenario(**keywords)


def test_geoseries_stand_in_for_files():
    def series(shape):
        return geopandas.GeoSeries([shape], crs=4326)

    scenario = vrpi_geo.Scenario(
        roads=series(shapely.LineString([(11, 46), (11.05, 46)])),
        sites=series(shapely.Point(11.05, 46)),
        risk={"data": series(shapely.box(11.01, 45.9, 11.02, 46.1)), "probability": 0.2},
        depot="46,11",
        demand=1,
    )
    assert scenario.roads_frame().reach.min() == pytest.approx(0.8)


def test_dataframes_stand_in_for_matrices():
    frames = {"cost": pandas.DataFrame([[0, 3], [4, 0]]), "interdiction": pandas.DataFrame([[0, 0.5], [0.25, 0]])}
    matrix = read_matrix({"capacity": 5, "demand": pandas.Series([0, 2]), **frames})
    assert (matrix.cost.tolist(), matrix.interdiction[1, 0], matrix.demand[1]) == ([[0, 3], [4, 0]], 0.25, 2)
