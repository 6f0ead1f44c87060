"""Downloads through the real osmnx, from a mock Overpass and Nominatim on 127.0.0.1."""

import json
import re
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlparse

import numpy as np
import osmnx
import pytest
import shapely

from tests.roads.helpers import STEP
from vrpi_geo.errors import InputError
from vrpi_geo.roads import servers
from vrpi_geo.roads.load import load_roads
from vrpi_geo.settings.roads import RoadSettings

BOX = RoadSettings(bbox=(2.99, -0.01, 3.01, 0.01))
NODES = [{"type": "node", "id": node, "lon": 3 + node / 1000, "lat": 0} for node in (1, 2, 3)]
WAY = {"type": "way", "id": 1, "nodes": [1, 2, 3], "tags": {"highway": "primary", "surface": "dirt"}}
GOOD = {"elements": [*NODES, WAY]}


def place(shape):
    return [{"importance": 1, "lat": 0, "lon": 3, "boundingbox": [0, 0, 3, 3], "geojson": shape.__geo_interface__}]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.mock.names.append(parse_qs(urlparse(self.path).query)["q"][0])
        self.answer(self.server.mock.nominatim)

    def do_POST(self):
        mock = self.server.mock
        query = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["data"][0]
        corners = np.array(re.search(r"poly:'(.*)'", query)[1].split(), dtype=float).reshape(-1, 2)
        mock.areas.append(shapely.Polygon(corners[:, ::-1]))
        self.answer(mock.overpass.pop(0) if len(mock.overpass) > 1 else mock.overpass[0])

    def answer(self, reply):
        over = self.server.mock.over
        if reply == "silence":
            over.wait()
            return
        self.send_response(reply if isinstance(reply, int) else 200)
        self.end_headers()
        try:
            while reply == "trickle" and not over.wait(0.02):
                self.wfile.write(b" ")
            self.wfile.write(reply if isinstance(reply, bytes) else json.dumps(reply).encode())
        except OSError:
            pass

    def log_message(self, *_):
        pass


@pytest.fixture
def mock(monkeypatch, tmp_path):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.mock = SimpleNamespace(overpass=[GOOD], nominatim=[], areas=[], names=[], over=threading.Event())
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    for key in ("overpass", "nominatim"):
        monkeypatch.setattr(osmnx.settings, f"{key}_url", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.delenv(f"VRPI_GEO_{key.upper()}", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("VRPI_GEO_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(servers, "WAITS", (0, 0, 0))
    monkeypatch.setattr(osmnx._nominatim, "time", SimpleNamespace(sleep=lambda _: None))
    monkeypatch.chdir(tmp_path)
    settings, resolver = dict(vars(osmnx.settings)), socket.getaddrinfo
    yield server.mock
    server.mock.over.set()
    server.shutdown()
    server.server_close()
    assert vars(osmnx.settings) == settings
    assert socket.getaddrinfo is resolver


def test_a_box_is_downloaded_once_and_again_if_damaged(mock, tmp_path):
    network = load_roads(BOX)
    assert network.length == pytest.approx([2 * STEP])
    assert network.speed.tolist() == [20]
    assert mock.areas[0].bounds == pytest.approx(BOX.bbox, abs=1e-5)
    mock.areas.clear()
    assert load_roads(BOX.model_copy(update={"surface_speeds": {"dirt": 12}})).speed.tolist() == [12]
    assert not mock.areas
    (saved,) = tmp_path.glob("cache/downloads/*")
    saved.write_bytes(saved.read_bytes()[:-9])
    assert load_roads(BOX).length == pytest.approx([2 * STEP])


@pytest.mark.parametrize("shape", [shapely.box(2.99, -0.01, 3.01, 0.01), shapely.Point(3, 0)])
def test_a_place(mock, shape):
    mock.nominatim = place(shape)
    for _ in range(2):
        assert load_roads(RoadSettings(place='São "Tomé" & co')).length == pytest.approx([2 * STEP])
    assert set(mock.names) == {'São "Tomé" & co'}
    assert len(mock.areas) == 2  # roads and ferries
    assert mock.areas[0].contains(shape.buffer(0.015))


def test_round_the_sites_with_one_swapped_and_one_astray(mock):
    sites = np.array([(30, 0), (30.01, 0), (30, 0.01), (0.02, 30.02), (-70, 50)])
    assert "bbox sets" in load_roads(RoadSettings(), sites).notes[-1]
    assert mock.areas[0].bounds == pytest.approx((29.95, -0.05, 30.07, 0.07), abs=1e-5)


def test_a_box_across_the_180th_meridian(mock):
    load_roads(RoadSettings(bbox=(179.9, -17, -179.9, -16.9)))
    sides = sorted({tuple(np.round(area.bounds[::2], 3)) for area in mock.areas})
    assert sides == [(-180, -179.9), (179.9, 180)]


def test_a_busy_server_is_asked_again(mock):
    mock.overpass = [429, 504, GOOD]
    assert load_roads(BOX).length == pytest.approx([2 * STEP])


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ({"elements": []}, "no road there"),
        ({**GOOD, "remark": "runtime error: Query timed out"}, "only part.*timed out"),
        ({"elements": [*NODES[:2], WAY]}, "only part"),
        (429, "stays busy"),
        (403, "refused"),
        (b"<html>Log in to this hotel's network</html>", "cannot be read"),
        ({"elements": [{"type": "way"}]}, "cannot be read"),
    ],
)
def test_a_failure_says_how_to_use_a_file_and_is_not_kept(mock, reply, message):
    mock.overpass = [reply]
    with pytest.raises(InputError, match=f"{message}.*--roads FILE"):
        load_roads(BOX)
    assert len(mock.areas) <= 4
    mock.overpass = [GOOD]
    assert load_roads(BOX).length == pytest.approx([2 * STEP])


@pytest.mark.parametrize("reply", ["silence", "trickle"])
def test_a_reply_that_never_ends(mock, reply):
    mock.overpass = [reply]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(osmnx.settings, "requests_timeout", 0.15)
        with pytest.raises(InputError, match=r"did not answer in time.*--roads FILE"):
            load_roads(BOX)


@pytest.mark.parametrize(("reply", "message"), [([], "no such place"), (429, "stays busy"), (b"<", "cannot be read")])
def test_nominatim_fails(mock, reply, message):
    mock.nominatim = reply
    with pytest.raises(InputError, match=f"{message}.*--roads FILE"):
        load_roads(RoadSettings(place="Nowhere"))


def test_no_connection_to_the_server_that_the_environment_names(mock, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("VRPI_GEO_OVERPASS", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(InputError, match=r"no connection.*--roads FILE"):
            load_roads(BOX)


def test_too_large_an_area_is_refused_unasked(mock):
    with pytest.raises(InputError, match=r"km².*--roads FILE"):
        load_roads(RoadSettings(bbox=(0, 0, 10, 10)))
    assert not mock.areas


def test_a_cache_that_cannot_be_written(mock, tmp_path):
    (tmp_path / "cache").touch()
    assert load_roads(BOX).length == pytest.approx([2 * STEP])
