"""Who may use the server, which files it touches, and that nothing saved is lost."""

import errno
import os
import subprocess
import sys
import tomllib

import pytest

from tests.app.world import lonlat
from tests.webapp.serving import Client
from vrpi_geo.app import routes, uploads
from vrpi_geo.app.server import Server


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_every_request_needs_the_token(app):
    for method, path in ("GET", "/"), ("GET", "/static/leaflet.js"), ("GET", "/api/state"), ("POST", "/api/plan"):
        assert app.send(method, path, token=False).status == 403
        assert app.send(method, f"{path}?token={app.token[:-1]}", token=False).status == 403
    answer = app.send("GET", f"/?token={app.token}", token=False)
    assert answer.status == 200
    assert answer.headers["Set-Cookie"].endswith(f"={app.token}; Path=/; HttpOnly; SameSite=Strict")


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "relief.example"},
        {"Origin": "http://relief.example"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
    ],
    ids=str,
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_cookie(app, headers):
    assert app.send("GET", "/api/state", headers=headers).status == 403


def test_the_policy_allows_only_the_apps_own_scripts(app):
    policy = app.send("GET", "/").headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'; script-src 'self'; style-src 'self';")
    assert "unsafe" not in policy


def test_nothing_outside_the_folder_is_read_or_written(app, world):
    secret = world.parent / "secret.csv"
    secret.write_text("id,lat,lon,demand\nhidden,0,10,1\n", encoding="utf-8")
    names = ["../secret.csv", str(secret)]
    if os.name == "posix":
        (world / "link.csv").symlink_to(secret)
        names.append("link.csv")
    before = contents(world.parent)
    for name in names:
        answers = [app.post(route, use="sites", file=name) for route in ("inspect", "choices", "preview")]
        answers += [app.try_edit("use", use="sites", file=name), app.try_edit("set", values={"sites": name})]
        answers += [app.try_edit("adopt", file=name), app.try_edit("cells", table="risk", rows={0: {"file": name}})]
        answers += [app.send("PUT", f"/api/upload?to={to}", b"x") for to in (name, f"inputs/../{name}")]
        assert {answer.status for answer in answers} == {422}
        assert "hidden" not in str([answer.value for answer in answers])
    assert app.try_edit("set", values={"out": ".."}).status == 422
    assert app.send("GET", "/static/../version.py").status == 404
    assert contents(world.parent) == before


def test_only_the_outside_files_that_the_scenario_named_at_the_start_are_read(serve, world):
    scenario = world / "scenario.toml"
    for name in "first.csv", "later.csv":
        (world.parent / name).write_bytes((world / "sites.csv").read_bytes())
    scenario.write_text(scenario.read_text("utf-8").replace("sites.csv", "../first.csv"), "utf-8")
    app = serve(world)
    assert [place["id"] for place in app.get("state")["places"]] == ["D", "A", "B"]
    scenario.write_text(scenario.read_text("utf-8").replace("first.csv", "later.csv"), "utf-8")
    state = app.get("state")
    assert state["places"] == [] and "outside the scenario's folder" in state["needs"][0]["words"]


def test_what_is_too_large_is_refused_before_it_is_sent(app, world):
    before, size = contents(world), uploads.MOST_BYTES + 1
    answers = [
        app.post("uploads", sizes={"roads.pbf": size}),
        app.send("PUT", "/api/upload?to=inputs/roads.pbf", headers={"Content-Length": str(size)}),
        app.send("POST", "/api/edit", headers={"Content-Length": str(routes.MOST_REQUEST_BYTES + 1)}),
    ]
    assert [answer.status for answer in answers] == [413] * 3
    assert "limit of 1 GB" in answers[0].value["message"]
    assert contents(world) == before


def test_an_upload_never_replaces_a_file(app, world):
    for content in b"first", b"second":
        (place,) = app.post("uploads", sizes={"a.csv": len(content)}).value.values()
        assert app.send("PUT", f"/api/upload?to={place}", content).status == 200
    assert app.send("PUT", "/api/upload?to=inputs/a.csv", b"third").status == 422
    assert sorted(contents(world / "inputs").values()) == [b"first", b"second"]


def test_a_second_tab_does_not_overwrite_the_first(app, world):
    seen = app.get("state")["revision"]
    app.edit("set", values={"supply": "15"})
    assert app.post("edit", do="set", revision=seen, values={"supply": "5"}).status == 409
    assert tomllib.loads((world / "scenario.toml").read_text("utf-8"))["supply"] == 15


@pytest.mark.parametrize("name", ["scenario.toml", "sites.csv"])
def test_an_edit_from_outside_is_noticed_and_kept(app, world, name):
    seen = app.edit("set", values={"supply": "15"})["revision"]
    with (world / name).open("a", encoding="utf-8") as stream:
        stream.write("\n")
    before = contents(world)
    assert app.get("status")["revision"] != seen
    assert app.post("edit", do="undo", revision=seen).status == 409
    assert app.post("edit", do="cells", revision=seen, table="sites", rows={1: {"demand": "5"}}).status == 409
    assert contents(world) == before


def test_a_full_disk_loses_nothing_and_says_so(app, world, monkeypatch):
    app.edit("set", values={"supply": "15"})
    before = contents(world)

    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        answers = [
            app.try_edit("set", values={"supply": "9"}),
            app.try_edit("mark-road", point=lonlat(3), chance="100"),
        ]
        assert [(answer.status, "disk is full" in answer.value["message"]) for answer in answers] == [(507, True)] * 2
        assert "disk is full" in app.plan()["fault"]
        assert contents(world) == before
    app.post("plans/save")
    assert app.get("status")["plans"][0]["saved"] and (world / "plans/001/plan.json").exists()


def test_the_command_prints_a_local_address_first_and_a_kill_loses_nothing(world):
    words = [sys.executable, "-m", "vrpi_geo", "app", world, "--port", "0", "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            Client(address).edit("cells", table="sites", rows={1: {"demand": "7"}})
        finally:
            server.kill()
    sites = tomllib.loads((world / "scenario.toml").read_text("utf-8"))["sites"]
    assert "A,site,7," in (world / sites).read_text("utf-8")


def test_it_listens_on_this_computer_only(world):
    server = Server(world)
    assert server._socket.getsockname()[0] == "127.0.0.1"
    server._socket.close()
