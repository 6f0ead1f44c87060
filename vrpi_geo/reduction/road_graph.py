"""The complete graph of depots and sites over real roads."""

from dataclasses import dataclass
from typing import Literal

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.model import Legs
from vrpi_geo.risk.road_risk import RoadRisk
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


@dataclass(frozen=True, eq=False)
class Reduction:
    """The legs between all places of a terrain, numbered as its places are."""

    terrain: Terrain
    cost: Literal["time", "distance"]
    loss_cost: float
    legs: Legs
    unreachable: dict[int, str]
    """The places that no road leads to and back from, each with its reason."""
