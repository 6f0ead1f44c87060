"""Many lines in one array of vertices, where line ``i`` runs from ``offsets[i]`` to ``offsets[i + 1]``."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.frame import EARTH

Key = TypeVar("Key", bound=Hashable)


def offsets_of(counts: Ints) -> Ints:
    """The offsets of lines with these numbers of vertices."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def owners(offsets: Ints) -> Ints:
    """The line of each vertex."""
    return np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))


def spans(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """The vertices and offsets of new lines that run from ``first`` to ``last``, backwards where that is lower."""
    counts = np.abs(last - first) + 1
    offsets = offsets_of(counts)
    steps = np.arange(offsets[-1]) - np.repeat(offsets[:-1], counts)
    return np.repeat(first, counts) + steps * np.repeat(np.sign(last - first), counts), offsets


def segment_starts(offsets: Ints) -> Ints:
    """Every vertex that is not the last of its line."""
    return np.delete(np.arange(offsets[-1]), offsets[1:] - 1)


def geodesic_lengths(lonlat: Floats, offsets: Ints) -> Floats:
    """The length of each line in metres on the ellipsoid."""
    steps = np.append(EARTH.line_lengths(lonlat[:, 0], lonlat[:, 1]), 0.0)
    steps[offsets[1:] - 1] = 0.0
    return np.add.reduceat(steps, offsets[:-1])


def distances_along(xy: Floats, offsets: Ints) -> Floats:
    """The flat distance to each vertex from the very first, along the lines and without the gaps between them."""
    steps = np.append(0.0, np.hypot(*np.diff(xy, axis=0).T))
    steps[offsets[:-1]] = 0.0
    return np.cumsum(steps)


def number_rows(*columns: Ints | Floats) -> Ints:
    """A number from 0 for each row, the same for rows that are equal in all columns."""
    order = np.lexsort(columns)
    differs = np.zeros(len(order), dtype=bool)
    for column in columns:
        ordered = column[order]
        differs[1:] |= ordered[1:] != ordered[:-1]
    numbers = np.empty(len(order), dtype=np.int64)
    numbers[order] = np.cumsum(differs)
    return numbers


def number_spots(lonlat: Floats) -> Ints:
    """A number for each point, the same for points that agree to about a centimetre."""
    lon, lat = np.rint(lonlat * 1e7).astype(np.int64).T
    return lon % 3_600_000_000 * 1_800_000_001 + lat + 900_000_000


def factorize(values: Iterable[Key]) -> tuple[Ints, list[Key]]:
    """The index of each value among the distinct ones, and those in their order of appearance."""
    seen: dict[Key, int] = {}
    return np.array([seen.setdefault(value, len(seen)) for value in values], dtype=np.int64), list(seen)
