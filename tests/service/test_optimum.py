"""The search for a service level on small random problems, beside a list of all plans."""

import pytest

from tests.service.enumeration import FEATURES, optimum, outcome, random_instance
from vrpi_geo.model.service import chances
from vrpi_geo.settings.solver import SolverSettings
from vrpi_geo.solve.driver import solve

MIXES = ("trips+windows", "trips+max_risk", "kinds+max_risk", "split+stock", "depots+stock+windows", "goods+windows")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("features", [*FEATURES, *MIXES])
def test_the_highest_chances_at_the_least_cost(features, seed):
    instance = random_instance(seed, features.split("+"))
    solution = solve(instance, SolverSettings(iterations=3000, workers=1))
    # The outcome is None where a rule is broken, or where a load adds too little.
    assert outcome(instance, solution.vehicles) == pytest.approx(optimum(instance))
    assert solution.value == pytest.approx(outcome(instance, solution.vehicles)[1])
    chance = chances(instance, solution.vehicles)
    short = {site for site in instance.sites if not chance[site] or chance[site] < instance.service_level[site] - 1e-9}
    assert solution.reasons.keys() == short


def test_the_same_seed_gives_the_same_plan():
    instance, settings = random_instance(0, ["trips", "goods"]), SolverSettings(iterations=300, workers=2)
    assert solve(instance, settings).vehicles == solve(instance, settings).vehicles
