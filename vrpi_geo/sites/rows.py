"""The rows of a list of sites while its columns are read."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from vrpi_geo.arrays import Bools
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import listing, quoted
from vrpi_geo.reading.layer import Table


@dataclass(frozen=True, eq=False)
class Rows:
    """A table, what each of its rows is, and the notes on it so far."""

    table: Table
    names: Sequence[str]
    is_depot: Bools
    is_site: Bools
    placed: Bools
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        """Tell the user something about this file."""
        self.notes.append(f"{self.table.label}: {text}")

    def named(self, chosen: Bools, most: int = 5) -> str:
        """The names and row numbers of some rows, for a message."""
        rows, table = np.flatnonzero(chosen).tolist(), self.table
        return listing((f"{quoted(self.names[row])} ({table.item} {table.numbers[row]})" for row in rows), most)

    def cell(self, row: int, column: str) -> str:
        """Where a cell is, for a message."""
        return f"{self.table.place(row)}, column {quoted(column)}"

    @contextmanager
    def optional(self, meant: bool, loss: str) -> Iterator[None]:
        """Read a column that an older list may use for something else.

        A fault is refused if the column is surely ``meant`` for the plan. Otherwise it becomes a note, which ends
        with the ``loss``.
        """
        try:
            yield
        except InputError as error:
            if meant:
                raise
            self.notes.append(f"{error} Until this is corrected, {loss}.")
