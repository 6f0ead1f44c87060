"""The point on a road at which each place is served. Closures play no part, so no place moves across one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.frame import EARTH
from vrpi_geo.reduction.arcs import pieces
from vrpi_geo.roads.edge_index import EdgeIndex, on_the_plane
from vrpi_geo.roads.network import RoadNetwork, Trait

STUB_METRES = 1000.0
STUB_SHARE = 0.2
"""A piece of road is a stray stub if it is shorter than ``STUB_METRES`` and than this share of the longest piece."""
NEXT_DOOR = 100.0
"""How many metres further a place may go to leave a road system that is of no use to it."""
NO_UNLOADING = Trait.TUNNEL | Trait.FERRY
"""No place is served on a road with these traits."""
RELUCTANCE = ((Trait.NO_STOPPING, 500.0), (Trait.BRIDGE | Trait.FORD, 50.0))
"""How many metres further a place goes to avoid a road with these traits."""


class Spots(NamedTuple):
    """A point on a road for each place."""

    edge: Ints
    """-1 where there is no road to choose from."""
    fraction: Floats
    metres: Floats
    """From the place, on the ellipsoid; infinite where there is no road."""

    def unless(self, condition: Bools, other: "Spots") -> "Spots":
        """These spots, but the other ones where the condition holds."""
        return Spots(*(np.where(condition, theirs, ours) for ours, theirs in zip(self, other, strict=True)))


class RoadIndex:
    """Finds the nearest roads of one network."""

    def __init__(self, network: RoadNetwork) -> None:
        self.network = network
        self._edges = EdgeIndex(network)

    def nearest(self, lonlat: Floats, among: Bools | None = None) -> Spots:
        """The nearest point to each place on any edge, or on the chosen edges."""
        network, count = self.network, len(lonlat)
        if not count or (among is not None and not among.any()):
            return Spots(np.full(count, -1), np.zeros(count), np.full(count, np.inf))
        xy = on_the_plane(network.frame.to_xy(lonlat))
        edge = self._edges.nearest(xy)
        if among is not None and (barred := ~among[edge]).any():
            edge[barred] = EdgeIndex(network, among).nearest(xy[barred])
        lines = network.lines_of(edge)
        along = shapely.line_locate_point(lines, shapely.points(xy))
        spot = network.frame.to_lonlat(shapely.get_coordinates(shapely.line_interpolate_point(lines, along)))
        metres = EARTH.inv(*lonlat.T.tolist(), *spot.T.tolist())[2]
        return Spots(edge, (along / np.maximum(shapely.length(lines), 1e-12)).clip(0, 1), np.array(metres))

    def stopping_place(self, lonlat: Floats, among: Bools, max_snap: float) -> Spots:
        """As ``nearest``, but going somewhat further, within ``max_snap`` metres, for a road that suits a stop."""
        best = self.nearest(lonlat, among)
        for traits, further in RELUCTANCE:
            awkward = self.network.traits & int(traits) != 0
            among = among & ~awkward
            if awkward[best.edge].any():
                other = self.nearest(lonlat, among)
                best = best.unless(
                    awkward[best.edge] & (other.metres <= np.minimum(best.metres + further, max_snap)), other
                )
        return best


def snap(index: RoadIndex, lonlat: Floats, depots: int, max_snap: float, views: Sequence[RoadNetwork] = ()) -> Spots:
    """Where each place meets the roads. The first ``depots`` places are depots.

    A spot may lie beyond ``max_snap`` metres, or on roads that no depot is joined to; the caller tells the user.
    ``views`` are the network as each kind of truck sees it. A place moves next door for a road that all can use.
    """
    piece, system = _systems(index.network)
    own = index.stopping_place(lonlat, system, max_snap)
    on_system = own.metres <= max_snap
    if not on_system.all():
        anywhere = index.network.traits & int(NO_UNLOADING) == 0
        stub = index.stopping_place(lonlat, piece >= 0, max_snap)
        own = own.unless(~on_system, stub.unless(stub.metres > max_snap, index.nearest(lonlat, anywhere)))
    is_depot = np.arange(len(lonlat)) < depots
    allowance = np.minimum(np.where(on_system, own.metres + NEXT_DOOR, np.inf), max_snap)

    def roads_of(places: Bools) -> Bools:
        return np.asarray((piece >= 0) & np.isin(piece, piece[own.edge[places & (own.metres <= max_snap)]]))

    if not (roads_of(is_depot) & roads_of(~is_depot)).any():
        allowance[is_depot] = max_snap  # such as a depot behind an airport's gate, without which there is no plan
    # First each depot moves next door if that is where the sites are, then each site if that is where a depot is.
    for movers in (is_depot, ~is_depot):
        useful = roads_of(~movers)
        if (astray := movers & ~useful[own.edge]).any():
            other = index.stopping_place(lonlat, useful, max_snap)
            other = other.unless(other.metres > allowance, index.nearest(lonlat, useful))
            own = own.unless(astray & (other.metres <= allowance), other)
    shared = np.logical_and.reduce([system, *(_systems(view)[1] for view in views)])
    if views and (astray := ~shared[own.edge]).any():
        other = index.stopping_place(lonlat, shared, max_snap)
        is_near = other.metres <= np.minimum(own.metres + NEXT_DOOR, max_snap)
        own = own.unless(astray & is_near & (piece[other.edge] == piece[own.edge]), other)
    return own


def _systems(network: RoadNetwork) -> tuple[Ints, Bools]:
    """For each edge: the piece of road whose round trips can stop on it, or -1; and whether that piece is no stub."""
    allowed = network.arc_allowed
    node_piece = pieces(network, allowed)
    on_round_trip = (node_piece[network.tail] == node_piece[network.head]) & allowed.reshape(-1, 2).any(axis=1)
    piece = np.where(on_round_trip, node_piece[network.tail], -1)
    size = np.bincount(piece + 1, network.length)
    size[0] = 0.0  # one-way roads that no round trip can use
    piece[network.traits & int(NO_UNLOADING) != 0] = -1
    return piece, (piece >= 0) & (size[piece + 1] >= min(STUB_METRES, STUB_SHARE * size.max()))
