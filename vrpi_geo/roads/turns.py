"""Turn restrictions as pairs of arcs that a truck may not drive one after the other."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Ints
from vrpi_geo.roads import access, values
from vrpi_geo.roads.edges import bearings
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.ways import Restriction, Tags

TYPES = ("restriction", *(f"restriction:{vehicle}" for vehicle in (*access.VEHICLES, "goods")))
"""The values of ``type`` of the relations that can bind a truck."""
_KEYS = (*TYPES[1:], TYPES[0])
_EXEMPT = frozenset({"hgv", "motor_vehicle", "vehicle"})
_ANGLES = {"left_turn": (20, 160), "right_turn": (-160, -20), "straight_on": (-45, 45)}
"""The degrees to the left that each kind of turn lies between."""

Turns = list[tuple[int, int]]


def with_turns(network: RoadNetwork, restrictions: Sequence[Restriction], vertex: Ints) -> RoadNetwork:
    """Set ``forbidden_turns``, and note what is not modelled. ``vertex`` holds the id that each arc leaves from."""
    leaving: dict[int | None, list[int]] = {}
    arcs = np.flatnonzero(np.isin(vertex, [rule.via for rule in restrictions if rule.via is not None]))
    for arc, via in zip(arcs.tolist(), vertex[arcs].tolist(), strict=True):
        leaving.setdefault(via, []).append(arc)
    origins = np.array([way for rule in restrictions for way in rule.origins], dtype=np.int64)
    driven = set(origins[np.isin(origins, network.way)].tolist())
    junctions = _Junctions(network)
    turns: Turns = []
    skipped: Counter[str] = Counter()
    for rule in restrictions:
        kind, problem = _kind(rule.tags)
        if not (kind or problem) or (rule.origins and driven.isdisjoint(rule.origins)):
            continue
        if not problem and (rule.via is None or not rule.origins or not rule.targets):
            problem = "cover more than one junction or are incomplete"
        if not problem:
            found, problem = junctions.forbidden(rule, kind, leaving.get(rule.via, []))
            turns += found
        if problem:
            skipped[problem] += 1
    notes = network.notes
    if skipped:
        kinds = ", ".join(f"{count:,} that {problem}" for problem, count in skipped.most_common())
        notes += (
            f"The plan ignores some turn restrictions ({skipped.total():,}): {kinds}. "
            "Drivers must follow the road signs.",
        )
    return replace(network, forbidden_turns=np.array(sorted(set(turns)), dtype=np.int64).reshape(-1, 2), notes=notes)


def _kind(tags: Tags) -> tuple[str, str]:
    """The restriction for a truck, such as ``no_left_turn``, or why it is not modelled. Neither if there is none."""
    if not _EXEMPT.isdisjoint(values.parts(tags.get("except", "").replace(",", ";"))):
        return "", ""
    kind = next((tags[key].strip().lower() for key in _KEYS if key in tags), "")
    if kind.endswith("_on_red") or kind in ("none", "give_way", "stop"):
        return "", ""
    if kind:
        # One with hours in the old style, such as hour_on, is obeyed all day.
        return (kind, "") if kind.startswith(("no_", "only_")) else ("", "are of an unknown kind")
    if any(f"{key}:conditional" in tags for key in _KEYS):
        return "", "hold only under some condition"
    return "", "" if any(key.startswith("restriction:") for key in tags) else "are of an unknown kind"


class _Junctions:
    """Finds the arcs that a restriction speaks of."""

    def __init__(self, network: RoadNetwork) -> None:
        self.network, self.allowed, self.node = network, network.arc_allowed, network.arc_tail

    def forbidden(self, rule: Restriction, kind: str, arcs: list[int]) -> tuple[Turns, str]:
        """The turns that a rule forbids among the ``arcs`` that leave its vertex, or why that is unclear."""
        entries = self._among([arc ^ 1 for arc in arcs], rule.origins, rule.headings[0])
        exits = self._among(arcs, rule.targets, rule.headings[1])
        named = [(entry, out) for entry in entries for out in exits]
        if len(named) > 1 and kind not in ("no_entry", "no_exit"):
            # A way that goes on through the junction gives several turns, of which the kind may single one out.
            named = [turn for turn in named if self._is(kind.partition("_")[2], *turn)]
            if len(named) != 1:
                return [], "do not match exactly one turn"
        if kind.startswith("only_"):
            if entries and not named:
                return [], "lead only on to a road that is closed or missing"
            named = [(entry, out) for entry, only in named for out in arcs if out != only and self.allowed[out]]
        return [(entry, out) for entry, out in named if self.node[entry ^ 1] == self.node[out]], ""

    def _among(self, arcs: list[int], ways: Sequence[int], heading: int | None) -> list[int]:
        way, rule = self.network.way, self.network.rule
        return [
            arc
            for arc in arcs
            if self.allowed[arc] and way[arc // 2] in ways and heading in (None, rule[arc // 2, arc % 2] % 2)
        ]

    def _is(self, turn: str, entry: int, out: int) -> bool:
        back, onward = bearings(self.network, np.array([entry ^ 1, out]))
        degrees = math.degrees(onward - back) % 360 - 180
        low, high = _ANGLES.get(turn, (0, 0))
        return abs(degrees) >= 160 if turn == "u_turn" else low < degrees < high
