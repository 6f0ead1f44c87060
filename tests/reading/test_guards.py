"""Limits, and that reading a local file stays local."""

import contextlib
import gzip
import json
import sqlite3
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.reading.files import SQUARE, collection, feature, write, write_gdal, write_workbook, write_zip
from tests.reading.test_vectors import KML
from vrpi_geo.errors import InputError
from vrpi_geo.reading import limits
from vrpi_geo.reading.documents import read_json, read_toml
from vrpi_geo.reading.vectors import read_layer

POINT = json.dumps(feature("Point", [1, 2]))


@pytest.fixture(scope="module")
def server():
    """A local address, and the requests that it has had."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with HTTPServer(("127.0.0.1", 0), Handler) as mock:
        threading.Thread(target=mock.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{mock.server_port}/a", requests
        mock.shutdown()


VRT = """<OGRVRTDataSource><OGRVRTLayer name="a">
<SrcDataSource>/vsicurl/URL</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"""


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.vrt", VRT, "points to other sources"),
        ("a.gpkg", VRT, "points to other sources"),
        ("a.gml", "<OGRWFSDataSource><url>URL</url></OGRWFSDataSource>", "points to other"),
        ("a.kml", "<kml><NetworkLink><Link><href>URL</href></Link></NetworkLink></kml>", "never followed"),
        ("a.kml", '<!DOCTYPE kml [<!ENTITY a SYSTEM "URL">]><kml>&a;</kml>', "entity"),
        ("a.json", json.dumps(collection(crs={"type": "link", "properties": {"href": "URL"}})), "not a known"),
    ],
    ids=range(6),
)
def test_files_that_name_an_address(tmp_path, server, name, content, message):
    address, requests = server
    with pytest.raises(InputError, match=message):
        read_layer(write(tmp_path, name, content.replace("URL", address)))
    assert requests == []


def test_gml_is_read_without_its_remote_schema_and_leaves_no_file(tmp_path, server):
    address, requests = server
    path = write_gdal(tmp_path / "a.gml", [shapely.Point(1, 2)])
    path.with_suffix(".xsd").unlink()
    remote = f"{address}?SERVICE=WFS&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=a"
    path.write_text(path.read_text().replace("a.xsd", remote))
    assert list(read_layer(path).geometry) == [shapely.Point(1, 2)]
    assert (requests, list(tmp_path.iterdir())) == ([], [path])


def test_a_database_that_computes_its_rows(tmp_path):
    path = write_gdal(tmp_path / "a.gpkg", [shapely.Point(1, 2)])
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.execute("CREATE VIEW v AS WITH r(n) AS (SELECT 1 UNION SELECT n + 1 FROM r) SELECT n FROM r")
    with pytest.raises(InputError, match="computes its data"):
        read_layer(path)


def test_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 5000)
    monkeypatch.setattr(limits, "MAX_FEATURES", 2)
    nested = POINT.encode()
    for _ in range(4):
        nested = gzip.compress(nested)
    cases = {
        write_zip(tmp_path / "a.zip", {"a.geojson": POINT + " " * 5000}): "unpacked bytes",
        write(tmp_path, "a.geojson.gz", gzip.compress(b" " * 5001)): "unpacked bytes",
        write(tmp_path, "b.gz", nested): "archives inside each other",
        write(tmp_path, "a.geojson", POINT * 3): "rows or features",
        write(tmp_path, "a.csv", "lat,lon\n" + "1,2\n" * 3): "rows or features",
        write_gdal(tmp_path / "a.gpkg", [shapely.Point(1, 2)] * 3): "rows or features",
        write(tmp_path, "b.csv", "lat,lon" + ",a" * 20_000): "columns",
        write(tmp_path, "a.kml", "<kml>" + "<Folder>" * 99): "nesting",
    }
    for path, message in cases.items():
        with pytest.raises(InputError, match=f"{message} is over the limit"):
            read_layer(path)


def test_a_stray_cell_in_the_far_corner_of_a_sheet(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", s=[["lat", "lon"], *[[]] * 2000, {"XFD": 1}])
    with pytest.raises(InputError, match="stray cells"):
        read_layer(path)


SAMPLES = [
    KML,
    json.dumps(collection(feature("MultiPolygon", [[SQUARE]], a=1), feature("LineString", SQUARE), crs="EPSG:4326")),
    'Title\nid;lat;lon\n#a;#geo+lat;#geo+lon\n1;"27°30\'N";85,5\n2;1;2\nTotal;;\n',
    'wkt,a\n"POLYGON ((0 0, 1 0, 1 1))",1\nPOINT (1 2),2\n',
    'a = [1, 2.5]\n[[t]]\nb = "c"\n',
]
PIECES = [*'[]{}<>",;:\n\0 -.0', "", "[]", "null", "1e999", "nan", "\\ud800", "é", "true", "9" * 400]


@settings(max_examples=200)
@given(
    st.sampled_from(SAMPLES),
    st.lists(st.tuples(st.integers(0, 999), st.integers(0, 9), st.sampled_from(PIECES)), max_size=3),
)
def test_damaged_files_are_read_or_refused_by_name(tmp_path_factory, text, edits):
    for start, length, piece in edits:
        start %= len(text) + 1
        text = text[:start] + piece + text[start + length :]
    path = write(tmp_path_factory.getbasetemp(), "damaged", text)
    for read in (read_json, read_toml, read_layer):
        try:
            result = read(path)
        except InputError as error:
            assert "damaged" in str(error)
        else:
            assert read is not read_layer or (abs(shapely.get_coordinates(result.geometry)) <= (180, 90.1)).all()
