"""The checker refuses a plan that breaks any one limit, and passes one that is on every limit."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.instances import changed, one_good
from vrpi_geo.model import Legs, Trip, Vehicle, VehicleType
from vrpi_geo.model.timetable import TripTimes, timetable
from vrpi_geo.solve.check import BrokenPlanError, check, first_fault


def in_line(**changes):
    """Sites 1 and 2 want 10 each, and are 1 and 2 minutes from the depot. Half the trucks fail between them."""
    apart = ~np.eye(3, dtype=bool)
    minutes = np.array([[0, 1, 2], [1, 0, 1], [2, 1, 0.0]])[apart]
    survival = np.array([[1, 1, 0.5], [1, 1, 0.5], [0.5, 0.5, 1]])[apart]
    legs = Legs(3, np.append(0, np.cumsum(apart)), minutes, survival, minutes, minutes, np.zeros(6, int))
    return changed(one_good("012", 1, legs, [VehicleType(12, 1)], [0, 10, 10]), **changes)


def trip(stops, loads):
    places, legs = [0, *stops, 0], in_line().legs
    ways = [legs.between(origin, end)[0] for origin, end in pairwise(places)]
    return Trip(tuple(stops), tuple(ways), tuple(load if isinstance(load, tuple) else (load,) for load in loads))


def one_truck(*trips):
    return [Vehicle(0, trips)]


def truck(capacity=12, **keys):
    return {"fleet": (VehicleType(capacity, **keys),)}


def at_nodes(*values):
    return np.array(values, float)


BOTH = trip([1, 2], [4, 8])
TWO_TRIPS = one_truck(trip([2], [8]), trip([1], [4]))


def test_a_plan_on_every_limit_holds():
    instance = in_line(
        **truck(count=1, max_duration=7, shift_start=100, shift_end=107),
        service_time=at_nodes(0, 1, 2),
        closes=at_nodes(np.inf, 101, 103),
        supply=12,
        depot_supply=at_nodes(12),
        min_reliability=0.5,
        max_risk=0.75,
        min_load=4,
        split=False,
        whole_units=True,
    )
    assert first_fault(instance, "fair", one_truck(BOTH)) is None


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        (truck(11.9999), "carries 12"),
        (truck(count=0), "1 trucks"),
        (truck(max_duration=6.9) | {"service_time": at_nodes(0, 1, 2)}, "takes 7.0 minutes"),
        (truck(max_duration=9) | {"opens": at_nodes(0, 0, 10), "closes": at_nodes(0, 2, 99)}, "takes 11.0 minutes"),
        (truck(shift_start=10, shift_end=13.9), "home at 14"),
        (truck(shift_end=9) | {"release": at_nodes(0, 0, 6)}, "home at 10"),
        (truck(depot=1), "does not lead"),
        (truck(barred=frozenset("2")), "may not serve"),
        (truck(goods=frozenset()), "may not carry"),
        ({"closes": at_nodes(0, 9, 1.9)}, "closes at 1.9"),
        ({"supply": 11.9}, "supply of 11.9"),
        ({"depot_supply": at_nodes(11.9)}, "which has 11.9"),
        ({"min_reliability": 0.51}, "reach of only 0.5"),
        ({"max_risk": 0.74}, "chance of 0.75"),
        ({"min_load": 4.1}, "drops only 4"),
        ({"demand": at_nodes(0, 4, 3.9999)}, "2 expects 4.0"),
        ({"demand": at_nodes(0, 4, 7.9), "cover_losses": False}, "2 is sent 8.0"),
    ],
)
def test_each_limit(changes, fault):
    with pytest.raises(BrokenPlanError, match=fault):
        check(in_line(**changes), "fulfillment", one_truck(BOTH))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"loads": ()}, "0 loads"),
        ({"loads": ((-1,), (8,))}, "load of -1"),
        ({"loads": ((np.nan,), (8,))}, "load of nan"),
        ({"loads": ((3.5,), (8,))}, "load of 3.5"),
        ({"loads": ((1, 1), (8,))}, "for 1 goods"),
        ({"stops": (1, 1)}, "not distinct sites"),
        ({"stops": (0, 2)}, "not distinct sites"),
        ({"stops": (2, 1)}, "does not lead"),
    ],
)
def test_a_malformed_trip(changes, fault):
    assert fault in first_fault(in_line(whole_units=True), "fulfillment", one_truck(replace(BOTH, **changes)))


def test_an_unknown_vehicle_type():
    assert "unknown vehicle type" in first_fault(in_line(), "fair", [Vehicle(1, (BOTH,))])


def test_a_second_trip_is_reached_only_after_the_first_is_home():
    # Out to site 2 and home survive with 0.25, so the 4 of the second trip count as 1.
    day = truck(trips=2) | {"demand": at_nodes(0, 1, 4), "min_reliability": 0.5}
    assert first_fault(in_line(**day), "cost", TWO_TRIPS) is None
    assert "makes 2 trips" in first_fault(in_line(), "fair", TWO_TRIPS)


def test_a_truck_leaves_as_early_as_it_can_without_needless_waiting():
    instance = in_line(**truck(trips=2, reload_time=15, shift_start=480), opens=at_nodes(0, 600, 0))
    assert timetable(instance, TWO_TRIPS[0]) == [
        TripTimes(480, (482,), (482,), 484),
        TripTimes(599, (600,), (600,), 601),
    ]
    hurried = changed(instance, opens=at_nodes(0, 0, 600), closes=at_nodes(0, 490, 700))
    assert timetable(hurried, one_truck(BOTH)[0]) == [TripTimes(489, (490, 491), (490, 600), 602)]


def test_a_pool_counts_its_types_together():
    kind = VehicleType(12, 1, pool=0)
    both = [Vehicle(0, (trip([1], [4]),)), Vehicle(1, (trip([2], [8]),))]
    assert "2 trucks" in first_fault(in_line(fleet=(kind, kind)), "fair", both)
    assert first_fault(in_line(fleet=(kind, replace(kind, pool=None))), "fair", both) is None


def test_a_site_gets_one_stop_without_splits():
    twice = one_truck(trip([1], [4]), trip([1], [4]))
    assert "2 stops" in first_fault(in_line(**truck(trips=2), split=False), "fair", twice)


def test_a_whole_demand_may_be_under_the_smallest_drop():
    assert first_fault(in_line(min_load=11), "fair", one_truck(trip([1], [10]))) is None


@pytest.mark.parametrize(
    ("load", "fault"), [((2, 2), None), ((2.5, 2), "carries 12.5"), ((0, 1.5), "load of 1.5"), ((6, 1), "cubic metres")]
)
def test_goods_have_their_own_weight_volume_and_units(load, fault):
    (good,) = in_line().goods
    goods = replace(good, name="water", volume=1), replace(good, name="tents", weight=5, whole_units=True)
    found = first_fault(in_line(**truck(volume=5), goods=goods), "fair", one_truck(trip([1], [load])))
    assert fault in found if fault else found is None


def test_the_floor_on_reach_spares_a_stop_without_load():
    assert first_fault(in_line(min_reliability=0.9), "fulfillment", one_truck(trip([1, 2], [4, 0]))) is None


@pytest.mark.parametrize("scale", [1e-3, 1, 1e9])
@pytest.mark.parametrize(("load", "holds"), [(6, True), (5.99999, False), (6.00001, False)])
def test_cost_meets_demand_and_safety_stock_exactly(scale, load, holds):
    instance = in_line(**truck(10 * scale), demand=at_nodes(0, 0, 2 * scale), safety_stock=at_nodes(0, 0, scale))
    assert (first_fault(instance, "cost", one_truck(trip([2], [load * scale]))) is None) == holds


@pytest.mark.parametrize(("load", "holds"), [(4, False), (5, True), (6, False)])
def test_only_the_last_unit_overshoots(load, holds):
    instance = in_line(demand=at_nodes(0, 0, 2.2), whole_units=True)
    assert (first_fault(instance, "cost", one_truck(trip([2], [load]))) is None) == holds


def test_one_unit_too_many_in_a_billion():
    instance = in_line(**truck(1e9), demand=at_nodes(0, 2e9, 0), whole_units=True)
    assert "carries" in first_fault(instance, "fulfillment", one_truck(trip([1], [1e9 + 1])))
