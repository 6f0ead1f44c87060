"""The zones that each leg passes, which tell which trucks are stopped together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints

UNLISTED = 1e-6
"""A leg's survival may differ by this share from that of its passages through rounding error alone."""


@dataclass(frozen=True, eq=False)
class Passages:
    """The passages of leg ``i`` are ``start[i]`` up to ``start[i + 1]``. Any other risk of a leg is its truck's own."""

    start: Ints
    zone: Ints
    probability: Floats
    """The chance of being stopped on this passage."""
    depth: Floats
    """The most that all of a truck's passages of the zone up to this deep add up to. See ``Exposure.add_shared``."""
    names: tuple[str, ...]
    """For each zone, like ``shared``."""
    shared: Bools
    """Whether one draw decides for all trucks."""

    @staticmethod
    def stacked(parts: Sequence["Passages"]) -> "Passages":
        """The passages of several sets of legs through the same zones, one set after the other."""
        counts = np.concatenate([np.diff(part.start) for part in parts])
        columns = (np.concatenate([getattr(part, name) for part in parts]) for name in ("zone", "probability", "depth"))
        zone, probability, depth = columns
        return replace(parts[0], start=np.append(0, np.cumsum(counts)), zone=zone, probability=probability, depth=depth)

    def of(self, leg: int) -> list[tuple[int, float, float]]:
        """The zone, the probability and the depth of each passage of a leg."""
        own = slice(self.start[leg], self.start[leg + 1])
        return list(zip(self.zone[own].tolist(), self.probability[own].tolist(), self.depth[own].tolist(), strict=True))

    def among(self, legs: Ints) -> "Passages":
        """The passages of these legs only, in this order."""
        counts = self.start[legs + 1] - self.start[legs]
        start = np.append(0, np.cumsum(counts))
        return self._kept(start, np.repeat(self.start[legs] - start[:-1], counts) + np.arange(start[-1]))

    def only_shared(self) -> "Passages":
        """Without the zones that are drawn for each passage."""
        kept = self.shared[self.zone]
        return self._kept(np.append(0, np.cumsum(kept))[self.start], np.flatnonzero(kept))

    def own(self, survival: Floats) -> Floats:
        """Given the survival of each leg: its chance of getting through all risk that is not among these passages."""
        listed = np.ones(len(survival))
        np.multiply.at(listed, np.repeat(np.arange(len(survival)), np.diff(self.start)), 1 - self.probability)
        return np.divide(survival, listed, where=survival < listed * (1 - UNLISTED), out=np.ones(len(survival)))

    def _kept(self, start: Ints, rows: Ints) -> "Passages":
        return replace(
            self, start=start, zone=self.zone[rows], probability=self.probability[rows], depth=self.depth[rows]
        )
