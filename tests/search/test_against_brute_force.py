"""The search on random mixes of all settings, beside a list of all that a truck can do."""

import numpy as np
import pytest

from tests.brute_force import brute_force, random_day, random_instance, with_shortest_paths
from tests.search.instances import solved
from vrpi_geo.errors import NoPlanError
from vrpi_geo.model.vehicles import expected, total_cost
from vrpi_geo.solve.objectives import shares_met


def mixes(single_trip_seeds, day_seeds):
    cases = [(random_instance, seed) for seed in single_trip_seeds] + [(random_day, seed) for seed in day_seeds]
    return pytest.mark.parametrize(("make", "seed"), cases)


@mixes(range(12), range(30))
def test_least_cost(make, seed):
    instance = with_shortest_paths(make(seed))
    best, method = brute_force(instance, "cost"), "auto" if seed % 2 else "grasp"
    if best is None:
        with pytest.raises(NoPlanError):
            solved(instance, "cost", method=method)
        return
    found = solved(instance, "cost", method=method)
    assert found.value == pytest.approx(best.value, rel=1e-6)
    assert found.bound <= best.value * (1 + 1e-6)
    if not instance.cover_losses:
        delivered = np.minimum(expected(instance, found.vehicles), instance.needs(with_safety_stock=True))
        assert delivered.sum(axis=0) @ instance.weights == pytest.approx(best.delivered, rel=1e-5)


@mixes(range(8), range(4, 24))
def test_most_delivered(make, seed):
    instance = with_shortest_paths(make(seed))
    best, found = brute_force(instance, "fulfillment", ties=False), solved(instance, "fulfillment")
    assert found.value == pytest.approx(best.value, rel=1e-4, abs=1e-6)
    assert found.bound >= best.value - 1e-5


@mixes(range(5), range(4, 12))
def test_fairest_shares(make, seed):
    instance = with_shortest_paths(make(seed))
    best, found = brute_force(instance, "fair"), solved(instance, "fair")
    shares = shares_met(instance, found.vehicles)[instance.needs() > 0]
    assert sorted(shares) == pytest.approx(best.shares, abs=1e-3)
    assert total_cost(instance, found.vehicles) == pytest.approx(best.cost, rel=1e-4, abs=1e-6)
