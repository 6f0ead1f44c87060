"""Junctions at which a street with a hazard along it crosses one without.

A node has one level. At the hazard's, trucks that only cross would pay; at the other street's, trucks that stay on the
hazard would pay again at every crossroads. So that street gets a node of its own, joined to the junction by an edge of
no real length, and only a truck that turns into it pays.
"""

from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.risk.cover import probability_of
from vrpi_geo.risk.road_risk import LayerRisk, RoadRisk
from vrpi_geo.roads.edges import inherited

_JOINT = 1e-3
"""The length in metres of the edge between a street's own node and its junction."""


def part_streets(risk: RoadRisk, one: Ints, other: Ints, lifts: list[Floats]) -> RoadRisk:
    """Give each pair of ends ``one`` and ``other`` its own node, higher than the junction by each layer's lift."""
    if not len(one):
        return risk
    network, node = risk.network, risk.network.arc_tail
    junction, own = node[one], len(network.node_xy) + np.arange(len(one))
    node[one] = node[other] = own
    xy = network.node_xy[junction]
    parted = replace(
        network,
        node_xy=np.concatenate([network.node_xy, xy]),
        tail=np.append(node[::2], junction),
        head=np.append(node[1::2], own),
        points=np.concatenate([network.points, np.repeat(xy, 2, axis=0)]),
        offsets=np.append(network.offsets, network.offsets[-1] + 2 * np.arange(1, len(one) + 1)),
        length=np.append(network.length, np.full(len(one), _JOINT)),
        **inherited(network, np.append(np.arange(len(network.tail)), one // 2)),
    )
    parted.oneway[-len(one) :] = False
    layers = (_lifted(layer, one, other, junction, lift) for layer, lift in zip(risk.layers, lifts, strict=True))
    return RoadRisk(parted, tuple(layers), risk.zones)


def _lifted(layer: LayerRisk, one: Ints, other: Ints, junction: Ints, lift: Floats) -> LayerRisk:
    hazard = np.append(layer.hazard, np.column_stack([lift, np.zeros(len(lift))]))
    for ends in (one, other):
        hazard[ends] = np.maximum(hazard[ends] - lift, 0.0)
    level = layer.node_level[junction] + lift
    hazard[len(layer.hazard) :][np.repeat(np.isinf(level), 2)] = np.inf
    zone = np.where(lift > 0, layer.edge_zone[one // 2], layer.node_zone[junction])
    return replace(
        layer,
        hazard=hazard,
        edge_zone=np.append(layer.edge_zone, zone),
        edge_probability=np.append(layer.edge_probability, probability_of(level)),
        node_level=np.append(layer.node_level, level),
        node_zone=np.append(layer.node_zone, zone),
    )
