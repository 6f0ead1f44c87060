"""Closing short breaks along streets: between lines that do not quite meet, and between the parts of one zone."""

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.risk.axis import METRE, Pieces, run_starts
from vrpi_geo.risk.streets import Chains
from vrpi_geo.roads import ragged

_PIECES_AT_ONCE = 500_000


def fill_dips(pieces: Pieces, level: Floats, chains: Chains, gap: float) -> Floats:
    """Raise each dip shorter than ``gap`` metres to the lower of its two rims."""
    width = round(gap * METRE)
    touched = np.maximum.reduceat(level, pieces.offsets[:-1]) > 0
    chosen = np.flatnonzero(np.bincount(chains.of_edge[touched]))
    if not width or not len(chosen):
        return level
    filled = level.copy()
    for some in np.array_split(chosen, min(len(level) // _PIECES_AT_ONCE + 1, len(chosen))):
        np.maximum.at(filled, *_filled_chains(pieces, level, chains, some, width))
    return filled


def _filled_chains(pieces: Pieces, level: Floats, chains: Chains, chosen: Ints, width: int) -> tuple[Ints, Floats]:
    """The pieces of the chosen chains, and their levels once filled."""
    # A ring is driven twice over, so that each of its dips lies whole between its rims somewhere.
    laps = np.repeat(chosen, 1 + chains.ring[chosen])
    slots, lap_offsets = ragged.spans(chains.offsets[laps], chains.offsets[laps + 1] - 1)
    arcs = chains.arcs[slots]
    order, arc_offsets = ragged.spans(pieces.at_end[arcs], pieces.at_end[arcs ^ 1])
    bounds = lap_offsets[np.append(run_starts(laps), True)]

    # Between two chains goes a dip too long to fill.
    where = arc_offsets[bounds]
    values, sizes = np.insert(level[order], where, 0.0), np.insert(pieces.sizes[order], where, width + 2)
    return order, np.delete(_closing(values, sizes, width), where + np.arange(len(where)))


def _closing(values: Floats, sizes: Ints, width: int) -> Floats:
    """For each step: the least, over all windows of ``width`` that reach it, of the highest value in the window.

    A best window begins where a step begins or ends where one ends, so only those are tried.
    """
    new = run_starts(values)
    values, sizes = values[new], np.add.reduceat(sizes, np.flatnonzero(new))
    ahead, behind = _windows_ahead(values, sizes, width), _windows_ahead(values[::-1], sizes[::-1], width)[::-1]
    return np.minimum(ahead, behind)[np.cumsum(new) - 1]


def _windows_ahead(values: Floats, sizes: Ints, width: int) -> Floats:
    starts, steps = np.cumsum(sizes) - sizes, np.arange(len(values))
    past = np.searchsorted(starts, starts + width)
    tops = _over_ranges(np.maximum, values, steps, past)
    return _over_ranges(np.minimum, tops, np.searchsorted(past, steps, side="right"), steps + 1)


def _over_ranges(reduce: np.ufunc, values: Floats, first: Ints, past: Ints) -> Floats:
    return reduce.reduceat(np.append(values, 0.0), np.column_stack([first, past]).ravel())[::2]
