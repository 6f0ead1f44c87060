"""The short stretches of road that may be worth repairing.

A truck's risk in a zone is that of the worst place that it passes. So a repair only helps if it takes in all the worst
places of one passage, and it then lowers the risk to that of the worst place that is left.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from vrpi_geo.analysis.critical.clearing import Clearing
from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.risk.road_risk import RoadRisk

LENGTHS = 400.0, 1000.0
"""Metres. A repair of at most each of these lengths is tried for every passage."""
LONGEST_EDGE = 2000.0
"""Metres. An edge cannot be repaired in part, so one that is longer than a repair is tried whole, up to this."""
DRY_GAP = 500.0
"""Metres of safe road after which a new passage begins."""
MOST_REPAIRS = 60
"""So many are estimated: those that take the most hazard off the most ways."""
_CLOSED = 5.0
"""The level that stands for a closure."""


def possible_repairs(risk: RoadRisk, ways: Sequence[Ints]) -> list[tuple[Ints, Clearing]]:
    """The arcs of each stretch on these ways that may be worth repairing, with the clearing that it means."""
    length, level, rate = risk.network.length, *_hazards(risk)
    promise, found = Counter[frozenset[int]](), dict[frozenset[int], Ints]()
    for arcs in ways:
        for passage in _passages(arcs, length, level + rate):
            edges = passage // 2
            for most in LENGTHS:
                part, lowered = _worst_part(length[edges], level[edges], rate[edges], most)
                if lowered > 0 and length[edges[part]].sum() <= LONGEST_EDGE:
                    key = frozenset(edges[part].tolist())
                    promise[key] += lowered  # type: ignore[assignment]
                    found.setdefault(key, passage[part])
    return [(found[key], _clearing(risk, found[key] // 2)) for key, _ in promise.most_common(MOST_REPAIRS)]


def _hazards(risk: RoadRisk) -> tuple[Floats, Floats]:
    """For each edge, over all layers: the level that is paid on entering, and the rate for each km."""
    level, rate = np.zeros((2, len(risk.network.tail)))
    per_km = np.array([*(zone.per_km for zone in risk.zones), False])
    for layer in risk.layers:
        hazard = -np.log(np.maximum(1 - layer.edge_probability, np.exp(-_CLOSED)))
        is_rate = per_km[layer.edge_zone] & (layer.edge_probability < 1)
        level += np.where(is_rate, 0.0, hazard)
        rate += np.where(is_rate, hazard, 0.0)
    return level, rate


def _passages(arcs: Ints, length: Floats, hazard: Floats) -> Iterator[Ints]:
    """The pieces of a way that lie in hazards."""
    inside = np.flatnonzero(hazard[arcs // 2] > 0)
    ends = np.cumsum(length[arcs // 2])
    gaps = ends[inside[1:] - 1] - ends[inside[:-1]]
    for piece in np.split(inside, np.flatnonzero(gaps >= DRY_GAP) + 1) if len(inside) else ():
        yield arcs[piece[0] : piece[-1] + 1]


def _worst_part(length: Floats, level: Floats, rate: Floats, most: float) -> tuple[slice, float]:
    """The edges of a passage to repair within so many metres, and the hazard that this takes off the passage."""
    ends, badness = np.append(0, np.cumsum(length)), level + rate * most / 1000
    first = last = worst = int(np.argmax(badness))
    for edge in np.lexsort((np.abs(np.arange(len(length)) - worst), -badness))[1:].tolist():
        if ends[max(last, edge) + 1] - ends[min(first, edge)] > most and not first < edge < last:
            break
        first, last = min(first, edge), max(last, edge)
    left = max(level[:first].max(initial=0.0), level[last + 1 :].max(initial=0.0))
    # Repairing an edge that is no worse than what is left would gain nothing.
    needed = first + np.flatnonzero(((level > left) | (rate > 0))[first : last + 1])
    if not len(needed):
        return slice(0), 0.0
    part = slice(needed[0], needed[-1] + 1)
    return part, max(float(level[part].max() - left), 0.0) + float(rate[part] @ length[part]) / 1000


def _clearing(risk: RoadRisk, edges: Ints) -> Clearing:
    """A repair that takes in one whole zone and no other is the clearing of that zone, and needs no run of its own."""
    zones = {zone for layer in risk.layers for zone in layer.edge_zone[edges].tolist()} - {-1}
    if len(zones) == 1:
        (zone,) = zones
        if np.isin(np.flatnonzero(risk.layers[risk.zones[zone].layer].edge_zone == zone), edges).all():
            return Clearing(zone)
    return Clearing(edges=tuple(sorted(edges.tolist())))
