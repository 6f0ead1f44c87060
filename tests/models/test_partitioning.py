import math

import numpy as np
import pytest

from tests.brute_force import brute_force, random_day, random_instance, with_shortest_paths
from tests.models.tiny import drops, every_day, in_line, on_matrix, truck
from vrpi_geo.model import VehicleType
from vrpi_geo.model.vehicles import sent
from vrpi_geo.settings.solver import SolverSettings
from vrpi_geo.solve.check import check
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.driver import solve
from vrpi_geo.solve.mip import set_partitioning
from vrpi_geo.solve.mip.partitioning import select_vehicles
from vrpi_geo.solve.objectives import COST, FAIR, FULFILLMENT


def selected(instance, objective, *routes):
    return select_vehicles(instance, objective, [truck(instance, stops) for stops in routes], Clock())


def assert_optimal(instance, objective):
    best = brute_force(instance, objective.name, ties=False)
    plan = select_vehicles(instance, objective, every_day(instance), Clock())
    assert (plan is None) == (best is None), instance.name
    if best:
        check(instance, objective.name, plan)
        assert objective.value(instance, plan) == pytest.approx(best.value, rel=1e-5, abs=1e-5), instance.name
    return best is not None


@pytest.mark.parametrize("scale", [1e-3, 1, 1e9])
def test_a_route_is_driven_as_often_as_needed(scale):
    instance = on_matrix([0, 12 * scale], 5, 0.5, capacity=10 * scale)
    plan = selected(instance, COST, [1])
    check(instance, "cost", plan)
    assert (len(plan), sent(instance, plan).sum()) == (3, pytest.approx(24 * scale))


@pytest.mark.parametrize("split", [True, False])
def test_no_plan_where_trucks_or_routes_are_lacking(split):
    instance = on_matrix([0, 12, 1], 5, vehicles=2, split=split)
    assert selected(instance, COST) is None
    assert selected(instance, COST, [1]) is None
    assert selected(instance, COST, [1], [2]) is None


@pytest.mark.parametrize("split", [True, False])
def test_no_demand_needs_no_route(split):
    assert selected(on_matrix([0, 0], 5, split=split), COST, [1]) == ()


@pytest.mark.parametrize("split", [True, False])
@pytest.mark.parametrize("kind", [VehicleType(10, max_duration=14), VehicleType(1)])
def test_a_route_that_is_too_long_or_too_heavy_is_not_used(split, kind):
    instance = on_matrix([0, 1, 1], 5, fleet=(kind,), split=split)
    assert COST.value(instance, selected(instance, COST, [1, 2], [1], [2])) == 20


def test_without_time_the_start_is_kept():
    instance = in_line()
    plan = select_vehicles(instance, FULFILLMENT, [truck(instance, [1, 2])], Clock(0), [truck(instance, [2])])
    assert drops(plan) == [[(2, 12)]]


def test_fair_keeps_the_shares_at_less_cost():
    instance = on_matrix([0, 4, 4], 5, vehicles=2, supply=4)
    start = [truck(instance, [1], loads=[2]), truck(instance, [2], loads=[2])]
    assert drops(select_vehicles(instance, FAIR, [truck(instance, [1, 2])], Clock(), start)) == [[(1, 2), (2, 2)]]


def test_whole_units_by_the_billion():
    instance = on_matrix([0, 1e-3, 7e8], 5, 0.5, capacity=1e9, whole_units=True)
    plan = selected(instance, COST, [2, 1], [2])
    assert sorted(vehicle.stops for vehicle in plan) == [[2], [2, 1]]
    assert sent(instance, plan).sum() == 14e8 + 1


@pytest.mark.parametrize(("objective", "value"), [(COST, 25), (FULFILLMENT, 18 - 0.025)])
def test_a_model_that_finds_nothing_leaves_the_greedy_plan(objective, value, monkeypatch):
    monkeypatch.setattr("vrpi_geo.solve.mip.route_model.RouteModel.solve", lambda *_: None)
    instance = on_matrix([0, 10, 4, 4], 5, vehicles=2)
    assert objective.value(instance, selected(instance, objective, [2], [1], [2, 3])) == pytest.approx(value)


@pytest.mark.parametrize(("reload_time", "trucks"), [(2, 1), (3, 2)])
def test_trips_from_different_days_are_joined_where_their_times_allow(reload_time, trucks):
    # The trip to site 2 is home at 10, and the one to site 1 must leave at 12.
    fleet = (VehicleType(1, fixed_cost=100, trips=2, reload_time=reload_time),)
    times = {"opens": np.array([0, 17.0, 0]), "closes": np.array([math.inf, 17, 5])}
    instance = on_matrix([0, 1, 1], 5, fleet=fleet, split=False, **times)
    plan = selected(instance, COST, [1], [2])
    assert (len(plan), COST.value(instance, plan)) == (trucks, 20 + 100 * trucks)


def test_trips_that_cannot_be_shared_out_leave_whole_days():
    # Two trucks with two trips each seem enough, but the long trip to site 1 leaves three for the other truck.
    cost = np.full((5, 5), 100.0)
    cost[0] = cost[:, 0] = [0, 15, 5, 5, 5]
    hours = np.array([0, 15, 5, 15, 25.0])
    fleet = (VehicleType(1, 3, fixed_cost=100, trips=2),)
    closes = np.where(hours > 0, hours, math.inf)
    instance = on_matrix([0, 1, 1, 1, 1], cost, fleet=fleet, split=False, opens=hours, closes=closes)
    pool = [truck(instance, [1]), truck(instance, [2], [3]), truck(instance, [4])]
    assert COST.value(instance, select_vehicles(instance, COST, pool, Clock())) == 360


@pytest.mark.parametrize("objective", [COST, FULFILLMENT, FAIR], ids=lambda objective: objective.name)
def test_a_pool_of_every_day_gives_the_optimum(objective):
    assert sum(assert_optimal(random_day(seed, sites=2), objective) for seed in range(100, 114)) >= 3


@pytest.mark.parametrize("more", ["fixed_cost", "pools", "depot_supply", "release", "access"])
def test_unsplit_days_in_growing_programs_give_the_optimum(more, monkeypatch):
    monkeypatch.setattr(set_partitioning, "_FIRST_COLUMNS", 1)
    settings = ["no_split", "trips", "windows", "shift", "uncovered_losses", more]
    assert sum(assert_optimal(random_day(seed, 3, settings), COST) for seed in range(8))


def test_a_stop_is_added_that_pays_only_if_two_trucks_exchange_whole_units():
    instance = with_shortest_paths(random_instance(36))
    found = solve(instance, SolverSettings(objective="fulfillment", method="grasp", iterations=500, workers=1))
    assert found.value == pytest.approx(brute_force(instance, "fulfillment").value)
