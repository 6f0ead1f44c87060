"""The barriers, limits and other closed roads of the road data that stand between the depots and a place."""

from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.roads import ragged
from vrpi_geo.roads.edge_index import EdgeIndex, on_the_plane
from vrpi_geo.roads.network import RoadNetwork

_TOUCH = {False: 0.05, True: 2.0}
"""Metres within which a barred piece meets a road: in OpenStreetMap files, and in other sources."""
_BARRED_COST, _OPEN_COST = 100.0, 1e-4
"""What a barred piece costs besides its metres, and what any other step costs."""


class Barriers:
    """The ways from the depots and back that pass the least barred road.

    The graph holds the nodes of the network, then one node for each barred piece, then the points where those meet.
    """

    def __init__(self, network: RoadNetwork, depots: Ints) -> None:
        self._network, self._depots, self._first = network, depots, len(network.node_xy)
        self._pieces = shapely.STRtree(shapely.linestrings(network.barred))

    @cached_property
    def _trees(self) -> list[tuple[Floats, Ints]]:
        """The cost of each node and the node before it, on the ways out and on the ways back."""
        graph, depots = _graph(self._network), self._depots
        return [dijkstra(own, indices=depots, min_only=True, return_predecessors=True)[:2] for own in (graph, graph.T)]

    def before(self, node: int) -> list[str] | None:
        """What stands in the way of a round trip to a node. None if there is no way even through all barriers."""
        found: list[str] = []
        for cost, previous in self._trees:
            if np.isinf(cost[node]):
                return None
            way = [node]
            while previous[way[-1]] >= 0:
                way.append(int(previous[way[-1]]))
            pieces = np.array(way[::-1]) - self._first
            bars = self._network.barred_by[pieces[(pieces >= 0) & (pieces < len(self._network.barred))]]
            found = found or [self._network.bars[bar] for bar in bars.tolist()]
        return list(dict.fromkeys(found))

    def beside(self, xy: Floats, metres: float) -> list[str] | None:
        """As ``before``, for the nearest barred piece within so many metres of a point."""
        near = self._pieces.query_nearest(shapely.Point(on_the_plane(xy)), max_distance=metres)
        return self.before(self._first + int(near[0])) if len(near) else None


def _graph(network: RoadNetwork) -> csr_array:
    nodes, pieces = len(network.node_xy), len(network.barred)
    ends = network.barred.reshape(-1, 2)
    piece = nodes + np.arange(2 * pieces) // 2
    joint = nodes + pieces + ragged.number_rows(*np.rint(ends * 100).T)
    allowed, tail, head = network.arc_allowed, network.arc_tail, network.arc_head
    touch = _TOUCH[network.any_class]
    on_edge, edge, _ = EdgeIndex(network).within(ends, touch)
    at_node, node = np.tile(on_edge, 2), np.append(network.tail[edge], network.head[edge])
    meets = np.hypot(*(network.node_xy[node] - ends[at_node]).T) <= touch
    at_node, node = at_node[meets], node[meets]
    on_arc, arc = np.repeat(on_edge, 2), np.column_stack([2 * edge, 2 * edge + 1]).ravel()
    on_arc, arc = on_arc[allowed[arc]], arc[allowed[arc]]
    links = [
        *[(tail[allowed], head[allowed]), (tail[arc], piece[on_arc]), (piece[on_arc], head[arc])],
        *[(piece, joint), (joint, piece), (piece[at_node], node), (node, piece[at_node])],
    ]
    size = nodes + 3 * pieces
    start, end = np.divmod(np.unique(np.concatenate([one * size + other for one, other in links])), size)
    entering = np.full(size, _OPEN_COST)
    entering[nodes : nodes + pieces] = _BARRED_COST + np.hypot(*np.diff(network.barred, axis=1)[:, 0].T)
    return csr_array((entering[end], (start.astype(np.int32), end.astype(np.int32))), shape=(size, size))
