"""The bundled exercise keeps the traits for which it was drawn."""

from pathlib import Path

import numpy as np
import pytest

import vrpi_geo
from vrpi_geo.reduction.paths import reduce

DEMO = Path(vrpi_geo.__file__).parent / "demo"


@pytest.fixture(scope="module")
def demo():
    return vrpi_geo.Scenario(DEMO / "scenario.toml")


def test_the_roads_are_the_sources_links(demo):
    # AequilibraE's table has 19,983 links, of which 137 are centroid connectors; 5,420 are one-way.
    assert (len(demo.roads.tail), demo.roads.oneway.sum()) == (19_983 - 137, 5420)
    assert (DEMO / "roads.osm.pbf").stat().st_size < 2e6


def test_every_shelter_can_be_served_and_one_needs_two_trucks(demo):
    assert len(demo.instance.sites) == 25
    assert np.count_nonzero(demo.instance.demand > demo.settings.capacity) == 1
    assert not demo.terrain.notes


def test_the_quickest_way_is_often_not_the_one_to_take(demo):
    quickest = reduce(demo.terrain, "time", loss_cost=0).legs
    chosen = demo.instance.legs
    gain = [
        chosen.survival[chosen.between(0, site)[0]] - quickest.survival[quickest.between(0, site)[0]]
        for site in demo.instance.sites
    ]
    assert np.count_nonzero(np.array(gain) > 0.1) >= 5
