"""From a file or an object in memory to a network."""

from pathlib import Path
from typing import Any

from vrpi_geo.errors import InputError
from vrpi_geo.roads import sniff
from vrpi_geo.roads.build import build
from vrpi_geo.roads.ferries import with_crossings
from vrpi_geo.roads.graphml import read_graphml
from vrpi_geo.roads.graphs import from_networkx, graph_ways
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.osm import read_osm
from vrpi_geo.roads.topology import connect
from vrpi_geo.roads.ways import Source, Ways
from vrpi_geo.settings.roads import RoadSettings


def read_ways(source: Path | Any, settings: RoadSettings) -> Ways:
    """The ways in a file, a networkx graph or a GeoDataFrame."""
    if isinstance(source, Path):
        if form := sniff.road_format(source):
            return graph_ways(read_graphml(source), settings) if form == "graphml" else read_osm(source, form, settings)
    elif hasattr(source, "is_multigraph"):
        return graph_ways(from_networkx(source), settings)
    elif not hasattr(source, "to_crs"):
        raise InputError(f"Roads cannot be a {type(source).__name__}. Give a path, an osmnx graph or a GeoDataFrame.")
    from vrpi_geo.roads.layers import layer_ways

    return layer_ways(source, settings)


def network_of(ways: Ways, settings: RoadSettings) -> RoadNetwork:
    """The network of these ways, with junctions added where the source does not state them, and ferries timed."""
    network = build(ways, settings)
    if ways.source is Source.LINES:
        network = connect(network, settings.join_distance)
    return with_crossings(network, settings.ferry_wait)
