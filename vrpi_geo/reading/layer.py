"""What a reader is asked for, and what it gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from vrpi_geo.arrays import Bools, Ints, Objects
from vrpi_geo.reading import limits
from vrpi_geo.reading.cells import as_text


@dataclass(frozen=True)
class Request:
    """The user's choices about how one file is read."""

    layer: str | None = None
    crs: str | None = None
    encoding: str | None = None
    headers: tuple[str, ...] = ()
    """Names of columns that the user expects, which help to find a table's header."""
    layer_key: str = "layer"
    """What the setting for ``layer`` is called, for messages; ``crs_key`` likewise."""
    crs_key: str = "crs"
    sites: bool = False
    """Whether the rows are sites, which have a lower limit."""

    def check_shape(self, label: str, rows: int, columns: int = 0) -> None:
        """Refuse too many rows or cells."""
        if self.sites:
            limits.check_limit(label, rows, limits.MAX_SITES, "sites", "Plan one region at a time.")
        limits.check_shape(label, rows, columns)


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    """Columns of cells as the file has them: text, numbers, or None."""

    label: str
    """The file, and its layer or sheet, for messages."""
    columns: dict[str, Objects]
    numbers: Ints
    """The number by which the user finds each row or feature."""
    item: str = "row"
    notes: tuple[str, ...] = ()
    tags: dict[str, str] = field(default_factory=dict)
    """The HXL tag of each column that has one."""
    separator: str | None = None
    """What separates the cells of a text table."""
    decimal: str | None = None
    """The decimal mark of a text table, where its coordinates show it."""

    def __len__(self) -> int:
        return len(self.numbers)

    def place(self, index: int) -> str:
        """Where a row or feature is, for messages: "camps.csv, row 7"."""
        return f"{self.label}, {self.item} {self.numbers[index]}"

    def noting(self, *notes: str) -> Self:
        return replace(self, notes=(*self.notes, *notes))

    def only(self, keep: Bools) -> Self:
        """The chosen rows, which keep their numbers."""
        columns = {name: cells[keep] for name, cells in self.columns.items()}
        return replace(self, columns=columns, numbers=self.numbers[keep])


@dataclass(frozen=True, eq=False, kw_only=True)
class Layer(Table):
    """A table with a flat shapely geometry, or None, for each row."""

    geometry: Objects
    item: str = "feature"
    crs: Any = "EPSG:4326"
    """What the geometry is said to be in, or None. After ``read_layer`` it is longitude and latitude on WGS 84."""
    folders: Objects | None = None
    """For each placemark of a KML file, the names of the folders round it, from the outermost."""

    def only(self, keep: Bools) -> Self:
        folders = None if self.folders is None else self.folders[keep]
        return replace(super().only(keep), geometry=self.geometry[keep], folders=folders)


def counting(count: int) -> Ints:
    """The numbers of ``count`` features, from 1."""
    return np.arange(1, count + 1)


def columns_of(records: Sequence[Mapping[str, Any]], label: str) -> dict[str, Objects]:
    """Records to columns, with None where a record lacks a key."""
    names = dict.fromkeys(name for record in records for name in record)
    limits.check_shape(label, len(records), len(names))
    columns = {name: np.full(len(records), None, dtype=object) for name in names}
    for index, record in enumerate(records):
        for name, value in record.items():
            columns[name][index] = value
    return dict(zip(distinct_names(list(columns)), columns.values(), strict=True))


def distinct_names(headers: Sequence[object]) -> list[str]:
    """Tidy column names. An empty one becomes ``column 3``, and a second ``demand`` becomes ``demand (2)``."""
    names: dict[str, None] = {}
    seen: dict[str, int] = {}
    for number, header in enumerate(headers, 1):
        name = base = " ".join(as_text(header).split()) or f"column {number}"
        while name in names:
            seen[base] = seen.get(base, 1) + 1
            name = f"{base} ({seen[base]})"
        names[name] = None
    return list(names)
