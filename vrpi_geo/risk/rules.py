"""The rules that turn a layer's cover into levels, rates and closures along the roads."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.risk.axis import Axis, Pieces
from vrpi_geo.risk.cover import Cover, probability_of
from vrpi_geo.risk.exemptions import carry_ends, exempt_edges
from vrpi_geo.risk.streets import Streets
from vrpi_geo.settings.risk import LayerSettings

_GRAIN = 2.0**-40
"""Levels are multiples of this, so that their sums are exact and two paths through one area tie."""


@dataclass(frozen=True, eq=False)
class Profile:
    """A layer's final effect on each piece of road."""

    pieces: Pieces
    level: Floats
    area: Floats
    """The level from polygons and rasters alone."""
    rate: Floats
    closed: Bools
    patch: Ints

    @cached_property
    def affected(self) -> Bools:
        return np.asarray((self.level > 0) | (self.rate > 0) | self.closed)

    @property
    def probability(self) -> Floats:
        """For each piece; for each km where there is a rate alone."""
        return np.where(self.closed, 1.0, probability_of(np.where(self.level > 0, self.level, self.rate)))

    def cut_at(self, positions: Ints) -> "Profile":
        """The same profile on finer pieces."""
        pieces = Pieces.cut_at(self.pieces.axis, self.pieces.starts, positions)
        if len(pieces.starts) == len(self.level):
            return self
        old = np.searchsorted(self.pieces.starts, pieces.starts, side="right") - 1
        return Profile(pieces, self.level[old], self.area[old], self.rate[old], self.closed[old], self.patch[old])


def apply_rules(axis: Axis, streets: Streets, cover: Cover, settings: LayerSettings) -> Profile:
    """Spare exempt roads, and join the levels of areas, points and lines."""
    surfaces = cover.areas, cover.marks, cover.along, cover.rate, cover.closed
    pieces = Pieces.cut_at(axis, cover.patch.starts, *(surface.starts for surface in surfaces))
    areas, marks, along, rate, closed = (surface.at(pieces.starts) for surface in surfaces)
    exempt = exempt_edges(axis.network, settings.exempt or ())
    if exempt.any():
        areas, marks, along = (carry_ends(pieces, level, streets, exempt) for level in (areas, marks, along))
        rate, closed = (np.where(pieces.spread(exempt), 0.0, value) for value in (rate, closed))
    areas, marks, along = (np.rint(level / _GRAIN) * _GRAIN for level in (areas, marks, along))
    join = np.add if settings.overlap == "combine" else np.maximum
    return Profile(pieces, join(join(areas, marks), along), areas, rate, closed > 0, cover.patch.at(pieces.starts))
