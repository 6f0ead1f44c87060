"""The one way in to roads."""

from typing import Any

from vrpi_geo.arrays import Floats
from vrpi_geo.roads import sniff
from vrpi_geo.roads.build import build
from vrpi_geo.roads.graphml import read_graphml
from vrpi_geo.roads.graphs import from_networkx, graph_ways
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.osm import read_osm
from vrpi_geo.settings.roads import RoadSettings


def load_roads(
    settings: RoadSettings, around: Floats | None = None, graph: Any = None, whole: bool = False
) -> RoadNetwork:
    """The roads that the settings name."""
    if graph is not None:
        return build(graph_ways(from_networkx(graph), settings), settings)
    path = settings.roads
    assert path is not None
    form = sniff.road_format(path)
    ways = graph_ways(read_graphml(path), settings) if form == "graphml" else read_osm(path, form or "osm", str(path))
    return build(ways, settings)
