"""The Pareto-optimal ways between places."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.model.passages import Passages


@dataclass(frozen=True, eq=False)
class Legs:
    """Every leg between ``size`` nodes, grouped by profile and ordered pair, and cheapest first within a pair.

    A profile is the road network as one or more kinds of truck may drive it. Its legs from ``i`` to ``j`` are
    ``start[pair]`` up to ``start[pair + 1]``, where ``pair = (profile * size + i) * size + j``. A pair with no way has
    none, and nor has a node to itself. A leg that nobody survives is kept only as a way home.
    """

    size: int
    start: Ints
    """int64, ``profiles * size * size + 1`` long."""
    cost: Floats
    """Travel plus loss cost. A truck pays this times its ``cost_factor``. float64, like the three that follow."""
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
    """Where legs are paths in a matrix, its direct arcs, dominated ones too: cost and survival, ``2 x size x size``."""
    passages: Passages | None = None
    """The zones of each leg, where a service level needs them. The legs then include ways round zones, which need not
    be Pareto-optimal. Without them, all risk counts as each truck's own."""

    @staticmethod
    def stacked(profiles: Sequence["Legs"]) -> "Legs":
        """The legs of several profiles over the same nodes, as one set."""
        if len(profiles) == 1:
            return profiles[0]
        start = np.concatenate([[0], np.cumsum(np.concatenate([np.diff(legs.start) for legs in profiles]))])
        cost, survival, travel, duration, tag = (
            np.concatenate([getattr(legs, name) for legs in profiles])
            for name in ("cost", "survival", "travel", "duration", "tag")
        )
        complete = all(legs.complete for legs in profiles)
        parts = [legs.passages for legs in profiles if legs.passages]
        passages = Passages.stacked(parts) if parts else None
        return Legs(profiles[0].size, start, cost, survival, travel, duration, tag, complete, passages=passages)

    def with_more(
        self, pair: Ints, cost: Floats, survival: Floats, travel: Floats, duration: Floats, tag: Ints
    ) -> "Legs":
        """These legs and some more, without passages. Each pair stays cheapest first, so legs change their numbers."""
        pairs = np.append(np.repeat(np.arange(len(self.start) - 1), np.diff(self.start)), pair)
        order = np.lexsort((np.append(self.cost, cost), pairs))
        return replace(
            self,
            start=np.searchsorted(pairs[order], np.arange(len(self.start))),
            cost=np.append(self.cost, cost)[order],
            survival=np.append(self.survival, survival)[order],
            travel=np.append(self.travel, travel)[order],
            duration=np.append(self.duration, duration)[order],
            tag=np.append(self.tag, tag)[order],
            passages=None,
        )

    @property
    def profiles(self) -> int:
        """The number of profiles."""
        return (len(self.start) - 1) // self.size**2

    def between(self, origin: int, destination: int, profile: int = 0) -> range:
        """The legs from one node to another."""
        pair = (profile * self.size + origin) * self.size + destination
        return range(self.start[pair], self.start[pair + 1])

    def ends(self) -> tuple[Ints, Ints]:
        """The origin and the destination of each leg."""
        return np.divmod(np.repeat(np.arange(len(self.start) - 1) % self.size**2, np.diff(self.start)), self.size)

    def profile_of(self) -> Ints:
        """The profile of each leg."""
        return np.repeat(np.arange(self.profiles), np.diff(self.start[:: self.size**2]))

    def least_cost(self, profile: int | None = None) -> Floats:
        """The matrix of each pair's cheapest leg, in one profile or in any: infinite where there is none."""
        return self._best(np.minimum, self.cost, np.inf, profile)

    def least_duration(self, profile: int | None = None) -> Floats:
        """The matrix of each pair's quickest leg, in one profile or in any: infinite where there is none."""
        return self._best(np.minimum, self.duration, np.inf, profile)

    def best_survival(self, profile: int | None = None) -> Floats:
        """The matrix of each pair's safest leg, in one profile or in any: 0 where there is none."""
        return self._best(np.maximum, self.survival, 0.0, profile)

    def among(self, nodes: Ints) -> "Legs":
        """The legs between the given nodes only, which are numbered anew in that order."""
        rows = (np.arange(self.profiles)[:, None] * self.size + nodes).ravel()
        pairs = (rows[:, None] * self.size + nodes).ravel()
        counts = self.start[pairs + 1] - self.start[pairs]
        start = np.concatenate([[0], np.cumsum(counts)])
        kept = np.repeat(self.start[pairs] - start[:-1], counts) + np.arange(start[-1])
        columns = self.cost[kept], self.survival[kept], self.travel[kept], self.duration[kept]
        arcs = None if self.arcs is None else self.arcs[:, nodes[:, None], nodes]
        passages = self.passages and self.passages.among(kept)
        return Legs(len(nodes), start, *columns, self.tag[kept], self.complete, arcs, passages)

    def _best(self, pick: np.ufunc, values: Floats, missing: float, profile: int | None) -> Floats:
        joined = np.flatnonzero(np.diff(self.start))
        best = np.full(len(self.start) - 1, missing)
        if len(joined):
            best[joined] = pick.reduceat(values, self.start[joined])
        tables = best.reshape(-1, self.size, self.size)
        return pick.reduce(tables) if profile is None else tables[profile]
