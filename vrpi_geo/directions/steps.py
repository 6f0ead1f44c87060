"""Turn-by-turn directions."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from vrpi_geo.directions.course import SIGHT, Course, angle_between
from vrpi_geo.directions.turns import Choice, choices, turn_of
from vrpi_geo.record.directions import Step, Turn

AT_ONCE = 30.0
"""Two turns within so many metres are one step."""
NAME_WITHIN = 60.0
"""A road's name is given with a turn if it begins within so many metres."""
WORTH_NAMING = 300.0
"""A road that is entered without a turn gets a step if it is driven for so many metres."""
HEADING = 150.0
"""The metres after a turn from which its compass direction is taken."""
_ON_ITS_OWN = ("depart", "continue", "roundabout", "ferry")


def steps_along(course: Course, came_by: int | None = None) -> list[Step]:
    """The steps of a path. ``came_by`` is the arc on which the truck got to its start, if any."""
    merged = list(_merged(course, [_start(course, came_by), *choices(course)], came_by))
    ends = [choice.first for choice, _ in merged[1:]] + [len(course.arcs)]
    steps = []
    for (choice, then), end in zip(merged, ends, strict=True):
        runs = list(_named_runs(course, choice.last, end))
        near = [run for run in runs if course.metres[run[1]] - course.metres[choice.last] <= NAME_WITHIN]
        road, begins, _ = max(near, key=lambda run: course.metres[run[2]] - course.metres[run[1]], default=("", 0, 0))
        steps.append(
            Step(
                km=round(course.km[choice.first], 3),
                turn=choice.turn,
                road=road,
                bearing=_heading(course, choice.last if choice.last < end else choice.first, end),
                exit=choice.exit,
                end_of_road=choice.end_of_road,
                then=then,
            )
        )
        for name, first, past in runs:
            if first > begins and name != road and course.metres[past] - course.metres[first] >= WORTH_NAMING:
                road, km = name, round(course.km[first], 3)
                steps.append(Step(km=km, turn="continue", road=road, bearing=_heading(course, first, end)))
    return steps


def _start(course: Course, came_by: int | None) -> Choice:
    return Choice(0, 0, "turn_round" if came_by is not None and course.arcs[0] == came_by ^ 1 else "depart")


def _merged(course: Course, found: list[Choice], came_by: int | None) -> Iterator[tuple[Choice, Turn | None]]:
    """Each choice with the turn that follows it at once. For a start at a junction that is the turn made there."""
    start, junctions = found[0], course.junctions
    if start.turn == "depart" and came_by is not None and junctions.degree[course.nodes[0]] > 2:
        angle = angle_between(junctions.bearing(came_by ^ 1) + 180, course.bearing(0, min(SIGHT, course.metres[1])))
        yield start, turn_of(angle)
        found = found[1:]
    taken = False
    for choice, following in pairwise([*found, None]):
        if taken or choice is None:
            taken = False
        elif (
            following is not None
            and course.metres[following.first] - course.metres[choice.last] <= AT_ONCE
            and choice.turn not in _ON_ITS_OWN
            and following.turn not in _ON_ITS_OWN
        ):
            taken = True
            yield choice._replace(last=following.last), following.turn
        else:
            yield choice, None


def _named_runs(course: Course, first: int, past: int) -> Iterator[tuple[str, int, int]]:
    """Each stretch with one name between two joints, with its own first and last joint."""
    for name, run in groupby(course.arcs[first:past].tolist(), course.junctions.name):
        size = len(list(run))
        if name:
            yield name, first, first + size
        first += size


def _heading(course: Course, joint: int, end: int) -> int:
    return course.compass(course.metres[joint], min(course.metres[joint] + HEADING, course.metres[end]))
