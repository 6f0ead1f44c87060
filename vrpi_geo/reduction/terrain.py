"""Places and hazards put on the roads."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from vrpi_geo.arrays import Ints
from vrpi_geo.errors import InputError
from vrpi_geo.memo import FORGETFUL, Memo
from vrpi_geo.progress import step
from vrpi_geo.reading.cells import listing
from vrpi_geo.reduction.barriers import Barriers
from vrpi_geo.reduction.reasons import distance_text, enclosing_layers
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.reduction.snapping import NEXT_DOOR, NO_UNLOADING, RoadIndex, Spots, snap
from vrpi_geo.risk.assess import assess, switched_off
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads.cutting import cut
from vrpi_geo.roads.damage import RUIN
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.trucks import for_truck, truck_key
from vrpi_geo.settings.risk import LayerSettings
from vrpi_geo.settings.roads import RoadSettings
from vrpi_geo.sites.places import Places
from vrpi_geo.sites.swaps import mend_swaps

NOTABLE_SNAP = 250.0
"""The user is told of places that are served from more metres away than this."""
_ACROSS_A_RUIN = 20.0
"""The user is told of places that are served from this many metres further because their own road is impassable."""


def survey(
    network: RoadNetwork,
    places: Places,
    layers: Sequence[LayerSettings],
    max_snap: float,
    trucks: Sequence[RoadSettings] = (),
    memo: Memo = FORGETFUL,
) -> Terrain:
    """Snap each place to a road within ``max_snap`` metres, and assess the hazard layers on the roads.

    ``trucks`` holds the rules of each kind of truck, where they differ. A place prefers a road that all can use.
    Raises InputError for a depot that is far from any road, and where every depot is inside a closed area.
    """
    stops = put_on_roads(network, places, max_snap, trucks, memo)
    terrain = replace(stops, risk=assess(stops.risk.network, layers, memo))
    notes = *_closed_depots(terrain), *_long_walks(terrain), *stops.notes, *_beside_closures(terrain)
    return replace(terrain, notes=(*switched_off(layers), *notes))


def put_on_roads(
    network: RoadNetwork, places: Places, max_snap: float, trucks: Sequence[RoadSettings], memo: Memo
) -> Terrain:
    """The first half of ``survey``: the roads with a node for each place, and no hazards yet."""
    with step("Putting the sites on the roads"):
        index = memo.get("index", network, lambda: RoadIndex(network))
        places = mend_swaps(places, lambda lonlat: index.nearest(lonlat).metres, max_snap)
        key = network, places.lonlat.tobytes(), places.depots, places.names, max_snap, frozenset(map(truck_key, trucks))
        spots, walks = memo.get("spots", key, lambda: _locate(index, places, max_snap, trucks))
        near = spots.metres <= max_snap
        node, cuts = np.full(len(near), -1), (spots.edge[near], spots.fraction[near])
        key_of_cuts = network, *(column.tobytes() for column in cuts)
        with_stops, node[near], _ = memo.get("stops", key_of_cuts, lambda: cut(network, *cuts))
    return Terrain(RoadRisk(with_stops, (), ()), places, node, spots.metres, tuple(walks))


def _locate(
    index: RoadIndex, places: Places, max_snap: float, trucks: Sequence[RoadSettings]
) -> tuple[Spots, list[str]]:
    network = index.network
    views = [for_truck(network, rules) for rules in trucks] if len(set(map(truck_key, trucks))) > 1 else []
    spots = snap(index, places.lonlat, places.depots, max_snap, views)
    for depot in np.flatnonzero(spots.metres[: places.depots] > max_snap).tolist():
        lon, lat = places.lonlat[depot]
        raise InputError(
            f"{_depot(places, depot)} at latitude {lat:.5f}, longitude {lon:.5f} is "
            f"{distance_text(spots.metres[depot])} from the nearest road, and max_snap is {max_snap:g} m. Check its "
            f"position and that the roads (around latitude {network.frame.lat:g}, longitude {network.frame.lon:g}) "
            "cover it, or raise max_snap."
        )
    return _past_barriers(index, places, spots, max_snap)


def _past_barriers(index: RoadIndex, places: Places, spots: Spots, max_snap: float) -> tuple[Spots, list[str]]:
    """Name the places that are served from afar because something bars their own road.

    Goods can be carried past a gate, but not over a collapsed bridge. A site beyond one stays on its own road.
    """
    network = index.network
    least = _ACROSS_A_RUIN if any(bar.startswith(RUIN) for bar in network.bars) else NEXT_DOOR
    far = np.flatnonzero((spots.metres > least) & (spots.metres <= max_snap))
    if not len(far) or not network.bars:
        return spots, []
    own = index.nearest(places.lonlat, network.traits & int(NO_UNLOADING) == 0)
    barriers = Barriers(network, network.tail[spots.edge[: places.depots]])

    def between(place: int, metres: float) -> list[str]:
        """What bars the way to a road that lies within so many metres of a place."""
        if own.metres[place] < metres:
            return barriers.before(network.tail[own.edge[place]]) or []
        xy = network.frame.to_xy(places.lonlat[[place]])[0]
        return (barriers.beside(xy, metres) or []) if metres > 0 else []

    stays, named = np.zeros(len(own.edge), dtype=bool), []
    for place in far[far >= places.depots].tolist():
        nearer = spots.metres[place] - NEXT_DOOR
        bars = between(place, nearer)
        stays[place] = own.metres[place] < nearer and any(bar.startswith(RUIN) for bar in bars)
        if not bars and least < NEXT_DOOR:
            bars = [bar for bar in between(place, spots.metres[place] - least) if bar.startswith(RUIN)]
        if bars and not stays[place]:
            named.append(f"{places.names[place]} ({distance_text(spots.metres[place])}, past {bars[0]})")
    notes = [f"Trucks cannot use the last stretch of road, so goods must be carried to {listing(named, 3)}."]
    return spots.unless(stays, own), notes if named else []


def _closed_depots(terrain: Terrain) -> list[str]:
    """Notes on the depots in closed areas. A layer for some kinds of truck leaves the other kinds free to set out."""
    risk, depots = terrain.risk, terrain.places.depots
    common = replace(risk, layers=tuple(layer for layer in risk.layers if layer.trucks is None))
    stops_all = replace(terrain, risk=common).enclosed[:depots]
    closed = {
        depot: f"{_depot(terrain.places, depot)} is inside a closed area of {enclosing_layers(terrain, depot)}"
        for depot in np.flatnonzero(terrain.enclosed[:depots]).tolist()
    }
    if stops_all.all():
        raise InputError(
            f"{'; '.join(closed.values())}, so no truck can set out. "
            "Move the depot, or give that area a probability below 1."
        )
    return [
        f"{text}, so its trucks {'' if stops_all[depot] else 'of the kinds that this applies to '}stay where they are."
        for depot, text in closed.items()
    ]


def _depot(places: Places, depot: int) -> str:
    return f'{places.origins[depot]}: the depot "{places.names[depot]}"'


def _long_walks(terrain: Terrain) -> list[str]:
    far = np.flatnonzero((terrain.snap > NOTABLE_SNAP) & (terrain.node >= 0))
    if not len(far):
        return []
    return [
        f"The nearest road that trucks can use is over {NOTABLE_SNAP:g} m from {_furthest(terrain, far)}. "
        "Check that the gap can be crossed: the plan leaves it out."
    ]


def _beside_closures(terrain: Terrain) -> Iterator[str]:
    """Name the places that lie in a closed area although their road does not."""
    on_open_road = np.flatnonzero((terrain.node >= 0) & ~terrain.enclosed)
    points = shapely.points(terrain.risk.network.frame.to_xy(terrain.places.lonlat[on_open_road]))
    for layer in terrain.risk.layers:
        if np.isinf(layer.hazard).any():
            shapes = layer.shapes()
            inside = shapely.STRtree(points).query(shapes.polygons[shapes.probability >= 1], "contains")[1]
            if len(inside):
                named = _furthest(terrain, on_open_road[np.unique(inside)])
                yield f'Inside a closed area of "{layer.name}", but served from an open road nearby: {named}.'


def _furthest(terrain: Terrain, places: Ints) -> str:
    """The three of these places that are furthest from their roads, with the distances."""
    places = places[np.argsort(-terrain.snap[places], kind="stable")]
    return listing((f"{terrain.places.names[place]} ({distance_text(terrain.snap[place])})" for place in places), 3)
