"""Repeating, stopping and going on from an earlier plan."""

import signal
import threading
from dataclasses import replace

import numpy as np
import pytest

from tests.instances import changed
from tests.search.instances import on_a_plane, scattered, solved
from vrpi_geo.model.vehicles import expected
from vrpi_geo.solve import driver
from vrpi_geo.solve.check import first_fault
from vrpi_geo.solve.search.worker import Worker
from vrpi_geo.solve.watch import Watch


@pytest.fixture(scope="module")
def town():
    return scattered(40, risk_per_unit=0.002)


@pytest.fixture(scope="module")
def earlier(town):
    return solved(town, "cost", iterations=20_000).vehicles


def on_each_burst(monkeypatch, action):
    run = Worker.run
    monkeypatch.setattr(Worker, "run", lambda worker, steps, heat: (action(steps), run(worker, steps, heat)))


@pytest.mark.parametrize("objective", ["cost", "fair"])
def test_the_same_seed_gives_the_same_plan(objective):
    instance = scattered(15, risk_per_unit=0.002, vehicles=None if objective == "cost" else 3)
    first, second = (solved(instance, objective, iterations=8000, workers=2, seed=3) for _ in range(2))
    assert first.vehicles == second.vehicles


def test_another_seed_searches_elsewhere(town):
    assert len({solved(town, "cost", iterations=10, seed=seed).vehicles for seed in range(3)}) > 1


def test_iterations_are_steps_for_each_worker(monkeypatch):
    bursts = []
    on_each_burst(monkeypatch, bursts.append)
    solved(scattered(12), "cost", iterations=20_000, workers=2)
    assert sum(bursts) == pytest.approx(40_000, rel=0.1)


def test_auto_stops_at_a_proof():
    """With this limit, the test would never end otherwise."""
    found = solved(on_a_plane([(0, 0), (3, 4)], [25], capacity=10), "cost", method="auto", iterations=10**12)
    assert (found.status, found.value) == ("optimal", pytest.approx(30))


def test_ctrl_c_keeps_the_best_plan(monkeypatch, town):
    bursts = []

    def interrupt_once(steps):
        bursts.append(steps)
        if len(bursts) == 3:
            signal.raise_signal(signal.SIGINT)

    on_each_burst(monkeypatch, interrupt_once)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    found = solved(town, "cost", iterations=10**12)
    assert signal.signal(signal.SIGINT, usual) is signal.default_int_handler
    assert found.interrupted
    assert expected(town, found.vehicles) == pytest.approx(town.needs())


@pytest.mark.parametrize("objective", ["cost", "fair"])
def test_a_watcher_gets_ever_better_checked_plans_and_last_of_all_the_result(monkeypatch, objective):
    monkeypatch.setattr(driver, "REPORT_SECONDS", 0.0)
    monkeypatch.setattr(driver, "REPORT_SHARE", np.inf)
    instance, seen = scattered(25, risk_per_unit=0.002, vehicles=None if objective == "cost" else 3), []
    found = solved(instance, objective, watch=Watch(seen.append), iterations=2000)
    values = [solution.value if objective == "fair" else -solution.value for solution in seen]
    assert len(seen) > 1
    assert values == pytest.approx(sorted(values))
    assert not any(first_fault(instance, objective, solution.vehicles) for solution in seen)
    assert seen[-1].value == pytest.approx(found.value)
    assert solved(instance, objective, iterations=2000).vehicles == found.vehicles


def test_a_cancel_ends_the_search_and_keeps_the_best_plan(town):
    cancel = threading.Event()
    found = solved(town, "cost", watch=Watch(lambda _: cancel.set(), cancel), iterations=10**12)
    assert found.interrupted
    assert expected(town, found.vehicles) == pytest.approx(town.needs())


def test_with_no_change_every_truck_keeps_its_stops_and_loads(town, earlier):
    again = solved(town, "cost", start=earlier, seed=1).vehicles
    assert [vehicle.stops for vehicle in again] == [vehicle.stops for vehicle in earlier]
    assert np.concatenate([vehicle.loads(town) for vehicle in again]) == pytest.approx(
        np.concatenate([vehicle.loads(town) for vehicle in earlier])
    )


def test_a_site_that_needs_nothing_gives_no_truck_a_new_stop(town, earlier):
    demand = town.demand.copy()
    demand[1] = 0
    again = solved(changed(town, demand=demand), "cost", start=earlier, iterations=1).vehicles
    assert all(any(set(new.stops) <= set(old.stops) for old in earlier) for new in again)
    assert not any(1 in vehicle.stops for vehicle in again)


def test_an_earlier_plan_with_too_many_trucks(town, earlier):
    fewer = replace(town, fleet=(replace(town.fleet[0], count=3),))
    assert len(solved(fewer, "fulfillment", start=earlier).vehicles) == 3
