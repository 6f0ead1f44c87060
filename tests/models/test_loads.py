import math

import numpy as np
import pytest

from tests.brute_force import brute_force, random_day
from tests.instances import changed
from tests.models.tiny import drops, every_day, in_line, on_legs, on_matrix, truck, with_goods
from vrpi_geo.model import VehicleType
from vrpi_geo.model.vehicles import expected, total_cost
from vrpi_geo.solve.check import check, first_fault
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip.items import with_loads, without_loads
from vrpi_geo.solve.mip.loads import optimise_loads
from vrpi_geo.solve.objectives import COST, FAIR, FULFILLMENT, is_worse

each_objective = pytest.mark.parametrize("objective", [COST, FULFILLMENT, FAIR], ids=lambda objective: objective.name)


def loaded(instance, objective, *vehicles, clock=None):
    plan = optimise_loads(instance, objective, vehicles, clock or Clock())
    check(instance, objective.name, plan)
    return plan


@pytest.mark.parametrize("whole_units", [False, True])
@pytest.mark.parametrize(("objective", "first", "second"), [(FULFILLMENT, 10, 2), (FAIR, 4, 8)])
def test_two_sites_in_line(objective, first, second, whole_units):
    instance = in_line(whole_units=whole_units)
    assert drops(loaded(instance, objective, truck(instance, [1, 2]))) == [[(1, first), (2, second)]]


def test_priority_outweighs_reach():
    instance = in_line(priority=np.array([0, 1, 3.0]))
    assert drops(loaded(instance, FULFILLMENT, truck(instance, [1, 2]))) == [[(2, 12)]]


def test_cost_loads_just_demand_and_safety_stock():
    instance = in_line(fleet=(VehicleType(50, 1),), safety_stock=np.array([0, 0, 2.0]))
    assert drops(loaded(instance, COST, truck(instance, [1, 2], loads=[20, 30]))) == [[(1, 10), (2, 24)]]


def test_cost_beyond_the_trucks_gives_none():
    instance = in_line()
    assert optimise_loads(instance, COST, [truck(instance, [1, 2])], Clock()) is None
    assert optimise_loads(instance, COST, [], Clock()) is None
    assert optimise_loads(instance, FAIR, [], Clock()) == ()


def test_a_site_that_cannot_be_raised_holds_no_other():
    instance = on_matrix([0, 100, 20, 10, 5], 1)
    plan = loaded(instance, FAIR, *(truck(instance, stops) for stops in ([1, 2], [2, 3], [3])))
    assert expected(instance, plan)[1:, 0] / instance.demand[1:] == pytest.approx([0.1, 0.5, 1, 0])


@each_objective
def test_a_spare_truck_and_a_needless_split_go(objective):
    instance = on_matrix([0, 6, 6], 1)
    trucks = [truck(instance, stops, loads=loads) for stops, loads in (([1, 2], [2, 3]), ([2, 1], [3, 2]), ([1], [2]))]
    assert drops(loaded(instance, objective, *trucks)) == [[(1, 6)], [(2, 6)]]


def test_a_stop_stays_only_as_a_way_through():
    ways = {(0, 1): [(1, 1)], (1, 2): [(1, 1)], (2, 0): [(1, 1)]}
    for direct, price, stops in (
        ([(2, 1)], 0, [2]),
        ([(3, 1)], 0, [1, 2]),
        ([(3, 1)], 1.5, [2]),
        ([(1, 0.5)], 0, [1, 2]),
        ([], 0, [1, 2]),
    ):
        instance = on_legs([0, 0, 10], ways | {(0, 2): direct}, [VehicleType(10)], stop_cost=price)
        assert loaded(instance, COST, truck(instance, [1, 2]))[0].stops == stops


@pytest.mark.parametrize(
    ("changes", "load"),
    [
        ({}, 10),
        ({"supply": 9}, 5),
        ({"min_reliability": 0.6}, 5),
        ({"max_risk": 0.4}, 5),
        ({"cover_losses": False}, 5),
        ({"closes": np.array([math.inf, 20])}, 5),
        ({"fleet": (VehicleType(9),)}, 5),
        ({"fleet": (VehicleType(10, max_duration=20),)}, 5),
        ({"fleet": (VehicleType(10, shift_end=20),)}, 5),
    ],
)
def test_a_cheaper_leg_is_taken_where_every_limit_allows(changes, load):
    ways = {(0, 1): [(1, 0.5, 30), (9, 1, 9)], (1, 0): [(1, 1)]}
    instance = changed(on_legs([0, 5], ways, [VehicleType(10)], epsilon=0.0), **changes)
    (only,) = loaded(instance, FULFILLMENT, truck(instance, [1], safest=True))
    assert (drops([only]), only.cost(instance)) == ([[(1, load)]], 2 if load == 10 else 10)


def test_a_later_trip_makes_up_for_the_risk_of_earlier_ones_unless_they_are_dropped():
    instance = on_matrix([0, 2, 2, 0], 1, 0.5, fleet=(VehicleType(20, 1, trips=3),))
    assert drops(loaded(instance, COST, truck(instance, [1], [2]))) == [[(1, 4)], [(2, 16)]]
    instance = on_matrix([0, 2, 0], 1, 0.5, fleet=(VehicleType(20, 1, trips=3),))
    assert drops(loaded(instance, COST, truck(instance, [2], [1]))) == [[(1, 4)]]


def test_weight_and_volume_are_both_filled():
    # w + 2 t = 10 by weight, and t = 3 by volume.
    instance = on_matrix([0, 0], 1, fleet=(VehicleType(10, volume=3),))
    instance = with_goods(
        instance, water={"demand": [9]}, tents={"demand": [9], "weight": 2, "volume": 1, "priority": 2}
    )
    assert drops(loaded(instance, FULFILLMENT, truck(instance, [1]))) == [[(1, (4, 3))]]


def test_a_drop_is_raised_to_min_load_or_left_out():
    instance = on_matrix([0, 11], 1, min_load=4.0)
    assert drops(loaded(instance, COST, *[truck(instance, [1])] * 2))[0][0][1] >= 4
    instance = in_line(min_load=3.0)
    assert drops(loaded(instance, FULFILLMENT, truck(instance, [1, 2]))) == [[(1, 9), (2, 3)]]
    instance = in_line(min_load=7.0)
    assert drops(loaded(instance, FULFILLMENT, truck(instance, [1, 2]))) == [[(1, 10)]]


@each_objective
@pytest.mark.parametrize("whole_units", [False, True])
def test_no_crumb_is_left_where_it_costs_nothing_to_share_the_load(objective, whole_units):
    instance = on_matrix([0, 1005], 1, capacity=1000, whole_units=whole_units)
    assert drops(loaded(instance, objective, *[truck(instance, [1])] * 2))[0][0][1] >= 200


@each_objective
def test_each_good_for_a_site_is_on_one_truck_where_it_fits(objective):
    instance = with_goods(on_matrix([0, 0], 1), water={"demand": [7]}, food={"demand": [6]})
    assert drops(loaded(instance, objective, *[truck(instance, [1])] * 2)) == [[(1, (0, 6))], [(1, (7, 0))]]


def test_a_full_truck_brings_whole_sets_of_goods():
    instance = with_goods(on_matrix([0, 0, 0], 1, capacity=160), water={"demand": [80, 40]}, food={"demand": [40, 30]})
    assert drops(loaded(instance, FULFILLMENT, truck(instance, [1, 2]))) == [[(1, (60, 30)), (2, (40, 30))]]
    instance = changed(instance, fleet=(VehicleType(161),))
    assert drops(loaded(instance, FULFILLMENT, truck(instance, [1, 2])))[0][0][1] in [(61, 30), (60, 31)]


def test_uncovered_losses_put_the_most_on_the_safer_truck():
    ways = {(0, 1): [(1, 0.5, 1), (2, 0.9, 1)], (1, 0): [(1, 1)]}
    instance = on_legs([0, 15], ways, [VehicleType(10)], cover_losses=False, epsilon=0.0)
    plan = loaded(instance, FULFILLMENT, truck(instance, [1]), truck(instance, [1], safest=True))
    assert expected(instance, plan).sum() == pytest.approx(10 * 0.9 + 5 * 0.5)


@each_objective
def test_tiny_and_huge_quantities_together(objective):
    instance = on_matrix([0, 1e-3, 1e9, 7], 1, 0.2, capacity=1e9)
    plan = loaded(instance, objective, truck(instance, [1, 2, 3]), truck(instance, [2]))
    assert expected(instance, plan)[:, 0] == pytest.approx(instance.demand, rel=1e-7, abs=0)


@each_objective
def test_whole_units_by_the_billion(objective):
    instance = on_matrix([0, 1e-3, 1e9 + 1], 1, 0.5, capacity=3e9, whole_units=True)
    assert drops(loaded(instance, objective, truck(instance, [2, 1]))) == [[(2, 2e9 + 2), (1, 1)]]


def test_a_stopped_clock_still_gives_the_best_loads():
    clock, instance = Clock(math.inf), in_line()
    clock.stop()
    assert drops(loaded(instance, FAIR, truck(instance, [1, 2]), clock=clock)) == [[(1, 4), (2, 8)]]


@each_objective
def test_the_days_of_an_optimum_get_loads_that_are_as_good(objective):
    for seed in range(20):
        instance = random_day(seed, sites=2)
        if best := brute_force(instance, objective.name):
            plan = loaded(instance, objective, *map(without_loads, best.vehicles))
            assert objective.value(instance, plan) == pytest.approx(best.value, rel=1e-5, abs=1e-5), instance.name
            if best.shares:
                assert objective.merit(instance, plan)[:-1] == pytest.approx(best.shares, abs=1e-4), instance.name


@each_objective
def test_any_days_with_any_hint_give_a_plan_that_holds_and_is_no_worse(objective):
    for seed in range(40):
        random, instance = np.random.default_rng(seed), random_day(seed, sites=2)
        days = every_day(instance)
        chosen = [days[day] for day in random.integers(len(days), size=3)] if days else []
        while first_fault(instance, "fair", [with_loads(day, day.loads(instance)) for day in chosen]):
            chosen.pop()
        hint = [with_loads(day, random.integers(0, 4, day.loads(instance).shape) * 1.0) for day in chosen]
        plan = optimise_loads(instance, objective, hint, Clock())
        if plan is not None:
            check(instance, objective.name, plan)
            assert total_cost(instance, plan) <= total_cost(instance, hint) + 1e-9, instance.name
        if not first_fault(instance, objective.name, hint):
            assert not is_worse(objective.merit(instance, plan), objective.merit(instance, hint)), instance.name
