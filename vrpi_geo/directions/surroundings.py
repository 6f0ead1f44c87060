"""The roads near the routes, for the maps on the drivers' papers."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.frame import unwrapped
from vrpi_geo.record.directions import UNITS_PER_DEGREE, RoadLines
from vrpi_geo.record.plan import Trip
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads import ragged

MOST_EDGES = 25_000
SHOWN_WITHIN = np.array([600.0, 3000.0, 15_000.0])
"""For each rank, the metres from a route within which a road is kept. They shrink where there are too many roads."""
LONG_ROAD = 1500.0
"""Metres. A road of this length keeps its name whatever its class, since some maps have no classes."""
_DRAWN_WITHIN = 4.0
"""Metres by which a line may differ from its road."""


def surroundings(risk: RoadRisk, trips: Sequence[Trip]) -> list[RoadLines]:
    """The roads round these trips and their detours. Only the main ones keep their names."""
    network, driven = risk.network, _driven(trips)
    if not len(driven):
        return []
    rank = network.rank
    # One point in each 50 m square is enough, and keeps the search quick.
    marks = KDTree(np.unique((network.frame.to_xy(driven) / 50).round() @ [1, 1j]).view(float).reshape(-1, 2) * 50)
    metres, _ = marks.query(network.node_xy, eps=0.2, distance_upper_bound=SHOWN_WITHIN.max())
    far = np.minimum(metres[network.tail], metres[network.head]) / SHOWN_WITHIN[rank]
    edges = np.flatnonzero(far <= 1)
    edges = np.sort(edges[np.argsort(far[edges], kind="stable")[:MOST_EDGES]])
    is_long = np.bincount(network.name, network.length)[network.name] >= LONG_ROAD
    looks = np.column_stack([rank, np.where((rank > 0) | is_long, network.name, -1), risk.closed])[edges]
    group = ragged.number_rows(*looks.T)
    order = np.argsort(group, kind="stable")
    merged = shapely.line_merge(shapely.multilinestrings(network.lines_of(edges[order]), indices=group[order]))
    simple = shapely.simplify(merged, _DRAWN_WITHIN, preserve_topology=False)
    lines, of_line = shapely.get_parts(simple, return_index=True)
    xy, line = shapely.get_coordinates(lines, return_index=True)
    points = np.rint(unwrapped(network.frame.to_lonlat(xy), network.frame.lon) * UNITS_PER_DEGREE).astype(np.int64)
    sizes, found = np.bincount(line, minlength=len(lines)), []
    bounds = np.searchsorted(of_line, np.arange(len(merged) + 1))
    offsets = ragged.offsets_of(sizes)[bounds]
    for number, (own_rank, name, closed) in enumerate(looks[np.unique(group, return_index=True)[1]].tolist()):
        own: Ints = sizes[bounds[number] : bounds[number + 1]]
        moves = np.diff(points[offsets[number] : offsets[number + 1]], axis=0, prepend=[[0, 0]])
        look = {"rank": own_rank, "name": network.names[name] if name >= 0 else "", "closed": bool(closed)}
        found.append(RoadLines(**look, sizes=own[own > 0].tolist(), moves=moves.ravel().tolist()))
    return found


def _driven(trips: Sequence[Trip]) -> Floats:
    ways = (way for trip in trips for way in (*(stop.way for stop in trip.stops), trip.way_home))
    fallbacks = (fallback for trip in trips for leg in trip.directions for fallback in leg.fallbacks)
    paths = [*(section.path for way in ways for section in way), *(one.detour.path for one in fallbacks if one.detour)]
    return np.array([point for path in paths for point in path]).reshape(-1, 2)
