"""What hazard layers do to a road network."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints, Objects
from vrpi_geo.risk.levels import Levels, runs_along
from vrpi_geo.risk.measure import Measure
from vrpi_geo.risk.trucks import applies_to
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.settings.risk import Draw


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

    @classmethod
    def none(cls) -> "Shapes":
        return cls(np.zeros(0, dtype=object), np.zeros(0))


Drawing = Callable[[], Shapes]


@dataclass(frozen=True, eq=False)
class LayerRisk:
    """One layer's effect. A hazard or level is -ln(1 - probability), and infinite where the road is closed."""

    name: str
    hazard: Floats
    """For each arc: what every truck pays there, which is the rate over its length. Entries come from ``levels``."""
    edge_zone: Ints
    """For each edge: the zone that it lies in or whose hazard it pays, or -1."""
    edge_probability: Floats
    """For each edge: the highest probability along it (for each km where the layer is a rate)."""
    node_level: Floats
    """For each node: the lowest level of the open roads there, which a truck that sets out from it pays once."""
    node_zone: Ints
    km: float
    """The length of road that it touches."""
    shapes: Drawing
    """Makes the drawing on demand, rasters included. It can be pickled."""
    notes: tuple[str, ...] = ()
    levels: Levels = field(default_factory=Levels)
    measure: Measure = field(default_factory=Measure)
    draw: Draw = "shared"
    trucks: tuple[str, ...] | None = None
    """The kinds of truck that the layer applies to, as the user wrote them; None for all."""

    def cleared(self, edges: Bools, nodes: Bools, network: RoadNetwork) -> "LayerRisk":
        """The layer with no effect on these edges and nodes."""
        edge_zone = np.where(edges, -1, self.edge_zone)
        return replace(
            self,
            hazard=np.where(np.repeat(edges, 2), 0.0, self.hazard),
            levels=self.levels.without(edges),
            edge_zone=edge_zone,
            edge_probability=np.where(edges, 0.0, self.edge_probability),
            node_level=np.where(nodes, 0.0, self.node_level),
            node_zone=np.where(nodes, -1, self.node_zone),
            km=float(network.length[edge_zone >= 0].sum() / 1000),
        )


@dataclass(frozen=True, eq=False)
class RoadRisk:
    """All layers on one network.

    The network is the one that was assessed, cut wherever a zone or a closure begins or ends, so that an edge lies in
    at most one zone of a layer. Its earlier nodes keep their numbers.
    """

    network: RoadNetwork
    layers: tuple[LayerRisk, ...]
    zones: tuple[Zone, ...]

    @cached_property
    def hazard(self) -> Floats:
        """For each arc, over all layers: the rates over its length, and infinite where it is closed."""
        return sum((layer.hazard for layer in self.layers), np.zeros(2 * len(self.network.tail)))

    @cached_property
    def node_level(self) -> Floats:
        """For each node, over all layers."""
        return sum((layer.node_level for layer in self.layers), np.zeros(len(self.network.node_xy)))

    @property
    def closed(self) -> Bools:
        """For each edge: whether any layer closes it."""
        return np.asarray(np.isinf(self.hazard).reshape(-1, 2).all(axis=1))

    def runs_along(self, arcs: Ints) -> tuple[Ints, Floats]:
        """The levels of all layers on some arcs, as ``levels.runs_along`` gives them."""
        return runs_along([layer.levels for layer in self.layers], self.network.length, arcs)

    def layers_for(self, kind: str) -> tuple[int, ...]:
        """The numbers of the layers that act on a kind of truck. Kinds with the same ones can share their risk."""
        return tuple(number for number, layer in enumerate(self.layers) if applies_to(layer.trucks, kind))

    def for_truck(self, kind: str, network: RoadNetwork | None = None) -> "RoadRisk":
        """The risk to a kind of truck. Layers and zones keep their numbers, but other trucks' layers have no effect.

        ``network`` has the same edges and nodes as this risk's, with that truck's speeds and allowed arcs.
        """
        network, own = network or self.network, self.layers_for(kind)
        everywhere = np.ones(len(network.tail), np.bool_), np.ones(len(network.node_xy), np.bool_), network
        layers = (layer if number in own else layer.cleared(*everywhere) for number, layer in enumerate(self.layers))
        return RoadRisk(network, tuple(layers), self.zones)

    def blind(self) -> "RoadRisk":
        """The risk that a router sees which knows of closures alone."""
        layers = (
            layer.cleared(np.isfinite(layer.hazard[::2]), np.isfinite(layer.node_level), self.network)
            for layer in self.layers
        )
        return replace(self, layers=tuple(layers))

    def without_zone(self, zone: int) -> "RoadRisk":
        """The risk once a zone is cleared, its closures too. Zones keep their numbers."""
        layers, own = list(self.layers), self.zones[zone].layer
        layers[own] = layers[own].cleared(layers[own].edge_zone == zone, layers[own].node_zone == zone, self.network)
        return replace(self, layers=tuple(layers))

    def with_closed(self, edges: Ints) -> "RoadRisk":
        """The risk with one more layer, which closes ``edges`` in both directions and has no zone."""
        closed, nodes = np.zeros(len(self.network.tail), dtype=bool), len(self.network.node_xy)
        closed[edges] = True
        lost = LayerRisk(
            name="lost road",
            hazard=np.where(np.repeat(closed, 2), np.inf, 0.0),
            edge_zone=np.full(len(closed), -1),
            edge_probability=closed.astype(float),
            node_level=np.zeros(nodes),
            node_zone=np.full(nodes, -1),
            km=float(self.network.length[closed].sum() / 1000),
            shapes=Shapes.none,
        )
        return replace(self, layers=(*self.layers, lost))
