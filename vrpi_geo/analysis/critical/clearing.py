"""Taking hazards off the roads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vrpi_geo.risk.road_risk import RoadRisk


@dataclass(frozen=True)
class Clearing:
    """A whole zone of one layer, or else some edges that are made safe from every layer."""

    zone: int | None = None
    edges: tuple[int, ...] = ()


def cleared(risk: RoadRisk, clearings: Sequence[Clearing]) -> RoadRisk:
    """The risk once all of these are done, closures included. Zones keep their numbers."""
    network, zones = risk.network, [each.zone for each in clearings if each.zone is not None]
    edges, nodes = np.zeros(len(network.tail), np.bool_), np.zeros(len(network.node_xy), np.bool_)
    edges[[edge for each in clearings for edge in each.edges]] = True
    nodes[network.tail[edges]] = nodes[network.head[edges]] = True
    layers = (
        layer.cleared(edges | np.isin(layer.edge_zone, zones), nodes | np.isin(layer.node_zone, zones), network)
        for layer in risk.layers
    )
    return replace(risk, layers=tuple(layers))
