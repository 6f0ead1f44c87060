"""Writing the rows of a linear program, many at a time."""

from typing import Any

import numpy as np
from scipy import sparse

from vrpi_geo.arrays import Bools, Floats, Ints


class Rows:
    """Collects blocks of rows, and their entries in several groups of columns. Entries in one cell add up."""

    def __init__(self, **widths: int) -> None:
        self.lower: Floats = np.zeros(0)
        self.upper: Floats = np.zeros(0)
        self._widths = widths
        self._entries: dict[str, list[Any]] = {group: [] for group in widths}

    def add(self, count: int, lower: Floats | float = -np.inf, upper: Floats | float = np.inf) -> Ints:
        """Add rows with these limits, and return their numbers."""
        rows = np.arange(count) + len(self.lower)
        self.lower = np.concatenate([self.lower, np.broadcast_to(lower, count)])
        self.upper = np.concatenate([self.upper, np.broadcast_to(upper, count)])
        return rows

    def put(self, group: str, rows: Ints, columns: Ints | int, values: Floats | Bools | float) -> None:
        """Add entries. The three arguments are broadcast against each other."""
        rows, columns, values = np.broadcast_arrays(rows, columns, np.asarray(values, dtype=float))
        kept = values != 0
        self._entries[group].append((rows[kept].astype(np.int32), columns[kept].astype(np.int32), values[kept]))

    def take(self, group: str) -> sparse.csc_array:
        """The matrix of one group, which is then forgotten."""
        rows, columns, values = (np.concatenate(parts) for parts in zip(*self._entries.pop(group), strict=True))
        return sparse.csc_array((values, (rows, columns)), shape=(len(self.lower), self._widths[group]))
