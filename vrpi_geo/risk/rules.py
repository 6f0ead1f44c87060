"""The rules that turn a layer's cover into levels, rates and closures along the roads."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.risk.axis import METRE, Axis, Pieces
from vrpi_geo.risk.cover import Cover, probability_of
from vrpi_geo.risk.dips import fill_dips
from vrpi_geo.risk.exemptions import carry_ends, exempt_edges
from vrpi_geo.risk.streets import Streets
from vrpi_geo.settings.risk import LayerSettings


@dataclass(frozen=True, eq=False)
class Profile:
    """A layer's final effect on each piece of road."""

    pieces: Pieces
    level: Floats
    rate: Floats
    closed: Bools
    patch: Ints
    node_level: Floats
    lift: Floats
    """For each end: how far a street that runs along a line stays above the level of the junction that it passes."""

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
        level, rate, closed, patch = self.level[old], self.rate[old], self.closed[old], self.patch[old]
        return replace(self, pieces=pieces, level=level, rate=rate, closed=closed, patch=patch)


def apply_rules(axis: Axis, streets: Streets, cover: Cover, settings: LayerSettings) -> Profile:
    """Spare exempt roads, fill dips along streets and settle the level of each junction."""
    surfaces = cover.areas, cover.marks, cover.along, cover.rate, cover.closed
    pieces = Pieces.cut_at(axis, cover.patch.starts, *(surface.starts for surface in surfaces))
    areas, marks, along, rate, closed = (surface.at(pieces.starts) for surface in surfaces)
    exempt = exempt_edges(axis.network, settings.exempt or ())
    if exempt.any():
        areas, marks, along = (carry_ends(pieces, level, streets, exempt) for level in (areas, marks, along))
        rate, closed = (np.where(pieces.spread(exempt), 0.0, value) for value in (rate, closed))
    if areas.any():
        areas = _without_ripples(pieces, areas, streets, settings.gap)

    join = np.add if settings.overlap == "combine" else np.maximum
    level = join(join(areas, marks), along)
    node_level: Floats = np.zeros(len(axis.network.node_xy))
    lift = np.zeros(len(pieces.at_end))
    if level.any():
        at_end = level[pieces.at_end]
        node_level = streets.node_levels(at_end)
        ends = np.flatnonzero((along[pieces.at_end] > 0) & (streets.partner >= 0))
        through = np.minimum(at_end[ends], at_end[streets.partner[ends]])
        lift[ends] = lift[streets.partner[ends]] = through - node_level[streets.node[ends]]
    profile = Profile(pieces, level, rate, closed > 0, cover.patch.at(pieces.starts), node_level, lift)
    return _with_aprons(profile, streets)


def _without_ripples(pieces: Pieces, level: Floats, streets: Streets, gap: float) -> Floats:
    level = fill_dips(pieces, level, streets.streets, gap)
    # A side street that ends in a filled dip has the junction as its rim, or turning into it would be a new entry.
    junctions = streets.node_levels(level[pieces.at_end])
    return fill_dips(pieces, level, streets.links, gap, beyond=junctions[streets.node])


def _with_aprons(profile: Profile, streets: Streets) -> Profile:
    """Give the last metre of a clear road the level of the junction that it ends in, so that it pays inside a zone."""
    pieces, junction = profile.pieces, profile.node_level[streets.node]
    ends = np.flatnonzero((junction > 0) & (profile.level[pieces.at_end] == 0))
    if not len(ends):
        return profile
    depth = np.minimum(pieces.sizes[pieces.at_end[ends]] // 3, METRE)
    profile = profile.cut_at(pieces.axis.base[(ends + 1) // 2] + np.where(ends % 2, -depth, depth))
    profile.level[profile.pieces.at_end[ends]] = junction[ends]
    return profile
