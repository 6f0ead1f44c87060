"""Directed graphs of roads, in the form that the search reads."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.reduction.entries import paid_alone
from vrpi_geo.risk.levels import NO_RUNS, START
from vrpi_geo.roads import ragged

TRAVEL, HAZARD, MINUTES = range(3)
"""The measures of an arc or a path, in the order of their columns."""
FIRST, BARRED = range(2)
"""The columns of ``Graph.joints``."""


class Graph(NamedTuple):
    """Directed arcs, parallel ones allowed. Those that leave a node run from ``start[node]`` to ``start[node + 1]``."""

    start: Ints
    tail: Ints
    head: Ints
    measures: Floats
    """``(arcs, 3)``: travel, hazard without entries, and minutes. No search takes an arc with an infinite one."""
    label: Ints
    """The number by which the graph's maker knows each arc."""
    metres: Floats
    joints: Ints
    """``(arcs, 2)``: the road arc with which each begins, and the one that may not follow it, or -1."""
    run_start: Ints
    """The rows of ``runs`` on an arc go from ``run_start[arc]`` to ``run_start[arc + 1]``."""
    runs: Floats
    rules: Floats
    """For each layer, as ``entries.rules_of`` gives them."""
    alone: Floats
    """As ``entries.paid_alone`` gives it."""
    clear: Floats
    """For each arc, the metres before its first run, or all its metres."""

    def with_runs(self, arc: Ints, runs: Floats, rules: Floats) -> "Graph":
        """The graph with these levels. ``arc`` is the position of each run's arc, in rising order."""
        run_start = ragged.offsets_of(np.bincount(arc, minlength=len(self.head)))
        runs = np.ascontiguousarray(runs)
        alone = paid_alone(run_start, runs, self.metres, rules)
        clear = self.metres.copy()
        np.minimum.at(clear, arc, runs[:, START])
        return self._replace(run_start=run_start, runs=runs, rules=rules, alone=alone, clear=clear)

    @contextmanager
    def changed(self, arcs: Ints | slice, measure: int, values: Floats | float) -> Iterator[None]:
        """Set a measure of the arcs at some positions for a while."""
        before = self.measures[arcs, measure].copy()
        self.measures[arcs, measure] = values
        try:
            yield
        finally:
            self.measures[arcs, measure] = before


def build_graph(
    nodes: int,
    tail: Ints,
    head: Ints,
    measures: Floats,
    label: Ints,
    metres: Floats | None = None,
    joints: Ints | None = None,
) -> Graph:
    """A graph of arcs that come in any order. It has no levels yet, so the hazard of a path is that of its arcs.

    Where the arcs are in order of their tails, the graph may share the given arrays.
    """
    order, arcs = slice(None) if (tail[:-1] <= tail[1:]).all() else np.argsort(tail, kind="stable"), len(tail)
    start = ragged.offsets_of(np.bincount(tail, minlength=nodes))
    start, tail, head, label = (part.astype(np.uint32) for part in (start, tail[order], head[order], label[order]))
    return Graph(
        start,
        tail,
        head,
        np.ascontiguousarray(measures[order], dtype=np.float64),
        label,
        np.zeros(arcs) if metres is None else np.ascontiguousarray(metres[order]),
        np.ascontiguousarray(np.tile([0, -1], (arcs, 1)) if joints is None else joints[order], dtype=np.int32),
        np.zeros(arcs + 1, np.int64),
        NO_RUNS,
        np.zeros((0, 2)),
        np.zeros((0, 3)),
        np.zeros(arcs),
    )
