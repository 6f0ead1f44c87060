import os
import pickle
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pytest

import vrpi_geo
from tests.analysis.conftest import Serial
from tests.analysis.worlds import three_ways
from tests.app.world import two_ways
from vrpi_geo.analysis.sweeps.processes import LocalProcesses
from vrpi_geo.analysis.sweeps.sweep import perform, sweeping
from vrpi_geo.planning.scenario import prepare


def test_a_sweep_resumes_and_reuses_nothing_stale_or_damaged(tmp_path):
    def runs_made(folder, failing=(), **settings):
        executor = Serial(failing)
        found = vrpi_geo.frontier(folder, points=2, executor=executor, out=folder / "out", **settings)
        return len(executor.titles), found

    first = two_ways(tmp_path / "first", capacity=20).parent
    runs, partial = runs_made(first, failing=["loss_cost = 0"])
    assert (runs, len(partial.points)) == (2, 1)
    assert partial.warnings == ["The run for loss_cost = 0 failed: MemoryError()"]
    runs, whole = runs_made(first)
    assert (runs, len(whole.points)) == (1, 2)

    moved = Path(shutil.move(first, tmp_path / "moved"))
    runs, again = runs_made(moved, workers=3)
    assert (runs, again.points) == (0, whole.points)
    assert all(Path(source.path).is_file() for source in again.plans[0].inputs)

    saved = next((moved / "out" / "runs").iterdir())
    saved.write_bytes(saved.read_bytes().replace(b'"load":', b'"load":1'))
    assert runs_made(moved)[0] == 1
    (moved / "out" / "runs" / "mine.run").touch()
    assert runs_made(moved, seed=1)[0] == 2
    assert len(list((moved / "out" / "runs").iterdir())) == 3  # the two new runs, and the user's own file
    two_ways(moved, probability=0.31, capacity=20)
    assert runs_made(moved)[0] == 2


def test_a_local_worker_that_dies_loses_no_other_call(tmp_path, caplog):
    mark = f"__import__('pathlib').Path({str(tmp_path / 'mark')!r})"
    end_once = f"'done' if {mark}.exists() else {mark}.touch() or __import__('os')._exit(9)"
    with LocalProcesses(1) as pool:
        calls = [(os._exit, 9), (abs, -2), (int, "x"), (print, "noise"), (eval, end_once)]
        always, after, failing, noisy, once = [pool.submit(*call) for call in calls]
        assert "ended twice (exit code 9)" in str(always.exception())
        assert (after.result(), noisy.result(), once.result()) == (2, None, "done")
        assert isinstance(failing.exception(), ValueError)
    assert caplog.text.count("ended midway") == 2


def test_shutting_down_ends_a_running_call():
    with LocalProcesses(1) as pool:
        pool.submit(abs, 1).result()
        endless = pool.submit(time.sleep, 3600)
        while not endless.running():
            time.sleep(0.01)
    assert isinstance(endless.exception(), vrpi_geo.VrpiError)


def test_a_worker_ends_in_mid_call_when_its_caller_has_gone():
    worker, call = [sys.executable, "-m", "vrpi_geo.analysis.sweeps.worker"], pickle.dumps(partial(time.sleep, 3600))
    done = subprocess.run(worker, input=call, capture_output=True, timeout=120, check=False)
    assert (done.stdout, done.stderr) == (b"", b"")


@dataclass(frozen=True)
class Solving:
    title: str
    interrupted: bool = False

    def __call__(self, prepared):
        if self.interrupted:
            signal.raise_signal(signal.SIGINT)
        return self.title


def test_ctrl_c_keeps_the_finished_runs_and_no_other(tmp_path, request):
    # A program that a shell starts in the background ignores Ctrl-C.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(partial(signal.signal, signal.SIGINT, before))
    prepared = prepare(vrpi_geo.Scenario(two_ways(tmp_path, capacity=20)))
    with ThreadPoolExecutor(1) as pool, sweeping(prepared, pool, None, tmp_path) as sweep:
        assert sweep.results([Solving("first")]) == ["first"]
    with pytest.raises(KeyboardInterrupt), sweeping(prepared, Serial(), None, tmp_path) as sweep:
        sweep.results([Solving("first"), Solving("second", interrupted=True)])
    assert len(list((tmp_path / "runs").iterdir())) == 1
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_an_executor_that_takes_no_more_runs_loses_none_that_are_saved(tmp_path):
    prepared = prepare(vrpi_geo.Scenario(two_ways(tmp_path, capacity=20)))
    with ThreadPoolExecutor(1) as pool, sweeping(prepared, pool, None, tmp_path) as sweep:
        sweep.results([Solving("first")])
        pool.shutdown()
        assert sweep.results([Solving("first"), Solving("second")]) == ["first", None]
    assert ["second failed" in warning for warning in sweep.warnings()] == [True]


def test_a_worker_of_another_version_refuses():
    with pytest.raises(vrpi_geo.VrpiError, match="same version"):
        perform("0.0.1", b"", Solving("any"))


def test_a_scheduler_without_dask(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = run("frontier", three_ways(Path()), "--scheduler", "tcp://127.0.0.1:1")
    assert (done.code, "pip install distributed" in done.err) == (2, True)


def test_a_dask_cluster_gives_the_serial_results_though_a_worker_dies(tmp_path, serial):
    distributed = pytest.importorskip("distributed")

    class Fatal(distributed.WorkerPlugin):
        """Ends the first worker that starts a run."""

        def setup(self, worker):
            self.mark = tmp_path / "ended"

        def transition(self, key, start, finish, **_):
            if finish == "executing" and str(key).startswith("perform"):
                try:
                    self.mark.touch(exist_ok=False)
                except FileExistsError:
                    return
                os._exit(9)

    scenario = vrpi_geo.generate_scenario(tmp_path / "town", sites=8, edges=400, seed=1)
    settings = {"method": "grasp", "iterations": 300}
    plan = vrpi_geo.plan(scenario, **settings)
    stages = vrpi_geo.Scenario(scenario, **settings)
    expected = vrpi_geo.frontier(stages, points=3, executor=serial), vrpi_geo.critical(plan, top=1, executor=serial)
    shutil.rmtree(tmp_path / "town")  # so the workers can only have what they are sent
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "local_directory": str(tmp_path)}
    quiet = {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local, **quiet) as cluster:
        with distributed.Client(cluster) as client:
            client.register_plugin(Fatal())
        ranking = vrpi_geo.critical(plan, top=1, scheduler=cluster.scheduler_address)
        vrpi_geo.generate_scenario(tmp_path / "town", sites=8, edges=400, seed=1)
        frontier = vrpi_geo.frontier(stages, points=3, scheduler=cluster.scheduler_address)
    assert (tmp_path / "ended").exists()
    assert [frontier.to_json(), ranking.to_json()] == [result.to_json() for result in expected]
    assert [plan.routes for plan in frontier.plans] == [plan.routes for plan in expected[0].plans]
