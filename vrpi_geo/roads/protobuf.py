"""The wire format of Protocol Buffers, as far as PBF files use it, with long runs of numbers handled by numpy."""

from collections.abc import Iterator

import numpy as np

from vrpi_geo.arrays import Ints
from vrpi_geo.roads import ragged

_NUMBER, _BYTES = 0, 2


def fields(message: bytes) -> Iterator[tuple[int, int | bytes]]:
    """The number and the content of each field. Raises ValueError or IndexError for a damaged message."""
    at = 0
    while at < len(message):
        key, at = _varint(message, at)
        value, at = _varint(message, at)
        if key & 7 == _NUMBER:
            yield key >> 3, value - (value >> 63 << 64)
        elif key & 7 == _BYTES and at + value <= len(message):
            yield key >> 3, message[at : at + value]
            at += value
        else:
            raise ValueError("a field is cut short, or of a kind that PBF files do not use")


def field(number: int, content: int | bytes) -> bytes:
    """One field as it is written."""
    if isinstance(content, int):
        return pack(np.array([number << 3 | _NUMBER, content]))
    return pack(np.array([number << 3 | _BYTES, len(content)])) + content


def _varint(message: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place in range(10):
        value |= (message[at + place] & 127) << 7 * place
        if message[at + place] < 128:
            return value, at + place + 1
    raise ValueError("a number is too long")


def unpack(run: bytes) -> tuple[Ints, Ints]:
    """The numbers in a run of varints, and the index of the last byte of each."""
    data = np.frombuffer(run, dtype=np.uint8)
    last = np.flatnonzero(data < 128)
    values, sizes = data[last].astype(np.int64), np.diff(last, prepend=-1)
    longer = np.flatnonzero(sizes > 1)
    for place in range(1, 10):
        values[longer] = values[longer] << 7 | data[last[longer] - place] & 127
        longer = longer[sizes[longer] > place + 1]
        if not len(longer):
            return values, last
    raise ValueError("a number is too long")


def pack(values: Ints) -> bytes:
    """Numbers as a run of varints."""
    rests = values.astype(np.uint64)[:, None] >> np.arange(0, 64, 7, dtype=np.uint64)
    needed = rests > 0
    data = rests.astype(np.uint8) & 127
    data[:, :-1] |= needed[:, 1:].astype(np.uint8) << 7
    needed[:, 0] = True
    return data[needed].tobytes()


def from_deltas(coded: Ints) -> Ints:
    """Numbers from their differences, which carry their sign in the lowest bit."""
    return np.cumsum(coded >> 1 ^ -(coded & 1))


def to_deltas(values: Ints) -> Ints:
    """The inverse of ``from_deltas``."""
    steps = np.diff(values, prepend=0)
    return steps << 1 ^ steps >> 63


class Messages:
    """Messages that follow each other and hold nothing but numbers, as the ways or the relations of a block do."""

    def __init__(self, run: bytes) -> None:
        self._run = run
        self._values, self._last = unpack(run)
        self._ended = np.cumsum(np.frombuffer(run, dtype=np.uint8) < 128, dtype=np.int32)
        values, last, ended = self._values.data, self._last.data, self._ended.data
        starts, at, count = [], 0, len(values)
        while at < count:
            starts.append(at)
            if (following := ended[last[at + 1] + values[at + 1]]) <= at:
                raise ValueError("a message has a negative length")
            at = following
        self._starts = np.array([*starts, at])

    def __len__(self) -> int:
        return len(self._starts) - 1

    def lists(self, number: int) -> tuple[Ints, Ints]:
        """The numbers in this packed field of each message, and the offsets at which each message's begin."""
        first, stop = np.zeros((2, len(self)), dtype=np.int64)
        which, at = np.arange(len(self)), self._starts[:-1] + 2
        while (going := at < self._starts[which + 1]).any():
            which, at = which[going], at[going]
            key = self._values[at]
            following = self._ended[self._last[at + 1] + np.where(key & 7 == _BYTES, self._values[at + 1], 0)]
            if (following < at + 2).any():
                raise ValueError("a field has a negative length")
            found = key == number << 3 | _BYTES
            first[which[found]], stop[which[found]] = at[found] + 2, following[found]
            at = following
        offsets = ragged.offsets_of(stop - first)
        return self._values[np.arange(offsets[-1]) + np.repeat(first - offsets[:-1], stop - first)], offsets

    def delta_lists(self, number: int) -> tuple[Ints, Ints]:
        """As ``lists``, for a field that holds differences."""
        coded, offsets = self.lists(number)
        sums = np.append(0, from_deltas(coded))
        return sums[1:] - np.repeat(sums[offsets[:-1]], np.diff(offsets)), offsets

    def first_numbers(self) -> Ints:
        """Field 1 of each message, with which it must begin."""
        if (self._values[self._starts[:-1] + 2] != 1 << 3 | _NUMBER).any():
            raise ValueError("a message does not begin with its id")
        return self._values[self._starts[:-1] + 3]

    def only(self, chosen: Ints) -> bytes:
        """The run of these messages alone."""
        edges = np.append(0, self._last[self._starts[1:] - 1] + 1)
        return b"".join(self._run[start:stop] for start, stop in zip(edges[chosen], edges[chosen + 1], strict=True))
