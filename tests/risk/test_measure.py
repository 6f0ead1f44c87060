"""A probability read back as the layer's own value."""

import pytest
from pytest import approx

from tests.risk.world import strip
from vrpi_geo.risk.assess import assess


def reading(world, layer):
    (own,) = assess(world.roads(), [layer]).layers
    return own.measure.at(own.edge_probability.max())


@pytest.mark.parametrize(
    ("value", "keys", "expected"),
    [
        (0.9, {"preset": "flood_depth"}, ("depth", approx(0.9), False)),
        (3, {"preset": "flood_depth"}, ("depth", 1.1, True)),
        (8, {"preset": "shaking_intensity"}, ("intensity", 8, False)),
        (2.5, {"curve": [[1, 0], [2, 0.2], [3, 0.2], [4, 0.5]]}, ("", 2, True)),
        (2, {"classes": {0: 0, 2: 0.4, 3: 0.4}}, ("", "2", False)),
        (0.5, {"curve": [[0, 0], [1, 0.5], [2, 0.1]]}, None),
        (7, {"probability": 0.3}, None),
    ],
)
def test_a_raster(world, value, keys, expected):
    assert reading(world, world.raster([[0, value, 0, 0]], 1000, **keys)) == expected


def test_features_give_the_class_that_occurs_and_a_depth_in_metres(world):
    graded = strip(1000, 2000), {"damage_gra": "damaged"}
    assert reading(world, world.layer(graded, preset="copernicus_grading")) == ("damage", "Damaged", False)
    assert reading(world, world.layer(graded, preset="copernicus_grading", overlap="combine")) is None
    flood = world.layer((strip(1000, 2000), {"depth_cm": 70}), preset="flood_depth")
    assert reading(world, flood) == ("depth", approx(0.7), False)
