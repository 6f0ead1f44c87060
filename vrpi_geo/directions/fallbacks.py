"""What a driver should do if a hazard blocks the road."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.directions.course import Course, position
from vrpi_geo.directions.hazards import hazard_of
from vrpi_geo.directions.steps import steps_along
from vrpi_geo.directions.turns import ONE_JUNCTION
from vrpi_geo.record.directions import Detour, Fallback
from vrpi_geo.reduction.detours import Detours
from vrpi_geo.reduction.entries import hazards_along, standing_at
from vrpi_geo.reduction.passages import ZonePassage, passages

_DRAWN_WITHIN = 0.5
"""Metres by which the recorded line of a detour may differ from the road's."""


@dataclass(frozen=True, eq=False)
class Fallbacks:
    """The fallbacks of one trip."""

    course: Course
    """The whole trip."""
    ends: list[int]
    """The joint at which each leg ends."""
    places: list[int]
    """The place at which each leg ends, numbered as the terrain's. The last is the depot."""
    minutes: Floats
    """For each edge."""
    detours: Detours
    max_risk: float

    def of(self, leg: int, hazard: int, passage: ZonePassage) -> Fallback:
        """For a passage of a leg, which is number ``hazard`` of that leg."""
        course, junctions, zone = self.course, self.course.junctions, passage.zone
        begins = self.ends[leg - 1] if leg else 0
        nearest = joint = max(begins, self._last_junction(begins + passage.first))
        ways = self._ways_on(joint, leg, zone)
        blocked = course.arcs[begins + passage.first : begins + passage.past]
        for earlier in () if ways else self._retreats(joint, zone, blocked):
            if ways := self._ways_on(earlier, leg, zone):
                joint = earlier
                break
        node, to_stop = int(course.nodes[joint]), min(ways, default=None)
        return Fallback(
            hazard=hazard,
            km=round(course.km[joint], 3),
            position=position(junctions.network, junctions.network.node_xy[node]),
            at_junction=bool(junctions.degree[node] > 2),
            retreat=joint < nearest,
            roads=[name for name in dict.fromkeys(map(junctions.name, junctions.leaving(node))) if name],
            servable=[] if to_stop == leg else sorted(ways.keys() - {len(self.ends) - 1}),
            detour=None if to_stop is None else self._detour(nearest, joint, to_stop, ways[to_stop]),
        )

    def _last_junction(self, joint: int) -> int:
        """The last one up to a joint, or else the start of the trip."""
        return int(np.flatnonzero(self.course.junctions.degree[self.course.nodes[: joint + 1]] > 2).max(initial=0))

    def _ways_on(self, joint: int, leg: int, zone: int) -> dict[int, Ints]:
        """The way to the end of this leg, or else those to the later stops, or else the way home."""
        *stops, home = range(leg, len(self.ends))
        wishes = [leg], stops[1:], [home] if stops else []
        return next(filter(None, (self._ways(joint, legs, zone) for legs in wishes if legs)), {})

    def _ways(self, joint: int, legs: Sequence[int], zone: int) -> dict[int, Ints]:
        """The arcs from a joint to the end of each of these legs that has a way which is safe enough."""
        arcs, turns = self.course.arcs, self.course.junctions.network.forbidden_turns
        barred = turns[turns[:, 0] == arcs[joint] ^ 1, 1]
        most = -math.log1p(-min(self.max_risk, 1 - 1e-12)) + 1e-9
        wanted, found = {self.places[leg] for leg in legs}, dict[int, Ints]()
        for safest in (False, True):
            ways = self.detours.ways_round(arcs[:joint], self.places[-1], wanted, [zone], safest) if wanted else {}
            # The truck may come back to the junction from the hazard, and some turns are forbidden from that side.
            if illegal := {place for place, way in ways.items() if np.isin(way.arcs[:1], barred).any()}:
                there_and_back = np.append(arcs[: joint + 1], arcs[joint] ^ 1)
                ways = {place: way for place, way in ways.items() if place not in illegal}
                ways |= self.detours.ways_round(there_and_back, self.places[-1], illegal, [zone], safest)
            found |= {place: way.arcs for place, way in ways.items() if way.hazard <= most}
            wanted = ways.keys() - found.keys()
        return {leg: found[self.places[leg]] for leg in legs if self.places[leg] in found}

    def _retreats(self, joint: int, zone: int, blocked: Ints) -> Iterator[int]:
        """For a truck with the zone all round: the junctions before the parts of it that it has come through.

        The nearest comes first. The truck must be allowed to drive back to them, and not along the blocked stretch.
        """
        risk, driven = self.detours.reduction.terrain.risk, self.course.arcs[:joint]
        inside = risk.layers[risk.zones[zone].layer].edge_zone[driven // 2] == zone
        entries = np.flatnonzero(np.diff(inside, prepend=False) & inside)[::-1].tolist()
        forbidden = set(map(tuple, risk.network.forbidden_turns.tolist())) if entries else set()
        for earlier in dict.fromkeys(map(self._last_junction, entries)):
            back = driven[earlier:][::-1] ^ 1
            is_legal = risk.network.arc_allowed[back].all() and forbidden.isdisjoint(pairwise(back.tolist()))
            if not is_legal or np.isin(back // 2, blocked // 2).any():
                return
            yield earlier

    def _detour(self, nearest: int, joint: int, to_stop: int, arcs: Ints) -> Detour:
        """The detour starts at ``joint``, to which the truck first drives back from ``nearest``."""
        risk, end, trip = self.detours.reduction.terrain.risk, self.ends[to_stop], self.course.arcs
        back, round_it, as_planned = (
            self.minutes[own // 2].sum() for own in (trip[joint:nearest], arcs, trip[nearest:end])
        )
        extra = round(float(back + round_it - as_planned), 1)
        if not len(arcs):
            return Detour(to_stop=to_stop, km=0, extra_minutes=extra, risk=0, steps=[], path=[])
        course = Course(self.course.junctions, arcs)
        planned = self.course.arcs[self.ends[to_stop - 1] if to_stop else 0 : end]
        most = min(len(arcs), len(planned))
        shared = int(np.cumprod(arcs[::-1][:most] == planned[::-1][:most]).sum())
        own = len(arcs) - shared
        steps = steps_along(course, int(self.course.arcs[joint - 1]) if joint else None)
        paid = hazards_along(risk, [arcs], [standing_at(risk, course.nodes[0])])
        passed = passages(risk, [arcs], paid, np.array([-1]))[0]
        line = shapely.simplify(shapely.linestrings(course.xy), _DRAWN_WITHIN, preserve_topology=False)
        return Detour(
            to_stop=to_stop,
            km=round(course.km[-1], 3),
            extra_minutes=extra,
            risk=-np.expm1(-paid.sum()),
            steps=[step for step in steps if step.km <= course.km[own] + ONE_JUNCTION / 1000],
            hazards=[hazard_of(risk, one, course.nodes, course.km) for one in passed if one.first < own],
            joins_after=round(course.km[own], 3) if shared else None,
            joins_at=round(self.course.km[end - shared], 3) if shared else None,
            path=risk.network.frame.to_lonlat(shapely.get_coordinates(line)).round(6).tolist(),
        )
