"""Contour lines become bands or are refused; they are never hazards as thin as a line."""

import numpy as np
import pytest
from pytest import approx
from shapely import LineString, Point

from vrpi_geo.errors import InputError

SCALE = {"field": "v", "curve": [[0, 0], [10, 1]], "gap": 0}


def ring(x, radius, value):
    return LineString(Point(x, 0).buffer(radius).exterior), {"v": value}


def wave(x, value, top=2000):
    y = np.linspace(-2000, top, 9)
    return LineString(np.column_stack([x + 40 * np.sin(y / 100), y])), {"v": value}


def test_nested_rings_are_one_entry_at_the_highest_band(world):
    assert world.drive(world.layer(ring(2000, 1500, 1), ring(2000, 500, 3), **SCALE)) == approx(0.7)


def test_a_road_between_the_lines_takes_the_lower_one(world):
    layer = world.layer(ring(0, 3000, 2), ring(0, 500, 4), **SCALE)
    assert world.drive(layer, line=[(1000, 0), (2000, 0)]) == approx(0.8)


def test_a_ring_inside_one_of_its_own_value_is_a_hollow(world):
    layer = world.layer(ring(0, 5000, 1), ring(0, 4000, 2), ring(2000, 500, 2), ring(-2000, 500, 3), **SCALE)
    assert world.drive(layer, line=[(1900, 0), (2100, 0)]) == approx(0.9)


@pytest.mark.parametrize(("values", "reach"), [((1, 2, 3, 4), 0.9), ((4, 3, 2, 1), 0.7)])
def test_lines_from_rim_to_rim_make_bands(world, values, reach):
    layer = world.layer(*(wave(1000 * place, value) for place, value in enumerate(values)), **SCALE)
    assert world.drive(layer, line=[(300, 0), (700, 0)]) == approx(reach)


@pytest.mark.parametrize(
    ("more", "keys", "message"),
    [
        ([], {"probability": 0.3}, "contour lines of 'v', not hazards as thin as a line"),
        ([], {}, 'lines = "contours"'),
        ([], {"field": "v", "curve": [[0, 1], [10, 0]]}, "curve that falls"),
        ([(LineString([(1200, 0), (1300, 500)]), {"v": 2})], SCALE, "neither closes nor reaches the rim"),
    ],
)
def test_contours_that_make_no_bands_are_refused(world, more, keys, message):
    with pytest.raises(InputError, match=message):
        world.drive(world.layer(ring(2000, 1500, 1), ring(2000, 500, 3), *more, **keys))


def test_the_user_can_say_what_the_lines_are(world):
    rings = ring(2000, 1500, 1), ring(2000, 500, 3)
    assert world.drive(world.layer(*rings, lines="across", **SCALE)) == approx(0.9**2 * 0.7**2)
    assert world.drive(world.layer(*rings, lines="contours", probability=0.5)) == approx(0.5)


def test_fault_lines_and_a_fence_are_no_contours(world):
    faults = [(LineString([(x, -400), (x, 400)]), 0.1 * n) for n, x in enumerate((500, 1500, 2500), 1)]
    assert world.drive(world.layer(*faults)) == approx(0.9 * 0.8 * 0.7)
    assert world.drive(world.layer(ring(2000, 500, 3), **SCALE)) == approx(0.49)


def test_winding_lines_that_carry_probabilities_are_hazards(world):
    rivers = [(wave(x, 0)[0], 0.1 * n) for n, x in enumerate((500, 1500, 2500), 1)]
    assert world.drive(world.layer(*rivers)) == approx(0.9 * 0.8 * 0.7)
