"""Plans that are known by arithmetic, odd instances, and what a dispatcher expects."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.search.instances import loads, on_a_plane, scattered, solved, trips
from vrpi_geo.errors import InputError, NoPlanError
from vrpi_geo.model import VehicleType
from vrpi_geo.model.vehicles import expected

METHODS = ["grasp", "auto", "exact", "thesis"]
LINE = [(0, 0), (10, 0), (20, 0)]


def test_three_sites_of_two_thirds_share_two_trucks():
    instance = on_a_plane([(0, 0), (100, -1), (100, 0), (100, 1)], [2, 2, 2], capacity=3)
    found = solved(instance, "cost")
    assert found.value == pytest.approx(2 * (math.hypot(100, 1) + 1 + 100))
    assert sorted(len(route.stops) for route in trips(found)) == [2, 2]


def test_a_route_is_repeated_for_a_large_site():
    found = solved(on_a_plane(LINE[:2], [95], capacity=10), "cost")
    assert (len(trips(found)), found.value) == (10, pytest.approx(200))


def test_a_fleet_with_no_room_to_spare():
    instance = scattered(30)
    instance = replace(instance, fleet=(VehicleType(instance.demand.sum() / 7, 7),))
    found = solved(instance, "cost")
    assert list(map(sum, loads(found))) == pytest.approx([instance.demand.sum() / 7] * 7)


def test_sites_on_a_circle_are_served_in_their_order():
    angles = np.random.default_rng(0).permutation(np.arange(1, 40)) * 2 * math.pi / 40
    points = [(100, 0), *zip(100 * np.cos(angles), 100 * np.sin(angles), strict=True)]
    found = solved(on_a_plane(points, [1] * 39, capacity=50), "cost")
    assert found.value == pytest.approx(40 * 200 * math.sin(math.pi / 40))


def test_large_demands_are_passed_on_from_truck_to_truck():
    """Each four sites fill three trucks: 60 + 40, 50 + 50 and 10 + 90. A full truck needs at least two neighbours."""
    angles = np.arange(64) * 2 * math.pi / 64
    instance = on_a_plane([(0, 0), *zip(np.cos(angles), np.sin(angles), strict=True)], [60, 90] * 32, capacity=100)
    found = solved(instance, "cost", iterations=12_000)
    assert found.value == pytest.approx(48 * (2 + 2 * math.sin(math.pi / 64)))


@pytest.mark.parametrize("objective", ["cost", "fulfillment", "fair"])
def test_no_crumbs_and_no_load_beyond_demand(objective):
    instance = scattered(20, risk_per_unit=0.002, vehicles=None if objective == "cost" else 3)
    found = solved(instance, objective)
    assert min(map(min, loads(found))) > 1e-3
    assert (expected(instance, found.vehicles) <= instance.needs() * (1 + 1e-6)).all()


def test_of_equal_plans_the_one_with_fewest_stops():
    """All sites are on one spot, so that every way of filling two trucks costs the same."""
    found = solved(on_a_plane([(0, 0), *[(5, 0)] * 4], [6, 4, 7, 3], capacity=10), "cost")
    assert sorted(sorted(route.stops) for route in trips(found)) == [[1, 2], [3, 4]]


def test_of_equal_plans_the_one_with_least_load():
    """Both ways round cost 40. Near site first, the truck loses less."""
    found = solved(on_a_plane(LINE, [5, 5], capacity=100, risk_per_unit=0.01), "cost")
    assert [trip.stops for trip in trips(found)] == [(1, 2)]
    assert loads(found)[0] == pytest.approx([5 * math.exp(0.1), 5 * math.exp(0.2)])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scale", [1e-3, 1, 1e9])
def test_the_unit_of_demand_does_not_matter(method, scale):
    found = solved(on_a_plane(LINE, [7 * scale, 8 * scale], capacity=10 * scale), "cost", method=method)
    assert found.value == pytest.approx(60)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("objective", ["cost", "fulfillment"])
def test_tiny_and_huge_demands_together(method, objective):
    instance = on_a_plane(LINE, [1e9, 1e-3], capacity=2e9, vehicles=1, epsilon=0.0)
    delivered = expected(instance, solved(instance, objective, method=method).vehicles)[:, 0]
    assert delivered[1] == pytest.approx(1e9)
    assert objective != "cost" or delivered[2] == pytest.approx(1e-3)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("points", "demand"), [(LINE[:1], []), (LINE, [0, 0])])
def test_nothing_to_deliver(method, points, demand):
    found = solved(on_a_plane(points, demand, capacity=10), "cost", method=method)
    assert (found.vehicles, found.value, found.status) == ((), 0, "optimal")


@pytest.mark.parametrize(("objective", "value"), [("cost", 0), ("fulfillment", 15), ("fair", 1)])
def test_costs_of_zero(objective, value):
    found = solved(on_a_plane([(0, 0)] * 3, [7, 8], capacity=10), objective)
    assert found.value == pytest.approx(value)
    assert sum(len(route.stops) for route in trips(found)) == 2


def test_too_few_trucks_is_proven_and_counted():
    with pytest.raises(
        NoPlanError,
        match=r"proven\)\. Demand at the sites that trucks can get to is 25, and at most 10 .* 2 more trips",
    ) as error:
        solved(on_a_plane(LINE, [12, 13], capacity=10, vehicles=1), "cost")
    assert error.value.proven


def test_auto_falls_back_and_says_so():
    found = solved(on_a_plane(LINE, [12, 13], capacity=10, vehicles=1), "auto")
    assert (found.objective, found.value) == ("fulfillment", pytest.approx(10 - 0.001 * 20))
    assert "at least 15 too little" in found.notes[0]
    assert "makes only one trip" in found.notes[0]


def test_a_capacity_in_another_unit_is_refused():
    with pytest.raises(InputError, match="same unit"):
        solved(on_a_plane(LINE, [1e6, 1e6], capacity=5), "cost")


@pytest.mark.parametrize("method", ["exact", "thesis"])
def test_a_method_that_cannot_be_fair_names_one_that_can(method):
    with pytest.raises(InputError, match="grasp"):
        solved(scattered(3), "fair", method=method)
