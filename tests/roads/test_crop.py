import networkx as nx
import numpy as np
import pytest

from tests.lines import from_lines
from tests.roads.helpers import as_graph, assert_sound, node_at, osm_xml
from vrpi_geo.roads import crop
from vrpi_geo.roads.load import load_roads
from vrpi_geo.settings.roads import RoadSettings

PLACES = np.array([(40.5, 10.5), (40.55, 10.5)])


def country(seed):
    """A grid of 5 km blocks with many gaps and one-way roads."""
    random = np.random.default_rng(seed)
    corners = [np.array([40 + x / 20, 10 + y / 20]) for x in range(20) for y in range(20)]
    lines = [[at, at + step] for at in corners for step in ((0.05, 0), (0, 0.05)) if random.random() < 0.7]
    return from_lines(lines, [{"oneway": random.choice(["no", "no", "yes", "-1"])} for _ in lines])


@pytest.mark.parametrize("seed", range(8))
def test_a_crop_keeps_components_and_its_boundary_bounds_every_way_outside(seed):
    whole = country(seed)
    part = crop.crop(whole, PLACES, 0)
    assert_sound(part)
    assert len(part.length) < len(whole.length) / 2
    inside, everywhere = as_graph(part), as_graph(whole)
    same = [node_at(whole, lonlat) for lonlat in part.frame.to_lonlat(part.node_xy)]
    expected = {frozenset(nodes & set(same)) for nodes in nx.strongly_connected_components(everywhere)} - {frozenset()}
    assert {frozenset(same[node] for node in nodes) for nodes in nx.strongly_connected_components(inside)} == expected

    back = nx.multi_source_dijkstra_path_length(inside, set(part.boundary.tolist()))
    start = node_at(part, PLACES[0])
    near = nx.single_source_dijkstra_path_length(inside, start)
    true = nx.single_source_dijkstra_path_length(everywhere, same[start])
    out = min(near.get(node, np.inf) for node in part.boundary.tolist())
    for node in inside:
        assert min(near.get(node, np.inf), out + back.get(node, np.inf)) <= true.get(same[node], np.inf) + 1e-6


def test_only_a_large_network_is_cropped_and_the_whole_can_be_had(tmp_path, monkeypatch):
    nodes = {node: (40 + node / 20, 10.5) for node in range(1, 60)}
    path = tmp_path / "roads.osm"
    path.write_text(osm_xml(nodes, [([node, node + 1], {"highway": "trunk"}) for node in range(1, 59)]))
    settings = RoadSettings(roads=path)
    assert not load_roads(settings, PLACES).cropped
    monkeypatch.setattr(crop, "LARGE", 10)
    for places in (PLACES, PLACES[:, ::-1]):
        part = load_roads(settings, places)
        assert part.frame.to_lonlat(part.node_xy[part.boundary])[:, 0] == pytest.approx([40.4, 40.65])
    assert len(load_roads(settings, PLACES, margin=20_000).length) == 11
    assert len(load_roads(settings, PLACES, whole=True).length) == 58
