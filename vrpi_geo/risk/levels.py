"""The levels of hazard along edges, from which the entries along any path can be counted."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.roads import ragged

LAYER, START, END, LEVEL, AREA = range(5)
"""The columns of a table of *runs*. A run is a stretch of road with one level above 0 in one layer.

``START`` and ``END`` are metres. ``AREA`` is the level from polygons and rasters alone, to which ``gap`` applies.
"""
NO_RUNS: Floats = np.zeros((0, 5))
TOUCH = 1e-3
"""Two runs that are fewer metres apart than this follow each other directly."""


@dataclass(frozen=True, eq=False)
class Levels:
    """The runs of one layer, in order of edge and then from its tail to its head."""

    edge: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    runs: Floats = field(default_factory=NO_RUNS.copy)
    """Metres count from the edge's tail."""
    gap: float = 0.0
    """Metres. After a shorter dip, a level of ``AREA`` that the truck has passed is no new entry."""
    adds_up: bool = False
    """Whether points and lines add to the level of an area. Otherwise the higher one counts."""

    def without(self, edges: Bools) -> "Levels":
        """The same levels, with none on these edges."""
        kept = ~edges[self.edge]
        return replace(self, edge=self.edge[kept], runs=self.runs[kept])


def runs_along(layers: Sequence[Levels], length: Floats, arcs: Ints) -> tuple[Ints, Floats]:
    """The runs on some arcs, and for each the index of its arc in ``arcs``.

    ``length`` is in metres for each edge. Metres count from the start of the arc. The runs come in the order of
    ``arcs``, and those of one layer in the order in which they are driven.
    """
    owners, found = [np.zeros(0, dtype=np.int64)], [NO_RUNS]
    edges = arcs // 2
    for number, levels in enumerate(layers):
        has_runs = np.zeros(len(length), np.bool_)
        has_runs[levels.edge] = True
        touched = np.flatnonzero(has_runs[edges])
        first, past = (np.searchsorted(levels.edge, edges[touched], side) for side in ("left", "right"))
        last, back = past - 1, arcs[touched] % 2 == 1
        rows, bounds = ragged.spans(np.where(back, last, first), np.where(back, first, last))
        runs, back = levels.runs[rows], np.repeat(back, np.diff(bounds))
        runs[back, START : END + 1] = length[levels.edge[rows[back]], None] - runs[back, END : START - 1 : -1]
        runs[:, LAYER] = number
        owners.append(np.repeat(touched, np.diff(bounds)))
        found.append(runs)
    owner = np.concatenate(owners)
    order = np.argsort(owner, kind="stable")
    return owner[order], np.concatenate(found)[order]


def without_filled(owner: Ints, runs: Floats, gap: Floats) -> tuple[Ints, Floats]:
    """Leave out runs of an area that lie in a short dip between their two neighbours, since no path pays for them.

    The runs are in the order that ``joined`` gives, and ``gap`` is in metres for each layer.
    """
    while True:
        level, plain = runs[:, LEVEL], runs[:, LEVEL] == runs[:, AREA]
        filled = (
            (owner[:-2] == owner[2:]) & (runs[:-2, LAYER] == runs[2:, LAYER]) & plain[:-2] & plain[1:-1] & plain[2:]
        )
        filled &= (level[1:-1] <= level[:-2]) & (level[1:-1] <= level[2:])
        filled &= runs[2:, START] - runs[:-2, END] < gap[runs[2:, LAYER].astype(int)]
        filled[1:] &= ~filled[:-1]
        if filled.sum() <= len(runs) // 50:
            return owner, runs
        kept = np.concatenate([[True], ~filled, [True]])
        owner, runs = owner[kept], runs[kept]


def joined(owner: Ints, runs: Floats) -> tuple[Ints, Floats]:
    """Make one run of those with the same owner and levels that follow each other directly."""
    order = np.argsort(owner * (int(runs[:, LAYER].max(initial=0)) + 1) + runs[:, LAYER].astype(int), kind="stable")
    owner, runs = owner[order], runs[order]
    goes_on = (np.diff(owner) == 0) & (runs[1:, START] - runs[:-1, END] < TOUCH)
    for column in (LAYER, LEVEL, AREA):
        goes_on &= np.diff(runs[:, column]) == 0
    first, last = np.append(True, ~goes_on)[: len(runs)], np.append(~goes_on, True)[: len(runs)]
    merged = runs[first]
    merged[:, END] = runs[last, END]
    return owner[first], merged
