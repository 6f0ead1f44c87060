"""All edges laid end to end, so that whatever varies along roads is one step function.

Positions are whole centimetres, which keeps every comparison exact.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.roads import ragged
from vrpi_geo.roads.network import RoadNetwork

METRE = 100
"""Units of the axis in a metre."""
KM = 1000 * METRE


class Segments(NamedTuple):
    """Straight bits of road: their ends on a plane, and the positions of those on the axis."""

    edge: Ints
    a: Floats
    b: Floats
    start: NDArray[Any]
    end: NDArray[Any]

    def take(self, which: Ints | Bools) -> "Segments":
        return Segments(self.edge[which], self.a[which], self.b[which], self.start[which], self.end[which])

    def point(self, share: Floats) -> Floats:
        return self.a + share[:, None] * (self.b - self.a)

    def position(self, share: Floats) -> Ints:
        """Where on the axis each segment is at ``share`` of its length."""
        return np.rint(self.start + share * (self.end - self.start)).astype(np.int64)


class Spans(NamedTuple):
    """Stretches of single edges that features cover. They may overlap."""

    start: Ints
    end: Ints
    feature: Ints

    @classmethod
    def joined(cls, parts: "list[Spans]") -> "Spans":
        none = np.zeros(0, dtype=np.int64)
        return cls(*(np.concatenate(column) for column in zip(cls(none, none, none), *parts, strict=True)))

    def take(self, which: Ints | Bools) -> "Spans":
        return Spans(self.start[which], self.end[which], self.feature[which])


class Steps(NamedTuple):
    """A step function on the axis: each value holds from its start to the next. The first start is 0."""

    starts: Ints
    values: NDArray[Any]

    @classmethod
    def constant(cls, value: float = 0.0) -> "Steps":
        return cls(np.zeros(1, dtype=np.int64), np.array([value]))

    def at(self, positions: Ints) -> NDArray[Any]:
        return self.values[np.searchsorted(self.starts, positions, side="right") - 1]

    def merged(self) -> "Steps":
        """The same function without the steps that change nothing."""
        changes = run_starts(self.values)
        return Steps(self.starts[changes], self.values[changes])


@dataclass(frozen=True, eq=False)
class Axis:
    """Edge ``e`` of ``network`` lies from ``base[e]`` to ``base[e + 1]``, tail first."""

    network: RoadNetwork

    @cached_property
    def base(self) -> Ints:
        return ragged.offsets_of(np.maximum(np.rint(self.network.length * METRE), 1).astype(np.int64))

    @cached_property
    def _vertices(self) -> Floats:
        """The position of each vertex of the network."""
        offsets = self.network.offsets
        along = ragged.distances_along(self.network.points, offsets)
        first, counts = along[offsets[:-1]], np.diff(offsets)
        scale = np.diff(self.base) / np.maximum(along[offsets[1:] - 1] - first, 1e-9)
        positions = (along - np.repeat(first, counts)) * np.repeat(scale, counts) + np.repeat(self.base[:-1], counts)
        positions[offsets[1:] - 1] = self.base[1:]
        return positions

    def edge_at(self, positions: Ints) -> Ints:
        return np.searchsorted(self.base, positions, side="right") - 1

    def xy_at(self, positions: Floats) -> Floats:
        """The points at positions inside edges, in the frame's metres."""
        after = np.searchsorted(self._vertices, positions, side="right")
        start, end = self._vertices[after - 1], self._vertices[after]
        a, b = self.network.points[after - 1], self.network.points[after]
        return a + ((positions - start) / (end - start))[:, None] * (b - a)

    def segments(self, edges: Ints) -> Segments:
        offsets, points = self.network.offsets, self.network.points
        first, owners = ragged.spans(offsets[edges], offsets[edges + 1] - 2)
        edge = edges[ragged.owners(owners)]
        return Segments(edge, points[first], points[first + 1], self._vertices[first], self._vertices[first + 1])

    def batches(self, size: int = 50_000) -> Iterator[Ints]:
        """All edges, few enough at a time to keep memory small."""
        count = len(self.network.tail)
        return (np.arange(first, min(first + size, count)) for first in range(0, count, size))


@dataclass(frozen=True, eq=False)
class Pieces:
    """The axis cut at the ends of all edges and at more ``starts``.

    End ``2 * edge`` is an edge's tail and end ``2 * edge + 1`` its head, so an arc leaves by the end of its number.
    """

    axis: Axis
    starts: Ints

    @classmethod
    def cut_at(cls, axis: Axis, *positions: Ints) -> "Pieces":
        return cls(axis, distinct(axis.base, *positions)[:-1])

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.starts, append=self.axis.base[-1])

    @cached_property
    def offsets(self) -> Ints:
        """The first piece of each edge, and then the number of pieces."""
        return np.searchsorted(self.starts, self.axis.base)

    @cached_property
    def at_end(self) -> Ints:
        """The piece at each end."""
        return np.column_stack([self.offsets[:-1], self.offsets[1:] - 1]).ravel()

    def spread(self, of_edges: NDArray[Any]) -> NDArray[Any]:
        """A value for each edge as a value for each piece."""
        return np.repeat(of_edges, np.diff(self.offsets))


def run_starts(values: NDArray[Any]) -> Bools:
    """True for each value that differs from the one before it."""
    changes = np.ones(len(values), dtype=bool)
    changes[1:] = values[1:] != values[:-1]
    return changes


def distinct(*positions: Ints) -> Ints:
    """All positions in order, once each. The stable sort makes use of parts that are in order already."""
    ordered = np.sort(np.concatenate(positions), kind="stable")
    return ordered[run_starts(ordered)]


def highest(spans: Spans, values: NDArray[Any], floor: float = 0.0) -> Steps:
    """The highest of the values of the features that cover each place, or ``floor``."""
    starts, first, beyond = _slots(spans)
    # Two blocks of a power of two cover each span. Handing each size of block down to the next costs n log n however
    # deeply the spans overlap.
    power = np.frexp(beyond - first)[1] - 1
    top = np.full(len(starts), floor, dtype=values.dtype)
    for size in range(power.max(initial=0), -1, -1):
        block, own = 1 << size, power == size
        top[block:] = np.maximum(top[block:], top[:-block])
        for slot in (first[own], beyond[own] - block):
            np.maximum.at(top, slot, values[spans.feature[own]])
    return Steps(starts, top).merged()


def total(spans: Spans, values: Floats) -> Steps:
    """The sum of the finite values of the features that cover each place."""
    starts, first, beyond = _slots(spans)
    # Whole numbers add and subtract exactly, so a road that is clear again is at exactly 0.
    scale = 2.0**36
    amounts = np.rint(values[spans.feature] * scale).astype(np.int64)
    change = np.zeros(len(starts), dtype=np.int64)
    np.add.at(change, first, amounts)
    np.subtract.at(change, beyond, amounts)
    return Steps(starts, np.cumsum(change) / scale).merged()


def _slots(spans: Spans) -> tuple[Ints, Ints, Ints]:
    starts = distinct(np.zeros(1, dtype=np.int64), spans.start, spans.end)
    return starts, np.searchsorted(starts, spans.start), np.searchsorted(starts, spans.end)
