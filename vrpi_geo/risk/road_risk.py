"""What hazard layers do to a road network."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints, Objects
from vrpi_geo.roads.network import RoadNetwork


@dataclass(frozen=True)
class Zone:
    """One connected area of one layer that touches a road."""

    layer: int
    name: str
    """For people: the feature's own name where it has one, else the layer's with a number."""
    lon: float
    lat: float
    """A point on a road inside it."""
    probability: float
    """The highest on any road; for each km where the layer is a rate."""
    per_km: bool = False


@dataclass(frozen=True, eq=False)
class Shapes:
    """A layer as it is drawn: polygons in the network's frame, each with a probability above 0."""

    polygons: Objects
    probability: Floats


@dataclass(frozen=True, eq=False)
class LayerRisk:
    """One layer's effect. A hazard or level is -ln(1 - probability), and infinite where the road is closed."""

    name: str
    hazard: Floats
    """For each arc: the rises in level from its tail node on to its head node, plus any rate."""
    edge_zone: Ints
    """For each edge: the zone that it lies in or whose hazard it pays, or -1."""
    edge_probability: Floats
    """For each edge: the highest probability along it (for each km where the layer is a rate)."""
    node_level: Floats
    """For each node: the level there, which a truck that sets out from it pays once."""
    node_zone: Ints
    km: float
    """The length of road that it touches."""
    shapes: Callable[[], Shapes]
    """Makes the drawing on demand, rasters included. It can be pickled."""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class RoadRisk:
    """All layers on one network.

    The network is the one that was assessed, cut wherever a zone or a closure begins or ends, so that an edge lies in
    at most one zone of a layer. Its earlier nodes keep their numbers.
    """

    network: RoadNetwork
    layers: tuple[LayerRisk, ...]
    zones: tuple[Zone, ...]

    @property
    def hazard(self) -> Floats:
        """For each arc, over all layers."""
        return sum((layer.hazard for layer in self.layers), np.zeros(2 * len(self.network.tail)))

    @property
    def node_level(self) -> Floats:
        """For each node, over all layers."""
        return sum((layer.node_level for layer in self.layers), np.zeros(len(self.network.node_xy)))

    @property
    def closed(self) -> Bools:
        """For each edge: whether any layer closes it."""
        return np.asarray(np.isinf(self.hazard).reshape(-1, 2).all(axis=1))
