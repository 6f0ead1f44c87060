"""The route pool, on a line: the depot is at 0, two sites are at -10 and -11, and two at 10 and 11. Each wants 1."""

import numpy as np
import pytest

from tests.instances import one_good
from vrpi_geo.model import Legs, Trip, Vehicle, VehicleType
from vrpi_geo.solve.check import check
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.objectives import COST
from vrpi_geo.solve.search.flat_plan import FlatPlan
from vrpi_geo.solve.search.goals import with_objective
from vrpi_geo.solve.search.layout import lay_out
from vrpi_geo.solve.search.pool import RoutePool

PLACES = np.array([0.0, -10, -11, 10, 11])


@pytest.mark.parametrize(("large_trucks", "cost"), [(2, 22 + 22), (1, 22 + 20 + 22)])
def test_the_good_halves_of_two_plans_are_joined_if_there_are_trucks_for_them(large_trucks, cost):
    others = ~np.eye(5, dtype=bool)
    lengths = np.abs(PLACES[:, None] - PLACES)[others]
    legs = Legs(5, np.append(0, np.cumsum(others)), lengths, np.ones(20), lengths, lengths, np.zeros(20, int))
    instance = one_good("DABCE", 1, legs, [VehicleType(2, large_trucks), VehicleType(1, 2)], [0, 1, 1, 1, 1])

    def plan(*routes):
        ways = [[legs.between(*pair)[0] for pair in zip((0, *stops), (*stops, 0), strict=True)] for stops in routes]
        trips = [Trip(stops, tuple(way), ((1.0,),) * len(stops)) for stops, way in zip(routes, ways, strict=True)]
        return FlatPlan.of(instance, [Vehicle(2 - len(trip.stops), (trip,)) for trip in trips])

    pool = RoutePool(instance, with_objective(lay_out(instance), instance, COST))
    pool.add([plan((1, 2), (3,), (4,))])
    mixed = pool.best_mix(plan((1,), (2,), (3, 4)), Clock()).vehicles(instance)
    check(instance, "cost", mixed)
    assert COST.value(instance, mixed) == cost
