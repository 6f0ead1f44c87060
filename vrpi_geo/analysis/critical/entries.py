"""The names, lengths and positions by which people know a zone or a stretch of road."""

import numpy as np

from vrpi_geo.analysis.critical.record import Effect, Entry
from vrpi_geo.arrays import Ints
from vrpi_geo.planning.road_trips import polyline
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads.network import RoadNetwork, Trait


def zone_entries(risk: RoadRisk, effects: list[Effect]) -> list[Entry]:
    """An entry for each zone, with its effect."""
    network, edges = risk.network, dict[int, Ints]()
    for layer in risk.layers:
        inside = np.argsort(layer.edge_zone, kind="stable")
        zones, starts = np.unique(layer.edge_zone[inside], return_index=True)
        edges |= zip(zones.tolist(), np.split(inside, starts[1:]), strict=True)
    return [
        Entry(
            **dict(effect),
            name=zone.name,
            kind="closure" if zone.probability >= 1 else "zone",
            position=(zone.lon, zone.lat),
            road_names=_names(network, inside),
            km=float(network.length[inside].sum()) / 1000,
        )
        for number, (zone, effect) in enumerate(zip(risk.zones, effects, strict=True))
        for inside in [edges.get(number, np.zeros(0, int))]
    ]


def _names(network: RoadNetwork, edges: Ints) -> list[str]:
    """Those of the three longest roads among some edges."""
    names, which = np.unique(network.name[edges], return_inverse=True)
    longest = names[np.argsort(-np.bincount(which, network.length[edges]), kind="stable")]
    return [network.names[name] for name in longest if network.names[name]][:3]


def stretch_entry(network: RoadNetwork, arcs: Ints, effect: Effect) -> Entry:
    """The entry of a stretch of road, with its effect."""
    edges, path = arcs // 2, polyline(network, arcs)[0]
    structures = [trait for trait in Trait if trait <= Trait.FERRY and (network.traits[edges] & trait).any()]
    kind, names = str(structures[0].name).lower() if structures else "road", _names(network, edges)
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(xy := network.frame.to_xy(path), axis=0), axis=1)))
    middle = [np.interp(along[-1] / 2, along, axis) for axis in xy.T]
    return Entry(
        **dict(effect),
        name=names[0] if names else f"Unnamed {kind}",
        kind=kind,
        position=network.frame.to_lonlat(np.array([middle]))[0].round(7).tolist(),
        road_names=names,
        km=float(network.length[edges].sum()) / 1000,
        path=path.tolist(),
    )
