"""Road networks from a few lines."""

from collections.abc import Sequence

import numpy as np

from vrpi_geo.roads import ragged
from vrpi_geo.roads.sources import network_of
from vrpi_geo.roads.ways import Source, Ways
from vrpi_geo.settings.roads import RoadSettings


def from_lines(lines, tags=None, settings=None):
    """A network from lines of (lon, lat) points, which meet where they share a point. Edges keep the lines' order.

    ``tags`` are OpenStreetMap's, for all lines or for each; ``highway`` is ``secondary`` unless given.
    """
    each = tags if isinstance(tags, Sequence) else [tags or {}] * len(lines)
    arrays = [np.asarray(line, dtype=float) for line in lines]
    lonlat = np.concatenate(arrays)
    ways = Ways(
        label="The lines",
        source=Source.OSM,
        lonlat=lonlat,
        offsets=ragged.offsets_of(np.array([len(line) for line in arrays])),
        vertex=ragged.number_spots(lonlat),
        tagset=np.arange(len(lines)),
        tagsets=[{"highway": "secondary", **own} for own in each],
        names=[own.get("name", "") for own in each],
    )
    return network_of(ways, settings or RoadSettings())
