from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.brute_force import DAY_SETTINGS, brute_force, random_day, random_instance
from tests.exact.instances import from_matrix, heavy, raw_matrix
from vrpi_geo.matrix.formats import read_matrix
from vrpi_geo.matrix.problem import matrix_instance
from vrpi_geo.model import VehicleType
from vrpi_geo.solve.bounds import best_bound, most_deliverable
from vrpi_geo.solve.bounds.ideal_fleet import with_ideal_fleet
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.objectives import COST, FAIR, FULFILLMENT, named

LARGE = Path(__file__).parents[1] / "data" / "instances" / "large"


every_objective = pytest.mark.parametrize("objective", ["cost", "fulfillment", "fair"])


def assert_bounds_hold(instance, objective):
    best = brute_force(instance, objective, ties=False)
    thinned = replace(instance, legs=replace(instance.legs, complete=False))
    easier = with_ideal_fleet(instance)
    for variant, seconds in [(instance, np.inf), (instance, 0), (thinned, np.inf), (easier, np.inf)] if best else []:
        bound = best_bound(variant, named(objective), Clock(seconds))
        assert not bound.infeasible
        assert named(objective).gain(best.value, bound.value) <= 1e-5 * max(best.value, 1)


@every_objective
@pytest.mark.parametrize("seed", range(20, 30))
def test_bounds_hold_for_random_mixes_of_settings(seed, objective):
    assert_bounds_hold(random_instance(seed), objective)


@every_objective
@pytest.mark.parametrize(("seed", "setting"), list(enumerate(DAY_SETTINGS, 200)))
def test_bounds_hold_for_each_setting_of_a_day(seed, setting, objective):
    assert_bounds_hold(random_day(seed, sites=2, settings=[setting]), objective)


@every_objective
@pytest.mark.parametrize("seed", [4, 7, 8, 11, 13, 15, 21, 23, 29, 34, 45, 47])
def test_bounds_hold_for_random_days(seed, objective):
    assert_bounds_hold(random_day(seed, sites=2), objective)


@pytest.mark.parametrize("objective", ["cost", "fulfillment"])
@pytest.mark.parametrize("seed", range(10, 14))
def test_bounds_hold_with_detours(seed, objective):
    assert_bounds_hold(raw_matrix(seed), objective)


@pytest.mark.parametrize("objective", ["fulfillment", "fair"])
@pytest.mark.parametrize("seed", range(4))
def test_bounds_hold_where_sites_take_several_trucks(seed, objective):
    assert_bounds_hold(heavy(seed), objective)


def test_an_empty_truck_does_not_pay_for_a_split():
    # Three trucks of 10 for two sites of 15: one truck must take 5 on to the other site, and loses half on the way.
    # One and a half trucks to each would bring 30, with half an empty truck each way to make up two visits.
    risk = [[0, 0, 0], [0.9, 0, 0.5], [0.9, 0.5, 0]]
    instance = from_matrix(1 - np.eye(3), [0, 15, 15], 10, 3, risk, epsilon=0)
    assert best_bound(instance, FULFILLMENT, Clock()).value == pytest.approx(27.5)


@pytest.fixture
def line():
    """One truck of 12, and two sites that want 10 each, with reach 1 and 0.5."""
    risk = [[0, 0, 0.5], [0, 0, 0.5], [0, 0, 0]]
    return from_matrix([[0, 1, 2], [1, 0, 1], [2, 1, 0]], [0, 10, 10], 12, 1, risk, epsilon=0)


def test_a_site_that_fits_no_single_truck_can_still_get_a_part():
    """Two trucks of 100 can bring 100 and 70 without a split, so the most that can arrive is no less."""
    instance = from_matrix(1 - np.eye(3), [0, 250, 70], 100, 2, np.zeros((3, 3)), epsilon=0)
    assert 170 <= most_deliverable(replace(instance, split=False)) <= 200


def test_a_shortage_by_arithmetic(line):
    assert most_deliverable(line) == pytest.approx(11)
    assert best_bound(line, COST, Clock(0)).infeasible
    assert best_bound(line, FULFILLMENT, Clock()).value == pytest.approx(11)
    assert best_bound(line, FAIR, Clock()).value == pytest.approx(0.4)


@pytest.mark.parametrize("demand", [10.0, 10.000001, 10.001, 10.05, 10.2])
def test_a_demand_just_over_a_truckload(demand):
    # A second round trip costs more than the rest of the demand is worth, so one truck of 10 is best.
    instance = from_matrix([[0, 500], [500, 0]], [0, demand], 10, 2)
    assert best_bound(instance, FULFILLMENT, Clock()).value == pytest.approx(9)


def test_trucks_that_cannot_get_there_prove_infeasibility():
    # The fleet holds 105, but only the truck of 5 has the time to go to the far site, which wants 8.
    fleet = VehicleType(100, 1, max_duration=10), VehicleType(5, 1)
    instance = from_matrix([[0, 1, 20], [1, 0, 20], [20, 20, 0]], [0, 4, 8], 5, 1)
    instance = replace(instance, fleet=fleet)
    assert best_bound(instance, COST, Clock()).infeasible


def test_thinned_legs_are_bounded_by_the_ideal_leg():
    # The safe way to site 1 costs 10 and the cheap one 1; a leg left out might be both.
    risk = [[0, 0.9, 0], [0, 0, 0], [0, 0, 0]]
    instance = from_matrix([[0, 1, 5], [1, 0, 5], [5, 5, 0]], [0, 10, 0], 10, 1, risk)
    thinned = replace(instance, legs=replace(instance.legs, complete=False))
    assert best_bound(instance, COST, Clock()).value == pytest.approx(11)
    assert best_bound(thinned, COST, Clock()).value == pytest.approx(2)


def test_an_endless_clock_gives_the_same_tight_bound_again():
    instance, _ = matrix_instance(read_matrix(LARGE / "n25-cost-1.json"))
    first, second = (best_bound(instance, COST, Clock()).value for _ in range(2))
    assert first == second
    assert 0.9 * 2046 <= first <= 2046  # the best known value
