"""A made-up country as one OpenStreetMap extract: copies of Porto side by side.

As in a real extract, ids run up to 13 billion and say nothing about place: every block of the file holds all copies.
"""

import math
import re
from collections.abc import Iterator
from itertools import chain, count
from pathlib import Path
from typing import Any

import numpy as np
import osmium

from benchmarks.scenarios import PORTO
from vrpi_geo.reduction.arcs import pieces
from vrpi_geo.roads.load import load_roads
from vrpi_geo.roads.opening import osm_file
from vrpi_geo.roads.writing import osm_writer
from vrpi_geo.settings.roads import RoadSettings

SPACING = 0.5
"""Degrees from one copy to the next. Porto's extract is 0.42 degrees wide and high."""
RUN = 100
"""How many objects of one copy follow each other, as those of one edit do."""
HIGHEST_ID = {"n": 13_000_000_000, "w": 1_400_000_000, "r": 19_000_000}
MISSING = 20_000_000_000
"""The id of a member that Porto's extract lacks."""
_ID = re.compile(r"(?:^|(?<=[ ,][NM])|(?<=,))([nwr])(\d+)(?=[ ,@]|$)")
_PLACE = re.compile(r" x(\S+) y(\S+)$")


class _Country:
    """Porto's objects as lines of OPL, osmium's text format, with the ids and positions of their copies."""

    def __init__(self, lines: list[str], copies: int) -> None:
        self.lines = {kind: [line for line in lines if line[0] == kind] for kind in HIGHEST_ID}
        self.ranks = {line.split(" ")[0]: rank for own in self.lines.values() for rank, line in enumerate(own)}
        self.runs = np.array([math.ceil(len(own) / RUN) for own in self.lines.values()])
        self.gaps = np.maximum(np.array([*HIGHEST_ID.values()]) // self.runs, RUN * copies)
        side = math.ceil(math.sqrt(copies))
        self.cells = np.column_stack(np.divmod(np.arange(copies), side)) - (side - 1) // 2

    def ids(self, kind: Any, rank: Any, copy: int) -> Any:
        """Each copy starts at another of its runs, or neighbours in the file would be alike and compress too well."""
        turn = (rank // RUN + self._head_start(kind, copy)) % self.runs[kind]
        return np.where(rank < 0, MISSING, 1 + turn * self.gaps[kind] + copy * RUN + rank % RUN)

    def texts(self, kind: int) -> Iterator[str]:
        """All nodes, ways or relations, in the order of their ids."""
        own = self.lines["nwr"[kind]]
        runs = [self._template(own[first : first + RUN]) for first in range(0, len(own), RUN)]
        for turn in range(len(runs)):
            parts = []
            for copy, cell in enumerate(self.cells):
                template, what, values = runs[(turn - self._head_start(kind, copy)) % len(runs)]
                moved = values + cell[what % 2] * round(SPACING * 1e7)
                parts.append(template % tuple(np.where(what < 0, moved, self.ids(what, values, copy)).tolist()))
            yield "".join(parts)

    def links(self) -> Iterator[str]:
        """A main road from each copy to the next one east, and to the next one north."""
        network = load_roads(RoadSettings(roads=PORTO))
        piece = pieces(network, network.arc_allowed)
        junctions = network.frame.to_lonlat(network.node_xy[piece == np.bincount(piece).argmax()])
        places = np.array([line.rpartition(" x")[2].split(" y") for line in self.lines["n"]], dtype=float)
        numbers = count(2 * HIGHEST_ID["w"])
        for axis, step in enumerate(np.eye(2)):
            ends = junctions[[junctions[:, axis].argmax(), junctions[:, axis].argmin()]]
            last, first = (np.abs(places - end).sum(axis=1).argmin() for end in ends)
            for one, other in np.argwhere((self.cells[:, None] + step == self.cells).all(axis=2)):
                yield f"w{next(numbers)} Thighway=primary Nn{self.ids(0, last, one)},n{self.ids(0, first, other)}\n"

    def _head_start(self, kind: Any, copy: int) -> Any:
        return copy * self.runs[kind] // len(self.cells)

    def _template(self, lines: list[str]) -> tuple[str, np.ndarray, np.ndarray]:
        """The lines with gaps, and for each gap a kind and a rank, or -2 and a longitude, or -1 and a latitude."""
        template, gaps = "", []
        for line in lines:
            place = _PLACE.search(line) if line[0] == "n" else None
            line = (line[: place.start()] if place else line).replace("%", "%%")
            template += _ID.sub(r"\1%d", line) + (" x%de-7 y%de-7\n" if place else "\n")
            gaps += [("nwr".index(kind), self.ranks.get(kind + number, -1)) for kind, number in _ID.findall(line)]
            gaps += [(-2, round(float(place[1]) * 1e7)), (-1, round(float(place[2]) * 1e7))] if place else []
        return template, *np.array(gaps).T


def write_country(path: Path, copies: int, joined: bool) -> None:
    """Write the extract, with roads between the copies if ``joined``. The copy in the middle lies where Porto does."""
    listing = path.with_suffix(".opl")
    with osm_writer(listing, "opl") as writer:
        osmium.apply(osm_file(PORTO, "pbf"), writer)
    country = _Country(listing.read_text("utf-8").splitlines(), copies)
    listing.unlink()
    with osm_writer(path, "pbf") as writer:
        for text in chain(
            country.texts(0), country.texts(1), ["".join(country.links() if joined else ())], country.texts(2)
        ):
            osmium.apply(osmium.io.FileBuffer(text.encode() + b"\n", "opl"), writer)
