"""The nearest point to a site that a truck can safely reach, where boats or porters can take over."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.reduction.entries import hazards_along
from vrpi_geo.reduction.graph import HAZARD, TRAVEL
from vrpi_geo.reduction.place_graph import PlaceGraph
from vrpi_geo.reduction.road_graph import Reduction
from vrpi_geo.reduction.snapping import RoadIndex
from vrpi_geo.reduction.sweep import NOISE, SAFEST, weights
from vrpi_geo.risk.levels import NO_RUNS
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads.network import Trait

_NO_UNLOADING = Trait.NO_STOPPING | Trait.TUNNEL | Trait.FERRY


class Handover(NamedTuple):
    """A point on a road."""

    lon: float
    lat: float
    metres: float
    """From the site, in a straight line."""
    road: str
    """The road's name, which may be empty."""
    risk: float
    """The chance of being stopped on the safest trip there and back is at most this."""


def handovers(
    reduction: Reduction, sites: Sequence[int], max_risk: float, depots: Sequence[int] | None = None
) -> dict[int, Handover]:
    """For each site, the nearest point that a truck can reach and return from with at most ``max_risk``.

    Places are numbered as the terrain's. Trucks start from ``depots``, or from any. Only whole edges count, so the
    point is never part of the way into water that gets too deep. The result is empty where no road is within the limit.
    """
    terrain, network = reduction.terrain, reduction.terrain.risk.network
    if not len(sites):
        return {}
    hazard = _round_trips(reduction, range(terrain.places.depots) if depots is None else depots)
    limit = -math.log1p(-max_risk) if max_risk < 1 else math.inf
    safe = np.isfinite(hazard) & (hazard <= limit + NOISE) & (network.traits & int(_NO_UNLOADING) == 0)
    if not safe.any():
        return {}
    spots = RoadIndex(network).nearest(terrain.places.lonlat[list(sites)], safe)
    points = shapely.line_interpolate_point(network.lines_of(spots.edge), spots.fraction, normalized=True)
    lonlat = network.frame.to_lonlat(shapely.get_coordinates(points)).tolist()
    return {
        site: Handover(lon, lat, metres, network.names[network.name[edge]], -math.expm1(-hazard[edge]))
        for site, (lon, lat), edge, metres in zip(sites, lonlat, spots.edge, spots.metres.tolist(), strict=True)
    }


def _round_trips(reduction: Reduction, depots: Sequence[int]) -> Floats:
    """For each edge: a hazard within which a truck can get from a depot to any point on it, and back."""
    risk, usable = reduction.terrain.risk, reduction.roads.usable
    network, level = risk.network, np.nan_to_num(risk.node_level, posinf=0.0)
    tail, head = network.arc_tail, network.arc_head
    mirrored = replace(risk, network=replace(network, forbidden_turns=network.forbidden_turns[:, ::-1] ^ 1))
    outward, homeward = _to_all_nodes(risk, usable), _to_all_nodes(mirrored, usable[np.arange(len(usable)) ^ 1])
    # The hazard of driving each arc from its tail, and of driving it there and back.
    along, there_and_back = np.where(usable, risk.hazard, np.inf), np.full(len(usable), np.inf)
    two_way = usable & usable[np.arange(len(usable)) ^ 1]
    there_and_back[two_way] = 2 * along[two_way]
    uneven = np.unique(outward.graph.label[np.diff(outward.graph.run_start) > 0]).astype(np.int64)
    paid = hazards_along(risk, list(np.column_stack([uneven, uneven ^ 1])), [NO_RUNS] * len(uneven)).sum(axis=0)
    along[uneven] = np.maximum(paid[::2] - level[tail[uneven]], 0.0)
    there_and_back[uneven] = np.where(two_way[uneven], along[uneven] + paid[1::2], np.inf)
    nodes, least = np.arange(len(level)), np.full(len(usable), np.inf)
    for depot in reduction.terrain.node[list(depots)]:
        out, back = (roads.totals(depot, weights(TRAVEL, SAFEST), nodes)[:, HAZARD] for roads in (outward, homeward))
        # A path has the same entries in both directions if its first level counts, but the truck is already there.
        back = np.maximum(back - level, 0.0)
        least = np.minimum(least, out[tail] + np.minimum(along + back[head], there_and_back + back[tail]))
    return np.asarray(least.reshape(-1, 2).min(axis=1))


def _to_all_nodes(risk: RoadRisk, usable: Bools) -> PlaceGraph:
    """A graph in which every node is a place, and one that a trip may start from."""
    nodes = np.arange(len(risk.network.node_xy))
    return PlaceGraph.of(risk, nodes, len(nodes), usable, "distance")
