"""The choices that a driver has to make along a path. A junction where going on is obvious is no choice."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from vrpi_geo.directions.course import SIGHT, Course, Junctions, angle_between
from vrpi_geo.record.directions import Turn
from vrpi_geo.roads.network import Trait

ONE_JUNCTION = 12.0
"""Nodes within so many metres look like one junction."""
STRAIGHT, SLIGHT, SHARP = 35.0, 55.0, 135.0
"""Degrees: under the first a road goes straight on, under the second it bears off, over the third it turns sharply."""
FORK = 25.0
"""Another road that is not at least so many degrees further from straight on could be taken by mistake."""
_CLASSES = ("track", "service", "", "tertiary", "secondary", "primary", "trunk", "motorway")
"""From the smallest. The empty one stands for all other classes."""


class Choice(NamedTuple):
    """What to do between two joints of a course, which are the same one at a simple junction."""

    first: int
    last: int
    turn: Turn
    exit: int | None = None
    end_of_road: bool = False


def turn_of(angle: float) -> Turn:
    """The name of a turn through so many degrees, left being negative."""
    size, left = abs(angle), angle < 0
    if size < STRAIGHT:
        return "straight"
    if size < SLIGHT:
        return "slight_left" if left else "slight_right"
    if size <= SHARP:
        return "left" if left else "right"
    return "sharp_left" if left else "sharp_right"


def choices(course: Course) -> Iterator[Choice]:
    """Each choice after the start, in order."""
    arcs, traits = course.arcs, course.junctions.network.traits[course.arcs // 2]
    circling, afloat = traits & Trait.ROUNDABOUT != 0, traits & Trait.FERRY != 0
    special = (arcs[1:] == arcs[:-1] ^ 1) | (circling[1:] & ~circling[:-1]) | (afloat[1:] != afloat[:-1])
    joints = (np.flatnonzero(special | (course.junctions.degree[course.nodes[1:-1]] > 2)) + 1).tolist()
    done, place = 0, 0
    while place < len(joints):
        first = last = joints[place]
        if arcs[first] == arcs[first - 1] ^ 1:
            yield Choice(first, last, "turn_round")
        elif afloat[first] or afloat[first - 1]:
            if afloat[first] != afloat[first - 1]:
                yield Choice(first, last, "ferry" if afloat[first] else "continue")
        elif circling[first] and not circling[first - 1]:
            last = next((joint for joint in range(first, len(arcs)) if not circling[joint]), len(arcs))
            yield Choice(first, last, "roundabout", _exit(course, first, last) if last < len(arcs) else None)
        elif not circling[first]:
            following = len(arcs)
            for joint in islice(joints, place + 1, None):
                if special[joint - 1] or course.metres[joint] - course.metres[first] > ONE_JUNCTION:
                    following = joint
                    break
                last = joint
            if choice := _at_junction(course, done, first, last, following):
                yield choice
        done = last
        while place < len(joints) and joints[place] <= last:
            place += 1


def _exit(course: Course, entry: int, leaving: int) -> int:
    """The number of the exit, counting every road that leads off the roundabout, whoever may drive it."""
    junctions = course.junctions
    passed = (arc for node in course.nodes[entry + 1 : leaving] for arc in junctions.leaving(node))
    traits = junctions.network.traits
    return 1 + sum(not (traits[arc // 2] & Trait.ROUNDABOUT or junctions.is_wrong_way(arc)) for arc in passed)


def _at_junction(course: Course, before: int, first: int, last: int, after: int) -> Choice | None:
    """The choice between the joints ``first`` and ``last``. The junctions next to it are ``before`` and ``after``."""
    junctions, metres = course.junctions, course.metres
    start, end = float(metres[first]), float(metres[last])
    coming = course.bearing(max(start - SIGHT, float(metres[before])), start)
    angle = angle_between(coming, course.bearing(end, min(end + SIGHT, float(metres[after]))))
    driven = set((course.arcs[first - 1 : last + 1] // 2).tolist())
    others = {
        arc: angle_between(coming, junctions.bearing(arc))
        for node in course.nodes[first : last + 1].tolist()
        for arc in junctions.leaving(node)
        if arc // 2 not in driven
    }
    into, out = int(course.arcs[first - 1]), int(course.arcs[last])
    open_ways = {arc: other for arc, other in others.items() if not junctions.is_wrong_way(arc)}
    if junctions.network.traits[into // 2] & Trait.ROUNDABOUT:
        # The path began on the roundabout, so there were no exits to count. One leaves it to the outside.
        ring = [other for arc, other in open_ways.items() if junctions.network.traits[arc // 2] & Trait.ROUNDABOUT]
        return Choice(first, last, "left" if angle < (ring[0] if ring else 0) else "right")
    rivals = [
        other
        for arc, other in open_ways.items()
        if abs(other) < abs(angle) + FORK and not (abs(other) > abs(angle) and _is_side_road(junctions, into, out, arc))
    ]
    if abs(angle) < STRAIGHT:
        if not rivals:
            return None
        on_left, on_right = min(rivals) < angle, max(rivals) > angle
        return Choice(first, last, "straight" if on_left and on_right else "keep_right" if on_left else "keep_left")
    if abs(angle) < SLIGHT and not rivals and all(_is_side_road(junctions, into, out, arc) for arc in others):
        return None
    turn = turn_of(angle)
    alike = [abs(other) for other in open_ways.values() if turn_of(other) == turn]
    if turn in ("left", "right") and alike:
        # Of two roads on one side, each needs a name of its own.
        if abs(angle) < min(*alike, 75):
            turn = turn_of(np.copysign(STRAIGHT, angle))
        elif abs(angle) > max(*alike, 105):
            turn = turn_of(np.copysign(180, angle))
    ends = min(map(abs, others.values()), default=0) >= SLIGHT and any(other * angle < 0 for other in others.values())
    return Choice(first, last, turn, end_of_road=ends and turn in ("left", "right"))


def _is_side_road(junctions: Junctions, into: int, out: int, other: int) -> bool:
    """Whether ``into`` and ``out`` are plainly one road, by name or by class, and ``other`` only branches off it."""
    name = junctions.name(into)
    if name and name == junctions.name(out) != junctions.name(other):
        return True
    return _size(junctions, into) == _size(junctions, out) > _size(junctions, other)


def _size(junctions: Junctions, arc: int) -> float:
    kind = junctions.network.kinds[junctions.network.kind[arc // 2]]
    plain = kind.removesuffix("_link")
    return _CLASSES.index(plain if plain in _CLASSES else "") - (0.5 if plain != kind else 0)
