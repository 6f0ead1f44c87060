import numpy as np
import pytest

from tests.models.tiny import in_line, on_legs, on_matrix, route
from vrpi_geo.model import VehicleType
from vrpi_geo.solve.shortfall import reasons, unservable

QUICK_OR_SAFE = {(0, 1): [(10, 0.5), (40, 0.9)], (1, 0): [(10, 0.5)]}


@pytest.mark.parametrize(
    ("floor", "minutes", "reason"),
    [
        (0.5, 25, None),
        (0.9, 55, None),
        (0.5, 24, "needs 25 minutes"),
        (0.6, 54, "needs 55 minutes"),
        (0.95, 99, "best reach is 90 %"),
    ],
)
def test_time_and_reliability_count_together(floor, minutes, reason):
    fleet = [VehicleType(1, max_duration=minutes)]
    instance = on_legs([0, 1], QUICK_OR_SAFE, fleet, min_reliability=floor, service_time=np.array([0, 5.0]))
    found = unservable(instance)
    assert reason in found[1] if reason else not found


def test_no_way_there_no_way_back_and_no_truck():
    ways = {(0, 3): [(1, 1)], (1, 4): [(1, 1)], (4, 1): [(1, 1)]}
    found = unservable(on_legs([0, 0, 1, 1, 1], ways, [VehicleType(1)], depots=2))
    assert [found[site].split(":")[0] for site in (2, 3, 4)] == ["cut off", "cut off", "trucks"]


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"fleet": (VehicleType(10, 1),)}, "trucks: all are in use"),
        ({"supply": 10}, "supply"),
        ({"supply": 10.5, "whole_units": True}, "supply"),
        ({"depot_supply": np.array([10.0])}, "supply"),
        ({"min_reliability": 0.6}, "reliability"),
        ({"fleet": (VehicleType(12, 2),), "epsilon": 2.0}, "cost"),
        ({"fleet": (VehicleType(12, 2),)}, "trucks: one is free"),
        ({"fleet": (VehicleType(12, 2),), "priority": np.array([0, 1, 0.0])}, "priority"),
        ({"fleet": (VehicleType(10, 1), VehicleType(10, max_duration=3))}, "trucks: all that can serve it"),
    ],
)
def test_the_limit_that_binds(changes, limit):
    instance = in_line(**changes)
    ((site, reason),) = reasons(instance, "fulfillment", [route(instance, [1], [10])]).items()
    assert (site, reason[: len(limit)]) == (2, limit)


def test_a_truck_with_room_but_no_time():
    instance = on_matrix([0, 1, 1], 5, fleet=(VehicleType(10, 1, max_duration=12),))
    assert reasons(instance, "fulfillment", [route(instance, [1], [1])])[2].startswith("time")
