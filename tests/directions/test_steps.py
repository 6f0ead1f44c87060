"""Turns against the geometry of small junctions. Points are km east and north."""

import math

import pytest
from pytest import approx

from tests.directions.driving import directions
from tests.reduction.worlds import roads

SOUTH, MIDDLE, NORTH, EAST, WEST = (0, -1), (0, 0), (0, 1), (1, 0), (-1, 0)


def towards(degrees, km=1.0):
    return round(km * math.sin(math.radians(degrees)), 9), round(km * math.cos(math.radians(degrees)), 9)


def steps(lines, start, end):
    return directions(roads(*lines), start, end)[0].steps


def turns(lines, start, end):
    return [step.turn for step in steps(lines, start, end)[1:]]


@pytest.mark.parametrize("heading", [0, 100, 225])
@pytest.mark.parametrize(
    ("angle", "turn"),
    [
        (-160, "sharp_left"),
        (-90, "left"),
        (-45, "slight_left"),
        (45, "slight_right"),
        (80, "right"),
        (150, "sharp_right"),
    ],
)
def test_a_turn_is_named_by_its_angle_whatever_the_heading(heading, angle, turn):
    start, end = towards(heading + 180), towards(heading + angle)
    first, second = steps([[start, MIDDLE, towards(heading)], [MIDDLE, end]], start, end)
    assert (first.turn, first.km, first.bearing) == ("depart", 0, heading)
    assert (second.turn, second.km, second.bearing) == (turn, approx(1, abs=0.002), (heading + angle) % 360)
    assert not second.end_of_road


def test_bends_and_side_roads_that_are_passed_are_no_steps():
    assert turns([[SOUTH, MIDDLE, NORTH, (1, 1)], [WEST, MIDDLE, EAST]], SOUTH, (1, 1)) == []


def test_a_t_junction_is_the_end_of_the_road():
    _, turn = steps([[SOUTH, MIDDLE], [WEST, MIDDLE, EAST, {"name": "Quay"}]], SOUTH, WEST)
    assert (turn.turn, turn.end_of_road, turn.road) == ("left", True, "Quay")


@pytest.mark.parametrize(("angle", "turn"), [(-20, "keep_left"), (0, "straight"), (20, "keep_right")])
def test_a_fork_says_which_branch(angle, turn):
    lines = [[SOUTH, MIDDLE], *([MIDDLE, towards(branch)] for branch in (-20, 0, 20))]
    assert turns(lines, SOUTH, towards(angle)) == [turn]


def test_a_main_road_passes_its_slip_road_in_silence():
    lines = [[SOUTH, MIDDLE, NORTH, {"highway": "primary"}], [MIDDLE, towards(12), {"highway": "primary_link"}]]
    assert (turns(lines, SOUTH, NORTH), turns(lines, SOUTH, towards(12))) == ([], ["keep_right"])


def test_a_named_road_that_bends_away_from_a_road_straight_ahead_is_a_step():
    assert turns([[SOUTH, MIDDLE, towards(-45), {"name": "A"}], [MIDDLE, NORTH]], SOUTH, towards(-45)) == [
        "slight_left"
    ]


def test_two_roads_on_one_side_get_different_words():
    lines = [[SOUTH, MIDDLE, NORTH], [MIDDLE, towards(60)], [MIDDLE, towards(120)]]
    assert [turns(lines, SOUTH, towards(angle)) for angle in (60, 120)] == [["slight_right"], ["sharp_right"]]


@pytest.mark.parametrize(
    ("offset", "told"), [(0.006, []), (0.025, [("right", "left")]), (0.2, [("right", None), ("left", None)])]
)
def test_a_staggered_crossing_is_no_step_one_step_or_two(offset, told):
    lines = [[SOUTH, MIDDLE], [WEST, MIDDLE, (offset, 0), EAST], [(offset, 0), (offset, 1)]]
    assert [(step.turn, step.then) for step in steps(lines, SOUTH, (offset, 1))[1:]] == told


@pytest.mark.parametrize(
    ("ring", "exits"), [((180, 90, 0, 270, 180), (1, 2, 3)), ((180, 270, 0, 90, 180), (3, 2, 1))], ids=["right", "left"]
)
def test_roundabouts_are_told_by_exit_whichever_side_traffic_keeps_to(ring, exits):
    lines = [[*(towards(angle, 0.03) for angle in ring), {"junction": "roundabout"}]]
    lines += [[towards(angle, 0.03), towards(angle), {"name": f"To {angle}"}] for angle in ring[:4]]
    for angle, number in zip((90, 0, 270), exits, strict=True):
        _, step = steps(lines, towards(180), towards(angle))
        assert (step.turn, step.exit, step.road, step.km) == ("roundabout", number, f"To {angle}", approx(0.97, 0.01))


def test_a_road_that_only_leads_onto_a_roundabout_is_no_exit():
    lines = [[*(towards(angle, 0.03) for angle in (180, 90, 0, 270, 180)), {"junction": "roundabout"}]]
    lines += [[towards(180), towards(180, 0.03)], [towards(0), towards(0, 0.03)]]
    lines += [[towards(90), towards(90, 0.03), {"oneway": "yes"}]]
    assert steps(lines, towards(180), towards(0))[1].exit == 1


def test_a_new_name_is_told_only_for_a_long_stretch():
    lines = [[(0, 0), (1, 0), {"name": "A"}], [(1, 0), (1.1, 0), {"name": "B"}], [(1.1, 0), (3, 0), {"name": "C"}]]
    told = [(step.turn, step.road, step.km) for step in steps(lines, (0, 0), (3, 0))]
    assert told == [("depart", "A", 0), ("continue", "C", approx(1.1, abs=0.002))]


def test_leaving_a_stop_says_whether_to_turn_round_and_km_count_on():
    _, onward, home = (leg.steps[0] for leg in directions(roads([(0, 0), (3, 0)]), (0, 0), (1, 0), (2, 0)))
    assert (onward.turn, onward.km, onward.bearing) == ("depart", approx(1, abs=0.002), 90)
    assert (home.turn, home.km, home.bearing) == ("turn_round", approx(2, abs=0.002), 270)


def test_leaving_a_stop_on_a_junction_names_the_turn():
    step = directions(roads([SOUTH, MIDDLE, NORTH], [MIDDLE, EAST]), SOUTH, MIDDLE, EAST)[1].steps[0]
    assert (step.turn, step.then) == ("depart", "right")


def test_a_ferry_is_a_step_and_so_is_leaving_it():
    ferry = [(1, 0), (2, 0), {"highway": "", "route": "ferry", "hgv": "yes", "name": "Boat"}]
    told = steps([[(0, 0), (1, 0)], ferry, [(2, 0), (3, 0), {"name": "Far Road"}]], (0, 0), (3, 0))
    assert [(step.turn, step.road) for step in told[1:]] == [("ferry", "Boat"), ("continue", "Far Road")]


def test_a_stop_at_the_depot_has_no_steps():
    assert [leg.steps for leg in directions(roads([SOUTH, NORTH]), SOUTH, SOUTH)] == [[], []]
