import errno
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.report.village import village_plan
from vrpi_geo import files
from vrpi_geo.errors import InputError
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.report.folder import check_folder, write_folder
from vrpi_geo.report.publishing import mixed_warning, publish

OLD = {"a.txt": b"old a", "b.txt": b"old b", "stale.txt": b"old c"}
NEW = {"new.txt": b"new", "a.txt": b"new a", "b.txt": b"new b"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def visible(folder):
    return {path.name for path in folder.iterdir() if not path.name.startswith(".")}


def test_a_plan_is_written_whole_and_reads_back(tmp_path):
    folder = tmp_path / "new" / "plan é"
    written = write_folder(village_plan(), folder)
    names = {"plan.json", "map.html", "routes.geojson", "manifest.csv", "dispatch.xlsx"}
    names |= {"truck-1.gpx", "truck-2.gpx", "truck-1.html", "truck-2.html"}
    assert {path.name for path in written} == visible(folder) == names
    assert PlanRecord.model_validate_json((folder / "plan.json").read_bytes()) == village_plan()


def test_only_our_own_stale_files_are_removed(tmp_path):
    write_folder(village_plan(), tmp_path)
    (tmp_path / "truck-9.gpx").write_bytes((tmp_path / "truck-2.gpx").read_bytes())
    (tmp_path / "legs.csv").write_text("mine")
    write_folder(village_plan(routes=village_plan().routes[:1]), tmp_path)
    assert {name for name in visible(tmp_path) if "truck" in name} == {"truck-1.gpx", "truck-1.html", "truck-9.gpx"}
    assert (tmp_path / "legs.csv").read_text() == "mine"


def test_a_stale_file_that_was_edited_is_kept_with_a_warning(tmp_path, caplog):
    publish(tmp_path, OLD, "test")
    (tmp_path / "stale.txt").write_text("edited")
    publish(tmp_path, NEW, "test")
    assert (tmp_path / "stale.txt").read_text() == "edited"
    assert "stale.txt" in caplog.text


def test_sets_of_different_kinds_share_a_folder(tmp_path):
    publish(tmp_path, OLD, "one")
    publish(tmp_path, {"other.txt": b""}, "another")
    assert visible(tmp_path) == {*OLD, "other.txt"}


@pytest.mark.parametrize("hard_links", [True, False])
@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize(("owner", "function"), [(os, "fsync"), (Path, "replace")])
@pytest.mark.parametrize("call", [1, 2, 4])
def test_a_failure_at_any_step_leaves_the_last_files_whole(
    tmp_path, monkeypatch, owner, function, call, fault, hard_links
):
    publish(tmp_path, OLD, "test")
    before, real, calls = contents(tmp_path), getattr(owner, function), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == call:
            raise fault
        return real(*arguments)

    def refused(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(owner, function, failing)
    if not hard_links:
        monkeypatch.setattr(Path, "hardlink_to", refused)
    with pytest.raises(InputError if isinstance(fault, OSError) else KeyboardInterrupt):
        publish(tmp_path, NEW, "test")
    assert contents(tmp_path) == before


def test_a_file_that_excel_holds_open_is_named(tmp_path, monkeypatch):
    write_folder(village_plan(), tmp_path)
    real = Path.open

    def locked(path, mode="r", *rest, **keys):
        if path.name == "manifest.csv" and mode != "rb":
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, mode, *rest, **keys)

    monkeypatch.setattr(Path, "open", locked)
    with pytest.raises(InputError, match=r"manifest\.csv.*Excel"):
        check_folder(tmp_path)


def test_checking_a_folder_creates_nothing_and_refuses_a_file(tmp_path):
    check_folder(tmp_path / "a" / "b")
    assert not list(tmp_path.iterdir())
    (tmp_path / "a").touch()
    with pytest.raises(InputError, match="is a file"):
        check_folder(tmp_path / "a" / "b")


def test_a_file_of_the_user_is_never_lost(tmp_path, caplog):
    (tmp_path / "a.txt").write_text("mine")
    publish(tmp_path, OLD, "test")
    (tmp_path / "a.txt").write_text("edited")
    publish(tmp_path, NEW, "test")
    publish(tmp_path, OLD, "test")
    assert {name: contents(tmp_path)[name] for name in visible(tmp_path)} == {
        **OLD,
        "a.txt.bak": b"mine",
        "a.txt.2.bak": b"edited",
    }
    assert "kept as a.txt.bak" in caplog.text


KILLED = """
import os, sys
from pathlib import Path
from tests.report.test_folder import NEW, publish
real = Path.replace
Path.replace = lambda draft, path: os._exit(9) if path.name == "b.txt" else real(draft, path)
publish(Path(sys.argv[1]), NEW, "test")
"""


def test_the_next_run_clears_up_after_one_that_was_killed_half_way(tmp_path):
    publish(tmp_path, OLD, "test")
    killed = subprocess.run([sys.executable, "-c", KILLED, tmp_path], cwd=Path(__file__).parents[2], check=False)
    assert killed.returncode == 9
    assert [(tmp_path / name).read_bytes() for name in ("a.txt", "b.txt")] == [b"new a", b"old b"]
    assert "Do not hand them out" in (tmp_path / "DO-NOT-USE-unfinished-test.txt").read_text()
    assert "may not agree" in mixed_warning(tmp_path, "test")
    publish(tmp_path, {"b.txt": b"third"}, "test")
    assert mixed_warning(tmp_path, "test") is None
    assert set(contents(tmp_path)) == {"b.txt", ".vrpi-geo-test.sha256"}


def test_runs_on_one_folder_take_turns(tmp_path):
    sets = [{f"{number}.txt": str(size).encode() for number in range(size)} for size in range(1, 9)]
    with ThreadPoolExecutor(len(sets)) as pool:
        list(pool.map(lambda one: publish(tmp_path, one, "test"), sets))
    assert {name: contents(tmp_path)[name] for name in visible(tmp_path)} in sets


def test_a_folder_that_stays_locked_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "LOCK_PATIENCE", 0)
    with files.locked(tmp_path), pytest.raises(InputError, match="another run"):
        publish(tmp_path, NEW, "test")


def test_an_input_is_never_replaced(tmp_path):
    (tmp_path / "manifest.csv").write_text("my sites")
    with pytest.raises(InputError, match="is an input"):
        write_folder(village_plan(inputs=[{"path": "manifest.csv", "sha256": ""}]), tmp_path)
    assert contents(tmp_path) == {"manifest.csv": b"my sites"}


@pytest.mark.parametrize(
    ("tiles", "words"),
    [("OpenTopMap", "Did you mean OpenTopoMap"), ("https://example.org/a.png", "needs {z}"), ("MapBox", "needs a key")],
)
def test_bad_tiles_are_refused_before_solving(tmp_path, tiles, words):
    with pytest.raises(InputError, match=re.escape(words)):
        check_folder(tmp_path, tiles)


def test_a_matrix_plan_is_plotted_only_if_it_has_coordinates(tmp_path):
    write_folder(village_plan(unit=None, name="<b>{{ x }}"), tmp_path)
    page = (tmp_path / "map.html").read_text("utf-8")
    assert 'points="0.0,250.0 500.0,250.0 1000.0,250.0"' in page
    assert "&lt;b&gt;{{ x }}" in page
    write_folder(village_plan(unit=None, depots=[]), tmp_path)
    assert visible(tmp_path) == {"plan.json", "manifest.csv"}
