"""The complete graph of depots and sites over real roads."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.model import Legs
from vrpi_geo.reduction.place_graph import PlaceGraph
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.sites.places import Places


@dataclass(frozen=True, eq=False)
class Terrain:
    """Places snapped to roads, and the risk on those roads: everything that comes before paths."""

    risk: RoadRisk
    places: Places
    node: Ints
    """Each place's node in ``risk.network``, or -1 where it is too far from a road."""
    snap: Floats
    """Metres from each place to the nearest usable road."""
    notes: tuple[str, ...] = ()

    def for_truck(self, kind: str, network: RoadNetwork | None = None) -> "Terrain":
        """The terrain as one kind of truck meets it. See ``RoadRisk.for_truck``."""
        return replace(self, risk=self.risk.for_truck(kind, network))

    @property
    def enclosed(self) -> Bools:
        """For each place: whether its point on the road lies inside a closed area."""
        network, is_open = self.risk.network, ~self.risk.closed
        on_open_road = np.zeros(len(network.node_xy), np.bool_)
        on_open_road[network.tail[is_open]] = on_open_road[network.head[is_open]] = True
        return np.asarray((self.node >= 0) & (~on_open_road | np.isinf(self.risk.node_level))[self.node])


@dataclass(frozen=True, eq=False)
class Reduction:
    """The legs between all places of a terrain, numbered as its places are."""

    terrain: Terrain
    cost: Literal["time", "distance"]
    loss_cost: float
    legs: Legs
    unreachable: dict[int, str]
    """The places that no road leads to and back from, each with its reason."""
    roads: PlaceGraph
    """The graph that was searched."""
    weights: tuple[Floats, ...]
    """For each place, the weights of each search from it. A leg's tag is the row that found it."""
    safe_returns: bool = False
    """Whether a way to a depot was also kept for being safer."""
    workers: int | None = None
    """The number of threads for its searches. The default depends on the machine."""
    detours: tuple[Ints, ...] = ()
    """The arcs of the legs that were added to avoid zones. Their tags are -1, -2 and so on."""
