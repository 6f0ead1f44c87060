import math
from dataclasses import replace

import numpy as np
import pytest

from tests.models.tiny import best_deliveries, in_line, on_legs, on_matrix, random_case, route, sorted_shares
from vrpi_geo.model import VehicleType
from vrpi_geo.model.solution import expected_deliveries
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.loads import settle
from vrpi_geo.solve.single_trips import check

OBJECTIVES = ["cost", "fulfillment", "fair"]


def settled(instance, objective, routes, clock=None):
    plan = settle(instance, objective, routes, clock or Clock())
    check(instance, objective, plan)
    return plan


@pytest.mark.parametrize("whole_units", [False, True])
@pytest.mark.parametrize(("objective", "loads"), [("fulfillment", (10, 2)), ("fair", (4, 8))])
def test_two_sites_in_line(objective, loads, whole_units):
    instance = in_line(whole_units=whole_units)
    (only,) = settled(instance, objective, [route(instance, [1, 2])])
    assert only.loads == pytest.approx(loads)


def test_priority_outweighs_reach():
    instance = in_line(priority=np.array([0, 1, 3.0]))
    (only,) = settled(instance, "fulfillment", [route(instance, [1, 2])])
    assert (only.stops, only.loads) == ((2,), (12,))


def test_cost_loads_just_demand_and_safety_stock():
    instance = in_line(fleet=(VehicleType(50, 1),), safety_stock=np.array([0, 0, 2.0]))
    assert settled(instance, "cost", [route(instance, [1, 2], [20, 30])])[0].loads == (10, 24)


def test_cost_beyond_the_routes_gives_none():
    instance = in_line()
    assert settle(instance, "cost", [route(instance, [1, 2])], Clock()) is None
    assert settle(instance, "cost", [], Clock()) is None
    assert settle(instance, "fair", [], Clock()) == ()


def test_a_site_that_cannot_be_raised_holds_no_other():
    instance = on_matrix([0, 100, 20, 10, 5], 1)
    routes = [route(instance, [1, 2]), route(instance, [2, 3]), route(instance, [3])]
    shares = expected_deliveries(instance, settled(instance, "fair", routes))[1:] / instance.demand[1:]
    assert shares == pytest.approx([0.1, 0.5, 1, 0])


def test_a_spare_truck_and_a_needless_split_go():
    instance = on_matrix([0, 6, 6], 1)
    routes = [route(instance, [1, 2], [2, 3]), route(instance, [2, 1], [3, 2]), route(instance, [1], [2])]
    for objective in OBJECTIVES:
        assert sorted((each.stops, each.loads) for each in settled(instance, objective, routes)) == [
            ((1,), (6,)),
            ((2,), (6,)),
        ]


def test_a_stop_stays_only_as_a_way_through():
    ways = {(0, 1): [(1, 1)], (1, 2): [(1, 1)], (2, 0): [(1, 1)]}
    for direct, stops in (([(2, 1)], (2,)), ([(3, 1)], (1, 2)), ([(1, 0.5)], (1, 2)), ([], (1, 2))):
        instance = on_legs([0, 0, 10], ways | {(0, 2): direct}, [VehicleType(10)])
        assert settled(instance, "cost", [route(instance, [1, 2])])[0].stops == stops


@pytest.mark.parametrize(
    ("changes", "load"),
    [
        ({}, 10),
        ({"supply": 9}, 5),
        ({"min_reliability": 0.6}, 5),
        ({"fleet": (VehicleType(9),)}, 5),
        ({"fleet": (VehicleType(10, max_duration=20),)}, 5),
    ],
)
def test_a_cheaper_leg_is_taken_where_every_limit_allows(changes, load):
    ways = {(0, 1): [(1, 0.5, 30), (9, 1, 9)], (1, 0): [(1, 1)]}
    instance = replace(on_legs([0, 5], ways, [VehicleType(10)], epsilon=0.0), **changes)
    assert settled(instance, "fulfillment", [route(instance, [1], safest=True)])[0].loads == (load,)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_tiny_and_huge_quantities_together(objective):
    instance = on_matrix([0, 1e-3, 1e9, 7], 1, 0.2, capacity=1e9)
    plan = settled(instance, objective, [route(instance, [1, 2, 3]), route(instance, [2])])
    assert expected_deliveries(instance, plan) == pytest.approx(instance.demand, rel=1e-7, abs=0)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_whole_units_by_the_billion(objective):
    instance = on_matrix([0, 1e-3, 1e9 + 1], 1, 0.5, capacity=3e9, whole_units=True)
    assert settled(instance, objective, [route(instance, [2, 1])])[0].loads == (2e9 + 2, 1)


def test_a_stopped_clock_still_gives_the_best_loads():
    clock, instance = Clock(math.inf), in_line()
    clock.stop()
    assert settled(instance, "fair", [route(instance, [1, 2])], clock)[0].loads == pytest.approx((4, 8))


@pytest.mark.parametrize("whole_units", [False, True])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_random_limits_against_an_independent_answer(objective, whole_units):
    for seed in range(30):
        instance, routes = random_case(seed, whole_units)
        best, plan = best_deliveries(instance, objective, routes), settle(instance, objective, routes, Clock())
        assert (plan is None) == (best is None), seed
        if plan is None:
            continue
        check(instance, objective, plan)
        assert sum(each.cost(instance) for each in plan) <= sum(each.cost(instance) for each in routes), seed
        # A shortcut can be safer than the way that it replaces, so the plan may beat the routes it came from.
        got = np.minimum(expected_deliveries(instance, plan), instance.demand)
        if objective == "fulfillment":
            assert got @ instance.priority >= best @ instance.priority - 1e-6, seed
        else:
            lead = sorted_shares(instance, got) - sorted_shares(instance, best)
            assert next(iter(lead[abs(lead) > 1e-5]), 0) >= 0, seed
