"""The brute force is itself tested: by arithmetic, and by the checker, with which it shares no code."""

from dataclasses import replace

import pytest

from tests.brute_force import DAY_SETTINGS, SETTINGS, brute_force, random_day
from tests.exact.instances import from_matrix
from vrpi_geo.model import VehicleType
from vrpi_geo.model.features import Feature, features_of
from vrpi_geo.model.vehicles import total_cost
from vrpi_geo.solve import check


def test_the_settings_cover_every_feature():
    assert set(features_of(random_day(0, settings=SETTINGS + DAY_SETTINGS))) >= set(Feature) - {Feature.POOLS}
    assert Feature.POOLS in features_of(random_day(0, settings=["pools"]))


@pytest.mark.parametrize("seed", range(4, 16))
def test_its_plans_pass_the_checker(seed, monkeypatch):
    monkeypatch.setattr(check, "TOLERANCE", 1e-5)
    instance = random_day(seed, sites=2)
    assert check.first_fault(instance, "fulfillment", brute_force(instance, "fulfillment").vehicles) is None
    if cheapest := brute_force(instance, "cost"):
        assert check.first_fault(instance, "cost", cheapest.vehicles) is None
        assert total_cost(instance, cheapest.vehicles) == pytest.approx(cheapest.value)


def test_a_second_trip_depends_on_the_way_home():
    # The first trip brings 10 x 0.8, and the second 10 x 0.8 x 0.5 x 0.8.
    instance = from_matrix([[0, 3], [4, 0]], [0, 100], 10, 1, [[0, 0.2], [0.5, 0]], epsilon=0)
    instance = replace(instance, fleet=(VehicleType(10, 1, trips=2),))
    assert brute_force(instance, "fulfillment").value == pytest.approx(11.2)


def test_the_least_drop_holds_for_each_truck():
    # A demand of 11 takes two trucks of 10, and two drops of at least 6 would be too much.
    instance = from_matrix([[0, 3], [4, 0]], [0, 11], 10, 2)
    assert brute_force(replace(instance, min_load=5), "cost").value == pytest.approx(14)
    assert brute_force(replace(instance, min_load=6), "cost") is None
