"""The ways between places that no other way beats."""

from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Legs:
    """Every leg between ``size`` nodes, grouped by ordered pair, and cheapest first within a pair.

    The legs from ``i`` to ``j`` are ``start[i * size + j]`` up to ``start[i * size + j + 1]``. A pair with no way
    has none, and nor has a node to itself. A leg that nobody survives is kept only as a way home.
    """

    size: int
    start: Ints
    """int64, ``size * size + 1`` long."""
    cost: Floats
    """What the solver pays: travel plus loss cost. float64, like the three that follow."""
    survival: Floats
    travel: Floats
    duration: Floats
    """Minutes."""
    tag: Ints
    """What the maker of the legs needs to trace one again. It means nothing to the solver."""
    complete: bool = True
    """False where legs were thinned to save memory. Each pair still has its cheapest, safest and quickest leg, so a
    true bound may assume one leg that is all three."""
    arcs: Floats | None = None
    """Where legs are paths in a matrix, its direct arcs, beaten ones too: cost and survival, ``2 x size x size``."""

    def between(self, origin: int, destination: int) -> range:
        """The legs from one node to another."""
        pair = origin * self.size + destination
        return range(self.start[pair], self.start[pair + 1])

    def ends(self) -> tuple[Ints, Ints]:
        """The origin and the destination of each leg."""
        return np.divmod(np.repeat(np.arange(self.size**2), np.diff(self.start)), self.size)

    def least_cost(self) -> Floats:
        """The matrix of each pair's cheapest leg: infinite where there is none."""
        return self._best(np.minimum, self.cost, np.inf)

    def least_duration(self) -> Floats:
        """The matrix of each pair's quickest leg: infinite where there is none."""
        return self._best(np.minimum, self.duration, np.inf)

    def best_survival(self) -> Floats:
        """The matrix of each pair's safest leg: 0 where there is none."""
        return self._best(np.maximum, self.survival, 0.0)

    def among(self, nodes: Ints) -> "Legs":
        """The legs between the given nodes only, which are numbered anew in that order."""
        pairs = (nodes[:, None].astype(np.int64) * self.size + nodes).ravel()
        counts = self.start[pairs + 1] - self.start[pairs]
        start = np.concatenate([[0], np.cumsum(counts)])
        kept = np.repeat(self.start[pairs] - start[:-1], counts) + np.arange(start[-1])
        columns = self.cost[kept], self.survival[kept], self.travel[kept], self.duration[kept]
        arcs = None if self.arcs is None else self.arcs[:, nodes[:, None], nodes]
        return Legs(len(nodes), start, *columns, self.tag[kept], self.complete, arcs)

    def _best(self, pick: np.ufunc, values: Floats, missing: float) -> Floats:
        joined = np.flatnonzero(np.diff(self.start))
        best = np.full(self.size * self.size, missing)
        if len(joined):
            best[joined] = pick.reduceat(values, self.start[joined])
        return best.reshape(self.size, self.size)
