"""Cutting a window out of a large PBF file, one block at a time. Objects may come in any order, with any ids."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.progress import tracked
from vrpi_geo.roads import pbf, ragged
from vrpi_geo.roads.window import NOWHERE, Sides, Window, touching

SAMPLE_STEP = 500
"""One node in so many stands for the others in a sample."""
_SLACK = 1e-4
"""Degrees by which the cut is wider than its window, so that rounding cannot put a road on the other side."""


def sample_nodes(path: Path) -> Floats:
    """The lon/lat of an even sample of a file's nodes, with those that lie furthest west, south, east and north."""
    outermost: Floats = np.zeros((0, 2))
    sample = [outermost]
    with path.open("rb") as stream:
        for span in tracked(pbf.data_blocks(stream), f"Finding the area that {path.name} covers"):
            for nodes in pbf.Block(stream, span).nodes():
                lonlat = nodes.lonlat()
                sample.append(lonlat[::SAMPLE_STEP].copy())
                outermost = _outermost(np.concatenate([outermost, _outermost(lonlat)]))
    return np.concatenate([*sample, outermost])


def _outermost(lonlat: Floats) -> Floats:
    return lonlat[[*lonlat.argmin(axis=0), *lonlat.argmax(axis=0)]] if len(lonlat) else lonlat


def cut_out(path: Path, window: Window, target: Path) -> None:
    """Write the part of a PBF file that gives the same roads and junctions in a window as the whole file does.

    That is each way whose box touches the window, each way that shares a node with one of those, the nodes of both,
    and the relations of the first. Raises one of ``pbf.UNREADABLE`` for a file that cannot be cut.
    """
    with path.open("rb") as stream, target.open("wb") as out:
        file = _File(stream, path.name)
        ways, their_nodes = _ways_within(file, *_node_sides(file, window.widened(_SLACK)))
        out.write(pbf.header_block())
        nodes = _copy_ways(file, ways, their_nodes, out.write)
        _copy_nodes_and_relations(file, nodes, ways, out.write)


class _File:
    """Passes over a file. Each leaves out the blocks that are known to hold nothing for it."""

    PASSES = 4

    def __init__(self, stream: IO[bytes], name: str) -> None:
        self._stream, self._name, self._passes = stream, name, 0
        self._kinds = {span: {pbf.NODES, pbf.WAYS, pbf.RELATIONS} for span in pbf.data_blocks(stream)}

    def blocks(self, *kinds: int) -> Iterator[pbf.Block]:
        self._passes += 1
        doing = f"Cutting the area of the sites out of {self._name}, step {self._passes} of {self.PASSES}"
        for span in tracked([span for span, own in self._kinds.items() if own.intersection(kinds)], doing):
            block = pbf.Block(self._stream, span)
            self._kinds[span] = block.kinds
            yield block


def _node_sides(file: _File, window: Window) -> tuple[Ints, Sides]:
    """The sorted ids of all nodes, and on which sides of the window each lies."""
    # These grow in place, where a list of arrays would need the memory twice to be joined.
    id_bytes, side_bytes = bytearray(), bytearray()
    for block in file.blocks(pbf.NODES):
        for nodes in block.nodes():
            id_bytes += nodes.ids().tobytes()
            side_bytes += window.sides(nodes.lonlat()).tobytes()
    ids, sides = np.frombuffer(id_bytes, dtype=np.int64), np.frombuffer(side_bytes, dtype=np.uint8)
    if (ids[1:] < ids[:-1]).any():
        order = np.argsort(ids, kind="stable")
        return ids[order], sides[order]
    return ids, sides


def _ways_within(file: _File, ids: Ints, sides: Sides) -> tuple[Ints, Ints]:
    """The sorted ids of the ways whose box touches the window, and those of their nodes."""
    found, their_nodes = [], []
    for block in file.blocks(pbf.WAYS):
        for ways in block.messages(pbf.WAYS):
            nodes, offsets = pbf.way_nodes(ways)
            index, present = _find(nodes, ids)
            within = touching(np.where(present, sides[index], NOWHERE), offsets)
            found.append(ways.first_numbers()[within])
            their_nodes.append(nodes[np.repeat(within, np.diff(offsets))])
    return _distinct(found), _distinct(their_nodes)


def _copy_ways(file: _File, within: Ints, their_nodes: Ints, write: Callable[[bytes], int]) -> Ints:
    """Copy the ways ``within`` and those that meet them, and return the sorted ids of the nodes of both."""
    needed = []
    for block in file.blocks(pbf.WAYS):
        for ways in block.messages(pbf.WAYS):
            nodes, offsets = pbf.way_nodes(ways)
            # Merged extracts hold some ways twice. The reader needs both versions, to choose the later one.
            chosen = _find(ways.first_numbers(), within)[1]
            chosen[ragged.owners(offsets)[_find(nodes, their_nodes)[1]]] = True
            if chosen.any():
                write(block.holding(ways.only(np.flatnonzero(chosen))))
                needed.append(nodes[np.repeat(chosen, np.diff(offsets))])
    return _distinct(needed)


def _copy_nodes_and_relations(file: _File, needed: Ints, ways: Ints, write: Callable[[bytes], int]) -> None:
    for block in file.blocks(pbf.NODES, pbf.RELATIONS):
        for nodes in block.nodes():
            if (chosen := _find(nodes.ids(), needed)[1]).any():
                write(block.holding(nodes.only(chosen)))
        for relations in block.messages(pbf.RELATIONS):
            ids, is_way, offsets = pbf.members(relations)
            if len(related := np.unique(ragged.owners(offsets)[is_way & _find(ids, ways)[1]])):
                write(block.holding(relations.only(related)))


def _find(wanted: Ints, ids: Ints) -> tuple[Ints, Bools]:
    """The last index of each wanted id among the sorted ``ids``, and whether it is there."""
    order, index = np.argsort(wanted), np.empty(len(wanted), dtype=np.int64)
    index[order] = np.searchsorted(ids, wanted[order], side="right") - 1  # In order, it reads far less memory.
    return index, ids[index] == wanted if len(ids) else np.zeros(len(wanted), dtype=bool)


def _distinct(parts: list[Ints]) -> Ints:
    ids = np.sort(np.concatenate([np.zeros(0, dtype=np.int64), *parts]))
    return np.concatenate([ids[:1], ids[1:][ids[1:] != ids[:-1]]])
