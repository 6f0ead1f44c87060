import json
import re

import numpy as np
import pytest

from vrpi_geo.errors import InputError
from vrpi_geo.matrix.formats import read_matrix
from vrpi_geo.matrix.problem import matrix_instance

COST = [[0, 5, 3], [5, 0, 4], [3, 4, 0]]
OURS = {"capacity": 10, "demand": [0, 4, 7], "cost": COST, "interdiction": [[0, 0, 0]] * 3}
DIMACS = "2 10\n4 7\n0 0\n3 4\n3 0\n"
COORDINATES = "EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 3 0\n"
VRPLIB = (
    f"NAME : tiny\nTYPE : CVRP\nDIMENSION : 3\nCAPACITY : 10\n{COORDINATES}"
    "DEMAND_SECTION\n1 0\n2 4\n3 7\nDEPOT_SECTION\n1\n-1\nEOF\n"
)


@pytest.fixture
def read(tmp_path):
    def from_text(text, encoding="utf-8", newline="\n"):
        path = tmp_path / "instance.txt"
        path.write_text(text, encoding=encoding, newline=newline)
        return read_matrix(path)

    return from_text


@pytest.mark.parametrize("saved", [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")])
@pytest.mark.parametrize("text", [json.dumps(OURS, indent=1), DIMACS, VRPLIB, VRPLIB.lower().replace(" ", "\t")])
def test_each_format_by_its_content(read, text, saved):
    matrix = read(text, *saved)
    assert (matrix.capacity, matrix.vehicles, matrix.demand.tolist()) == (10, None, [0, 4, 7])
    assert matrix.cost.tolist() == COST
    assert not matrix.interdiction.any()


def test_a_mapping_may_hold_arrays_and_optional_keys():
    extras = {"cost": np.array(COST), "vehicles": 2.0, "safety_stock": (0, 1, 1), "epsilon": 0, "max_duration": 9}
    instance, _ = matrix_instance(read_matrix(OURS | extras))
    assert instance.wanted("cost").tolist() == [0, 5, 8]
    assert (instance.epsilon, instance.fleet[0].count, instance.fleet[0].max_duration) == (0, 2, 9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"interdiction": [[0, 4, 0]] * 3}, "interdiction[0][1] is 4, but a probability lies from 0 to 1. Is it a per"),
        ({"interdiction": [[0, -0.1, 0]] * 3}, "interdiction[0][1] is -0.1"),
        ({"demand": [0, -4, 7]}, "demand[1] is -4"),
        ({"demand": [0, float("nan"), 7]}, "demand[1]"),
        ({"demand": [0, "1,500", 7]}, "demand[1] is '1,500'"),
        ({"demand": [0, True, 7]}, "demand[1] is True"),
        ({"demand": [0, None, 7]}, "demand[1] is null"),
        ({"demand": [1, 4, 7]}, "node 0 is the depot"),
        ({"demand": [0, 4]}, "cost has 3 entries, but demand has 2"),
        ({"demand": [0] * 5000}, "the limit is 2,000 sites"),
        ({"cost": [[0, 5, 3], [5, 0], [3, 4, 0]]}, "cost[1] has 2 entries"),
        ({"cost": [0, 5, 3]}, "cost[0] is 0"),
        ({"capacity": 0}, "capacity is 0"),
        ({"vehicles": 1.5}, "vehicles is 1.5"),
        ({"vehicles": True}, "vehicles is True"),
        ({"objective": "speed"}, "objective is 'speed'"),
        ({"vehicle": 1}, "Did you mean 'vehicles'?"),
        ({"format": "vrpi-geo-plan"}, "is a plan"),
    ],
)
def test_bad_json(read, changes, message):
    with pytest.raises(InputError, match="instance.txt.*" + re.escape(message)):
        read(json.dumps(OURS | changes))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DIMACS[:-4], "line 4: .* take 10 numbers, but they end after 8"),
        (DIMACS + "1 1\n", "line 6: .* there are 12"),
        (DIMACS.replace("4 7", "4 -7"), "line 2: a demand is -7"),
        (DIMACS.replace("3 4", "3,5 4"), "line 4: '3,5' is not a number"),
        (DIMACS.replace("3 4", "nan 4"), "line 4: 'nan'"),
        (DIMACS.replace("2 10", "2 0"), "line 1: the capacity is 0"),
        ("99999999 10\n", "line 1: .* up to 2,000"),
        (VRPLIB[: VRPLIB.index("3 7")], "line 12: .* cut off"),
        (VRPLIB[: VRPLIB.index("DEMAND")], "line 9: the file ends without DEMAND_SECTION"),
        (VRPLIB.replace("2 3 4", "2 3"), "line 8: '2 3' should be"),
        (VRPLIB.replace("3 7", "2 7"), "line 13: node 2 is in DEMAND_SECTION twice"),
        (VRPLIB.replace("3 7", "4 7"), "line 13: there is no node 4"),
        (VRPLIB.replace("3 7", "3 -7"), "line 13: DEMAND_SECTION holds -7"),
        (VRPLIB.replace("1\n-1", "1\n4\n-1"), "line 16: the depot is node 4"),
        (VRPLIB.replace("1\n-1", "2\n-1"), "line 12: the depot, node 2, has a demand of 4"),
        (VRPLIB.replace("EOF", "BACKHAUL_SECTION\n1 0"), "line 17: BACKHAUL_SECTION is not supported"),
        (VRPLIB.replace("CVRP", "OVRP"), "line 2: TYPE is 'OVRP'"),
        (VRPLIB.replace("EUC_2D", "GEO"), "line 5: EDGE_WEIGHT_TYPE is 'GEO'"),
        (VRPLIB.replace("DIMENSION : 3", "DIMENSION : 1e9"), "line 3: DIMENSION"),
        ("CAPACITY : 5\n" + VRPLIB, "line 5: CAPACITY is given twice"),
        ('roads = "city.osm"', "line 1: .* use the command plan"),
        ("\n", "empty"),
    ],
)
def test_bad_text_is_refused_with_its_line(read, text, message):
    with pytest.raises(InputError, match=f"instance.txt.*{message}"):
        read(text)


@pytest.mark.parametrize("text", [DIMACS, VRPLIB, json.dumps(OURS)])
def test_a_file_cut_off_anywhere_is_refused_or_loses_nothing(read, text):
    for end in range(len(text)):
        try:
            matrix = read(text[:end])
        except InputError:
            continue
        assert (matrix.demand.tolist(), matrix.cost.tolist()) == ([0, 4, 7], COST)


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "99 5 3 5\n99 4 3 4 99"),
        ("LOWER_ROW", "5\n3 4"),
        ("UPPER_ROW", "5 3\n4"),
        ("LOWER_DIAG_ROW", "0 5 0 3 4 0"),
        ("UPPER_DIAG_ROW", "0 5 3 0 4 0"),
        ("LOWER_DIAG_COL", "0 5 3 0 4 0"),
    ],
)
def test_explicit_arcs(read, layout, weights):
    arcs = f"EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\n"
    assert read(VRPLIB.replace(COORDINATES, arcs)).cost.tolist() == COST


@pytest.mark.parametrize(
    ("kind", "point", "cost"),
    [
        ("EUC_2D", "2 2", 3),
        ("FLOOR_2D", "2 2", 2),
        ("CEIL_2D", "1 1", 2),
        ("EXACT_2D", "1 1", 2**0.5),
        ("EUC_2D", "0.3 0.4", 0.5),
    ],
)
def test_rounding(read, kind, point, cost):
    assert read(VRPLIB.replace("EUC_2D", kind).replace("3 4", point)).cost[0, 1] == pytest.approx(cost)


def test_a_depot_that_is_not_first_and_lines_out_of_order(read):
    matrix = read(VRPLIB.replace("1 0\n2 4\n3 7", "3 0\n1 4\n2 7").replace("1\n-1", "3\n-1"))
    assert (matrix.demand.tolist(), matrix.cost[0].tolist()) == ([0, 4, 7], [0, 3, 4])
    assert matrix.coordinates.tolist() == [[3, 0], [0, 0], [3, 4]]
    assert "node 3" in matrix.notes[0]


def test_limits_that_a_vrplib_file_states(read):
    matrix = read("VEHICLES : 2\nDISTANCE : 50\nSERVICE_TIME : 3\n" + VRPLIB)
    assert (matrix.vehicles, matrix.max_duration, matrix.service_time.tolist()) == (2, 50, [0, 3, 3])


def test_a_published_dimacs_file(real_data):
    matrix = read_matrix(real_data / "sdvrp" / "SD1.txt")
    assert (matrix.capacity, matrix.demand.sum(), matrix.cost[1, 2]) == (100, 600, 1414)
