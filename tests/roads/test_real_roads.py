"""Real files. The expected lengths were summed over the files' own ways and columns with osmium and geopandas."""

import numpy as np
import pytest

from tests.roads.helpers import assert_sound, load
from vrpi_geo.errors import InputError
from vrpi_geo.roads.describe import describe_roads
from vrpi_geo.roads.network import Trait


def km(network, kind=None):
    return network.length[network.kind == network.kinds.index(kind) if kind else slice(None)].sum() / 1000


@pytest.mark.parametrize(
    ("name", "kind", "expected"),
    [
        ("West-Oakland.osm.bz2", "residential", 4.45),
        ("campo-grande.osm.gz", None, 1464.54),
        ("mopti.osm.pbf", "track", 592.75),
        ("djibouti/roads.osm.pbf", None, 928.79),
        ("porto_portugal.osm.pbf", "motorway", 574.34),
    ],
)
def test_osm_files(real_data, name, kind, expected):
    network = load(real_data / "roads" / name)
    assert_sound(network)
    assert km(network, kind) == pytest.approx(expected, rel=0.005)
    assert "steps" not in network.kinds
    assert 5 <= network.speed.min() <= network.speed.max() <= 80


def test_campo_grande_is_clipped(real_data):
    missing, direction, _ = load(real_data / "roads/campo-grande.osm.gz").notes
    assert "1,249" in missing
    assert "'yes; no'" in direction


def test_mopti_has_fords_and_a_ferry(real_data):
    path = real_data / "roads/mopti.osm.pbf"
    usual, wet = load(path), load(path, ferries="all", fords=False)
    assert np.bitwise_or.reduce(usual.traits) & (Trait.FORD | Trait.FERRY) == Trait.FORD
    assert np.bitwise_or.reduce(wet.traits) & (Trait.FORD | Trait.FERRY) == Trait.FERRY


def test_turkoglu_has_one_edge_for_each_street(real_data):
    network = load(real_data / "roads/turkoglu/roads.graphml.gz")
    assert (len(network.node_xy), network.arc_allowed.sum(), network.oneway.sum()) == (1307, 3700, 116)
    assert (network.length * (2 - network.oneway)).sum() == pytest.approx(451_597, rel=0.002)


def test_jakarta_gets_its_junctions(real_data):
    total, _, pieces, *_, left_out, _ = describe_roads(real_data / "roads/jakarta/jakarta_roads.shp")
    figures = [float(word.replace(",", "")) for word in total.split() if word[0].isdigit()]
    assert figures[::2] == pytest.approx([5662.0, 1324.8], rel=0.003)
    assert float(pieces.split("has ")[1].split("%")[0]) > 98
    assert left_out == "Left out: 83 footway, 5 construction, 4 path, 2 pedestrian"


def test_beira_needs_its_true_crs(real_data):
    path = real_data / "roads/beira_wrong_crs.gpkg"
    with pytest.raises(InputError, match=r'look like degrees.*roads_crs = "EPSG:4326"'):
        load(path)
    network = load(path, roads_crs="EPSG:4326")
    assert (len(network.node_xy), len(network.length), network.oneway.sum()) == (1695, 2365, 394)
    assert km(network) == pytest.approx(221.87, rel=0.003)
