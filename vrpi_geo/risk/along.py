"""The stretches of road that run along lines, as opposed to crossing them or forking off."""

import numpy as np
import shapely

from vrpi_geo.arrays import Floats, Objects
from vrpi_geo.risk.axis import METRE, Axis, Pieces, Segments, Spans, Steps
from vrpi_geo.risk.crossing import Sides, edge_boxes
from vrpi_geo.risk.dips import fill_dips
from vrpi_geo.risk.streets import Streets
from vrpi_geo.roads.segments import boxes, cross

WIDEST_ANGLE = 30.0
"""Degrees between a bit of road and a bit of line, beyond which they are not side by side."""
MOST_DRIFT = 0.125
"""A road that moves away from a line by more than this for each metre is forking off or crossing at a slant."""


def spans_along(axis: Axis, streets: Streets, lines: Objects, radius: float) -> Spans:
    """The stretches of each edge that follow each line within ``radius`` metres."""
    if not len(lines):
        return Spans.joined([])
    sides = Sides(shapely.simplify(lines, min(radius / 5, 5.0)), np.arange(len(lines)), margin=radius)
    found, slants = [], []
    for edges in axis.batches():
        segments = axis.segments(edges[np.unique(sides.tree.query(edge_boxes(axis, edges))[0])])
        segment, side = sides.tree.query(boxes(segments.a, segments.b))
        road = segments.take(segment)
        enters, leaves, slant = _beside(road, sides.a[side], sides.b[side], radius)
        spans = Spans(road.position(enters), road.position(leaves), sides.feature[side])
        kept = (spans.start < spans.end) & (np.abs(slant) <= np.sin(np.radians(WIDEST_ANGLE)))
        found.append(spans.take(kept))
        slants.append(slant[kept])
    spans = Spans.joined(found)

    # Each road from one junction to the next is judged as a whole, against each line.
    link = streets.links.of_edge[axis.edge_at(spans.start)]
    group = np.unique(link * len(lines) + spans.feature, return_inverse=True)[1]
    metres = (spans.end - spans.start) / METRE
    shared, drift = np.bincount(group, metres)[group], np.bincount(group, metres * np.concatenate(slants))[group]
    shortest = np.minimum(
        np.bincount(streets.links.of_edge, axis.network.length)[link], shapely.length(lines)[spans.feature]
    )
    # A line drawn a little past a junction does not run along the next road.
    long_enough = shared >= np.minimum(shortest, min(radius, 25.0)) / 2
    return spans.take(long_enough & (np.abs(drift) <= np.maximum(MOST_DRIFT * shared, min(radius / 3, 10.0))))


def bridged(axis: Axis, streets: Streets, surface: Steps, radius: float) -> Steps:
    """Close the breaks that bends, and lines that do not quite meet, leave along a street."""
    if not surface.values.any():
        return surface
    pieces = Pieces.cut_at(axis, surface.starts)
    return Steps(pieces.starts, fill_dips(pieces, surface.at(pieces.starts), streets.streets, 2 * radius)).merged()


def _beside(road: Segments, a: Floats, b: Floats, radius: float) -> tuple[Floats, Floats, Floats]:
    """The shares of each segment at which it enters and leaves the strip beside a side, and the sine between them."""
    length = np.hypot(*(b - a).T)
    unit, heading, apart = (b - a) / length[:, None], road.b - road.a, road.a - a
    forward, sideways = (unit * heading).sum(axis=1), cross(unit, heading)
    enters, leaves = np.zeros(len(a)), np.ones(len(a))
    for offset, speed, low, high in (
        ((unit * apart).sum(axis=1), forward, 0.0, length),
        (cross(unit, apart), sideways, -radius, radius),
    ):
        shares = np.array([low - offset, high - offset]) / np.where(speed == 0, 1e-12, speed)
        enters, leaves = np.maximum(enters, shares.min(axis=0)), np.minimum(leaves, shares.max(axis=0))
    slant = np.where(forward < 0, -sideways, sideways) / np.maximum(np.hypot(*heading.T), 1e-12)
    return np.minimum(enters, 1.0), np.maximum(leaves, 0.0), slant
