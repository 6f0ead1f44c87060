"""Interruptions, full disks and folders that cannot be written."""

import errno
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.app.world import between_depots, in_line
from vrpi_geo.planning import solving


def content(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize(
    ("place", "error", "code", "words"),
    [
        ("vrpi_geo.planning.scenario.load_profiles", KeyboardInterrupt(), 130, "Interrupted"),
        ("vrpi_geo.planning.scenario.load_profiles", MemoryError(), 1, "memory"),
        (
            "vrpi_geo.planning.provenance.file_hash",
            PermissionError(errno.EACCES, "Denied", "x.csv"),
            2,
            "x.csv: Denied",
        ),
        ("os.fsync", KeyboardInterrupt(), 130, "Interrupted"),
        ("os.fsync", OSError(errno.ENOSPC, "No space left on device"), 2, "No space left"),
    ],
)
def test_a_failed_run_leaves_the_last_plan_whole(run, tmp_path, monkeypatch, place, error, code, words):
    scenario = in_line(tmp_path, capacity=50)
    run("plan", scenario)
    before = content("out")
    monkeypatch.setattr(place, failing(error))
    done = run("plan", scenario, "--capacity", 10)
    assert (done.code, content("out")) == (code, before)
    assert words in done.err


def test_the_folder_is_checked_before_solving(run, tmp_path, monkeypatch):
    monkeypatch.setattr(solving, "solve", failing(AssertionError("solved in vain")))
    done = run("plan", in_line(tmp_path, capacity=50), "--out", "sites.csv/out")
    assert done.code == 2
    assert "is a file" in done.err


def test_an_input_is_never_replaced(run, tmp_path, monkeypatch):
    monkeypatch.setattr(solving, "solve", failing(AssertionError("solved in vain")))
    scenario = in_line(tmp_path, capacity=50)
    Path("sites.csv").rename("manifest.csv")
    Path("plan.json").write_text(
        '{"capacity": 1, "demand": [0], "cost": [[0]], "interdiction": [[0]]}', encoding="utf-8"
    )
    before = content(tmp_path)
    for done in run("plan", scenario, "--sites", "manifest.csv", "--out", "."), run("solve", "plan.json", "--out", "."):
        assert (done.code, content(tmp_path)) == (2, before)
        assert "is an input" in done.err


def test_a_cache_that_cannot_be_written_costs_nothing_but_time(run, tmp_path, monkeypatch):
    monkeypatch.setenv("VRPI_GEO_CACHE", str(tmp_path / "sites.csv" / "cache"))
    assert run("plan", in_line(tmp_path, capacity=50)).code == 0


def start(folder, *arguments):
    command = [sys.executable, "-m", "vrpi_geo", *map(str, arguments)]
    return subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_two_runs_share_one_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("VRPI_GEO_CACHE", str(tmp_path / "cache"))
    scenario = in_line(tmp_path, capacity=50)
    for process in [start(tmp_path, "plan", scenario, "--out", out) for out in ("a", "b")]:
        _, errors = process.communicate()
        assert process.returncode == 0, errors
    assert content(tmp_path / "a")["manifest.csv"] == content(tmp_path / "b")["manifest.csv"]
    assert not list((tmp_path / "cache").rglob(".draft*"))


def test_a_reader_that_leaves_early(tmp_path):
    with start(tmp_path, "generate", "instance", "--sites", 200) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


@pytest.mark.parametrize("depots", [1, 2])
def test_ctrl_c_while_solving_writes_the_best_plan_so_far(run, tmp_path, monkeypatch, depots):
    from vrpi_geo.solve import driver

    attempt = driver.attempt

    def interrupted(*arguments, **keywords):
        outcome = attempt(*arguments, **keywords)
        signal.raise_signal(signal.SIGINT)
        return outcome

    monkeypatch.setattr(driver, "attempt", interrupted)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        done = run("plan", (in_line if depots == 1 else between_depots)(tmp_path, capacity=50, vehicles=1), "--compare")
    finally:
        signal.signal(signal.SIGINT, previous)
    assert done.code == 0
    assert "interrupted" in done.out
    assert b'"risk_blind":null' in Path("out/plan.json").read_bytes()


def test_a_file_that_cannot_be_written_is_named_and_not_its_draft(run, monkeypatch):
    monkeypatch.setattr("os.fsync", failing(OSError(errno.ENOSPC, "No space left on device")))
    done = run("generate", "instance", "--out", "five.json")
    assert (done.code, content(".")) == (2, {})
    assert "five.json: No space left" in done.err


def test_ctrl_c_while_starting(run, monkeypatch):
    monkeypatch.setattr("vrpi_geo.cli.app.forgive_encodings", failing(KeyboardInterrupt()))
    assert run("--version").code == 130
