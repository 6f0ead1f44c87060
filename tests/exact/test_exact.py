import csv
import threading
from pathlib import Path

import numpy as np
import pytest

from tests.brute_force import DAY_SETTINGS, SETTINGS, brute_force, random_day, random_instance
from tests.exact.instances import StopsAfter, from_matrix, heavy, raw_matrix, rescaled
from tests.instances import changed
from vrpi_geo.matrix.formats import read_matrix
from vrpi_geo.matrix.problem import matrix_instance
from vrpi_geo.model import Trip, Vehicle
from vrpi_geo.model.solution import is_proven
from vrpi_geo.solve.check import check
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.exact import branch_and_cut, proof, solve_exact, unsupported
from vrpi_geo.solve.objectives import COST, FAIR, named

INSTANCES = Path(__file__).parents[1] / "data" / "instances"
REFUSED = {
    "trips": "trips",
    "goods": "several goods",
    "min_load": "min_load",
    "uncovered_losses": "cover_losses = false",
}
HONOURED = [setting for setting in DAY_SETTINGS if setting not in REFUSED]
both_objectives = pytest.mark.parametrize("objective", ["cost", "fulfillment"])


def assert_proves(instance, objective, expected, start=None):
    plan, bound = solve_exact(instance, named(objective), Clock(), start)
    if expected is None:
        assert bound.infeasible and plan is None
        return
    check(instance, objective, plan)
    value = named(objective).value(instance, plan)
    assert value == pytest.approx(expected, rel=1e-4, abs=1e-9)
    assert is_proven(value, bound.value) and not bound.infeasible


def assert_matches_brute_force(instance, objective):
    best = brute_force(instance, objective)
    assert_proves(instance, objective, best and best.value)


@both_objectives
@pytest.mark.parametrize("seed", range(12))
def test_random_mixes_of_settings(seed, objective):
    assert_matches_brute_force(random_instance(seed), objective)


@both_objectives
@pytest.mark.parametrize(("seed", "setting"), list(enumerate(SETTINGS, 100)))
def test_each_setting_by_refinement_alone(seed, setting, objective, monkeypatch):
    monkeypatch.setattr(proof, "_FEW_PREFIXES", 0)
    assert_matches_brute_force(random_instance(seed, sites=3, settings=[setting]), objective)


@both_objectives
@pytest.mark.parametrize(("seed", "setting"), list(enumerate(HONOURED, 300)))
def test_settings_of_a_day_in_pairs(seed, setting, objective, monkeypatch):
    monkeypatch.setattr(proof, "_FEW_PREFIXES", 0)
    other = HONOURED[(seed + 4) % len(HONOURED)]
    assert_matches_brute_force(random_day(seed, sites=3, settings=[setting, other]), objective)


@both_objectives
@pytest.mark.parametrize(("seed", "setting"), list(enumerate(REFUSED, 400)))
def test_a_refused_setting_is_named_and_leaves_a_true_bound(seed, setting, objective):
    instance = random_day(seed, sites=2, settings=[setting, "unlimited"])
    assert unsupported(instance, named(objective)) == REFUSED[setting]
    best, (_, bound) = brute_force(instance, objective, ties=False), solve_exact(instance, named(objective), Clock())
    assert named(objective).gain(best.value, bound.value) <= 1e-5 * best.value


@both_objectives
@pytest.mark.parametrize("seed", range(4))
def test_matrices_with_detours(seed, objective):
    assert_matches_brute_force(raw_matrix(seed), objective)


@both_objectives
@pytest.mark.parametrize("seed", range(4, 8))
def test_sites_that_take_several_trucks(seed, objective):
    assert_matches_brute_force(heavy(seed), objective)


@both_objectives
@pytest.mark.parametrize(("quantity", "price"), [(1e-3, 1e6), (1e8, 1e-3)])
def test_units_do_not_matter(quantity, price, objective):
    instance = random_instance(3, sites=3, settings=["mixed_fleet", "fixed_cost"])
    expected = brute_force(instance, objective).value * (price if objective == "cost" else quantity)
    assert_proves(rescaled(instance, quantity, price), objective, expected)


def reference(name):
    with (INSTANCES / "small" / "values.csv").open(encoding="utf-8") as file:
        row = next(row for row in csv.DictReader(file) if row["instance"] == name)
    instance, _ = matrix_instance(read_matrix(INSTANCES / "small" / f"{name}.json"))
    return instance, row["objective"], float(row["value"]) if row["value"] else None


@pytest.mark.parametrize("name", ["n7-cost-03", "n7-cost-08", "n7-cost-10", "harsh-cost-04", "harsh-fulfillment-06"])
def test_reference_values(name):
    assert_proves(*reference(name))


def test_a_route_is_repeated():
    # Half of each load arrives, so 100 take 200, which is 20 round trips of 7.
    assert_proves(from_matrix([[0, 3], [4, 0]], [0, 100], 10, 20, [[0, 0.5], [0, 0]]), "cost", 140)


@pytest.mark.parametrize(("demand", "capacity"), [([0, 1e-3, 1e9], 2e9), ([0, 1e-3, 1e-3], 1e9)])
def test_a_tiny_demand_is_still_served(demand, capacity):
    cost = [[0, 5, 6], [5, 0, 7], [6, 7, 0]]
    assert_proves(from_matrix(cost, demand, capacity, 2, 0.1 * (1 - np.eye(3))), "cost", 18)


@both_objectives
def test_nothing_to_do_or_nothing_to_pay(objective):
    free = from_matrix(np.zeros((3, 3)), [0, 4, 9], 5, 3)
    assert_proves(free, objective, 0 if objective == "cost" else 13)
    assert_proves(changed(free, demand=np.zeros(3)), objective, 0)
    assert_proves(free.with_sites(np.zeros(0, dtype=int)), objective, 0)


def test_staying_at_home_can_be_best():
    assert_proves(from_matrix([[0, 50], [50, 0]], [0, 1], 1000, 1, epsilon=0.1), "fulfillment", 0)


@pytest.fixture
def triangle():
    """Two round trips cost 22, and the tour of both sites 18."""
    instance = from_matrix([[0, 5, 6], [5, 0, 7], [6, 7, 0]], [0, 2, 3], 10, 2)
    legs = instance.legs
    ways = {site: (legs.between(0, site)[0], legs.between(site, 0)[0]) for site in (1, 2)}
    return instance, tuple(Vehicle(0, (Trip((site,), way, ((site + 1.0,),)),)) for site, way in ways.items())


def test_a_poor_start_is_beaten(triangle):
    assert_proves(triangle[0], "cost", 18, start=triangle[1])


def test_a_stopped_clock_keeps_the_start_and_a_true_bound(triangle):
    clock = Clock()
    clock.stop()
    plan, bound = solve_exact(triangle[0], COST, clock, triangle[1])
    assert plan == triangle[1] and 12 <= bound.value <= 18


def test_past_the_size_limit_the_start_gets_a_bound(triangle, monkeypatch):
    monkeypatch.setattr(proof, "MOST_ARCS", 2)
    plan, bound = solve_exact(triangle[0], COST, Clock(), triangle[1])
    assert plan == triangle[1] and 12 <= bound.value <= 18


@pytest.mark.parametrize("name", ["n7-cost-03", "harsh-fulfillment-06"])
@pytest.mark.parametrize(("looks", "room"), [(20, 1e9), (60, 1e9), (200, 1e9), (10**9, 1)])
def test_a_proof_cut_short_leaves_a_true_bound_and_no_thread(name, looks, room, monkeypatch):
    monkeypatch.setattr(branch_and_cut, "_MOST_WAITING", room)
    instance, objective, optimum = reference(name)
    threads = set(threading.enumerate())
    _, bound = solve_exact(instance, named(objective), StopsAfter(looks))
    assert not bound.infeasible
    assert named(objective).gain(optimum, bound.value) <= 1e-5 * optimum
    assert set(threading.enumerate()) <= threads


def test_fair_is_refused_and_the_other_settings_are_not(triangle):
    assert "fair" in unsupported(triangle[0], FAIR)
    assert unsupported(random_day(0, settings=[*SETTINGS, *HONOURED]), COST) is None
