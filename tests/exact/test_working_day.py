"""What the bounds make of trips, shifts, goods and pools, by arithmetic."""

from dataclasses import replace

import numpy as np
import pytest

from tests.exact.instances import from_matrix
from vrpi_geo.model import VehicleType
from vrpi_geo.model.features import Feature
from vrpi_geo.solve.bounds import Bound, best, best_bound, bound, is_plainly_infeasible, most_deliverable
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.objectives import COST, FAIR, FULFILLMENT


def shuttle(demand, risk=0.0, **truck):
    """One truck of 10, and one site that is 30 minutes away."""
    instance = from_matrix([[0, 30], [30, 0]], [0, demand], 10, 1, [[0, risk], [0, 0]], epsilon=0)
    legs = replace(instance.legs, duration=instance.legs.cost)
    return replace(instance, legs=legs, fleet=(VehicleType(10, 1, **truck),))


def with_tents(instance, **tents):
    """Four tents for the site, each of weight 5."""
    (water,) = instance.goods
    return replace(instance, goods=(water, replace(water, demand=np.array([0.0, 4.0]), weight=5.0, **tents)))


def test_trips_add_to_the_fleet_and_share_its_fixed_cost():
    assert best_bound(shuttle(30, trips=3, fixed_cost=100), COST, Clock()).value == pytest.approx(280)
    assert best_bound(shuttle(30, trips=9, fixed_cost=100), COST, Clock()).value == pytest.approx(280)
    assert is_plainly_infeasible(shuttle(31, trips=3))
    assert most_deliverable(shuttle(31, trips=3)) == pytest.approx(30)


def test_the_last_trip_needs_no_reload():
    day = {"trips": 5, "reload_time": 15, "shift_start": 420}
    assert not is_plainly_infeasible(shuttle(30, shift_end=420 + 210, **day))
    assert is_plainly_infeasible(shuttle(30, shift_end=420 + 209, **day))


def test_far_sites_use_up_the_shift():
    # The shift would hold ten trips to the near site, but three to the far one take 300 of its 250 minutes.
    instance = from_matrix([[0, 10, 50], [10, 0, 50], [50, 50, 0]], [0, 1, 30], 10, 1)
    instance = replace(instance, legs=replace(instance.legs, duration=instance.legs.cost))
    assert is_plainly_infeasible(replace(instance, fleet=(VehicleType(10, 1, trips=10, shift_end=250),)))
    assert not is_plainly_infeasible(replace(instance, fleet=(VehicleType(10, 1, trips=10, shift_end=320),)))


def test_one_good_can_be_short_while_the_other_is_plentiful():
    instance = with_tents(shuttle(10, trips=9), supply=3.0)
    assert is_plainly_infeasible(instance)
    assert most_deliverable(instance) == pytest.approx(25)
    assert best_bound(instance, FULFILLMENT, Clock()).value == pytest.approx(25)
    assert best_bound(instance, FAIR, Clock()).value == pytest.approx(0.75)


def test_volume_can_take_more_trips_than_weight():
    instance = with_tents(shuttle(1, trips=9, volume=2.0), volume=2.0)
    instance = replace(instance, goods=(replace(instance.goods[0], volume=0.1), instance.goods[1]))
    assert best_bound(instance, COST, Clock()).value == pytest.approx(5 * 60)


def test_losses_that_are_not_covered_need_no_room_and_lower_what_arrives():
    instance = replace(shuttle(10, risk=0.5, trips=2), cover_losses=False, stop_cost=7.0)
    assert best_bound(instance, COST, Clock()).value == pytest.approx(67)
    assert best_bound(instance, FULFILLMENT, Clock()).value == pytest.approx(5)


def test_a_site_that_may_not_be_split_must_fit_one_truck():
    assert is_plainly_infeasible(replace(shuttle(11, trips=3), split=False))


def test_a_pool_counts_once_for_all_depots():
    instance = from_matrix(1 - np.eye(3), [0, 0, 15], 10, 1)
    (good,) = instance.goods
    instance = replace(instance, depots=2, goods=(replace(good, depot_supply=np.full(2, np.inf)),))
    fleet = tuple(VehicleType(10, 1, depot) for depot in (0, 1))
    assert not is_plainly_infeasible(replace(instance, fleet=fleet))
    assert is_plainly_infeasible(replace(instance, fleet=tuple(replace(truck, pool=0) for truck in fleet)))


def test_counting_charges_each_load_for_the_truck_that_carries_it_most_cheaply():
    # A round trip costs 60 in a truck of 10, and 180 in one of 20.
    fleet = VehicleType(10, None), VehicleType(20, None, cost_factor=3.0)
    assert best_bound(replace(shuttle(40), fleet=fleet), COST, Clock(0)).value == pytest.approx(240)


@pytest.mark.parametrize(("states", "expected"), [(0.1, 216), (1.9, 360), (9, 360)])
def test_a_fleet_with_too_many_types_for_the_time_gets_a_weaker_bound(states, expected, monkeypatch):
    # Two dear trucks must go, at 180 each. Counting charges for 1.2 of them, and the ideal type for two at 60.
    monkeypatch.setattr(best, "_STATES_IN_A_SECOND", states)
    instance = from_matrix([[0, 30, 30], [30, 0, 60], [30, 60, 0]], [0, 12, 0], 10, 1)
    fleet = VehicleType(10, None, barred=frozenset({instance.ids[1]})), VehicleType(10, None, cost_factor=3.0)
    assert best_bound(replace(instance, fleet=fleet), COST, Clock()).value == pytest.approx(expected)


def test_the_bounds_stand_aside_for_a_feature_that_they_do_not_declare(monkeypatch):
    monkeypatch.setattr(bound, "RELAXED", bound.RELAXED - {Feature.TRIPS})
    instance = shuttle(31, trips=3)
    assert best_bound(instance, COST, Clock()) == Bound()
    assert not is_plainly_infeasible(instance)
    assert most_deliverable(instance) == 31
