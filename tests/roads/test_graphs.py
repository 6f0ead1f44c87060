import math

import networkx as nx
import osmnx
import pytest
from shapely import LineString

from tests.roads.helpers import STEP, STEP_NORTH, assert_sound, load, metres
from vrpi_geo.errors import InputError
from vrpi_geo.roads.load import load_roads
from vrpi_geo.roads.network import Trait
from vrpi_geo.roads.trucks import for_truck
from vrpi_geo.settings.roads import RoadSettings

NODES = {1: (3, 0), 2: (3.002, 0), 3: (3.002, 0.001), 4: (3.001, 0.001), 5: (3.001, -0.001)}


@pytest.fixture
def graph():
    """A two-way street 1-2 with a bent one beside it, a one-way street 3 to 2, and 4-5 passing over."""
    graph = nx.MultiDiGraph(crs="epsg:4326", simplified=True)
    graph.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in NODES.items())
    bend = LineString([NODES[1], (3, -0.002), (3.002, -0.002), NODES[2]])
    merged = {"osmid": [7, 8], "oneway": False, "maxspeed": ["20", "50"]}
    graph.add_edge(1, 2, osmid=1, highway="primary", oneway=False)
    graph.add_edge(2, 1, osmid=1, highway="primary", oneway=False)
    graph.add_edge(1, 2, highway=["primary", "residential"], name=["B", "A's"], geometry=bend, **merged)
    graph.add_edge(2, 1, highway=["residential", "primary"], name=["A's", "B"], geometry=bend.reverse(), **merged)
    graph.add_edge(3, 2, osmid=2, highway="primary", oneway=True)
    graph.add_edge(4, 5, osmid=3, highway="primary", oneway=True)
    return graph


def in_memory(graph):
    return load_roads(RoadSettings(), graph=graph)


def assert_same_roads(network):
    assert_sound(network)
    order = network.length.argsort()
    lengths = [STEP_NORTH, 2 * STEP_NORTH, 2 * STEP, 2 * STEP + 4 * STEP_NORTH]
    assert network.length[order] == pytest.approx(lengths, rel=1e-4)
    assert network.oneway[order].tolist() == [True, True, False, False]
    assert network.speed[order].tolist() == [50, 50, 50, 20]
    assert network.names[network.name[order[-1]]] == "A's / B"
    assert metres(network, NODES[3], NODES[1]) == pytest.approx(STEP_NORTH + 2 * STEP, rel=1e-4)
    assert metres(network, NODES[1], NODES[3]) == metres(network, NODES[4], NODES[1]) == math.inf


@pytest.mark.parametrize("change", [nx.MultiDiGraph, osmnx.project_graph, osmnx.convert.to_undirected])
def test_a_graph_in_memory_and_as_graphml(graph, tmp_path, change):
    graph = change(graph)
    assert_same_roads(in_memory(graph))
    osmnx.save_graphml(graph, tmp_path / "roads.graphml.gz")
    assert_same_roads(load(tmp_path / "roads.graphml.gz"))


def test_projected_nodes_with_shapes_in_degrees_are_refused(graph):
    """osmnx 2.0 makes such a graph where the attribute ``simplified`` was lost."""
    projected = osmnx.project_graph(graph)
    projected.edges[1, 2, 1]["geometry"] = graph.edges[1, 2, 1]["geometry"]
    with pytest.raises(InputError, match=r"edge 1 to 2: .* different coordinate systems"):
        in_memory(projected)


def test_graphml_saved_again_as_utf16(graph, tmp_path):
    path = tmp_path / "roads.graphml"
    osmnx.save_graphml(graph, path)
    path.write_text(path.read_text(encoding="utf-8"), encoding="utf-16")
    assert_same_roads(load(path))


@pytest.mark.parametrize("directed", [False, True])
def test_an_osmnx_geopackage(graph, tmp_path, directed):
    osmnx.save_graph_geopackage(graph, tmp_path / "roads.gpkg", directed=directed)
    assert_same_roads(load(tmp_path / "roads.gpkg"))


def test_the_edges_as_a_geodataframe(graph):
    assert_same_roads(in_memory(osmnx.graph_to_gdfs(graph, nodes=False)))


def test_a_direction_removed_from_a_graph_stays_removed(graph):
    graph.remove_edge(2, 1, 0)
    assert metres(in_memory(graph), NODES[2], NODES[1]) == pytest.approx(2 * STEP + 4 * STEP_NORTH, rel=1e-4)


def test_a_river_in_an_unfiltered_graph_is_no_road_but_an_added_edge_is(graph):
    graph.add_edge(3, 4, osmid=9)
    assert_same_roads(in_memory(graph))
    graph.add_edge(4, 3)
    assert metres(in_memory(graph), NODES[4], NODES[3]) == pytest.approx(STEP, rel=1e-4)


def test_a_long_merged_edge_is_not_all_bridge(graph):
    nx.set_edge_attributes(graph, "yes", "bridge")
    network = in_memory(graph)
    assert ((network.traits & Trait.BRIDGE > 0) == (network.length < 500)).all()
    assert "Only a part of each may be a bridge" in network.notes[0]


def test_a_crs_that_contradicts_the_coordinates(graph):
    graph.graph["crs"] = "epsg:32631"
    with pytest.raises(InputError, match="roads_crs"):
        in_memory(graph)
    assert_same_roads(load_roads(RoadSettings(roads_crs="EPSG:4326"), graph=graph))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</graphml>", "", r"line \d+: this GraphML cannot be read"),
        ('target="5"', 'target="55"', "node '55'"),
        (">3.001<", ">east<", "east"),
        ("LINESTRING (", "LINESTRONG (", "edge 1 to 2"),
        ("LINESTRING (", "LINESTRING (nan 0, ", "edge 1 to 2"),
        ("<graphml ", '<!DOCTYPE graphml [<!ENTITY a "b">]><graphml ', "entities"),
    ],
)
def test_damaged_graphml(graph, tmp_path, old, new, message):
    path = tmp_path / "roads.graphml"
    osmnx.save_graphml(graph, path)
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=message):
        load(path)


def test_what_is_no_graph_of_roads():
    for thing, message in [
        (nx.MultiDiGraph(), "no edges"),
        (nx.path_graph(3), "`x` and `y`"),
        ([], "cannot be a list"),
    ]:
        with pytest.raises(InputError, match=message):
            in_memory(thing)


def street(**tags):
    """A two-way street of about 1.1 km as osmnx holds it, drawn from node 1 to node 2."""
    graph = nx.MultiDiGraph(crs="EPSG:4326")
    graph.add_nodes_from([(1, {"x": 0.0, "y": 0.0}), (2, {"x": 0.01, "y": 0.0})])
    for ends in ((2, 1), (1, 2)):
        graph.add_edge(*ends, **{"osmid": 7, "highway": "primary", "reversed": ends == (2, 1), **tags})
    return graph


@pytest.mark.parametrize("tag", ["hgv:backward=no", "oneway:hgv=yes", "maxweight:backward=5"])
def test_a_rule_for_one_direction_follows_the_way_and_not_the_edge(tag):
    network = load_roads(RoadSettings(truck_weight=9), graph=street(**dict([tag.split("=")])))
    assert metres(network, (0, 0), (0.01, 0)) == pytest.approx(10 * STEP)
    assert metres(network, (0.01, 0), (0, 0)) == math.inf


def test_twins_keep_the_limits_of_both_directions():
    network = load_roads(RoadSettings(), graph=street(**{"maxweight:backward": "5"}))
    heavy = for_truck(network, RoadSettings(truck_weight=9))
    assert metres(heavy, (0, 0), (0.01, 0)) == metres(network, (0.01, 0), (0, 0)) == pytest.approx(10 * STEP)
    assert metres(heavy, (0.01, 0), (0, 0)) == math.inf


def test_a_collapsed_bridge_closes_a_long_merged_edge():
    with pytest.raises(InputError, match="2 impassable"):
        load_roads(RoadSettings(), graph=street(osmid=[7, 8], bridge=["yes", "collapsed"]))


def test_a_ferry_in_a_graph_takes_its_duration_once():
    network = load_roads(RoadSettings(), graph=street(route="ferry", hgv="yes", duration="0:20"))
    assert network.minutes.sum() == pytest.approx(30 + 20)
