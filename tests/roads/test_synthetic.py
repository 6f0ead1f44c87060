import networkx as nx
import numpy as np
import pytest
import shapely

from tests.roads.helpers import as_graph, load
from vrpi_geo.errors import InputError
from vrpi_geo.roads.network import Trait
from vrpi_geo.roads.synthetic import write_town


@pytest.mark.parametrize(("edges", "name"), [(30, "a.osm"), (400, "a.osm.gz"), (5000, "a.osm.pbf")])
def test_a_town_is_connected_and_only_its_bridges_cross_the_river(tmp_path, edges, name):
    town = write_town(tmp_path / name, edges, seed=1)
    network = load(tmp_path / name)
    assert len(network.length) == pytest.approx(edges, rel=0.06, abs=15)
    assert nx.is_strongly_connected(as_graph(network))
    river = network.frame.to_xy(town.river)
    river = shapely.LineString([river[0] - (50, 0), *river, river[-1] + (50, 0)])
    is_bridge = network.traits & Trait.BRIDGE > 0
    assert np.array_equal(shapely.intersects(network.lines, river), is_bridge)
    assert 2 <= is_bridge.sum() == len(town.bridges) <= 4
    assert shapely.distance(network.lines[is_bridge], shapely.points(network.frame.to_xy(town.bridges))).max() < 0.1


def test_the_seed_settles_the_file(tmp_path):
    files = []
    for seed in (1, 1, 2):
        write_town(tmp_path / "town.osm.pbf", 200, seed)
        files.append((tmp_path / "town.osm.pbf").read_bytes())
    assert files[0] == files[1] != files[2]


@pytest.mark.parametrize(("name", "edges"), [("town.txt", 100), ("town.osm", 0), ("town.osm", 10**9)])
def test_refusals(tmp_path, name, edges):
    with pytest.raises(InputError, match="A town cannot"):
        write_town(tmp_path / name, edges)
