"""Downloads through the real osmnx, from a mock Overpass and Nominatim on 127.0.0.1."""

import json
import os
import re
import socket
import threading
import time
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlparse

import numpy as np
import osmium
import osmnx
import pytest
import shapely

import vrpi_geo
from tests.roads.helpers import STEP
from vrpi_geo.errors import InputError
from vrpi_geo.files import file_hash
from vrpi_geo.planning.saved import settings_of
from vrpi_geo.roads import pieces, servers
from vrpi_geo.roads.load import load_roads
from vrpi_geo.settings.roads import RoadSettings

BOX = RoadSettings(bbox=(2.99, -0.01, 3.01, 0.01))
NODES = [{"type": "node", "id": node, "lon": 3 + node / 1000, "lat": 0} for node in (1, 2, 3)]
WAY = {"type": "way", "id": 1, "nodes": [1, 2, 3], "tags": {"highway": "primary", "surface": "dirt"}}
GOOD = {"elements": [*NODES, WAY]}


def place(shape, name="Town"):
    return [{"display_name": name, "lat": 0, "lon": 3, "geojson": shape.__geo_interface__}]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.mock.names.append(parse_qs(urlparse(self.path).query)["q"][0])
        self.answer(self.server.mock.nominatim)

    def do_POST(self):
        mock = self.server.mock
        query = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["data"][0]
        corners = np.array(re.search(r"poly:'(.*)'", query)[1].split(), dtype=float).reshape(-1, 2)
        mock.queries.append(query)
        mock.areas.append(shapely.Polygon(corners[:, ::-1]))
        self.answer(mock.overpass.pop(0) if len(mock.overpass) > 1 else mock.overpass[0])

    def answer(self, reply):
        over = self.server.mock.over
        if reply == "silence":
            over.wait()
            return
        self.send_response_only(reply if isinstance(reply, int) else 200)
        for header in self.server.mock.headers.items():
            self.send_header(*header)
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
    vars(server.mock).update(queries=[], headers={}, waits=[])
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    for key in ("overpass", "nominatim"):
        monkeypatch.setattr(osmnx.settings, f"{key}_url", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.delenv(f"VRPI_GEO_{key.upper()}", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("VRPI_GEO_CACHE", str(tmp_path / "cache"))
    clock = SimpleNamespace(sleep=server.mock.waits.append, time=time.time, monotonic=time.monotonic)
    for module in (servers, pieces):
        monkeypatch.setattr(module, "time", clock)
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
    assert len(mock.areas) == 1
    assert mock.areas[0].contains(shape.buffer(0.015))


def test_round_the_sites_with_one_swapped_and_one_astray(mock):
    sites = np.array([(30, 0), (30.01, 0), (30, 0.01), (0.02, 30.02), (-70, 50)])
    assert "set bbox" in load_roads(RoadSettings(), sites).notes[-1]
    assert mock.areas[0].bounds == pytest.approx((29.95, -0.05, 30.07, 0.07), abs=1e-5)


def test_a_box_across_the_180th_meridian(mock):
    load_roads(RoadSettings(bbox=(179.9, -17, -179.9, -16.9)))
    sides = sorted({tuple(np.round(area.bounds[::2], 3)) for area in mock.areas})
    assert sides == [(-180, -179.9), (179.9, 180)]


@pytest.mark.parametrize(
    ("headers", "waits"),
    [
        ({}, [30, 60]),
        ({"Retry-After": "5"}, [30, 60]),
        ({"Retry-After": "45"}, [45, 60]),
        ({"Retry-After": "soon"}, [30, 60]),
        ({"Date": "Mon, 02 Jan 2023 10:00:00 GMT", "Retry-After": "Mon, 02 Jan 2023 10:01:30 GMT"}, [90, 90]),
    ],
)
def test_a_busy_server_is_asked_again_after_the_wait_that_it_asks_for(mock, headers, waits):
    mock.overpass, mock.headers = [429, 504, GOOD], headers
    assert load_roads(BOX).length == pytest.approx([2 * STEP])
    assert [wait for wait in mock.waits if wait] == waits


def test_a_wait_of_an_hour_is_left_to_the_user(mock):
    mock.overpass, mock.headers = [429], {"Retry-After": "3600"}
    with pytest.raises(InputError, match="a wait of 60 minutes"):
        load_roads(BOX)
    assert len(mock.queries) == 1


@pytest.mark.parametrize(("hours", "reused"), [(1, 2), (25, 0)])
def test_pieces_have_pauses_between_them_and_a_broken_download_goes_on(mock, tmp_path, hours, reused):
    wide = RoadSettings(bbox=(2.7, -0.3, 3.3, 0.3))
    mock.overpass = [GOOD, {"elements": []}, 403]
    with pytest.raises(InputError, match="2 of 4 pieces are kept"):
        load_roads(wide)
    assert mock.waits[0] == 0
    assert min(mock.waits[1:]) >= 2
    for piece in tmp_path.glob("cache/pieces/*/*"):
        os.utime(piece, (time.time() - 3600 * hours,) * 2)
    mock.overpass = [{"elements": []} if reused else GOOD]
    assert load_roads(wide).length == pytest.approx([2 * STEP])
    assert len(mock.queries) == 3 + 4 - reused
    assert shapely.union_all(mock.areas).buffer(1e-3).contains(shapely.box(*wide.bbox))
    assert not list(tmp_path.glob("cache/pieces/*"))


def test_a_town_that_is_a_point_beats_a_hotel_with_an_outline_and_is_named_each_time(mock):
    mock.nominatim = place(shapely.Point(3, 0), "Bama, Borno") + place(shapely.box(100, 13, 100.01, 13.01), "Bama Inn")
    for _ in range(2):
        notes = " ".join(load_roads(RoadSettings(place="Bama")).notes)
        assert re.search(r'taken to be "Bama, Borno".*Other matches: "Bama Inn"', notes)
    assert [area.contains(shapely.Point(3, 0)) for area in mock.areas] == [True]


def test_turn_restrictions_and_the_tags_of_nodes_are_fetched_and_kept(mock, tmp_path):
    members = [("way", 1, "from"), ("node", 3, "via"), ("way", 1, "to")]
    turn = {"type": "relation", "id": 7, "tags": {"type": "restriction", "restriction:hgv": "no_u_turn"}}
    turn["members"] = [dict(zip(("type", "ref", "role"), member, strict=True)) for member in members]
    mock.overpass = [{"elements": [turn, WAY, *NODES[:2], {**NODES[2], "tags": {"locked": "yes"}}]}]
    load_roads(BOX)
    assert 'rel(bw.roads)["type"~"^restriction"]' in mock.queries[0]
    (saved,) = tmp_path.glob("cache/downloads/*")
    found = {
        item.type_str() + str(item.id): (dict(item.tags), [(one.ref, one.role) for one in getattr(item, "members", [])])
        for item in osmium.FileProcessor(saved)
    }
    assert found["n3"][0] == {"locked": "yes"}
    assert found["r7"] == (turn["tags"], [member[1:] for member in members])


def test_an_old_download_is_dated_is_an_input_and_can_be_refreshed(mock, tmp_path):
    (tmp_path / "sites.csv").write_text("id,role,lon,lat,demand\nD,depot,3.001,0,0\nA,site,3.003,0,5\n")
    given = {"bbox": BOX.bbox, "sites": "sites.csv", "capacity": 10, "method": "exact"}
    load_roads(BOX)
    (saved,) = tmp_path.glob("cache/downloads/*")
    then = time.time() - 400 * 86400
    os.utime(saved, (then, then))
    day = datetime.fromtimestamp(then, UTC).date()
    old = vrpi_geo.plan(**given)
    assert re.search(rf"{day} \(400 days ago\).*--refresh-roads", " ".join(old.warnings))
    assert (saved.resolve().as_posix(), file_hash(saved)) in [(file.path, file.sha256) for file in old.inputs]

    mock.overpass = [403, {"elements": [*NODES, {**WAY, "tags": {"highway": "primary", "maxspeed": "15"}}]}]
    with pytest.raises(InputError, match=f"the download of {day} is used"):
        vrpi_geo.plan(**given, refresh_roads=True)
    settings_of(old)
    scenario = vrpi_geo.Scenario(**given, refresh_roads=True)
    assert scenario.roads.speed.tolist() == [15]
    assert not settings_of(scenario.plan()).refresh_roads
    assert len(mock.queries) == 3
    with pytest.raises(InputError, match="has changed"):
        settings_of(old)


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


@pytest.mark.parametrize(("reply", "message"), [([], "know this place"), (429, "stays busy"), (b"<", "cannot be read")])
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
