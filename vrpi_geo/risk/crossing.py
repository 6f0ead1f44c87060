"""The stretches of road that lie inside polygons."""

import numpy as np
import shapely

from vrpi_geo.arrays import Ints, Objects
from vrpi_geo.risk.axis import Axis, Spans
from vrpi_geo.roads.segments import boxes, cross

_PAIRS_AT_ONCE = 1_000_000


class Sides:
    """The straight sides of lines, and a search for the segments of road near them."""

    def __init__(self, lines: Objects, feature: Ints, margin: float = 0.0) -> None:
        xy, line = shapely.get_coordinates(lines, return_index=True)
        first = np.flatnonzero((np.diff(line) == 0) & np.diff(xy, axis=0).any(axis=1))
        self.a, self.b, self.feature = xy[first], xy[first + 1], feature[line[first]]
        self.tree = shapely.STRtree(boxes(self.a, self.b, margin))


def edge_boxes(axis: Axis, edges: Ints) -> Objects:
    """The bounds of edges that follow each other, as ``boxes`` gives them."""
    offsets = axis.network.offsets
    points, first = axis.network.points[offsets[edges[0]] : offsets[edges[-1] + 1]], offsets[edges] - offsets[edges[0]]
    return boxes(np.minimum.reduceat(points, first), np.maximum.reduceat(points, first))


def spans_inside(axis: Axis, polygons: Objects) -> Spans:
    """The stretches of each edge inside each polygon, whose index is their feature."""
    if not len(polygons):
        return Spans.joined([])
    shapely.prepare(polygons)
    parts, whole = shapely.get_parts(polygons, return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    sides, tree = Sides(rings, whole[part]), shapely.STRtree(polygons)
    found = []
    for edges in axis.batches(int(np.clip(_PAIRS_AT_ONCE // _crowding(tree), 500, 50_000))):
        bounds = edge_boxes(axis, edges)
        near, feature = tree.query(bounds)
        if len(near):
            at_borders = edges[np.unique(sides.tree.query(bounds)[0])]
            stretches = _between(axis, edges[near], feature, *_crossings(axis, at_borders, sides))
            middle = axis.xy_at((stretches.start + stretches.end) / 2)
            found.append(stretches.take(shapely.intersects_xy(polygons[stretches.feature], *middle.T)))
    return Spans.joined(found)


def _crowding(tree: shapely.STRtree) -> int:
    """About the most polygons whose bounds lie over one place."""
    sample = tree.geometries[:: len(tree.geometries) // 200 + 1]
    return int(np.bincount(tree.query(shapely.centroid(sample))[0]).max(initial=1))


def _crossings(axis: Axis, edges: Ints, sides: Sides) -> tuple[Ints, Ints, Ints]:
    """The edge, the feature and the position of each place where an edge meets a side."""
    segments = axis.segments(edges)
    segment, side = sides.tree.query(boxes(segments.a, segments.b))
    road = segments.take(segment)
    heading, border, apart = road.b - road.a, sides.b[side] - sides.a[side], sides.a[side] - road.a
    with np.errstate(divide="ignore", invalid="ignore"):
        on_road, on_side = np.array([cross(apart, border), cross(apart, heading)]) / cross(heading, border)
    # A crossing too many does no harm, since each stretch is tested for being inside. One too few would.
    meets = (np.abs(on_road - 0.5) <= 0.5 + 1e-6) & (np.abs(on_side - 0.5) <= 0.5 + 1e-6)
    road = road.take(meets)
    return road.edge, sides.feature[side[meets]], road.position(np.clip(on_road[meets], 0, 1))


def _between(axis: Axis, edge: Ints, feature: Ints, crossed: Ints, crossing_feature: Ints, position: Ints) -> Spans:
    """Cut each edge where it meets the border of the feature that it is paired with."""
    position = np.concatenate([axis.base[edge], axis.base[edge + 1], position])
    feature = np.concatenate([feature, feature, crossing_feature])
    pair = feature * len(axis.base) + np.concatenate([edge, edge, crossed])
    order = np.lexsort((position, pair))
    position, feature = position[order], feature[order]
    first = np.flatnonzero((np.diff(pair[order]) == 0) & (np.diff(position) > 0))
    return Spans(position[first], position[first + 1], feature[first])
