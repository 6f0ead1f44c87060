import json
import math

import pytest

from vrpi_geo.errors import InputError
from vrpi_geo.matrix.formats import read_matrix
from vrpi_geo.matrix.generate import random_matrix


@pytest.mark.parametrize(
    ("setting", "objective", "fleet", "risk", "demands"),
    [
        (1, "cost", (50, 4), 0.05, (10, 30)),
        (6, "fulfillment", (50, 6), 0.20, (50, 70)),
        (8, "cost", (100, 4), 0.10, (30, 70)),
        (12, "fulfillment", (100, 6), 0.20, (90, 110)),
    ],
)
def test_the_recipes_of_table_6_1(setting, objective, fleet, risk, demands):
    matrix = random_matrix(setting=setting, objective=objective)
    assert (matrix.capacity, matrix.vehicles) == fleet
    assert demands[0] <= matrix.demand[1:].min() <= matrix.demand.max() <= demands[1]
    assert 0.01 <= matrix.interdiction[0, 1:].min() <= risk * 0.8 < matrix.interdiction.max() <= risk
    assert matrix.coordinates[0].tolist() == [100, 100]
    assert matrix.cost[2, 5] == round(math.dist(*matrix.coordinates[[2, 5]]))


def test_the_fleet_suits_the_objective_at_any_size():
    ample, scarce = (random_matrix(100, setting=9, objective=goal) for goal in ("cost", "fulfillment"))
    assert ample.vehicles * ample.capacity > 1.2 * ample.demand.sum()
    assert scarce.vehicles * scarce.capacity < scarce.demand.sum()


def test_a_seed_gives_one_instance_which_reads_back():
    text = random_matrix(seed=3).to_json()
    assert text == random_matrix(seed=3).to_json() == read_matrix(json.loads(text)).to_json()
    assert json.loads(text)["cost"] != random_matrix(seed=4).cost.tolist()


@pytest.mark.parametrize("wrong", [{"setting": 13}, {"sites": 0}, {"sites": 10**6}, {"seed": -1}])
def test_bad_arguments(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        random_matrix(**wrong)
