"""What a road file holds and how it would be read."""

from pathlib import Path

import numpy as np

from vrpi_geo.frame import extent_text
from vrpi_geo.roads.components import components
from vrpi_geo.roads.network import RoadNetwork, Trait
from vrpi_geo.roads.sources import network_of, read_ways
from vrpi_geo.settings.roads import RoadSettings


def describe_roads(path: Path, settings: RoadSettings | None = None) -> list[str]:
    """Lines of text for people."""
    settings = settings or RoadSettings()
    ways = read_ways(path, settings)
    network = network_of(ways, settings)
    km = network.length / 1000
    lines = [
        f"Roads, read as {ways.source.value}: {km.sum():,.1f} km in {len(km):,} sections, of which "
        f"{km[network.oneway].sum():,.1f} km are one-way",
        extent_text(network.frame.to_lonlat(network.points)),
        _connection(network),
    ]
    if ways.columns:
        lines.append("Columns: " + ", ".join(f"{tag} = {column!r}" for tag, column in ways.columns.items()))
    if ways.columns is not None and "highway" not in ways.columns:
        lines.append('No column gives the class of road. If one does, set roads_columns = { highway = "COLUMN" }')
    class_km, class_hours = np.bincount(network.kind, km), np.bincount(network.kind, network.minutes / 60)
    for kind in np.argsort(-class_km)[: min(25, np.count_nonzero(class_km))]:
        speed = class_km[kind] / class_hours[kind]
        lines.append(f"  {network.kinds[kind]:<16}{class_km[kind]:>10,.1f} km at {speed:.0f} km/h")
    traits = {"bridges": Trait.BRIDGE, "tunnels": Trait.TUNNEL, "fords": Trait.FORD, "ferries": Trait.FERRY}
    counts = (f"{name} {np.count_nonzero(network.traits & trait):,}" for name, trait in traits.items())
    lines.append(f"Sections on {', '.join(counts)}")
    if network.left_out:
        lines.append("Left out: " + ", ".join(f"{count:,} {reason}" for reason, count in network.left_out))
    return [*lines, *network.notes]


def _connection(network: RoadNetwork) -> str:
    piece = components(len(network.node_xy), network.tail, network.head)
    count = piece.max() + 1
    share = np.bincount(piece[network.tail], network.length).max() / network.length.sum()
    return (
        "All the roads are connected"
        if count == 1
        else f"The roads form {count:,} separate networks. The largest has {share:.1%} of the length"
    )
