"""Hazard layers to levels, rates and closures on the roads."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from vrpi_geo.errors import InputError
from vrpi_geo.memo import FORGETFUL, Memo
from vrpi_geo.progress import step
from vrpi_geo.reading.cells import listing
from vrpi_geo.reading.raster_files import is_raster
from vrpi_geo.reading.sidecars import with_sidecars
from vrpi_geo.risk.axis import KM, Axis, Pieces, Steps, run_starts
from vrpi_geo.risk.cover import Cover
from vrpi_geo.risk.levels import Levels, joined
from vrpi_geo.risk.measure import Measure
from vrpi_geo.risk.presets import apply_preset
from vrpi_geo.risk.raster_cover import raster_cover
from vrpi_geo.risk.road_risk import Drawing, LayerRisk, RoadRisk, Zone
from vrpi_geo.risk.rules import Profile, apply_rules
from vrpi_geo.risk.streets import Streets
from vrpi_geo.risk.vector_cover import vector_cover
from vrpi_geo.risk.zones import describe_zones, number_zones
from vrpi_geo.roads.cutting import cut
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.settings.risk import LayerSettings


@dataclass(frozen=True, eq=False)
class _Assessed:
    """One layer by itself, before the network is cut."""

    name: str
    typed: LayerSettings
    settings: LayerSettings
    """With the keys of its preset."""
    profile: Profile
    zone: Steps
    """The index into ``zones``, or -1."""
    zones: list[Zone]
    shapes: Drawing
    measure: Measure
    notes: tuple[str, ...]


def assess(network: RoadNetwork, layers: Sequence[LayerSettings], memo: Memo = FORGETFUL) -> RoadRisk:
    """Read each layer that is switched on, and lay it on the roads.

    Raises InputError for a layer that cannot be read rightly.
    """
    used = {name: layer for name, layer in zip(_names(layers), layers, strict=True) if layer.enabled}
    axis, streets = memo.get("axis", network, lambda: (Axis(network), Streets(network)))

    def laid(name: str, layer: LayerSettings) -> _Assessed:
        key = (network, name, layer.model_dump_json(exclude_unset=True, exclude={"enabled"})) if layer.file else None
        files = partial(with_sidecars, layer.file or Path())
        return memo.get("layer", key, partial(_lay, axis, streets, name, layer), 2 * len(layers) + 2, files)

    assessed = tuple(laid(name, layer) for name, layer in used.items())
    return memo.get("risk", (network, assessed), partial(_on_cut_network, axis, assessed))


def switched_off(layers: Sequence[LayerSettings]) -> Iterator[str]:
    """Notes on the layers that are switched off."""
    if off := [f'"{name}"' for name, layer in zip(_names(layers), layers, strict=True) if not layer.enabled]:
        yield f"The plan ignores the hazard layers that are switched off: {listing(off)}."


def _lay(axis: Axis, streets: Streets, name: str, typed: LayerSettings) -> _Assessed:
    with step(f"Laying {name} on the roads"):
        settings, notes = apply_preset(typed)
        cover = _cover(axis, streets, settings, name)
        profile = apply_rules(axis, streets, cover, settings)
        zone = number_zones(profile, streets, settings.gap)
        zones = describe_zones(profile, zone, 0, name, cover.names)
    notes += cover.notes
    if not profile.affected.any():
        notes += (f"it touches no road, so it changes nothing. {cover.if_idle}".strip(),)
    along = Steps(profile.pieces.starts, zone).merged()
    return _Assessed(name, typed, settings, profile, along, zones, cover.shapes, cover.measure, notes)


def _names(layers: Sequence[LayerSettings]) -> list[str]:
    """A different name for each layer."""
    names, uses = [], Counter[str]()
    for layer in layers:
        name = layer.name or (layer.file.stem if layer.file else "hazard")
        uses[name] += 1
        names.append(name if uses[name] == 1 else f"{name} ({uses[name]})")
    return names


def _same_features(one: LayerSettings, other: LayerSettings) -> bool:
    same_file = one.file.resolve() == other.file.resolve() if one.file and other.file else one.file == other.file
    keys = "layer", "band", "where", "field", "per_km"
    return same_file and one.data is other.data and all(getattr(one, key) == getattr(other, key) for key in keys)


def _cover(axis: Axis, streets: Streets, settings: LayerSettings, name: str) -> Cover:
    if settings.file is None and settings.data is None:
        raise InputError(f'The hazard layer "{name}" has no file. Add file = "..." to its [[risk]] table.')
    if settings.file is not None and is_raster(settings.file, settings.layer):
        return raster_cover(axis, settings.file, settings)
    return vector_cover(axis, streets, settings)


def _on_cut_network(axis: Axis, assessed: Sequence[_Assessed]) -> RoadRisk:
    """Cut the network wherever a zone or a closure begins or ends, and sum each layer up on the new edges."""
    if not assessed:
        return RoadRisk(axis.network, (), ())
    closures = (layer.profile.pieces.starts[run_starts(layer.profile.closed)] for layer in assessed)
    edges = Pieces.cut_at(axis, *(layer.zone.starts for layer in assessed), *closures)
    cuts = np.delete(edges.starts, edges.offsets[:-1])
    parent = axis.edge_at(cuts)
    network, _, _ = cut(axis.network, parent, (cuts - axis.base[parent]) / np.diff(axis.base)[parent])
    layers: list[LayerRisk] = []
    zones: list[Zone] = []
    for number, layer in enumerate(assessed):
        twins = [other.name for other in assessed[:number] if _same_features(layer.typed, other.typed)]
        notes = (
            *layer.notes,
            *(f"it reads the same features as {name}, so their risk counts twice." for name in twins[:1]),
        )
        own = _summed_up(layer, network, edges, len(zones))
        layers.append(replace(own, notes=tuple(f"{layer.name}: {note}" for note in notes)))
        zones += (replace(zone, layer=number) for zone in layer.zones)
    return RoadRisk(network, tuple(layers), tuple(zones))


def _summed_up(layer: _Assessed, network: RoadNetwork, edges: Pieces, first_zone: int) -> LayerRisk:
    profile = layer.profile.cut_at(edges.starts)
    first = np.searchsorted(profile.pieces.starts, edges.starts)
    last = np.append(first[1:], len(profile.level)) - 1
    node, closed, edge_zone = network.arc_tail, profile.closed[first], layer.zone.at(edges.starts)
    edge_zone = np.where(edge_zone < 0, -1, edge_zone + first_zone)
    by_distance = np.add.reduceat(profile.rate * profile.pieces.sizes / KM, first)

    at_end = np.where(np.repeat(closed, 2), np.inf, profile.level[np.column_stack([first, last]).ravel()])
    node_level = np.where(np.bincount(node, minlength=len(network.node_xy)) > 0, np.inf, 0.0)
    np.minimum.at(node_level, node, at_end)
    node_zone = np.full(len(node_level), -1)
    np.maximum.at(node_zone, node, np.repeat(edge_zone, 2))
    return LayerRisk(
        name=layer.name,
        hazard=np.repeat(np.where(closed, np.inf, by_distance), 2),
        edge_zone=edge_zone,
        edge_probability=np.maximum.reduceat(profile.probability, first),
        node_level=node_level,
        node_zone=np.where(node_level > 0, node_zone, -1),
        km=float(network.length[edge_zone >= 0].sum() / 1000),
        shapes=layer.shapes,
        levels=_levels(profile, network, edges, layer.settings),
        measure=layer.measure,
        draw=layer.settings.draw,
        trucks=layer.settings.trucks,
    )


def _levels(profile: Profile, network: RoadNetwork, edges: Pieces, settings: LayerSettings) -> Levels:
    """The open pieces with a level, as runs on the edges of the cut network."""
    chosen = np.flatnonzero((profile.level > 0) & ~profile.closed)
    start, size = profile.pieces.starts[chosen], profile.pieces.sizes[chosen]
    edge = np.searchsorted(edges.starts, start, side="right") - 1
    start, metres = start - edges.starts[edge], network.length[edge] / edges.sizes[edge]
    columns = np.zeros(len(edge)), start * metres, (start + size) * metres, profile.level[chosen], profile.area[chosen]
    return Levels(*joined(edge, np.column_stack(columns)), settings.gap, settings.overlap == "combine")
