"""Roads traced through the cells of a raster."""

from collections.abc import Iterator

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.reading.rasters import Grid
from vrpi_geo.risk.axis import METRE, Axis, Segments
from vrpi_geo.roads import ragged

_LONGEST_BIT = 32
"""The most cells that one bit of road spans."""
_STRAIGHT = 200.0
"""Metres over which a road that is straight in the frame is straight on the grid too."""


def bits_on_grid(axis: Axis, grid: Grid, cell_metres: float) -> tuple[Segments, Segments]:
    """All roads as straight bits with their ends in cells: short ones on or near the grid, and those far off it."""
    frame, near, far = axis.network.frame, [], []
    for edges in axis.batches():
        whole = axis.segments(edges)
        bits = _in_equal_parts(whole, (whole.end - whole.start) / METRE / _STRAIGHT)
        a, b = (grid.to_cells(frame.to_lonlat(xy)) for xy in (bits.a, bits.b))
        # A bit that lies across the seam of a projection stays on the side where it begins.
        torn = np.hypot(*(b - a).T) > 50 * _STRAIGHT / cell_metres
        b[torn] = a[torn]
        bits = bits._replace(a=a, b=b)
        bits = _in_equal_parts(bits, np.where(_is_off(bits, grid), 1, np.hypot(*(b - a).T) / _LONGEST_BIT))
        off = _is_off(bits, grid)
        near.append(bits.take(~off))
        far.append(bits.take(off))
    return _in_one(near), _in_one(far)


def _is_off(bits: Segments, grid: Grid) -> Bools:
    low, high = np.minimum(bits.a, bits.b), np.maximum(bits.a, bits.b)
    return np.asarray(((high < 0) | (low > [grid.width, grid.height])).any(axis=1))


def _in_equal_parts(whole: Segments, parts: Floats) -> Segments:
    """Each segment in at least so many parts, with whole positions. Parts too short to have a length are left out."""
    count = np.maximum(np.ceil(parts), 1).astype(np.int64)
    index, offsets = ragged.spans(np.zeros_like(count), count - 1)
    owner = ragged.owners(offsets)
    road, first, last = whole.take(owner), index / count[owner], (index + 1) / count[owner]
    start, end = road.position(first), road.position(last)
    return Segments(road.edge, road.point(first), road.point(last), start, end).take(start < end)


def _in_one(batches: list[Segments]) -> Segments:
    return Segments(*map(np.concatenate, zip(*batches, strict=True)))


def divided(bits: Segments) -> Iterator[Segments]:
    """The bits cut where they cross a line of the grid, a batch at a time."""
    for first in range(0, len(bits.edge), 10_000):
        batch = bits.take(np.arange(first, min(first + 10_000, len(bits.edge))))
        bit, shares = [np.tile(np.arange(len(batch.edge)), 2)], [np.repeat([0.0, 1.0], len(batch.edge))]
        for side in range(2):
            a, b = batch.a[:, side], batch.b[:, side]
            low, high = np.floor(np.minimum(a, b)).astype(np.int64), np.floor(np.maximum(a, b)).astype(np.int64)
            crossing = np.flatnonzero(low < high)
            lines, offsets = ragged.spans(low[crossing] + 1, high[crossing])
            bit.append(own := crossing[ragged.owners(offsets)])
            shares.append((lines - a[own]) / (b - a)[own])
        yield _cut(batch, np.concatenate(bit), np.concatenate(shares))


def _cut(bits: Segments, bit: Ints, share: Floats) -> Segments:
    order = np.argsort(2 * bit + share, kind="stable")
    bit, share = bit[order], share[order]
    road = bits.take(bit)
    position, point = road.position(share), road.point(share)
    first = np.flatnonzero((np.diff(bit) == 0) & (np.diff(position) > 0))
    return Segments(road.edge[first], point[first], point[first + 1], position[first], position[first + 1])


def under(values: Floats, parts: Segments) -> Floats:
    """The value of the cell that each part lies in."""
    column, row = np.floor((parts.a + parts.b) / 2).astype(np.int64).T
    return values[row, column]
