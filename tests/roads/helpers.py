"""Tiny road files, and questions to ask of a network. On the equator a thousandth of a degree is STEP metres."""

import math
from xml.sax.saxutils import quoteattr

import networkx as nx
import numpy as np

from vrpi_geo.roads.load import load_roads
from vrpi_geo.settings.roads import RoadSettings

STEP = 6378137 * math.radians(0.001)
STEP_NORTH = 110.574


def osm_xml(nodes, ways, root='<osm version="0.6">', ways_first=False):
    """``nodes`` maps ids to (lon, lat) or (lon, lat, tags); ``ways`` lists (node ids, tags)."""

    def tag_xml(tags):
        return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())

    node_xml = "".join(
        f'<node id="{node}" lon="{lon}" lat="{lat}">{tag_xml(dict(*tags))}</node>\n'
        for node, (lon, lat, *tags) in nodes.items()
    )
    way_xml = "".join(
        f'<way id="{way}">' + "".join(f'<nd ref="{node}"/>' for node in refs) + f"{tag_xml(tags)}</way>\n"
        for way, (refs, tags) in enumerate(ways, 1)
    )
    return f'<?xml version="1.0"?>\n{root}\n{way_xml + node_xml if ways_first else node_xml + way_xml}</osm>\n'


def load(path, **settings):
    return load_roads(RoadSettings(roads=path, **settings))


def as_graph(network, weight="length"):
    graph = nx.MultiDiGraph()
    arcs, weights = np.flatnonzero(network.arc_allowed), getattr(network, weight)
    graph.add_weighted_edges_from(
        zip(network.arc_tail[arcs].tolist(), network.arc_head[arcs].tolist(), weights[arcs // 2], strict=True)
    )
    return graph


def node_at(network, lonlat):
    return int(np.hypot(*(network.node_xy - network.frame.to_xy(np.array([lonlat], dtype=float))).T).argmin())


def metres(network, start, end, weight="length"):
    """The shortest way between the nodes nearest to two lon/lat points."""
    try:
        return nx.dijkstra_path_length(as_graph(network, weight), node_at(network, start), node_at(network, end))
    except nx.NetworkXNoPath:
        return math.inf


def piece_sizes(network):
    return sorted(map(len, nx.weakly_connected_components(as_graph(network))), reverse=True)


def assert_sound(network):
    """Each line runs between its own nodes."""
    assert np.array_equal(network.points[network.offsets[:-1]], network.node_xy[network.tail])
    assert np.array_equal(network.points[network.offsets[1:] - 1], network.node_xy[network.head])
    assert np.isfinite(network.minutes).all()
