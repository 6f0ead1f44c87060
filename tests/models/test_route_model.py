from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pytest

from tests.models.tiny import best_deliveries, in_line, on_matrix, random_case, route, sorted_shares
from vrpi_geo.model import VehicleType
from vrpi_geo.model.solution import expected_deliveries, objective_value
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.route_model import select_routes
from vrpi_geo.solve.single_trips import check


@pytest.mark.parametrize("scale", [1e-3, 1, 1e9])
def test_a_route_is_driven_as_often_as_needed(scale):
    instance = on_matrix([0, 12 * scale], 5, 0.5, capacity=10 * scale)
    plan = select_routes(instance, "cost", [route(instance, [1])], Clock())
    check(instance, "cost", plan)
    assert len(plan) == 3
    assert sum(each.loads[0] for each in plan) == pytest.approx(24 * scale)


def test_no_plan_where_trucks_or_candidates_are_lacking():
    instance = on_matrix([0, 12, 1], 5, vehicles=2)
    assert select_routes(instance, "cost", [route(instance, [1])], Clock()) is None
    assert select_routes(instance, "cost", [route(instance, [1]), route(instance, [2])], Clock()) is None


def test_no_demand_needs_no_route():
    instance = on_matrix([0, 0], 5)
    assert select_routes(instance, "cost", [route(instance, [1])], Clock()) == ()


def test_a_candidate_that_takes_too_long_is_left_out():
    instance = on_matrix([0, 1, 1], 5, fleet=(VehicleType(10, max_duration=14),))
    candidates = [route(instance, stops) for stops in ([1, 2], [1], [2])]
    assert objective_value(instance, "cost", select_routes(instance, "cost", candidates, Clock())) == 20


def test_without_time_the_start_is_kept():
    instance = in_line()
    plan = select_routes(instance, "fulfillment", [route(instance, [1, 2])], Clock(0), [route(instance, [2], [12])])
    assert [(each.stops, each.loads) for each in plan] == [((2,), (12,))]


def test_fair_keeps_the_shares_at_less_cost():
    instance = on_matrix([0, 4, 4], 5, vehicles=2, supply=4)
    start = [route(instance, [1], [2]), route(instance, [2], [2])]
    (only,) = select_routes(instance, "fair", [route(instance, [1, 2])], Clock(), start)
    assert only.loads == pytest.approx((2, 2))


@pytest.mark.parametrize("whole_units", [False, True])
@pytest.mark.parametrize("objective", ["cost", "fulfillment", "fair"])
def test_random_limits_against_every_choice_of_routes(objective, whole_units):
    for seed in range(100, 108):
        instance, candidates = random_case(seed, whole_units)
        instance = replace(instance, fleet=tuple(replace(truck, count=1) for truck in instance.fleet))
        values = []
        for choice in (c for size in range(3) for c in combinations_with_replacement(candidates, size)):
            fits = len({each.vehicle_type for each in choice}) == len(choice)
            if fits and (got := best_deliveries(instance, objective, choice)) is not None:
                values.append(_score(instance, objective, choice, got))
        plan = select_routes(instance, objective, candidates, Clock())
        assert plan is not None or not values, seed
        if values:
            check(instance, objective, plan)
            got = np.minimum(expected_deliveries(instance, plan), instance.demand)
            assert _score(instance, objective, plan, got) >= max(values) - 1e-4, seed


def _score(instance, objective, routes, got):
    cost = sum(each.cost(instance) for each in routes)
    if objective == "fair":
        return sorted_shares(instance, got)[0]
    return -cost if objective == "cost" else got @ instance.priority - instance.epsilon * cost


def test_whole_units_by_the_billion():
    instance = on_matrix([0, 1e-3, 7e8], 5, 0.5, capacity=1e9, whole_units=True)
    plan = select_routes(instance, "cost", [route(instance, [2, 1]), route(instance, [2])], Clock())
    assert sorted(each.stops for each in plan) == [(2,), (2, 1)]
    assert sum(sum(each.loads) for each in plan) == 14e8 + 1


@pytest.mark.parametrize(("objective", "value"), [("cost", 25), ("fulfillment", 18 - 0.025)])
def test_a_model_that_finds_nothing_leaves_the_greedy_plan(objective, value, monkeypatch):
    monkeypatch.setattr("vrpi_geo.solve.formulation.RouteModel.solve", lambda *_: None)
    instance = on_matrix([0, 10, 4, 4], 5, vehicles=2)
    plan = select_routes(instance, objective, [route(instance, stops) for stops in ([2], [1], [2, 3])], Clock())
    assert objective_value(instance, objective, plan) == pytest.approx(value)
