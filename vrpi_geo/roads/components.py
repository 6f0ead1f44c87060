"""The connected parts of a graph."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from vrpi_geo.arrays import Ints


def components(count: int, first: Ints, second: Ints) -> Ints:
    """The connected part of each of ``count`` things, where ``first`` and ``second`` list the pairs that are joined."""
    graph = csr_array((np.ones(len(first), dtype=bool), (first, second)), shape=(count, count))
    return csgraph.connected_components(graph, directed=False)[1].astype(np.int64)
