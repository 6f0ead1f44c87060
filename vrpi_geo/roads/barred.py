"""Remembering the roads and barriers that stop a truck, so that a place which they cut off can be told why."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.roads import ragged
from vrpi_geo.roads.network import RoadNetwork


def with_barred(
    network: RoadNetwork, xy: Floats, offsets: Ints, texts: Sequence[str], names: Sequence[str]
) -> RoadNetwork:
    """Add lines to ``network.barred``, each with what stops the truck there and its road's name.

    A barrier is a line from its point to the same point. A line whose text is empty is passed over.
    """
    if not any(texts):
        return network
    bar, bars = ragged.factorize(f"{text} on {name}" if name else text for text, name in zip(texts, names, strict=True))
    first = ragged.segment_starts(offsets)
    line = ragged.owners(offsets)[first]
    wanted = np.array([bool(text) for text in texts])[line] & np.isfinite(xy[first] + xy[first + 1]).all(axis=1)
    first, line = first[wanted], line[wanted]
    return replace(
        network,
        barred=np.concatenate([network.barred, np.stack([xy[first], xy[first + 1]], axis=1)]),
        barred_by=np.concatenate([network.barred_by, len(network.bars) + bar[line]]),
        bars=(*network.bars, *bars),
    )
