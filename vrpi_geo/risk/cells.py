"""Roads traced through the cells of a raster."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.reading.rasters import Grid
from vrpi_geo.risk.axis import METRE, Axis, Segments
from vrpi_geo.risk.cover import RIPPLE
from vrpi_geo.roads import ragged

LONGEST_BIT = 128
"""The most cells that one bit of road spans."""
_STRAIGHT = 200.0
"""Metres over which a road that is straight in the frame is straight on the grid too."""


def bits_on_grid(axis: Axis, grid: Grid, cell_metres: float) -> Segments:
    """All roads as short straight bits, with their ends in cells."""
    longest, frame, batches = min(_STRAIGHT, LONGEST_BIT / 4 * cell_metres) * METRE, axis.network.frame, []
    for edges in axis.batches():
        whole = axis.segments(edges)
        parts = np.maximum(np.ceil((whole.end - whole.start) / longest), 1).astype(np.int64)
        index, offsets = ragged.spans(np.zeros_like(parts), parts - 1)
        owner = ragged.owners(offsets)
        road, shares = whole.take(owner), (index / parts[owner], (index + 1) / parts[owner])
        a, b = (grid.to_cells(frame.to_lonlat(road.a + share[:, None] * (road.b - road.a))) for share in shares)
        # A bit that lies across the seam of a projection stays on the side where it begins.
        torn = np.abs(b - a).max(axis=1) > min(LONGEST_BIT, 50 * longest / METRE / cell_metres)
        b[torn] = a[torn]
        start, end = road.position(shares[0]), road.position(shares[1])
        batches.append(Segments(road.edge, a, b, start, end).take(start < end))
    return Segments(*map(np.concatenate, zip(*batches, strict=True)))


def divided(bits: Segments, reach: Floats) -> Iterator[Segments]:
    """The bits cut where they cross a line of the grid, or come within ``reach`` cells of one, a batch at a time."""
    for first in range(0, len(bits.edge), 10_000):
        batch = bits.take(np.arange(first, min(first + 10_000, len(bits.edge))))
        bit, shares = [np.tile(np.arange(len(batch.edge)), 2)], [np.repeat([0.0, 1.0], len(batch.edge))]
        for side in range(2):
            for shift in {-reach[side], 0.0, reach[side]}:
                a, b = batch.a[:, side] - shift, batch.b[:, side] - shift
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
    position, point = road.position(share), road.a + share[:, None] * (road.b - road.a)
    first = np.flatnonzero((np.diff(bit) == 0) & (np.diff(position) > 0))
    return Segments(road.edge[first], point[first], point[first + 1], position[first], position[first + 1])


def under(values: Floats, parts: Segments) -> Floats:
    """The value of the cell that each part lies in."""
    column, row = np.floor((parts.a + parts.b) / 2).astype(np.int64).T
    return values[row, column]


def highest_nearby(level: Floats, parts: Segments, metres: Floats) -> Floats:
    """The highest level within ``RIPPLE`` of each part, where cells of ``metres`` are at least that large."""
    middle, heading = (parts.a + parts.b) / 2, (parts.b - parts.a) * metres
    cell, length = np.floor(middle).astype(np.int64), np.hypot(*heading.T)
    within, top = (middle - cell) * metres, under(level, parts)
    for step in map(np.array, product((-1, 0, 1), repeat=2)):
        apart = np.where(step > 0, metres - within, step * within)
        near = np.abs(apart).max(axis=1) <= RIPPLE
        if step.all():
            # A corner counts if the road's line passes close enough, which holds however the road is cut.
            near &= np.abs(heading[:, 0] * apart[:, 1] - heading[:, 1] * apart[:, 0]) <= RIPPLE * length
        column, row = (cell[near] + step).T
        top[near] = np.maximum(top[near], level[row, column])
    return top


def dilated(level: Floats, metres: Floats) -> Floats:
    """Each cell with the highest level within ``RIPPLE`` of its centre, for cells of ``metres`` smaller than that."""
    from scipy.ndimage import maximum_filter1d

    top, rows, wide = level.copy(), level, 0
    for shift in range(min(round(RIPPLE / metres[1]), len(level) - 1), -1, -1):
        half = round(np.sqrt(max(RIPPLE**2 - (shift * metres[1]) ** 2, 0.0)) / metres[0])
        if half > wide:
            rows, wide = maximum_filter1d(level, 2 * half + 1, axis=1), half
        kept = len(level) - shift
        np.maximum(top[shift:], rows[:kept], out=top[shift:])
        np.maximum(top[:kept], rows[shift:], out=top[:kept])
    return top
