from dataclasses import replace

import pytest

from tests.brute_force import random_day
from tests.models.tiny import in_line, on_matrix
from vrpi_geo.model import VehicleType
from vrpi_geo.solve import thesis
from vrpi_geo.solve.check import check
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.objectives import COST as LEAST_COST
from vrpi_geo.solve.objectives import named

COST = [[0, 5, 6, 7], [5, 0, 2, 3], [6, 2, 0, 4], [7, 3, 4, 0]]
RISK = [[0, 0.01, 0.10, 0.03], [0.01, 0, 0.05, 0.02], [0.10, 0.05, 0, 0.04], [0.03, 0.02, 0.04, 0]]
ALONE = {(1,), (2,), (3,)}


def generated(instance, objective):
    return {tuple(day.stops) for day in thesis.candidate_vehicles(instance, named(objective), Clock())}


def test_algorithm_2_extends_by_the_nearest_and_the_safest_site():
    # One truck starts at site 1, whose nearest site is 2 and whose safest is 3.
    # 1-3-2 costs 18 like 1-2-3, and is safer.
    instance = on_matrix([0, 3, 3, 3], COST, RISK, vehicles=1)
    assert generated(instance, "cost") == ALONE | {(1, 2), (1, 3), (1, 3, 2)}


def test_demands_must_stay_below_capacity():
    instance = on_matrix([0, 3, 3, 3], COST, RISK, capacity=9, vehicles=1)
    assert generated(instance, "cost") == ALONE | {(1, 2), (1, 3)}


def test_reach_must_stay_above_the_threshold():
    instance = on_matrix([0, 3, 3, 3], COST, RISK, vehicles=1, min_reliability=0.95)
    assert generated(instance, "cost") == {(1,), (3,), (1, 3)}


def test_algorithm_3_extends_the_most_reliable_paths():
    # 0.99 x 0.95 to site 2 and 0.99 x 0.98 to site 3 beat the direct arcs.
    instance = on_matrix([0, 3, 3, 3], COST, RISK)
    assert generated(instance, "fulfillment") == ALONE | {(1, 2), (1, 3), (1, 2, 3), (1, 3, 2)}


def test_routes_are_widened_where_the_published_ones_give_no_plan():
    instance = on_matrix([0, 6, 6, 6], COST, vehicles=2)
    assert generated(instance, "cost") == ALONE
    plan = thesis.solve_thesis(instance, LEAST_COST, Clock())
    check(instance, "cost", plan)
    assert LEAST_COST.value(instance, plan) == (5 + 2 + 6) + (7 + 3 + 5)


def test_too_small_a_truck_gives_no_plan():
    assert thesis.solve_thesis(in_line(), LEAST_COST, Clock()) is None


@pytest.mark.parametrize("objective", [LEAST_COST, named("fulfillment")])
def test_every_declared_feature_is_honoured(objective):
    settings = ["goods", "volume", "shift", "no_split", "min_load", "stop_cost", "max_risk", "uncovered_losses"]
    plans = 0
    for seed in range(16):
        instance = random_day(seed, settings=[*settings[seed % 3 :: 2], "unlimited", "supply", "whole_units"])
        assert thesis.unsupported(instance, objective) is None
        if (plan := thesis.solve_thesis(instance, objective, Clock())) is not None:
            check(instance, objective.name, plan)
            plans += bool(plan)
    assert plans


def test_generation_ends_at_its_limit(monkeypatch):
    monkeypatch.setattr(thesis, "MOST_ROUTES", 2)
    assert generated(on_matrix([0, 3, 3, 3], COST, RISK, vehicles=1), "cost") == ALONE | {(1, 2)}


@pytest.mark.parametrize(
    ("changes", "objective", "setting"),
    [
        ({}, "fair", "fair"),
        ({"depots": 2}, "cost", "depots"),
        ({"fleet": (VehicleType(1),) * 2}, "cost", "truck"),
        ({"fleet": (VehicleType(1, trips=2),)}, "cost", "trips"),
    ],
)
def test_settings_without_a_rule_are_named(changes, objective, setting):
    assert setting in thesis.unsupported(replace(in_line(), **changes), named(objective))


def test_without_time_there_is_still_a_plan():
    instance = on_matrix([0, 3, 3, 3], COST, RISK, vehicles=1)
    assert [sorted(day.stops) for day in thesis.solve_thesis(instance, LEAST_COST, Clock(0))] == [[1, 2, 3]]
