"""What every reader of roads returns."""

import enum
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vrpi_geo.arrays import Floats, Ints

Tags = Mapping[str, str]
OSM_CREDIT = "© OpenStreetMap contributors"


class Source(enum.Enum):
    """The kind of source, which settles how its lines connect."""

    OSM = "OpenStreetMap data"
    GRAPH = "a graph of nodes and edges"
    LINES = "a line layer"


class Restriction(NamedTuple):
    """A turn restriction as OpenStreetMap states it: from some ways, by a vertex, to some ways."""

    tags: Tags
    origins: Sequence[int]
    via: int | None
    """None where it goes by ways, or by no single vertex."""
    targets: Sequence[int]
    headings: tuple[int | None, int | None] = (None, None)
    """Where the source says so: 0 if the origin, and then the target, is driven as it is drawn, and 1 if against."""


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
    vertex_tags: Mapping[int, Tags] = field(default_factory=dict)
    """The tags of the vertices that may stop a truck, by their ids."""
    ids: Ints | None = None
    """For each way, its id in the source. The parts of one way share it. None where each is a way of its own."""
    restrictions: Sequence[Restriction] = ()
    columns: Mapping[str, str] | None = None
    """For a layer, the column that stands for each tag."""
