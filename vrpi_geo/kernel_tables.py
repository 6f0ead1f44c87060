"""Arrays of records, described by classes so that each field has a type and a description."""

import functools
import typing
from collections.abc import Iterator
from typing import Annotated, Any, Protocol, TypeVar

import numpy as np

Row = TypeVar("Row")

Index = Annotated[int, np.uint32]
"""A number that is never negative, so that numba need not check whether it counts from the end of an array."""

_FIELD_TYPES = {float: np.float64, int: np.int32, bool: np.bool_, Index: np.uint32}


class Table(Protocol[Row]):
    """A numpy array as a kernel sees it. A record that is read from it is a view, whose fields can be assigned."""

    def __getitem__(self, index: int | tuple[int, ...]) -> Row: ...
    def __setitem__(self, index: int | tuple[int, ...], row: Row) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Row]: ...


def new_table(row: type, *shape: int, zeroed: bool = True) -> Any:
    """An array of records that have the fields of this class."""
    return (np.zeros if zeroed else np.empty)(shape, _dtype(row))


def columns(table: Table[Row]) -> Any:
    """A table as the numpy array that it is, for Python code that reads whole fields by name."""
    return table


@functools.cache
def _dtype(row: Any) -> np.dtype[Any]:
    fields = typing.get_type_hints(row, include_extras=True)
    return np.dtype([(name, _FIELD_TYPES[kind]) for name, kind in fields.items()], align=True)
