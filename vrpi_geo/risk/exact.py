"""The roads of which lines are exact copies, and no road that only crosses them, meets them or runs beside them."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from vrpi_geo.arrays import Bools, Floats, Ints, Objects
from vrpi_geo.risk.axis import METRE, Axis, Segments, Spans
from vrpi_geo.risk.crossing import edge_boxes
from vrpi_geo.risk.streets import Streets
from vrpi_geo.roads.segments import boxes

TOLERANCE = 0.15
"""Metres between a road and its copy. This allows for coordinates that were rounded to six decimals."""
LEAST_SHARE = 0.9
"""A line is a copy if at least this share of it lies on roads."""
_STACKED = 1.5
"""Where the roads on a line are so many times as long as the line, one lies above another."""
LEVEL_COLUMN = "road_level"
"""The column that tells such roads apart: 0 on the ground, above on bridges and below in tunnels."""


class Copies(NamedTuple):
    spans: Spans
    found: Bools
    """For each line: whether it is a copy. The others have no spans."""


def copied_roads(axis: Axis, streets: Streets, lines: Objects, road_level: Floats) -> Copies:
    """The stretches of road that each line copies. ``road_level`` is NaN where a line does not say."""
    if not len(lines):
        return Copies(Spans.joined([]), np.zeros(0, dtype=bool))
    spans, network, length = _on_lines(axis, lines), axis.network, shapely.length(lines)
    edge, metres = axis.edge_at(spans.start), (spans.end - spans.start) / METRE

    # A road that forks off lies on the line for a moment, so each is judged from one junction to the next.
    link = streets.links.of_edge[edge]
    group = np.unique(link * len(lines) + spans.feature, return_inverse=True)[1]
    shortest = np.minimum(np.bincount(streets.links.of_edge, network.length)[link], length[spans.feature])
    kept = np.bincount(group, metres)[group] >= shortest / 2

    def covered(which: Bools) -> Floats:
        return np.asarray(np.bincount(spans.feature, metres * which, len(lines)) / length)

    on_level = kept & (np.bincount(group, network.layer[edge] == road_level[spans.feature])[group] > 0)
    settled = (covered(kept) > _STACKED) & (covered(on_level) >= LEAST_SHARE)
    kept = np.where(settled[spans.feature], on_level, kept)
    found = covered(kept) >= LEAST_SHARE
    return Copies(spans.take(kept & found[spans.feature]), found)


def _on_lines(axis: Axis, lines: Objects) -> Spans:
    """The straight bits of road whose ends and middle all lie on a line. A line may end in the middle of a road."""
    strips = shapely.buffer(lines, TOLERANCE, quad_segs=4)
    shapely.prepare(strips)
    tree = shapely.STRtree(strips)
    near: list[Ints] = [edges[np.unique(tree.query(edge_boxes(axis, edges))[0])] for edges in axis.batches()]
    segments = axis.segments(np.concatenate(near))
    segment, line = tree.query(boxes(segments.a, segments.b))
    road, ends = segments.take(segment), [shapely.get_point(shapely.line_merge(lines), end)[line] for end in (0, -1)]
    shares = np.sort([np.zeros(len(line)), np.ones(len(line)), *(_share_at(road, end) for end in ends)], axis=0)
    # With square ends, a bit that is shorter than the tolerance is left out where it lies just past a line's end.
    squared = shapely.buffer(lines, TOLERANCE, quad_segs=4, cap_style="flat")
    shapely.prepare(squared)
    parts = []
    for first, last in pairwise(shares):
        spans = Spans(road.position(first), road.position(last), line)
        tests = (strips, first), (strips, last), (squared, (first + last) / 2)
        on_line = [shapely.intersects_xy(strip[line], *road.point(share).T) for strip, share in tests]
        parts.append(spans.take(np.logical_and.reduce([spans.start < spans.end, *on_line])))
    return Spans.joined(parts)


def _share_at(road: Segments, points: Objects) -> Floats:
    """How far along each segment its point lies, where that is on it and clear of both its ends. Otherwise 0."""
    xy, way = np.column_stack([shapely.get_x(points), shapely.get_y(points)]), road.b - road.a
    metres = np.maximum(np.hypot(*way.T), 1e-9)
    along = ((xy - road.a) * way).sum(axis=1) / metres
    beside = np.hypot(*(road.point(along / metres) - xy).T)
    return np.where((along > TOLERANCE) & (along < metres - TOLERANCE) & (beside <= TOLERANCE), along / metres, 0.0)
