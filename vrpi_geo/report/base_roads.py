"""The road network as a base map and as two heatmaps."""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.reduction.reach import road_reach
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report import colours
from vrpi_geo.report.packing import pack_shapes, simplified
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads.edges import select
from vrpi_geo.roads.network import RoadNetwork

MOST_EDGES = 250_000
MOST_POINTS = 900_000
RANKS = {"motorway": 2, "trunk": 2, "primary": 2, "secondary": 1, "tertiary": 1}
"""How boldly a class of road is drawn. All others have rank 0."""
SHOWN_WITHIN = np.array([1, 8, 100])
"""Where roads must be left out: how many times as far from the routes each rank is still drawn."""


def own_probability(risk: RoadRisk) -> Floats:
    """For each edge: the chance of being stopped there, over all layers; for each km where a layer is a rate."""
    passing = np.ones(len(risk.network.tail))
    for layer in risk.layers:
        passing *= 1 - layer.edge_probability
    return np.where(risk.closed, 1.0, 1 - passing)


def base_roads(terrain: Terrain, focus: Floats, centre: float) -> tuple[list[dict[str, Any]], str]:
    """The roads in groups that look alike, and a note for the reader if some are left out."""
    risk, network = terrain.risk, terrain.risk.network
    closed, reach = risk.closed, road_reach(terrain)
    rank = np.array([RANKS.get(kind.removesuffix("_link"), 0) for kind in network.kinds], dtype=int)[network.kind]
    by_reach = np.select([closed, reach <= 0], [colours.CLOSED, colours.CUT_OFF], colours.grade(1 - reach))
    by_own = np.where(closed, colours.CLOSED, colours.grade(own_probability(risk)))
    edges: Ints = np.arange(len(rank))
    note = ""
    if len(edges) > MOST_EDGES:
        edges = _nearest(network, np.where(closed, 2, rank), focus)
        note = (
            f"To keep this page small, it draws {len(edges):,} of the {len(rank):,} road stretches: "
            "minor roads far from the routes are left out. The plan was made on all of them."
        )
    lines = simplified(select(network, edges).lines, MOST_POINTS)
    shape = (3, colours.CLOSED + 1, colours.CLOSED + 1)
    look = np.ravel_multi_index((rank[edges], by_reach[edges], by_own[edges]), shape)
    groups = []
    for one in np.unique(look):
        keys = dict(zip(("rank", "reach", "own"), map(int, np.unravel_index(one, shape)), strict=True))
        groups.append({**keys, "lines": pack_shapes(lines[look == one], network.frame, centre)})
    return groups, note


def _nearest(network: RoadNetwork, rank: Ints, focus: Floats) -> Ints:
    """The ``MOST_EDGES`` edges that are nearest to the focus, for their rank."""
    # One point in each 100 m square is enough, and keeps the search quick.
    marks = np.unique(network.frame.to_xy(focus).round(-2), axis=0)
    distance, _ = KDTree(marks).query(network.node_xy[network.tail], eps=0.1)
    return np.sort(np.argpartition(distance / SHOWN_WITHIN[rank], MOST_EDGES)[:MOST_EDGES])
