"""What every reader of roads returns."""

import enum
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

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
    """Lines of two or more vertices with OpenStreetMap's tags, before anything is decided about them."""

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
    vertex_tags: Mapping[int, Tags] = field(default_factory=dict)
    """The tags of barriers and fords, by vertex id."""
    attribution: str = ""
    notes: tuple[str, ...] = ()
    columns: Mapping[str, str] | None = None
    """For a layer, the column that stands for each tag."""
