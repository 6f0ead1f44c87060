"""Time windows, depots and vehicles in VRPLIB files."""

import math
from dataclasses import replace

import pytest

from tests.reading.files import write
from vrpi_geo import solve_matrix
from vrpi_geo.errors import InputError
from vrpi_geo.matrix.fleet import own_fleet
from vrpi_geo.matrix.formats import read_matrix
from vrpi_geo.matrix.problem import matrix_instance
from vrpi_geo.model import Trip, Vehicle, VehicleType
from vrpi_geo.planning.days import recorded_days
from vrpi_geo.planning.matrix_problem import matrix_problem
from vrpi_geo.settings.fleet import FleetSettings
from vrpi_geo.settings.scenario import Settings

NODES = """TYPE: MDVRPTW
DIMENSION: 4
VEHICLES: 3
EDGE_WEIGHT_TYPE: EUC_2D
SERVICE_TIME: 9
NODE_COORD_SECTION\n1 0 0\n2 10 0\n3 2 2\n4 10 5
DEMAND_SECTION\n1 0\n2 0\n3 4\n4 7
TIME_WINDOW_SECTION\n1 0 3000\n2 50 900\n3 10 20\n4 30 40
RELEASE_TIME_SECTION\n1 0\n2 0\n3 5\n4 0
DEPOT_SECTION\n1\n2
"""
VEHICLES = """CAPACITY_SECTION\n1 10\n2 20\n3 10
VEHICLES_DEPOT_SECTION\n1 1\n2 2\n3 1
VEHICLES_FIXED_COST_SECTION\n1 0\n2 2450\n3 0
VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 100\n2 59\n3 100
VEHICLES_ALLOWED_CLIENTS_SECTION\n1 3 4\n2 4\n3 4 3
VEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2\n3 1
VEHICLES_MAX_RELOADS: 2
"""


@pytest.fixture
def read(tmp_path):
    return lambda text, rounding=None: read_matrix(write(tmp_path, "x.vrp", text), rounding)


def test_every_section(read):
    instance, _ = matrix_instance(read(NODES + VEHICLES))
    assert (instance.ids, instance.depots) == (("0", "1", "2", "3"), 2)
    assert (instance.opens.tolist(), instance.closes.tolist()) == ([0, 0, 10, 30], [math.inf, math.inf, 20, 40])
    assert (instance.service_time.tolist(), instance.release.tolist()) == ([0, 0, 9, 9], [0, 0, 5, 0])
    small = VehicleType(10, 2, name="type 1", trips=3, shift_end=3000, labels=("1", "3"))
    large = VehicleType(20, 1, 1, 24.5, name="type 2", cost_factor=0.59, barred=frozenset("2"), labels=("2",))
    assert instance.fleet == (small, replace(large, shift_start=50, shift_end=900))


def test_vehicles_that_name_no_depot_are_shared_among_all(read):
    instance, _ = matrix_instance(read(NODES + "CAPACITY: 10"))
    assert [(pool.count, pool.types) for pool in instance.pools] == [(3, (0, 1))]


@pytest.mark.parametrize(("rounding", "cost"), [(None, 3), ("nearest", 3), ("tenths", 2.8), ("exact", math.sqrt(8))])
def test_the_rounding_that_is_asked_for(read, rounding, cost):
    assert read(NODES + VEHICLES, rounding).cost[0, 2] == read("1 5\n4\n0 0\n2 2", rounding).cost[0, 1] == cost


def test_settings_win_over_the_file_within_the_hours_of_each_depot(read):
    matrix = read(NODES + VEHICLES)
    fleet = own_fleet(matrix, FleetSettings(capacity=5, trips=1, shift="00:30-20:00"))
    shown = [(kind.capacity, kind.trips, kind.shift_start, kind.shift_end) for kind in fleet]
    assert shown == [(5, 1, 30, 1200), (5, 1, 50, 900)]
    with pytest.raises(InputError, match="each kind"):
        own_fleet(matrix, FleetSettings(vehicles=9))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("4 30 40", "4 40 30", "line 20: the window of node 4 ends before"),
        ("2 20\n", "", "the 3 vehicles of CAPACITY_SECTION"),
        ("2 20\n", "2 0\n", "CAPACITY is 0"),
        ("2 2\n3 1", "2 3\n3 1", "vehicle 2 starts at node 3"),
        ("3 4 3", "3 4 5", "there is no node 5"),
        ("3 4 3", "1 4 3", "each vehicle one line"),
        ("1 1\n2\n", "1 2\n2\n", "only reload at its own depot"),
        ("VEHICLES: 3", "VEHICLES: 3\nVEHICLES_MAX_DURATION: 99", "for one trip, not for the day"),
        ("VEHICLES: 3\n", "", "without VEHICLES"),
    ],
)
def test_what_cannot_be_honoured_is_refused(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read((NODES + VEHICLES).replace(old, new))


def test_a_trip_is_recorded_from_its_own_depot_with_the_number_of_its_vehicle(read):
    problem = matrix_problem(read(NODES + VEHICLES), Settings())
    legs = problem.instance.legs
    trip = Trip((3,), (legs.between(1, 3)[0], legs.between(3, 1)[0]), ((7.0,),))
    ((route,),) = recorded_days(problem, [Vehicle(1, (trip,))])
    assert (route.vehicle, route.depot, route.travel_cost, route.departure, route.duration) == ("2", "1", 10, 50, 19)


@pytest.mark.parametrize(("keys", "ways"), [({}, 1), ({"trips": 2}, 2), ({"max_risk": 0.3}, 2)])
def test_the_safer_way_home_is_a_leg_where_it_matters(keys, ways):
    risk = [[0, 0, 0], [0.5, 0, 0], [0, 0, 0]]
    matrix = read_matrix({"capacity": 9, "demand": [0, 1, 0], "cost": [[1] * 3] * 3, "interdiction": risk})
    assert len(matrix_problem(matrix, Settings(capacity=9, **keys)).instance.legs.between(1, 0)) == ways


def test_rounding_is_a_setting(tmp_path):
    plan = solve_matrix(write(tmp_path, "x.sd", "1 5\n4\n0 0\n2 2"), rounding=" Tenths", method="exact")
    assert plan.travel_cost == pytest.approx(5.6)
