"""Properties of single moves. The kernels' functions run here as plain Python, on a state that the kernel has made.

Repair would hide a wrong prediction or a wrong total as a loss of quality, so each is compared with a fresh sum.
"""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.instances import changed
from tests.search.instances import busy_day
from vrpi_geo.model.timetable import timetable
from vrpi_geo.model.vehicles import credited, total_cost
from vrpi_geo.solve.check import first_fault
from vrpi_geo.solve.objectives import COST, FULFILLMENT
from vrpi_geo.solve.search import Search
from vrpi_geo.solve.search.flat_plan import FlatPlan
from vrpi_geo.solve.search.kernels.insertions import gather
from vrpi_geo.solve.search.kernels.journal import end_step
from vrpi_geo.solve.search.kernels.prices import draw_prices
from vrpi_geo.solve.search.kernels.recreate import insert, recreate
from vrpi_geo.solve.search.kernels.requests import appraise, request_for
from vrpi_geo.solve.search.kernels.ruin import ruin
from vrpi_geo.solve.search.kernels.state import NOW
from vrpi_geo.solve.search.worker import Worker

pytestmark = pytest.mark.filterwarnings("ignore:overflow encountered")  # in the generator of random numbers


class Fields:
    """A record whose fields are read as Python's own numbers, as a kernel widens them."""

    def __init__(self, record):
        vars(self)["record"] = record

    def __getattr__(self, name):
        return self.record[name].item()

    def __setattr__(self, name, value):
        self.record[name] = value


class Rows:
    """An array as a kernel sees it."""

    def __init__(self, array):
        self.array = array

    def __len__(self):
        return len(self.array)

    def __getitem__(self, index):
        row = self.array[index]
        return Rows(row) if row.ndim else Fields(row) if row.dtype.names else row.item()

    def __setitem__(self, index, row):
        self.array[index] = row.record if isinstance(row, Fields) else row


def started(instance, objective, seed):
    """A worker after some hot steps, and its data and state for plain Python."""
    worker = Worker(Search(instance, objective, seed, 1).data, [seed], FlatPlan.of(instance, ()))
    worker.run(200, 5.0)
    views = []
    for tables in (worker.data, worker.state):
        arrays = {name: Rows(value) for name, value in tables._asdict().items() if isinstance(value, np.ndarray)}
        views.append(tables._replace(**{name: rows for name, rows in arrays.items() if name != "random"}))
    return worker, *views


def snapshot(worker):
    plan, state = worker.plan(NOW), worker.state
    routes = state.routes[len(worker.data.types) : state.slots]
    routes = routes[routes["size"] > 0]
    sums = [routes[name] for name in ("cost", "load", "time_warp", "ready", "due", "later_load", "least_survival")]
    totals = [state.received["amount"], state.received["lost"], state.loaded, state.vehicles_used, state.position]
    return [*(getattr(plan, name) for name in FlatPlan.__dataclass_fields__), *sums, *totals, state.visits["count"]]


def assert_totals_hold(instance, worker):
    vehicles, state = worker.plan(NOW).vehicles(instance), worker.state
    assert state.scores["cost"][NOW] == pytest.approx(total_cost(instance, vehicles), rel=1e-4)
    used = [sum(vehicle.vehicle_type in pool.types for vehicle in vehicles) for pool in instance.pools]
    assert state.vehicles_used.tolist() == used
    if not instance.whole_units:
        assert state.received["amount"] == pytest.approx(credited(instance, vehicles) * instance.weights, abs=1e-7)
    if not state.scores["late_routes"][NOW]:
        fault = first_fault(instance, "fair", vehicles)
        # Where a site has several stops, rounding each up may send a unit too many. Optimising the loads mends that.
        assert fault is None or (instance.whole_units and " wants " in fault)


@pytest.mark.parametrize("seed", range(12))
def test_undoing_a_step_restores_the_state_and_keeping_it_leaves_true_totals(seed):
    instance = busy_day(seed)
    worker, data, state = started(instance, FULFILLMENT if seed % 2 else COST, seed)
    for step in range(8):
        before = snapshot(worker)
        draw_prices(data, state)
        ruin(data, state, False)
        recreate(data, state, math.inf)
        appraise(data, state)
        assert_totals_hold(instance, worker)
        end_step(data, state, step % 2)
        if not step % 2:
            for restored, earlier in zip(snapshot(worker), before, strict=True):
                np.testing.assert_allclose(restored, earlier, atol=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_every_plan_that_the_compiled_kernel_passes_through_keeps_the_limits(seed):
    instance = busy_day(seed)
    worker, *_ = started(instance, FULFILLMENT if seed % 2 else COST, seed)
    for _ in range(10):
        worker.run(100, 1e9)
        assert_totals_hold(instance, worker)


@pytest.mark.parametrize("seed", range(12))
def test_an_insertion_changes_cost_and_load_as_predicted(seed):
    instance = busy_day(seed)
    instance = replace(instance, goods=instance.goods[:1], fleet=tuple(replace(k, goods=None) for k in instance.fleet))
    instance = changed(instance, whole_units=False, supply=math.inf)
    worker, data, state = started(instance, FULFILLMENT, seed)
    score, prices, tried = state.scores[NOW], state.prices[0], 0
    for _ in range(8):
        ruin(data, state, False)
        prices.load = prices.risk = 0.0
        for site in worker.state.waiting[: state.counters[0].waiting].tolist():
            request = request_for(data, state, site, False)
            if not request.amount or not (count := gather(data, state, request, False)):
                continue
            insertion, cost, got = state.insertions[tried % count], score.cost, state.received[site, 0].amount
            route, load = state.routes[insertion.route], state.routes[insertion.route].load
            insert(data, state, insertion, request)
            amount = state.received[site, 0].amount - got
            assert score.cost - cost == pytest.approx(insertion.fixed, abs=1e-3)
            assert amount == pytest.approx(min(insertion.most, request.lacking)) or not instance.cover_losses
            if route.size:
                own = amount / insertion.reach if instance.cover_losses else amount
                assert route.load - load == pytest.approx(insertion.extra + own)
            tried += 1
        end_step(data, state, False)
    assert tried


@pytest.mark.parametrize("seed", range(6))
def test_the_kernel_has_each_truck_home_when_the_timetable_does(seed):
    instance = busy_day(seed, windows=True)
    worker, *_ = started(instance, FULFILLMENT, seed)
    routes = worker.state.routes[: worker.state.slots]
    days = worker.plan(NOW).vehicles(instance)
    homes = [times.home for vehicle in days for times in timetable(instance, vehicle)]
    assert sorted(routes["home"][routes["size"] > 0]) == pytest.approx(sorted(homes))
