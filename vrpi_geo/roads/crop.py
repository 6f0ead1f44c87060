"""Keeping only the part of a large network that the places can need."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.frame import Frame
from vrpi_geo.roads.components import components
from vrpi_geo.roads.edge_index import on_the_plane
from vrpi_geo.roads.edges import select
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.window import Window, touching

LARGE = 50_000
"""Edges. A smaller network is never cropped."""
LEAST_MARGIN = 10_000.0
"""Metres."""
SURROUNDINGS = 3_000.0
"""Metres round the box of the places. Roads that join no road there are of no use to the plan or to its map."""
GROWTH = 2.0
"""Each margin is so many times the one before."""
LARGEST_SHARE = 0.5
"""A window that holds more of the source saves too little."""
_AT_ONCE = 50_000
"""The most vertices in a sample, and the most edges that are made into shapes at one time."""
_SPARE = 1.1
"""Distances are stretched by this, to allow for the flat frame in which places are snapped."""


def crops(
    within: Callable[[Window], RoadNetwork | None], sample: Floats, places: Floats, max_snap: float
) -> Iterator[RoadNetwork]:
    """Ever wider parts of a source round ``places`` (lon/lat), for as long as a part is much less than the whole.

    ``within`` gives the roads of a window, and ``sample`` the lon/lat of the source's vertices, or of an even share of
    them with the outermost. In each part, places snap within ``max_snap`` metres as they would on the whole.
    """
    if not len(sample):
        return
    reach = _SPARE * max_snap
    margin = max(reach, LEAST_MARGIN)
    # Latitude and longitude may yet turn out to be swapped, for a place that has no road nearby.
    typed, swapped = (_in_region(sample, points, margin) for points in (places, places[:, ::-1]))
    turned = swapped & ~typed.any()
    while len(points := np.concatenate([places[typed], places[turned, ::-1]])):
        margin = max(margin, float(np.hypot(*np.ptp(Frame.around(points).to_xy(points), axis=0))) / 2)
        window = Window.around(points, margin)
        if window.holds(sample).mean() > LARGEST_SHARE:
            return
        part = within(window)
        if (doubtful := swapped & ~turned).any() and (doubtful := doubtful & ~_on_roads(part, places, max_snap)).any():
            turned |= doubtful
            continue
        part = part and _joined_to(part, Window.around(points, max(reach, SURROUNDINGS)))
        if part is not None and _joins_are_known(part, points, reach):
            yield part
        margin *= GROWTH


def sample_of(network: RoadNetwork) -> Floats:
    """The lon/lat of an even share of a network's vertices, with the outermost in eight directions."""
    x, y = network.points.T
    outermost = [end(along) for along in (x, y, x + y, x - y) for end in (np.argmin, np.argmax)]
    even = np.arange(0, len(x), 1 + len(x) // _AT_ONCE)
    return network.frame.to_lonlat(network.points[np.append(even, outermost)])


def crop(network: RoadNetwork, window: Window) -> RoadNetwork | None:
    """The edges whose box touches the window, with ``boundary`` set; None if there are none."""
    kept = _touching(network, window)
    outside = np.union1d(network.tail[~kept], network.head[~kept])
    return select(replace(network, boundary=outside), np.flatnonzero(kept)) if kept.any() else None


def _touching(network: RoadNetwork, window: Window) -> Bools:
    return touching(window.sides(network.frame.to_lonlat(network.points)), network.offsets)


def _joined_to(part: RoadNetwork, window: Window) -> RoadNetwork | None:
    """The roads that join those in the window. A truck could get to the others only by way of the boundary."""
    piece = components(len(part.node_xy), part.tail, part.head)[part.tail]
    kept = np.isin(piece, piece[_touching(part, window)])
    return select(part, np.flatnonzero(kept)) if kept.any() else None


def _in_region(sample: Floats, places: Floats, margin: float) -> Bools:
    """Whether each place is within ``margin`` metres of the box of the source."""
    low, high = sample.min(axis=0), sample.max(axis=0)
    region = Window.around(np.array([low, (low + high) / 2, high]), margin)
    return (region.holds(places) | (high[0] - low[0] >= 180)) & (np.abs(places[:, 1]) <= 90)


def _nearby(part: RoadNetwork, places: Floats, metres: float) -> tuple[Ints, Ints]:
    """The pairs of an edge and a place that are within ``metres`` of each other."""
    points, found = shapely.STRtree(shapely.points(on_the_plane(part.frame.to_xy(places)))), []
    for edges in np.array_split(np.arange(len(part.tail)), 1 + len(part.tail) // _AT_ONCE):
        own, near = points.query(part.lines_of(edges), "dwithin", max(metres, 1e-3))
        found.append([edges[own], near])
    edges, near = np.concatenate(found, axis=1)
    return edges, near


def _on_roads(part: RoadNetwork | None, places: Floats, max_snap: float) -> Bools:
    return np.isin(np.arange(len(places)), [] if part is None else _nearby(part, places, max_snap / _SPARE)[1])


def _joins_are_known(part: RoadNetwork, places: Floats, reach: float) -> bool:
    """Whether the roads near the places reach each other in the part exactly if they do in the whole.

    At most, the roads outside join every node of the boundary to every other. If that joins no two strong components
    near the places, then neither do the real roads.
    """
    if not part.cropped:
        return True
    merged = np.arange(len(part.node_xy))
    least = _strong_components(part, merged)
    merged[part.boundary] = part.boundary[0]
    most = _strong_components(part, merged)
    edges = _nearby(part, places, reach)[0]
    nodes = np.union1d(part.tail[edges], part.head[edges])
    return len(np.unique(least[nodes])) == len(np.unique(most[nodes]))


def _strong_components(part: RoadNetwork, merged: Ints) -> Ints:
    """The strong component of each node, where each counts as the node ``merged``."""
    ends = merged[part.arc_tail[part.arc_allowed]], merged[part.arc_head[part.arc_allowed]]
    graph = csr_array((np.ones(len(ends[0])), ends), shape=(len(merged), len(merged)))
    return np.asarray(connected_components(graph, connection="strong")[1][merged])
