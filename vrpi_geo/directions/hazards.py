"""The hazards along a path, as a driver is told of them."""

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.directions.course import position
from vrpi_geo.record.directions import Hazard, Measure
from vrpi_geo.reduction.passages import ZonePassage
from vrpi_geo.risk.road_risk import RoadRisk

SERIOUS = 0.05
"""A hazard with at least this chance of stopping a truck gets a fallback."""


def is_serious(risk: RoadRisk, passage: ZonePassage) -> bool:
    """A level that the truck has just come through counts too, since water rises and rubble shifts."""
    chance = passage.probability if risk.zones[passage.zone].per_km else max(passage.probability, passage.depth)
    return passage.past > passage.first and chance >= SERIOUS - 1e-9


def hazard_of(risk: RoadRisk, passage: ZonePassage, nodes: Ints, km: Floats) -> Hazard:
    """``nodes`` and ``km`` are those of the joints of the passage's path."""
    zone = risk.zones[passage.zone]
    layer = risk.layers[zone.layer]
    reading = layer.measure.at(passage.depth)
    # A zone is named after its worst part, which would mislead a driver who passes only its edge.
    is_named = not zone.name.removeprefix(layer.name).strip().isdecimal()
    name = zone.name if is_named and (zone.per_km or passage.depth > zone.probability - 1e-6) else layer.name
    return Hazard(
        name=name,
        km=round(km[passage.first], 3),
        length=round(km[passage.past] - km[passage.first], 3),
        position=position(risk.network, risk.network.node_xy[nodes[passage.first]]),
        probability=passage.probability,
        measure=Measure(**reading._asdict()) if reading else None,
    )
