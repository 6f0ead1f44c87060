"""The blocks of an OpenStreetMap PBF file: their ids and positions as arrays, and copies with fewer objects.

pyosmium has no filter by place, and a call to Python for each node of a country takes minutes. Its filters by id need
1.6 GB for today's ids. So the cut is made here, with tags left as they are, and osmium reads the result.
The format is described at https://wiki.openstreetmap.org/wiki/PBF_Format.
"""

import zlib
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.roads.protobuf import Messages, field, fields, from_deltas, pack, to_deltas, unpack

NODES, WAYS, RELATIONS = 2, 3, 4
"""The numbers of a group's fields."""
LARGEST_BLOCK = 32 << 20
"""Bytes; the format allows no more."""
UNREADABLE = (ValueError, LookupError, TypeError, zlib.error)
"""What this module raises for a file that is damaged or uses a rare part of the format. osmium can tell which."""
_FEATURES = {b"OsmSchema-V0.6", b"DenseNodes"}
_GROUP, _GRANULARITY, _LAT_OFFSET, _LON_OFFSET = 2, 17, 19, 20
_IDS, _LATS, _LONS, _TAGS = 1, 8, 9, 10
_WAY_NODES, _MEMBERS, _MEMBER_KINDS = 8, 9, 10
_WAY_MEMBER = 1

Span = tuple[int, int]
"""Where a block begins in its file, and its bytes there."""


def data_blocks(stream: IO[bytes]) -> list[Span]:
    """The blocks of a file that hold objects."""
    spans = []
    stream.seek(0)
    while prefix := stream.read(4):
        header: dict[int, Any] = dict(fields(stream.read(min(int.from_bytes(prefix), 1 << 16))))
        span = stream.tell(), header[3]
        if not 0 < span[1] <= LARGEST_BLOCK:
            raise ValueError("a block is too large")
        if header[1] == b"OSMData":
            spans.append(span)
        else:
            facts = list(fields(_content(stream, span)))
            if {value for number, value in facts if number == 4} - _FEATURES or (5, b"LocationsOnWays") in facts:
                raise ValueError("the file has history, or positions on its ways")
        stream.seek(sum(span))
    return spans


def header_block() -> bytes:
    """The start of a file."""
    return _framed(b"OSMHeader", b"".join(field(4, feature) for feature in sorted(_FEATURES)))


def _content(stream: IO[bytes], span: Span) -> bytes:
    stream.seek(span[0])
    blob: dict[int, Any] = dict(fields(stream.read(span[1])))
    content: bytes = blob[1] if 1 in blob else zlib.decompressobj().decompress(blob[3], LARGEST_BLOCK)
    if len(content) != blob.get(2, len(content)):
        raise ValueError("a block is cut short")
    return content


def _framed(kind: bytes, content: bytes) -> bytes:
    blob = field(1, content)
    header = field(1, kind) + field(3, len(blob))
    return len(header).to_bytes(4) + header + blob


class Block:
    """Some thousand objects, in groups of one kind each."""

    def __init__(self, stream: IO[bytes], span: Span) -> None:
        parts: list[tuple[int, Any]] = list(fields(_content(stream, span)))
        self._groups: list[bytes] = [content for number, content in parts if number == _GROUP and content]
        self._common: dict[int, Any] = {number: content for number, content in parts if number != _GROUP}
        self.kinds = {group[0] >> 3 for group in self._groups}
        if self.kinds - {NODES, WAYS, RELATIONS}:
            raise ValueError("the file's nodes are not in the dense form")

    def nodes(self) -> Iterator["Nodes"]:
        """Each group of nodes."""
        return (Nodes(group, self._common) for group in self._groups if group[0] >> 3 == NODES)

    def messages(self, kind: int) -> Iterator[Messages]:
        """Each group of ``WAYS`` or of ``RELATIONS``."""
        return (Messages(group) for group in self._groups if group[0] >> 3 == kind)

    def holding(self, group: bytes) -> bytes:
        """This block as it is written, with its table of texts and only this group."""
        parts = sorted({**self._common, _GROUP: group}.items())
        return _framed(b"OSMData", b"".join(field(*part) for part in parts))


class Nodes:
    """A group of nodes in the dense form, in which each property is one run of numbers."""

    def __init__(self, group: bytes, common: dict[int, Any]) -> None:
        dense: Any
        ((_, dense),) = fields(group)
        self._runs: dict[int, Any] = dict(fields(dense))
        self._common = common

    def ids(self) -> Ints:
        """The id of each node."""
        return self._numbers(_IDS)

    def lonlat(self) -> Floats:
        """``(n, 2)`` degrees."""
        unit = self._common.get(_GRANULARITY, 100)
        axes = (_LONS, _LON_OFFSET), (_LATS, _LAT_OFFSET)
        return np.array([self._numbers(run) * unit + self._common.get(offset, 0) for run, offset in axes]).T / 1e9

    def only(self, chosen: Bools) -> bytes:
        """The group of these nodes alone, with their tags."""
        dense = b"".join(field(run, pack(to_deltas(self._numbers(run)[chosen]))) for run in (_IDS, _LATS, _LONS))
        if self._runs.get(_TAGS):
            tags = unpack(self._runs[_TAGS])[0]
            dense += field(_TAGS, pack(tags[chosen[_tag_owners(tags)]]))
        return field(NODES, dense)

    def _numbers(self, run: int) -> Ints:
        return from_deltas(unpack(self._runs.get(run, b""))[0])


def _tag_owners(tags: Ints) -> Ints:
    """The node of each number in a run of keys and values, where a key of 0 ends a node's tags.

    An empty value may be 0 too. It is the zero that comes after an odd count of other numbers.
    """
    zeros = np.flatnonzero(tags == 0)
    ends = np.zeros(len(tags), dtype=bool)
    ends[zeros[np.diff(zeros, prepend=-1) % 2 == 1]] = True
    return np.cumsum(ends) - ends


def way_nodes(ways: Messages) -> tuple[Ints, Ints]:
    """The ids of the nodes of all ways, and the offsets at which each way's begin."""
    return ways.delta_lists(_WAY_NODES)


def members(relations: Messages) -> tuple[Ints, Bools, Ints]:
    """The ids of the members of all relations, whether each is a way, and where each relation's begin."""
    ids, offsets = relations.delta_lists(_MEMBERS)
    return ids, relations.lists(_MEMBER_KINDS)[0] == _WAY_MEMBER, offsets
