"""Whether roads that were cropped away could give some pair of places a leg that none of its own matches."""

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.reduction.arcs import travel_costs
from vrpi_geo.reduction.crop_bounds import to_the_edge
from vrpi_geo.reduction.crossing import DIRECTIONS, MOST_ORIGINS, Crossing, directions
from vrpi_geo.reduction.graph import HAZARD, MINUTES, TRAVEL
from vrpi_geo.reduction.road_graph import Reduction
from vrpi_geo.reduction.sweep import NOISE
from vrpi_geo.roads import ragged


def may_lie_outside(reduction: Reduction, timed: bool, top_speed: float) -> bool:
    """Whether a better leg may use roads outside the crop, where no truck is faster than ``top_speed`` km/h.

    Such a leg has at least the travel, the hazard and the minutes of getting to the edge of the crop and in again.
    Where that does not settle it, the distance that it must cover outside counts too.
    """
    terrain, network = reduction.terrain, reduction.terrain.risk.network
    if not network.cropped:
        return False
    origins, destinations, least = _in_doubt(reduction, timed)
    if not len(origins):
        return False
    endless = np.where(np.arange(3) == HAZARD, least, np.inf)
    if not _matched(reduction, timed, origins, destinations, endless).all():
        return True  # It may be safer, however long it is.
    minutes_per_metre = 0.06 / max(top_speed, float(network.speed.max()))
    per_metre = minutes_per_metre if reduction.cost == "time" else 0.001
    crossings = {TRAVEL: Crossing(terrain, travel_costs(network, reduction.cost), per_metre)}
    if timed:
        crossings[MINUTES] = Crossing(terrain, network.minutes, minutes_per_metre)
    for direction in directions(terrain, origins, destinations):
        if len(np.unique(origins)) <= DIRECTIONS // 2:
            break
        for measure, crossing in crossings.items():
            least[:, measure] = np.maximum(least[:, measure], crossing.along(direction, origins, destinations))
        left = ~_matched(reduction, timed, origins, destinations, least)
        origins, destinations, least = origins[left], destinations[left], least[left]
    if len(np.unique(origins)) > MOST_ORIGINS:
        return True
    for origin in np.unique(origins).tolist():
        own = origins == origin
        for measure, crossing in crossings.items():
            least[own, measure] = crossing.exactly(origin)[destinations[own]]
        if not _matched(reduction, timed, origins[own], destinations[own], least[own]).all():
            return True
    return False


def _in_doubt(reduction: Reduction, timed: bool) -> tuple[Ints, Ints, Floats]:
    """The pairs whose legs do not match a way to the edge and in again, and the ``(pairs, 3)`` measures of that way."""
    leaving, entering = to_the_edge(reduction, backward=True), to_the_edge(reduction, backward=False)
    entered = np.flatnonzero(np.isfinite(entering[:, HAZARD]))
    pairs = [np.zeros((2, 0), dtype=np.int64)]
    for origin in np.flatnonzero(np.isfinite(leaving[:, HAZARD])):
        ends = np.array(np.broadcast_arrays(origin, entered[entered != origin]))
        pairs.append(ends[:, ~_matched(reduction, timed, ends[0], ends[1], leaving[origin] + entering[ends[1]])])
    origins, destinations = np.concatenate(pairs, axis=1)
    return origins, destinations, leaving[origins] + entering[destinations]


def _matched(reduction: Reduction, timed: bool, origins: Ints, destinations: Ints, measures: Floats) -> Bools:
    """For each pair of places, whether one of its legs is as good as a way with these ``(pairs, 3)`` measures."""
    legs = reduction.legs
    first, stop = (legs.start[origins * legs.size + destinations + step] for step in (0, 1))
    offsets = ragged.offsets_of(stop - first)
    pair = ragged.owners(offsets)
    own = np.arange(offsets[-1]) + (first - offsets[:-1])[pair]
    travel, hazard, minutes = (measures[pair] + NOISE).T
    homeward = (destinations[pair] < reduction.terrain.places.depots) & (not reduction.safe_returns)
    cheap = legs.cost[own] <= travel + reduction.loss_cost * hazard
    safe = (legs.survival[own] >= np.exp(-hazard)) | homeward
    quick = (legs.duration[own] <= minutes) | (not timed)
    return np.bincount(pair[cheap & safe & quick], minlength=len(origins)) > 0
