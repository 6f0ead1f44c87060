"""The road network as a base map, and its colours by risk."""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.reduction.reach import road_reach
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report import colours
from vrpi_geo.report.packing import pack_bytes, pack_shapes, simplified
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads.network import RoadNetwork

MOST_EDGES = 250_000
MOST_POINTS = 900_000
SHOWN_WITHIN = np.array([1, 8, 100])
"""Where roads must be left out: how many times as far from the routes each rank is still drawn."""


class RoadDrawing:
    """The roads that a page draws, for ``assets/roads.js``.

    A page needs the geometry only once. The colours can then follow any terrain that was made from these roads,
    although its sites and hazards cut them into other pieces.
    """

    def __init__(self, network: RoadNetwork, focus: Floats, centre: float, closed: Bools | bool = False) -> None:
        """``centre`` is any longitude on the map.

        A very large network loses the roads that are farthest from the longitudes and latitudes in ``focus``. The
        edges that are ``closed`` are then kept as if they were main roads.
        """
        self.network, self.centre = network, centre
        self._rank = network.rank
        self.edges: Ints = np.arange(len(self._rank))
        if len(self.edges) > MOST_EDGES:
            self.edges = _nearest(network, np.where(closed, 2, self._rank), focus)

    @property
    def note(self) -> str:
        """What the reader must know if some roads are left out."""
        if len(self.edges) == len(self._rank):
            return ""
        return (
            f"To keep this page small, it draws {len(self.edges):,} of the {len(self._rank):,} stretches of road: "
            "minor roads far from the routes are left out. The plan was made on all of them."
        )

    def geometry(self) -> dict[str, str]:
        """The lines, and how boldly each is drawn."""
        lines = simplified(self.network.lines_of(self.edges), MOST_POINTS)
        return {
            "lines": pack_shapes(lines, self.network.frame, self.centre),
            "ranks": pack_bytes(self._rank[self.edges]),
        }

    def fits(self, terrain: Terrain) -> bool:
        """Whether the terrain's roads are these roads, perhaps cut into pieces."""
        whole, pieces = self.network, terrain.risk.network
        first = pieces.tail < len(whole.node_xy)
        same_nodes = pieces.frame == whole.frame and np.array_equal(pieces.node_xy[: len(whole.node_xy)], whole.node_xy)
        return same_nodes and np.array_equal(pieces.tail[first], whole.tail)

    def colours(self, terrain: Terrain) -> dict[str, Any]:
        """Where the lines are cut, and the grades of their pieces. Raises ValueError unless the terrain ``fits``."""
        if not self.fits(terrain):
            raise ValueError("This terrain was made from other roads than the drawing.")
        risk, pieces = terrain.risk, terrain.risk.network
        # Cutting keeps the numbers of the old nodes, and lists the pieces of an edge in their order.
        first = pieces.tail < len(self.network.node_xy)
        edge = np.cumsum(first) - 1
        before = np.cumsum(pieces.length) - pieces.length
        drawn = np.isin(edge, self.edges)
        later = np.flatnonzero(drawn & ~first)
        shares = (before[later] - before[first][edge[later]]) / self.network.length[edge[later]]
        cuts: dict[int, list[float]] = {}
        for line, share in zip(
            np.searchsorted(self.edges, edge[later]).tolist(), shares.round(5).tolist(), strict=True
        ):
            cuts.setdefault(line, []).append(share)
        reach = road_reach(terrain)
        by_reach = np.select([risk.closed, reach <= 0], [colours.CLOSED, colours.CUT_OFF], colours.grade(1 - reach))
        by_own = np.where(risk.closed, colours.CLOSED, colours.grade(own_probability(risk)))
        return {"cuts": cuts, "reach": pack_bytes(by_reach[drawn]), "own": pack_bytes(by_own[drawn])}


def own_probability(risk: RoadRisk) -> Floats:
    """For each edge: the chance of being stopped there, over all layers; for each km where a layer is a rate."""
    passing = np.ones(len(risk.network.tail))
    for layer in risk.layers:
        passing *= 1 - layer.edge_probability
    return np.where(risk.closed, 1.0, 1 - passing)


def _nearest(network: RoadNetwork, rank: Ints, focus: Floats) -> Ints:
    """The ``MOST_EDGES`` edges that are nearest to the focus, for their rank."""
    # One point in each 100 m square is enough, and keeps the search quick.
    marks = np.unique(network.frame.to_xy(focus).round(-2), axis=0)
    distance, _ = KDTree(marks).query(network.node_xy, eps=0.1)
    return np.sort(np.argpartition(distance[network.tail] / SHOWN_WITHIN[rank], MOST_EDGES)[:MOST_EDGES])
