"""The rarer formats that the docs name."""

import shutil

import numpy as np
import pyogrio.raw
import pytest
import shapely

from tests.reading.files import SQUARE, feature, write
from vrpi_geo.errors import InputError
from vrpi_geo.inspection import inspect_file
from vrpi_geo.reading.vectors import read_layer

LINE = shapely.LineString([(10, 50), (10.001, 50.002)])
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning:pyogrio", "ignore:'crs' was not provided")


def save(path, driver, shape=LINE, crs="EPSG:4326", **columns):
    shapes, kind = (None, None) if shape is None else (shapely.to_wkb([shape]), shape.geom_type)
    fields = [np.array([value], dtype=object if isinstance(value, str) else None) for value in columns.values()]
    pyogrio.raw.write(str(path), shapes, fields, list(columns), driver=driver, geometry_type=kind, crs=crs)
    return path


@pytest.mark.parametrize(
    ("name", "driver"),
    [
        ("a.gdb", "OpenFileGDB"),
        ("a.sqlite", "SQLite"),
        ("a.tab", "MapInfo File"),
        ("a.mif", "MapInfo File"),
        ("a.gpx", "GPX"),
    ],
)
def test_through_gdal_also_in_a_zip(tmp_path, name, driver):
    (tmp_path / "in").mkdir()
    plain = save(tmp_path / "in" / name, driver, name="Quay")
    for path in (plain, shutil.make_archive(tmp_path / "packed", "zip", tmp_path / "in")):
        layer = read_layer(path)
        assert list(layer.columns["name"]) == ["Quay"]
        assert shapely.hausdorff_distance(layer.geometry[0], LINE) < 1e-5
        assert not any(finding.error for finding in inspect_file(path).findings)


def test_a_cad_drawing_needs_its_crs(tmp_path):
    path = save(tmp_path / "a.dxf", "DXF", shapely.Point(500_000, 0), crs=None)
    with pytest.raises(InputError, match=r"states no coordinate system.*set crs"):
        read_layer(path)
    assert read_layer(path, crs="EPSG:32633").geometry[0].coords[0] == pytest.approx((15, 0))


def test_topojson(tmp_path):
    area = {"type": "Polygon", "arcs": [[0]], "properties": {"probability": 0.3}}
    topology = {
        "type": "Topology",
        "objects": {"areas": {"type": "GeometryCollection", "geometries": [area]}},
        "transform": {"scale": [0.5, 0.5], "translate": [10, 50]},
        "arcs": [[[0, 0], [2, 0], [0, 2], [-2, 0], [0, -2]]],
    }
    layer = read_layer(write(tmp_path, "a.topojson", topology))
    assert (list(layer.columns["probability"]), layer.geometry[0].equals(shapely.Polygon(SQUARE))) == ([0.3], True)


def test_an_opendocument_sheet(tmp_path):
    layer = read_layer(save(tmp_path / "a.ods", "ODS", None, None, name="Café", lat=50.5, lon=10.25))
    assert (list(layer.columns["name"]), layer.geometry[0]) == (["Café"], shapely.Point(10.25, 50.5))


def test_an_excel_97_sheet(request):
    layer = read_layer(request.path.parents[1] / "data" / "sites.xls")
    assert (list(layer.columns["name"]), layer.geometry[1]) == (["W", "Café"], shapely.Point(11.05, 46))


def test_a_polygon_that_lacks_a_pair_of_brackets(tmp_path):
    with pytest.raises(InputError, match=r"feature 1: .*Polygon \[\[\[lon, lat\]"):
        read_layer(write(tmp_path, "a.geojson", feature("Polygon", SQUARE)))
