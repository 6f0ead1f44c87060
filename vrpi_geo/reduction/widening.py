"""Reducing on the part of a large extract that the places need, widened while a better way may lie outside."""

from collections.abc import Callable, Sequence

import numpy as np

from vrpi_geo.progress import log
from vrpi_geo.reduction.crop_bounds import to_the_edge
from vrpi_geo.reduction.graph import HAZARD
from vrpi_geo.reduction.paths import reduce
from vrpi_geo.reduction.road_graph import Reduction, Terrain
from vrpi_geo.reduction.sweep import NOISE
from vrpi_geo.reduction.terrain import survey
from vrpi_geo.roads.load import widening_roads
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.settings.risk import RiskSettings
from vrpi_geo.settings.roads import RoadSettings
from vrpi_geo.sites.places import Places


def load_and_reduce(
    roads: RoadSettings,
    places: Places,
    risk: RiskSettings,
    max_snap: float,
    timed: bool = False,
    workers: int | None = None,
    graph: object = None,
    whole: bool = False,
) -> Reduction:
    """Load the roads (or take ``graph``), survey them and reduce them, leaving out no road that a leg could use.

    ``whole`` keeps every road from the start, for callers that go on to close some.
    """

    def reduce_on(network: RoadNetwork) -> tuple[Terrain, list[Reduction]]:
        terrain = survey(network, places, risk.risk, max_snap)
        return terrain, [reduce(terrain, roads.cost, risk.loss_cost, timed, workers)]

    return reduce_widening(roads, places, max_snap, reduce_on, timed, graph, whole)[1][0]


def reduce_widening(
    roads: RoadSettings,
    places: Places,
    max_snap: float,
    reduce_on: Callable[[RoadNetwork], tuple[Terrain, Sequence[Reduction]]],
    timed: bool = False,
    graph: object = None,
    whole: bool = False,
) -> tuple[Terrain, Sequence[Reduction]]:
    """What ``reduce_on`` makes of the first crop of the roads that leaves out no road that a leg could use.

    ``reduce_on`` surveys a network and reduces it, once for each kind of truck. ``graph`` stands for the roads that
    the settings name. ``whole`` keeps every road from the start, for callers that go on to close some.
    """
    for network in widening_roads(roads, places.lonlat, graph, whole, max_snap):
        terrain, reductions = reduce_on(network)
        if not any(may_lie_outside(reduction, timed) for reduction in reductions):
            return terrain, reductions
        log.info("A better way may lie further from the sites, so a wider area is used")
        del network, terrain, reductions  # Their memory is needed for the wider area.
    raise AssertionError("The last network is whole, so nothing lies outside it.")


def may_lie_outside(reduction: Reduction, timed: bool) -> bool:
    """Whether roads that were cropped away could give some pair of places a leg that none of its own matches.

    Such a leg has at least the travel, the hazard and the minutes of getting to the edge of the crop and in again.
    """
    terrain, legs, depots = reduction.terrain, reduction.legs, reduction.terrain.places.depots
    if not terrain.risk.network.cropped:
        return False
    leaving, entering = to_the_edge(reduction, backward=True), to_the_edge(reduction, backward=False)
    for origin in np.flatnonzero(np.isfinite(leaving[:, HAZARD])):
        places = np.flatnonzero(np.isfinite(entering[:, HAZARD]))
        start = legs.start[origin * legs.size : (origin + 1) * legs.size + 1]
        own, destination = slice(start[0], start[-1]), np.repeat(np.arange(legs.size), np.diff(start))
        travel, hazard, minutes = (leaving[origin] + entering[destination] + NOISE).T
        cheap = legs.cost[own] <= travel + reduction.loss_cost * np.nan_to_num(hazard, posinf=0.0)
        safe = (legs.survival[own] >= np.exp(-hazard)) | ((destination < depots) & (not reduction.safe_returns))
        quick = (legs.duration[own] <= minutes) | (not timed)
        if not np.isin(places[places != origin], destination[cheap & safe & quick]).all():
            return True
    return False
