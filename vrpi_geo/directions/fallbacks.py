"""What a driver should do if a hazard blocks the road."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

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
        is_junction = junctions.degree[course.nodes[begins : begins + passage.first + 1]] > 2
        joint = begins + int(np.flatnonzero(is_junction).max(initial=0))
        *stops, home = range(leg, len(self.ends))
        if ways := self._ways(joint, [leg], zone):
            servable = []
        elif ways := self._ways(joint, stops[1:], zone) or self._ways(joint, [home] if stops else [], zone):
            servable = [stop for stop in stops if stop in ways]
        else:
            blocked = course.arcs[begins + passage.first : begins + passage.past]
            outside = self._way_back_out(joint, zone, blocked)
            servable = [] if outside is None else sorted(self._ways(outside, stops[1:], zone))
        to_stop = min(ways, default=home)
        node = int(course.nodes[joint])
        return Fallback(
            hazard=hazard,
            km=round(course.km[joint], 3),
            position=position(junctions.network, junctions.network.node_xy[node]),
            at_junction=bool(is_junction.any()),
            roads=[name for name in dict.fromkeys(map(junctions.name, junctions.leaving(node))) if name],
            servable=servable,
            detour=self._detour(joint, to_stop, ways[to_stop]) if to_stop in ways else None,
        )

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

    def _way_back_out(self, joint: int, zone: int, blocked: Ints) -> int | None:
        """Where the trip first entered a zone that now lies all round, if the truck can drive back to there."""
        risk, driven = self.detours.reduction.terrain.risk, self.course.arcs[:joint]
        inside = np.flatnonzero(risk.layers[risk.zones[zone].layer].edge_zone[driven // 2] == zone)
        if not len(inside):
            return None
        back = driven[inside[0] :] ^ 1
        is_open = risk.network.arc_allowed[back].all() and not np.isin(back // 2, blocked // 2).any()
        return int(inside[0]) if is_open else None

    def _detour(self, joint: int, to_stop: int, arcs: Ints) -> Detour:
        risk, end = self.detours.reduction.terrain.risk, self.ends[to_stop]
        extra = round(self.minutes[arcs // 2].sum() - self.minutes[self.course.arcs[joint:end] // 2].sum(), 1)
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
