import gzip
import json

import numpy as np
import pyproj
import pytest
import shapely

from tests.reading.files import SQUARE, collection, feature, write, write_gdal, write_zip
from vrpi_geo.errors import InputError
from vrpi_geo.reading.vectors import list_layers, read_layer

BOX = shapely.Polygon(SQUARE)
ONE = feature("Polygon", [SQUARE], depth=2)
KML = """<kml xsi:schemaLocation="undeclared"><Document><Folder><name>Flood</name>
<Placemark><name>Río</name><description><![CDATA[<table><tr><td>Title</td></tr><tr><td><table>
<tr><td>Grading</td><td>Destroyed &amp; gone</td></tr></table></td></tr></table>]]></description>
<Polygon><outerBoundaryIs><LinearRing><coordinates>0,0,5 4, 0,5 4,4,5 0,4,5</coordinates></LinearRing></outerBoundaryIs>
<innerBoundaryIs><LinearRing><coordinates>1,1 2,1 2,2 1,2 1,1</coordinates></LinearRing></innerBoundaryIs></Polygon>
</Placemark></Folder><Placemark><ExtendedData><Data name="probability"><value>0.3</value></Data></ExtendedData>
<Point><coordinates>7,8</coordinates></Point></Placemark><Placemark/></Document></kml>"""


@pytest.mark.parametrize(
    "content",
    [
        collection(ONE),
        ONE,
        [ONE],
        ONE["geometry"],
        feature("Polygon", [SQUARE[:-1]]),
        feature("Polygon", [[[*point, 9] for point in SQUARE[:2]] + SQUARE[2:]]),
        f"var zones = {json.dumps(ONE)};",
        json.dumps(ONE).encode("utf-16"),
        gzip.compress(json.dumps(ONE).encode()),
        {"geometryType": "esriGeometryPolygon", "features": [{"attributes": {}, "geometry": {"rings": [SQUARE]}}]},
    ],
    ids=range(10),
)
def test_forms_of_json(tmp_path, content):
    (shape,) = read_layer(write(tmp_path, "a.json", content)).geometry
    assert shape.equals(BOX)
    assert not shape.has_z


@pytest.mark.parametrize("start", ["", "\x1e"])
def test_sequences(tmp_path, start):
    text = "".join(f"{start}{json.dumps(feature('Point', [x, 2], n=x), indent=1)}\n" for x in (1, 2, 3))
    layer = read_layer(write(tmp_path, "a.geojson", text))
    assert list(shapely.get_x(layer.geometry)) == list(layer.columns["n"]) == [1, 2, 3]


def test_missing_geometry_and_properties(tmp_path):
    empty = {"type": "Feature", "geometry": None, "properties": None}
    layer = read_layer(write(tmp_path, "a.geojson", collection(empty, ONE, feature("Polygon", []))))
    assert [shape is None for shape in layer.geometry] == [True, False, True]
    assert list(layer.columns["depth"]) == [None, 2, None]
    assert layer.place(1).endswith("a.geojson, feature 2")


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.fgb", "a.gml", "a.tab", "wow!.gpkg"])
def test_formats_in_utm(tmp_path, name):
    # The central meridian of zone 33 is 15° east.
    plain = write_gdal(
        tmp_path / name.replace("!", ""), [shapely.Point(500_000, 0)], "EPSG:32633", name=["Río"], encoding="UTF-8"
    )
    layer = read_layer(plain.rename(tmp_path / name))
    assert shapely.get_coordinates(layer.geometry)[0] == pytest.approx([15, 0], abs=1e-6)
    assert list(layer.columns["name"]) == ["Río"]


@pytest.mark.parametrize("encoding", ["UTF-8", "CP1254"])
def test_shapefile_that_states_neither_encoding_nor_crs(tmp_path, encoding):
    path = write_gdal(tmp_path / "a.shp", [BOX], encoding=encoding, name=["Türkoğlu Şehir"])
    path.with_suffix(".cpg").unlink()
    path.with_suffix(".prj").unlink()
    layer = read_layer(path)
    assert list(layer.columns["name"]) == ["Türkoğlu Şehir"]
    assert "states no coordinate system" in layer.notes[-1]


def test_incomplete_shapefile(tmp_path):
    path = write_gdal(tmp_path / "a.shp", [BOX, BOX], depth=[1, 2])
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="is incomplete"):
        read_layer(path)
    path.with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"a\.dbf is missing"):
        read_layer(path)


def test_kml_and_kmz(tmp_path):
    for path in (write(tmp_path, "a.kml", KML), write_zip(tmp_path / "a.kmz", {"doc.kml": KML})):
        layer = read_layer(path)
        assert (layer.geometry[0].area, layer.geometry[1], layer.geometry[2]) == (15, shapely.Point(7, 8), None)
        assert list(layer.columns["Grading"]) == ["Destroyed & gone", None, None]
        assert list(layer.columns["probability"]) == [None, "0.3", None]
        assert list(read_layer(path, "Flood").columns["name"]) == ["Río"]


def test_zip_with_several_layers(tmp_path):
    write_gdal(tmp_path / "x_roads.shp", [BOX], depth=[5])
    members = {f"data/{part.name}": part.read_bytes() for part in tmp_path.iterdir()}
    members |= {"data/x_roads.kml": KML, "x_flood.geojson": json.dumps(ONE), "__MACOSX/._x_flood.geojson": "junk"}
    path = write_zip(tmp_path / "all.zip", members)
    assert list_layers(path) == ["x_roads", "x_flood"]
    assert [read_layer(path, name).columns["depth"][0] for name in ("ROADS", "flood")] == [5, 2]
    for wanted in (None, "x_", "rivers"):
        with pytest.raises(InputError, match=r"Set layer to .*'x_roads', 'x_flood'"):
            read_layer(path, wanted)


def test_points_and_wkt_in_csv(tmp_path):
    points = read_layer(write(tmp_path, "a.csv", "Latitude;Longitude;p\n1,5;2,5;0,3\n;;0,4\n"))
    assert list(points.geometry) == [shapely.Point(2.5, 1.5), None]
    assert points.decimal == ","
    assert read_layer(write(tmp_path, "b.csv", f'WKT,p\n"{BOX.wkt}",1\n')).geometry[0].equals(BOX)


def test_a_long_edge_keeps_its_course_and_an_invalid_polygon_its_parts(tmp_path):
    bow = [[300e3, 7700e3], [700e3, 7700e3], [300e3, 7800e3], [700e3, 7800e3]]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32633"}}
    (shape,) = read_layer(write(tmp_path, "a.geojson", collection(feature("Polygon", [bow]), crs=crs))).geometry
    to_degrees = pyproj.Transformer.from_crs(32633, 4326, always_xy=True).transform
    for middle in ((500_500, 7700e3), (500_500, 7800e3)):
        assert shape.exterior.distance(shapely.Point(to_degrees(*middle))) < 1e-6


def test_a_crs_that_the_coordinates_contradict(tmp_path):
    degrees = write_gdal(tmp_path / "a.gpkg", [BOX], "EPSG:32736")
    with pytest.raises(InputError, match=r'look like degrees.*crs = "EPSG:4326"'):
        read_layer(degrees)
    assert read_layer(degrees, crs="EPSG:4326").geometry[0].equals(BOX)
    metres = write(tmp_path, "b.geojson", feature("Point", [500_000, 0]))
    with pytest.raises(InputError, match="not degrees"):
        read_layer(metres)
    assert read_layer(metres, crs="EPSG:32633").geometry[0].x == pytest.approx(15)
    with pytest.raises(InputError, match="far outside"):
        read_layer(write(tmp_path, "c.geojson", feature("Point", [9e6, 6e6])), crs="EPSG:27700")


def test_longitudes_past_180_and_swapped_axes(tmp_path):
    assert read_layer(write(tmp_path, "a.geojson", feature("Point", [190, 5]))).geometry[0].x == -170
    layer = read_layer(write(tmp_path, "b.geojson", feature("Point", [-6, 106])))
    assert (layer.geometry[0], "swapped" in layer.notes[0]) == (shapely.Point(106, -6), True)


def test_geodataframe_is_read_and_left_as_it_was():
    import geopandas as gpd

    frame = gpd.GeoDataFrame({"p": [0.5, np.nan]}, geometry=[shapely.Point(500_000, 0, 7), None], crs=32633)
    layer = read_layer(frame)
    assert shapely.get_coordinates(layer.geometry).tolist() == [pytest.approx([15, 0])]
    assert (list(layer.columns["p"]), frame.geometry[0].x) == ([0.5, None], 500_000)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (collection(ONE, feature("Polygon", SQUARE)), "feature 2"),
        (feature("Point", [1, float("nan")]), "two finite numbers"),
        (feature("Circle", [1, 2]), "'Circle' is not a type"),
        (feature("LineString", [[10, 50], [10, 95]]), "latitude 95"),
        ({"error": "quota"}, "not GeoJSON"),
        ("<html><body>Not found</body></html>", "web page"),
        ("<kml><Placemark>", "KML is broken"),
        (b"PK\x03\x04 cut short", "cannot be unpacked"),
        ({"geometryType": "esriGeometryPoint", "features": [], "exceededTransferLimit": True}, "only a part"),
    ],
    ids=range(9),
)
def test_bad_layers(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_layer(write(tmp_path, "a.geojson", content))
