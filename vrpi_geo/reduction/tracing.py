"""From a leg back to its roads."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Ints
from vrpi_geo.reduction.road_graph import Reduction
from vrpi_geo.reduction.threads import on_threads

LegKey = tuple[int, int, int]
"""A leg's origin and destination, numbered as the terrain's places, and its tag."""


def trace(reduction: Reduction, wanted: Sequence[LegKey]) -> list[Ints]:
    """The arcs of each leg. Two places on one spot have none.

    The search that costed the leg is run again, so this is the very same path.
    """
    destinations = defaultdict(set)
    arcs: dict[LegKey, Ints] = {}
    for origin, destination, tag in wanted:
        if tag < 0:
            arcs[origin, destination, tag] = reduction.detours[~tag]
        else:
            destinations[origin, tag].add(destination)

    def found_by(search: tuple[int, int]) -> dict[LegKey, Ints]:
        (origin, tag), places = search, list(destinations[search])
        paths = reduction.roads.paths(origin, reduction.weights[origin][tag], np.array(places))
        return {(origin, place, tag): path for place, path in zip(places, paths, strict=True) if path is not None}

    for found in on_threads(found_by, list(destinations), reduction.workers, "Tracing the routes"):
        arcs |= found
    return [arcs[origin, destination, tag] for origin, destination, tag in wanted]
