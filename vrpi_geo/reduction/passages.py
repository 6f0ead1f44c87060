"""The zones that paths pass, and what each of them costs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.reduction.entries import hazards_along
from vrpi_geo.reduction.road_graph import Reduction
from vrpi_geo.reduction.tracing import LegKey, trace
from vrpi_geo.risk.cover import probability_of
from vrpi_geo.risk.levels import TOUCH
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads import ragged
from vrpi_geo.settings.risk import Draw

_LEGS_AT_ONCE = 4000


class ZonePassage(NamedTuple):
    """One stay in a zone, with any dips that are shorter than the layer's gap."""

    zone: int
    """The index into ``RoadRisk.zones``."""
    probability: float
    """The chance of being stopped. It is 0 where the truck only stays within levels that it has just paid for."""
    depth: float
    """The zone's highest probability on the way through."""
    draw: Draw
    first: int
    past: int
    """The stay is ``arcs[first:past]`` of its path. That is empty where only the depot itself lies in the zone."""


def leg_passages(reduction: Reduction, wanted: Sequence[LegKey]) -> list[list[ZonePassage]]:
    """The passages of each leg, in order. The product of the chances of getting through is the leg's survival.

    The time goes into one search for each origin and tag, so ask for many legs at once.
    """
    roads, ordered = reduction.roads, sorted(set(wanted))
    found: dict[LegKey, list[ZonePassage]] = {}
    behind = {origin: roads.behind(origin) for origin in {leg[0] for leg in ordered}}
    for first in range(0, len(ordered), _LEGS_AT_ONCE):
        legs = ordered[first : first + _LEGS_AT_ONCE]
        paths, origins = trace(reduction, legs), np.array([leg[0] for leg in legs])
        hazard = hazards_along(roads.risk, paths, [behind[origin] for origin in origins])
        depot_node = np.where(origins < roads.depots, roads.node[origins], -1)
        found.update(zip(legs, passages(roads.risk, paths, hazard, depot_node), strict=True))
    return [found[leg] for leg in wanted]


def passages(risk: RoadRisk, paths: Sequence[Ints], hazard: Floats, depot_node: Ints) -> list[list[ZonePassage]]:
    """The passages of each path, in order. ``hazard`` is what ``hazards_along`` gives for the same arcs.

    ``depot_node`` is -1, or the node of the depot that the path leaves, whose own zones then count as entered.
    """
    sizes = np.array([len(path) for path in paths], dtype=np.int64)
    edges, begins = np.concatenate([np.zeros(0, np.int64), *paths]) // 2, ragged.offsets_of(sizes)[:-1]
    # Each path gets a step of no length at its start, which stands for the depot.
    path, metres = np.repeat(np.arange(len(paths)), sizes + 1), np.insert(risk.network.length[edges], begins, 0.0)
    past, driven = np.arange(len(path)) - (begins + np.arange(len(paths)))[path], np.cumsum(metres)
    found: list[list[ZonePassage]] = [[] for _ in paths]
    for layer, on_arcs in zip(risk.layers, hazard, strict=True):
        level = np.where(depot_node < 0, 0.0, layer.node_level[depot_node])
        zone = np.insert(layer.edge_zone[edges], begins, np.where(level > 0, layer.node_zone[depot_node], -1))
        if not len(inside := np.flatnonzero(zone >= 0)):
            continue
        between = (driven - metres)[inside[1:]] - driven[inside[:-1]]
        new = (np.diff(path[inside]) != 0) | (np.diff(zone[inside]) != 0) | (between >= max(layer.levels.gap, TOUCH))
        starts = np.flatnonzero(np.append(True, new))
        first, last = inside[starts], inside[np.append(new, True)]
        chance = probability_of(np.add.reduceat(np.insert(on_arcs, begins, level)[inside], starts))
        depth = np.maximum.reduceat(
            np.insert(layer.edge_probability[edges], begins, probability_of(level))[inside], starts
        )
        columns = path[first], zone[first], chance, depth, np.maximum(past[first] - 1, 0), past[last]
        for own, number, probability, deepest, *span in zip(*(column.tolist() for column in columns), strict=True):
            found[own].append(ZonePassage(number, probability, deepest, layer.draw, *span))
    return [sorted(own, key=lambda passage: passage.first) for own in found]
