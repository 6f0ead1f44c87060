"""Reducing on the part of a large extract that the places need, widened while a better way may lie outside."""

from collections.abc import Callable, Sequence
from functools import partial

from vrpi_geo.memo import FORGETFUL, Memo
from vrpi_geo.progress import log
from vrpi_geo.reduction.outside import may_lie_outside
from vrpi_geo.reduction.road_graph import Reduction, Terrain
from vrpi_geo.roads.defaults import CLASS_SPEEDS
from vrpi_geo.roads.load import widening_roads
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.settings.roads import RoadSettings
from vrpi_geo.sites.places import Places


def reduce_widening(
    roads: RoadSettings,
    places: Places,
    max_snap: float,
    reduce_on: Callable[[RoadNetwork], tuple[Terrain, Sequence[Reduction]]],
    timed: bool = False,
    graph: object = None,
    whole: bool = False,
    memo: Memo = FORGETFUL,
) -> tuple[Terrain, Sequence[Reduction]]:
    """What ``reduce_on`` makes of the first crop of the roads that leaves out no road that a leg could use.

    ``reduce_on`` surveys a network and reduces it, once for each kind of truck. ``graph`` stands for the roads that
    the settings name. ``whole`` keeps every road from the start, for callers that go on to close some.
    """
    top_speed = max(*CLASS_SPEEDS.values(), *roads.speeds.values())

    def falls_short(reduction: Reduction) -> bool:
        key = (reduction.roads, timed, top_speed) if reduction.terrain.risk.network.cropped else None
        return memo.get("outside", key, partial(may_lie_outside, reduction, timed, top_speed), room=8)

    for network in widening_roads(roads, places.lonlat, graph, whole, max_snap, memo):
        terrain, reductions = reduce_on(network)
        if not any(map(falls_short, reductions)):
            return terrain, reductions
        log.info("A better way may lie further from the sites, so a wider area is used")
        del network, terrain, reductions  # Their memory is needed for the wider area.
    raise AssertionError("The last network is whole, so nothing lies outside it.")
