"""A point acts on the level of the road nearest to it, not on a bridge above or a tunnel below."""

import numpy as np
import shapely

from vrpi_geo.arrays import Bools, Ints, Objects
from vrpi_geo.risk.axis import Axis, Spans, run_starts
from vrpi_geo.roads import ragged
from vrpi_geo.roads.components import components


def on_nearest_level(axis: Axis, spans: Spans, points: Objects) -> Spans:
    """Drop the spans on other levels, apart from bridges and tunnels that lie wholly within the point's radius.

    Such a short bridge is part of the road on both sides of it, which would otherwise enter the zone twice.
    """
    edge = axis.edge_at(spans.start)
    layer = axis.network.layer[edge]
    mixed = (np.bincount(spans.feature[layer != 0], minlength=len(points)) > 0)[spans.feature]
    if not mixed.any():
        return spans
    other = np.zeros(len(edge), dtype=bool)
    other[mixed] = layer[mixed] != _nearest_layers(axis, edge[mixed], spans.feature[mixed], points)
    other[other] = _leads_out(axis, spans.take(other), edge[other])
    return spans.take(~other)


def _nearest_layers(axis: Axis, edge: Ints, feature: Ints, points: Objects) -> Ints:
    """For each pair of edge and point, the level of that point's nearest edge. The ground wins a tie."""
    network = axis.network
    # Only an edge that may be nearer than some edge's tail needs measuring.
    to_tail = np.hypot(*(network.node_xy[network.tail[edge]] - shapely.bounds(points)[feature, :2]).T)
    bound = np.full(len(points), np.inf)
    np.minimum.at(bound, feature, to_tail)
    close = to_tail - 1.1 * network.length[edge] <= bound[feature] + 0.1
    edge, own = edge[close], feature[close]
    vertices, offsets = ragged.spans(network.offsets[edge], network.offsets[edge + 1] - 1)
    lines = shapely.linestrings(network.points[vertices], indices=ragged.owners(offsets))
    distance, layer = shapely.distance(lines, points[own]).round(1), network.layer[edge]
    order = np.lexsort((layer, np.abs(layer), distance, own))
    nearest, of_point = order[run_starts(own[order])], np.zeros(len(points), dtype=layer.dtype)
    of_point[own[nearest]] = layer[nearest]
    return of_point[feature]


def _leads_out(axis: Axis, spans: Spans, edge: Ints) -> Bools:
    """Whether each span is joined, through others of its point, to one that leaves the radius."""
    network = axis.network
    nodes = ragged.number_rows(np.tile(spans.feature, 2), np.append(network.tail[edge], network.head[edge]))
    tail, head = nodes.reshape(2, -1)
    run = components(len(nodes), tail, head)[tail]
    return np.isin(run, run[spans.end - spans.start < np.diff(axis.base)[edge]])
