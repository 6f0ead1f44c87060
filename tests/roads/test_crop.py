from functools import partial
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
import shapely

from tests.lines import from_lines
from tests.roads.helpers import as_graph, assert_sound, metres, node_at, osm_xml
from vrpi_geo.roads import crop
from vrpi_geo.roads.load import load_roads
from vrpi_geo.settings.roads import RoadSettings

PLACES = np.array([(40.5, 10.5), (40.55, 10.5)])


def country(seed):
    """A grid of 5 km blocks with many gaps and one-way roads."""
    random = np.random.default_rng(seed)
    corners = [np.array([40 + x / 20, 10 + y / 20]) for x in range(20) for y in range(20)]
    lines = [[at, at + step] for at in corners for step in ((0.05, 0), (0, 0.05)) if random.random() < 0.85]
    return from_lines(lines, [{"oneway": random.choice(["no"] * 4 + ["yes", "-1"])} for _ in lines])


def crops_of(whole, places, max_snap):
    return crop.crops(partial(crop.crop, whole), whole.frame.to_lonlat(whole.points), places, max_snap)


@pytest.mark.parametrize("seed", range(8))
def test_a_crop_keeps_the_components_near_the_places_and_its_boundary_bounds_every_way_outside(seed, monkeypatch):
    monkeypatch.setattr(crop, "LARGEST_SHARE", 0.95)
    whole = country(seed)
    parts = list(crops_of(whole, PLACES, 6000))
    assert parts
    everywhere = as_graph(whole)
    for part in parts:
        assert_sound(part)
        inside = as_graph(part)
        same = [node_at(whole, lonlat) for lonlat in part.frame.to_lonlat(part.node_xy)]
        close = shapely.dwithin(whole.lines, shapely.multipoints(whole.frame.to_xy(PLACES)), 6000)
        nodes = {*whole.tail[close], *whole.head[close]}
        expected = {frozenset(own & nodes) for own in nx.strongly_connected_components(everywhere)}
        found = {frozenset({same[node] for node in own} & nodes) for own in nx.strongly_connected_components(inside)}
        assert found | {frozenset()} == expected | {frozenset()}

        boundary = set(part.boundary.tolist())
        back = nx.multi_source_dijkstra_path_length(inside, boundary) if boundary else {}
        start = node_at(part, PLACES[0])
        near = nx.single_source_dijkstra_path_length(inside, start)
        true = nx.single_source_dijkstra_path_length(everywhere, same[start])
        out = min((near.get(node, np.inf) for node in boundary), default=np.inf)
        for node in inside:
            assert min(near.get(node, np.inf), out + back.get(node, np.inf)) <= true.get(same[node], np.inf) + 1e-6


def road(*corners):
    """Edges of 0.05 degrees through these corners."""
    ends = zip(np.array(corners[:-1]), np.array(corners[1:]), strict=True)
    points = [np.linspace(one, other, round(20 * np.abs(other - one).max()) + 1) for one, other in ends]
    return [list(pair) for line in points for pair in pairwise(line)]


def test_two_banks_whose_bridge_is_far_away_are_joined_in_the_first_crop():
    lines = road((40.5, 10.5), (40.5, 10.7), (40.55, 10.7), (40.55, 10.5)) + road((40.5, 10.5), (40.5, 8))
    part = next(crops_of(from_lines(lines, [{}] * len(lines)), PLACES, 1000))
    assert part.cropped
    assert metres(part, *PLACES) == pytest.approx(2 * 22_120 + 5_470, rel=1e-3)


def test_a_swap_that_lands_in_the_same_country_counts_only_for_a_place_with_no_road():
    lines = road((9, 12), (9, 11), (8, 11), (8, 8), (12, 8), (12, 9), (11, 9)) + road((12, 9), (45, 9))
    whole = from_lines(lines, [{}] * len(lines))
    for places, southmost in (([(9, 11.5)], 11.35), ([(9, 11.5), (8.5, 12)], 8)):
        part = next(crops_of(whole, np.array(places), 1000))
        assert part.frame.to_lonlat(part.node_xy)[:, 1].min() == pytest.approx(southmost, abs=0.06)


def test_only_a_large_network_is_cropped_and_the_whole_can_be_had(tmp_path, monkeypatch):
    nodes = {node: (40 + node / 20, 10.5) for node in range(1, 60)}
    path = tmp_path / "roads.osm"
    path.write_text(osm_xml(nodes, [([node, node + 1], {"highway": "trunk"}) for node in range(1, 59)]))
    settings = RoadSettings(roads=path)
    assert not load_roads(settings, PLACES).cropped
    monkeypatch.setattr(crop, "LARGE", 10)
    for places in (PLACES, PLACES[:, ::-1]):
        part = load_roads(settings, places)
        assert part.frame.to_lonlat(part.node_xy[part.boundary])[:, 0] == pytest.approx([40.35, 40.7])
    assert len(load_roads(settings, PLACES, margin=25_000).length) == 13
    assert len(load_roads(settings, PLACES, whole=True).length) == 58
