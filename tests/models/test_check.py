from dataclasses import replace

import numpy as np
import pytest

from tests.models.tiny import in_line, on_matrix, route
from vrpi_geo.model import VehicleType
from vrpi_geo.solve.check import BrokenPlanError
from vrpi_geo.solve.single_trips import check, first_fault

GOOD = route(in_line(), [1, 2], [4, 8])


def test_a_plan_on_every_limit_holds():
    instance = in_line(
        fleet=(VehicleType(12, 1, max_duration=7),),
        service_time=np.array([0, 1, 2.0]),
        supply=12,
        depot_supply=np.array([12.0]),
        min_reliability=0.5,
        whole_units=True,
    )
    assert first_fault(instance, "fair", [GOOD]) is None


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"fleet": (VehicleType(11.9999),)}, "carries 12"),
        ({"fleet": (VehicleType(12, 0),)}, "1 trucks"),
        ({"fleet": (VehicleType(12, max_duration=6.9),), "service_time": np.array([0, 1, 2.0])}, "takes 7.0 minutes"),
        ({"fleet": (VehicleType(12, depot=1),)}, "does not lead"),
        ({"supply": 11.9}, "supply of 11.9"),
        ({"depot_supply": np.array([11.9])}, "which has 11.9"),
        ({"min_reliability": 0.51}, "reach of only 0.5"),
        ({"demand": np.array([0, 4, 3.9999])}, "2 expects 4.0"),
    ],
)
def test_each_limit(changes, fault):
    with pytest.raises(BrokenPlanError, match=fault):
        check(in_line(**changes), "fulfillment", [GOOD])


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"vehicle_type": 1}, "unknown vehicle type"),
        ({"loads": ()}, "0 loads"),
        ({"loads": (-1, 8)}, "load of -1"),
        ({"loads": (np.nan, 8)}, "load of nan"),
        ({"loads": (3.5, 8)}, "load of 3.5"),
        ({"stops": (1, 1)}, "not distinct sites"),
        ({"stops": (0, 2)}, "not distinct sites"),
        ({"stops": (2, 1)}, "does not lead"),
    ],
)
def test_a_malformed_route(changes, fault):
    assert fault in first_fault(in_line(whole_units=True), "fulfillment", [replace(GOOD, **changes)])


def test_the_floor_on_reach_spares_a_stop_without_load():
    assert first_fault(in_line(min_reliability=0.9), "fulfillment", [replace(GOOD, loads=(4, 0))]) is None


@pytest.mark.parametrize("scale", [1e-3, 1, 1e9])
@pytest.mark.parametrize(("load", "holds"), [(6, True), (5.99999, False), (6.00001, False)])
def test_cost_meets_demand_and_safety_stock_exactly(scale, load, holds):
    instance = on_matrix([0, 2 * scale], 1, 0.5, capacity=10 * scale, safety_stock=np.array([0, scale]))
    assert (first_fault(instance, "cost", [route(instance, [1], [load * scale])]) is None) == holds


@pytest.mark.parametrize(("load", "holds"), [(4, False), (5, True), (6, False)])
def test_only_the_last_unit_overshoots(load, holds):
    instance = on_matrix([0, 2.2], 1, 0.5, whole_units=True)
    assert (first_fault(instance, "cost", [route(instance, [1], [load])]) is None) == holds


def test_one_unit_too_many_in_a_billion():
    instance = on_matrix([0, 2e9], 1, capacity=1e9, whole_units=True)
    assert "carries" in first_fault(instance, "fulfillment", [route(instance, [1], [1e9 + 1])])
