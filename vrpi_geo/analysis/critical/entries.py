"""The names, lengths and positions by which people know a zone or a stretch of road."""

import numpy as np

from vrpi_geo.analysis.critical.record import Effect, Entry
from vrpi_geo.arrays import Ints
from vrpi_geo.planning.road_trips import polyline
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.roads.network import RoadNetwork, Trait


def zone_entries(terrain: Terrain, effects: list[Effect]) -> list[Entry]:
    """An entry for each zone, with its effect."""
    risk, network, edges = terrain.risk, terrain.risk.network, dict[int, Ints]()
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
            near=_nearest(terrain, [zone.lon, zone.lat]),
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


def _nearest(terrain: Terrain, position: list[float]) -> str:
    places = terrain.places
    east, north = (places.lonlat - position).T
    place = int(np.argmin(np.hypot(((east + 180) % 360 - 180) * np.cos(np.radians(position[1])), north)))
    return str(places.names[place] or places.ids[place])


def stretch_entry(terrain: Terrain, arcs: Ints, effect: Effect) -> Entry:
    """The entry of a stretch of road, with its effect."""
    network = terrain.risk.network
    edges, path = arcs // 2, polyline(network, arcs)[0]
    structures = [trait for trait in Trait if trait <= Trait.FERRY and (network.traits[edges] & trait).any()]
    kind, names = str(structures[0].name).lower() if structures else "road", _names(network, edges)
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(xy := network.frame.to_xy(path), axis=0), axis=1)))
    middle = [np.interp(along[-1] / 2, along, axis) for axis in xy.T]
    position = network.frame.to_lonlat(np.array([middle]))[0].round(7).tolist()
    return Entry(
        **dict(effect),
        name=names[0] if names else f"Unnamed {kind}",
        kind=kind,
        position=position,
        near=_nearest(terrain, position),
        road_names=names,
        km=float(network.length[edges].sum()) / 1000,
        path=path.tolist(),
    )
