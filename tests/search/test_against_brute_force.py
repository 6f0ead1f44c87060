"""The search on random mixes of all settings, beside a list of every route."""

import numpy as np
import pytest

from tests.brute_force import brute_force
from tests.search.instances import solved, tiny
from vrpi_geo.errors import NoPlanError
from vrpi_geo.model.solution import expected_deliveries

SEEDS = range(20)


@pytest.mark.parametrize("method", ["grasp", "auto"])
@pytest.mark.parametrize("seed", SEEDS)
def test_least_cost(seed, method):
    instance = tiny(seed)
    best = brute_force(instance, "cost")
    if best is None:
        with pytest.raises(NoPlanError):
            solved(instance, "cost", method=method)
        return
    found = solved(instance, "cost", method=method)
    assert found.value == pytest.approx(best.value, rel=1e-6)
    assert found.bound <= best.value * (1 + 1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_most_delivered(seed):
    instance = tiny(seed)
    best, found = brute_force(instance, "fulfillment"), solved(instance, "fulfillment")
    assert found.value == pytest.approx(best.value, rel=1e-4, abs=1e-6)
    assert found.bound >= best.value - 1e-5


@pytest.mark.parametrize("seed", SEEDS)
def test_fairest_shares(seed):
    instance = tiny(seed)
    best, found = brute_force(instance, "fair"), solved(instance, "fair")
    needy = instance.demand > 0
    shares = np.minimum(expected_deliveries(instance, found.routes)[needy] / instance.demand[needy], 1)
    assert sorted(shares) == pytest.approx(best.shares, abs=1e-3)
    assert sum(route.cost(instance) for route in found.routes) == pytest.approx(best.cost, rel=1e-4, abs=1e-6)
