"""A made-up country as one OpenStreetMap extract: copies of Porto side by side, each joined to its neighbours.

As in a real extract, ids run up to 13 billion and say nothing about place: every block of the file holds all copies.
"""

import math
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium

from benchmarks.scenarios import PORTO
from vrpi_geo.reduction.arcs import pieces
from vrpi_geo.roads.load import load_roads
from vrpi_geo.settings.roads import RoadSettings

SPACING = 0.5
"""Degrees from one copy to the next. Porto's extract is 0.42 degrees wide and high."""
RUN = 100
"""How many objects of one copy follow each other, as those of one edit do."""
HIGHEST_ID = {"n": 13_000_000_000, "w": 1_400_000_000, "r": 19_000_000}
_ID = re.compile(r"(?:^|(?<=[ ,][NM])|(?<=,))([nwr])(\d+)(?=[ ,@]|$)")
_PLACE = re.compile(r" x(\S+) y(\S+)$")


def write_country(path: Path, copies: int) -> None:
    """Write the extract. The copy in the middle lies where Porto does."""
    listing = path.with_suffix(".opl")
    with osmium.SimpleWriter(osmium.io.File(str(listing), "opl,add_metadata=false"), overwrite=True) as writer:
        osmium.apply(str(PORTO), writer)
    lines = listing.read_text("utf-8").splitlines()
    listing.unlink()
    kinds = {kind: [line for line in lines if line[0] == kind] for kind in "nwr"}
    ids = {}
    for kind, own in kinds.items():
        gap = max(HIGHEST_ID[kind] * RUN // len(own), RUN * copies)
        ids |= {line.split(" ")[0]: 1 + rank // RUN * gap + rank % RUN for rank, line in enumerate(own)}
    side = math.ceil(math.sqrt(copies))
    cells = np.column_stack(np.divmod(np.arange(copies), side))
    cells -= cells[-1, 0] // 2, (side - 1) // 2
    with osmium.SimpleWriter(osmium.io.File(str(path), "pbf,add_metadata=false"), overwrite=True) as writer:
        for kind, own in kinds.items():
            for start in range(0, len(own), 20 * RUN):
                runs = (own[first : first + RUN] for first in range(start, min(start + 20 * RUN, len(own)), RUN))
                text = "".join(copy for run in runs for copy in _copies(run, ids, cells))
                osmium.apply(osmium.io.FileBuffer(text.encode(), "opl"), writer)
            if kind == "w":
                osmium.apply(osmium.io.FileBuffer("".join(_links(kinds["n"], ids, cells)).encode(), "opl"), writer)


def _copies(lines: list[str], ids: dict[str, int], cells: np.ndarray) -> Iterator[str]:
    """These lines of OPL for each copy, with its own ids and positions."""
    template, values, steps = "", [], []
    for line in lines:
        place = _PLACE.search(line) if line[0] == "n" else None
        line = (line[: place.start()] if place else line).replace("%", "%%")
        # A member that Porto's extract lacks stays missing.
        found = [ids.get(kind + number, 2 * HIGHEST_ID[kind]) for kind, number in _ID.findall(line)]
        template += _ID.sub(r"\1%d", line) + (" x%de-7 y%de-7\n" if place else "\n")
        values += found + ([round(float(degrees) * 1e7) for degrees in place.groups()] if place else [])
        steps += [0] * len(found) + ([1, 2] if place else [])
    first, step = np.array(values), np.array(steps)
    for copy, cell in enumerate(cells):
        yield template % tuple((first + np.array([copy * RUN, *cell * round(SPACING * 1e7)])[step]).tolist())


def _links(nodes: list[str], ids: dict[str, int], cells: np.ndarray) -> Iterator[str]:
    """A main road from each copy to the next one east, and to the next one north."""
    network = load_roads(RoadSettings(roads=PORTO))
    piece = pieces(network, network.arc_allowed)
    junctions = network.frame.to_lonlat(network.node_xy[piece == np.bincount(piece).argmax()])
    places = np.array([line.rpartition(" x")[2].split(" y") for line in nodes], dtype=float)
    number = 2 * HIGHEST_ID["w"] + RUN * len(cells)
    for axis, step in enumerate(np.eye(2)):
        ends = junctions[[junctions[:, axis].argmax(), junctions[:, axis].argmin()]]
        leaving, entering = (ids[nodes[np.abs(places - end).sum(axis=1).argmin()].split(" ")[0]] for end in ends)
        for one, other in np.argwhere((cells[:, None] + step == cells).all(axis=2)):
            number += 1
            yield f"w{number} Thighway=primary Nn{leaving + one * RUN},n{entering + other * RUN}\n"
