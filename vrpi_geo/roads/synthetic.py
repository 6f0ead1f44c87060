"""A seeded, made-up town of any size: arterials, side streets, and a river with few bridges."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import osmium

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.errors import InputError
from vrpi_geo.files import replacing
from vrpi_geo.frame import Frame
from vrpi_geo.roads.writing import osm_writer

MAX_EDGES = 20_000_000
_BLOCK = 120.0
"""Metres between streets."""
_ARTERIAL_EVERY = 8
_GAPS = 0.15
"""The share of the east-west side streets' blocks that are not built."""
_FORMATS = {".osm.pbf": "pbf", ".pbf": "pbf", ".osm": "osm", ".osm.gz": "osm.gz", ".osm.bz2": "osm.bz2"}


@dataclass(frozen=True, eq=False)
class Town:
    """Where things are in a synthetic town. Points are ``(n, 2)`` lon/lat."""

    frame: Frame
    """Centred on the town, which lies in the open Atlantic so that nobody takes it for a real one."""
    half_width: float
    """Metres from the centre to each side."""
    junctions: Floats
    """Each can be reached from every other."""
    river: Floats
    """Its centre line, from west to east."""
    bridges: Floats


def write_town(path: Path, edges: int, seed: int = 0) -> Town:
    """Write a square town of about ``edges`` edges as OpenStreetMap PBF or XML, by the name of ``path``."""
    form = next((form for suffix, form in _FORMATS.items() if path.name.lower().endswith(suffix)), None)
    if form is None:
        raise InputError(f"A town cannot be written as {path.name}. End the name in one of {', '.join(_FORMATS)}.")
    if not 0 < edges <= MAX_EDGES:
        raise InputError(f"A town cannot have {edges:,} edges. Choose from 1 to {MAX_EDGES:,}.")
    random = np.random.default_rng(seed)
    size = max(4, round(math.sqrt(edges / (2 - _GAPS)) + 0.5))
    bank = size // 2
    half_width = (size - 1) * _BLOCK / 2
    row, column = np.indices((size, size))
    # The whole grid follows the river's bends, most closely near it.
    bends = np.sin(column * 2 * np.pi / max(size / 2, 16) + random.uniform(0, 2 * np.pi))
    north = row + bends * size / 25 * (1 - np.abs(row - bank) / bank)
    xy = np.stack([column, north], axis=-1) * _BLOCK - half_width
    river = (xy[bank - 1] + xy[bank]) / 2
    xy += random.uniform(-0.15, 0.15, xy.shape) * _BLOCK
    arterials = np.arange(size)[:: _ARTERIAL_EVERY if size > 2 * _ARTERIAL_EVERY else size - 1]
    count = min(len(arterials), max(2, round(math.sqrt(size) / 2)))
    bridges = arterials[((np.arange(count) + 0.5) * len(arterials) / count).astype(int)]

    frame = Frame(-30.0, 30.0)
    junctions = frame.to_lonlat(xy.reshape(-1, 2)).round(7)
    with replacing(path) as draft, osm_writer(draft, form) as out:
        for start in range(0, size * size, size):
            nodes = enumerate(junctions[start : start + size].tolist(), start + 1)
            _write(out, "".join(f"n{node} x{lon:.7f} y{lat:.7f}\n" for node, (lon, lat) in nodes))
        streets = enumerate(_streets(size, set(arterials.tolist()), set(bridges.tolist()), random), 1)
        _write(
            out, "".join(f"w{way} T{tags} Nn{',n'.join(map(str, nodes.tolist()))}\n" for way, (tags, nodes) in streets)
        )
    crossings = (xy[bank - 1, bridges] + xy[bank, bridges]) / 2
    return Town(frame, half_width, junctions, frame.to_lonlat(river), frame.to_lonlat(crossings))


def _write(writer: osmium.SimpleWriter, listing: str) -> None:
    with osmium.io.Reader(osmium.io.FileBuffer(listing.encode(), "opl")) as reader:
        osmium.apply(reader, writer)


def _streets(
    size: int, arterials: set[int], bridges: set[int], random: np.random.Generator
) -> Iterator[tuple[str, Ints]]:
    """The tags, in osmium's text format, and the nodes of each way."""
    nodes = np.arange(1, size * size + 1).reshape(size, size)
    bank = size // 2
    for line in range(size):
        kind = "primary" if line in bridges else "secondary" if line in arterials else "residential"
        avenue = f"highway={kind},name=Avenue%20%{line + 1}"
        yield avenue, nodes[:bank, line]
        yield avenue, nodes[bank:, line]
        if line in bridges:
            yield f"highway=primary,bridge=yes,name=Bridge%20%{line + 1}", nodes[bank - 1 : bank + 1, line]

        name = f"name=Street%20%{line + 1}"
        if line in arterials or line in (bank - 1, bank):
            yield f"highway={'secondary' if line in arterials else 'tertiary'},{name}", nodes[line]
            continue
        oneway = {2: ",oneway=yes", 6: ",oneway=-1"}.get(line % _ARTERIAL_EVERY, "")
        for stretch in np.split(nodes[line], 1 + np.flatnonzero(random.random(size - 1) < _GAPS)):
            if len(stretch) > 1:
                yield f"highway=residential,{name}{oneway}", stretch
