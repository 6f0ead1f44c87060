"""The road under a click, and the feature of a hazard file that acts on that road alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from vrpi_geo.arrays import Ints
from vrpi_geo.risk.exact import LEVEL_COLUMN, TOLERANCE
from vrpi_geo.risk.streets import Streets
from vrpi_geo.roads import ragged
from vrpi_geo.roads.edge_index import EdgeIndex
from vrpi_geo.roads.network import RoadNetwork, Trait

_CROSSINGS = Trait.BRIDGE | Trait.TUNNEL | Trait.FORD | Trait.FERRY
_LONGEST_SIDE = 200.0
"""Metres. A side this short is as straight in degrees as it is in the frame."""
_DECIMALS = 8


@dataclass(frozen=True)
class Road:
    """A road from one junction, dead end or stop to the next."""

    name: str
    """Empty where it has none."""
    kind: str
    """Its class, as OpenStreetMap's ``highway`` values."""
    metres: float
    lonlat: list[list[float]]
    level: int
    """0 on the ground, above on bridges and below in tunnels."""
    bridge: bool
    tunnel: bool

    def feature(self, probability: float) -> dict[str, Any]:
        """A GeoJSON feature for a layer with ``lines = "exact"``. A probability of 1 closes the road."""
        return {
            "type": "Feature",
            "properties": {"name": self.name, "probability": probability, LEVEL_COLUMN: self.level},
            "geometry": {"type": "LineString", "coordinates": self.lonlat},
        }


class RoadPicker:
    """Finds the roads of one network by position."""

    def __init__(self, network: RoadNetwork) -> None:
        self._network, self._links = network, Streets(network).links
        self._edges = EdgeIndex(network)

    def at(self, lon: float, lat: float, within: float, stops: Sequence[int] = ()) -> Road | None:
        """The nearest road within so many metres. Of two that are equally near, it is the upper one.

        ``stops`` are nodes at which a road ends as at a junction.
        """
        network = self._network
        xy = network.frame.to_xy(np.array([[lon, lat]], dtype=float))[0]
        if not np.isfinite(xy).all():
            return None
        _, near, metres = self._edges.within(xy[None], within)
        is_road = network.length[near] > 0.01  # The ramp on to a ferry is no road to pick.
        if not is_road.any():
            return None
        near, metres = near[is_road], metres[is_road]
        edge = int(near[np.lexsort((near, metres, -network.layer[near], metres > metres.min() + TOLERANCE))[0]])
        return self._road(self._arcs(edge, stops))

    def _arcs(self, edge: int, stops: Sequence[int]) -> Ints:
        """The arcs between two junctions. A bridge, tunnel, ford or ferry is picked without the roads that lead to it.

        That stops the same traffic, and the villages on those roads can still be served.
        """
        links, link = self._links, self._links.of_edge[edge]
        arcs = links.arcs[links.offsets[link] : links.offsets[link + 1]]
        crossing = self._network.traits[edge] & int(_CROSSINGS)
        off = (self._network.traits[arcs // 2] & crossing == 0) & bool(crossing)
        stretch = np.cumsum(off | np.isin(self._network.arc_tail[arcs], stops))
        return np.asarray(arcs[~off & (stretch == stretch[arcs // 2 == edge])])

    def _road(self, arcs: Ints) -> Road:
        network, (edges, backward) = self._network, np.divmod(arcs, 2)
        first, last = network.offsets[edges], network.offsets[edges + 1] - 1
        vertices, _ = ragged.spans(np.where(backward, last, first), np.where(backward, first, last))
        line = shapely.segmentize(
            shapely.remove_repeated_points(shapely.LineString(network.points[vertices])), _LONGEST_SIDE
        )
        by_length = edges[np.argsort(-network.length[edges], kind="stable")]
        names, main = (network.names[name] for name in network.name[by_length].tolist()), by_length[0]
        return Road(
            name=next(filter(None, names), ""),
            kind=network.kinds[network.kind[main]],
            metres=float(network.length[edges].sum()),
            lonlat=network.frame.to_lonlat(shapely.get_coordinates(line)).round(_DECIMALS).tolist(),
            level=int(network.layer[main]),
            bridge=bool((network.traits[edges] & int(Trait.BRIDGE)).all()),
            tunnel=bool((network.traits[edges] & int(Trait.TUNNEL)).all()),
        )
