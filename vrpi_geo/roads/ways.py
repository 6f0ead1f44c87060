"""What every reader of roads returns."""

import enum
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from vrpi_geo.arrays import Floats, Ints

Tags = Mapping[str, str]
OSM_CREDIT = "© OpenStreetMap contributors"


class Source(enum.Enum):
    """The kind of source, which settles how its lines connect."""

    OSM = "OpenStreetMap data"
    GRAPH = "a graph of nodes and edges"
    LINES = "a line layer"


@dataclass(frozen=True, eq=False)
class Ways:
    """Lines of two or more vertices with OpenStreetMap's tags, whether a truck can use them or not."""

    label: str
    """What to call the source in messages."""
    source: Source
    lonlat: Floats
    offsets: Ints
    vertex: Ints
    """An id for each vertex. Ways meet where they share one."""
    tagset: Ints
    """For each way, an index into ``tagsets``."""
    tagsets: Sequence[Tags]
    names: Sequence[str]
    attribution: str = ""
    notes: tuple[str, ...] = ()
    obstacles: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    """The ids of the vertices that the truck cannot pass."""
    columns: Mapping[str, str] | None = None
    """For a layer, the column that stands for each tag."""
