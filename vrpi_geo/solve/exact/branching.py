"""Choosing a whole number to branch on.

One leg is a poor choice, since a like leg or the reverse route takes its place. Sums of legs move the bound: the trucks
that enter a set of sites, that go there first, or that drive from one place to another.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.solve.bounds.cuts import Cuts
from vrpi_geo.solve.bounds.flow import Flow
from vrpi_geo.solve.exact.program import Row

_FIRST_TRIALS = 40
"""So many of the sums that have done best are tried, and so many new ones. Later splits matter less, and get fewer."""
_LEAST_TRIALS = 3
_MOST_SETS = 1000
_TOLERANCE = 1e-6


class Branching:
    """Tries a few sums at each branch, and learns from that how much each raises the objective."""

    def __init__(self, flow: Flow, cuts: Cuts) -> None:
        network, places = flow.network, len(flow.shares)
        self._cuts = cuts
        self._arc = np.arange(len(network.arcs))
        self._leaving = network.arcs.tail < network.roots
        self._units = np.flatnonzero(flow.whole)
        self._seen: set[bytes] = set()
        self._sums = sparse.csr_array((0, len(self._arc)))
        self._gains = np.zeros((0, 2))
        """For each sum, rounded down and up: the rise for a change of 1, added up over its trials."""
        self._trials = np.zeros(0)
        self._splits = 0
        for group in self._arc, cuts.tail * places + cuts.head, network.arcs.head:
            kinds, rows = np.unique(group, return_inverse=True)
            self._add(sparse.csr_array((np.ones(len(rows)), (rows, self._arc)), shape=(len(kinds), len(rows))))
        sites = np.eye(places, dtype=bool)[network.outlook.instance.depots :]
        self.add_sets(np.vstack([sites.any(axis=0), sites]))

    def add_sets(self, sets: Bools) -> None:
        new = {key: row for row in sets if (key := row.tobytes()) not in self._seen}
        if new and len(self._seen) < _MOST_SETS:
            self._seen |= new.keys()
            entering = self._cuts.entering(np.array(list(new.values())), self._arc)
            self._add(sparse.csr_array(np.vstack([entering, entering & self._leaving])).astype(float))

    def split(
        self, trucks: Floats, cargo: Floats, others: Floats, rise: Callable[[Row], float], most: float
    ) -> list[tuple[float, Row]]:
        """Two rows, of which a whole solution meets one, and what each adds to the objective; none if all is whole.

        ``rise`` tries a row. A branch that it rules out counts as a rise of ``most``.
        """
        values = self._sums @ trucks
        moves = np.column_stack([values % 1, 1 - values % 1])
        best: list[tuple[float, Row]] = []
        best_score = -1.0
        for chosen in self._candidates(moves, trucks, cargo):
            arcs = self._sums.indices[self._sums.indptr[chosen] : self._sums.indptr[chosen + 1]]
            sides = [(rise(row), row) for row in _sides(np.append(arcs, arcs + len(trucks)), values[chosen])]
            rises = np.array([more for more, _ in sides])
            self._gains[chosen] += np.minimum(rises, most) / np.maximum(moves[chosen], 0.01)
            self._trials[chosen] += 1
            if np.isinf(rises).any():
                return sides
            if (score := float(_score(rises))) > best_score:
                best, best_score = sides, score
        parts = _fraction(others[self._units])
        if best or parts.max(initial=0.0) <= _TOLERANCE:
            return best
        unit = self._units[parts.argmax()]
        return [(rise(row), row) for row in _sides(np.array([2 * len(trucks) + unit]), others[unit])]

    def _candidates(self, moves: Floats, trucks: Floats, cargo: Floats) -> Ints:
        fractional = np.flatnonzero(moves.min(axis=1) > _TOLERANCE)
        known, new = fractional[self._trials[fractional] > 0], fractional[self._trials[fractional] == 0]
        expected = _score(self._gains[known] * moves[known] / self._trials[known, None])
        # An empty truck between sites cheaply makes a sum whole, but it cannot stand in for a loaded or a leaving one.
        loaded = _fraction(self._sums @ (trucks * (cargo > _TOLERANCE)))
        only_leaving = self._sums @ (trucks * ~self._leaving) < _TOLERANCE
        promise = np.minimum(moves.min(axis=1), loaded) + 0.2 * only_leaving
        self._splits += 1
        trials = max(_LEAST_TRIALS, int(_FIRST_TRIALS / math.sqrt(self._splits)))
        return np.append(known[np.argsort(-expected)[:trials]], new[np.argsort(-promise[new])[:trials]])

    def _add(self, sums: sparse.csr_array) -> None:
        self._sums = sparse.vstack([self._sums, sums], format="csr")
        self._gains = np.vstack([self._gains, np.zeros((sums.shape[0], 2))])
        self._trials = np.append(self._trials, np.zeros(sums.shape[0]))


def _sides(columns: Ints, value: float) -> tuple[Row, Row]:
    ones = np.ones(len(columns))
    return Row(columns, ones, upper=math.floor(value)), Row(columns, ones, lower=math.ceil(value))


def _fraction(values: Floats) -> Floats:
    return np.abs(values - np.rint(values))


def _score(rises: Floats) -> Floats:
    return np.maximum(rises, _TOLERANCE).prod(axis=-1)
