import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from tests.lines import from_lines
from tests.roads.helpers import STEP, assert_sound, metres
from vrpi_geo.roads.cutting import cut

LINES = [[(0, 0), (0.001, 0), (0.002, 0), (0.004, 0)], [(0.004, 0), (0.004, 0.001), (0.005, 0.001), (0.004, 0)]]


def test_cuts_by_arithmetic():
    network = from_lines(LINES, [{"oneway": "yes"}, {}])
    pieces, nodes, parent = cut(network, np.zeros(5, dtype=int), np.array([0.75, 0, 0.25, 1, 0.75]))
    assert nodes.tolist() == [3, network.tail[0], 2, network.head[0], 3]
    assert parent.tolist() == [0, 0, 0, 1]
    assert pieces.length[:3] == pytest.approx([STEP, 2 * STEP, STEP])
    assert pieces.oneway.tolist() == [True, True, True, False]
    assert np.diff(pieces.offsets).tolist() == [2, 3, 2, 4]


@given(st.lists(st.tuples(st.integers(0, 1), st.floats(0, 1) | st.sampled_from([0.25, 0.5])), max_size=8))
def test_cuts_lie_where_shapely_puts_them(cuts):
    network = from_lines(LINES)
    edges, fractions = np.array([edge for edge, _ in cuts], dtype=int), np.array([share for _, share in cuts])
    pieces, nodes, parent = cut(network, edges, fractions)
    assert_sound(pieces)
    expected = shapely.line_interpolate_point(network.lines[edges], fractions, normalized=True)
    assert pieces.node_xy[nodes] == pytest.approx(shapely.get_coordinates(expected), abs=0.01)
    assert np.bincount(parent, pieces.length) == pytest.approx(network.length)
    assert shapely.length(pieces.lines) == pytest.approx(pieces.length, abs=0.01)


@pytest.mark.parametrize(
    "lines", [[[(179.999, 0), (-179.999, 0)]], [[(179.999, 0), (180, 0)], [(-180, 0), (-179.999, 0)]]]
)
def test_the_180th_meridian(lines):
    network = from_lines(lines)
    assert metres(network, (179.999, 0), (-179.999, 0)) == pytest.approx(2 * STEP)
    assert shapely.length(network.lines).sum() == pytest.approx(2 * STEP)


def test_seventy_degrees_north():
    sine = math.sin(math.radians(70))
    parallel = math.cos(math.radians(70)) / math.sqrt(1 - 0.00669438 * sine**2)
    assert from_lines([[(25, 70), (25.01, 70)]]).length == pytest.approx([10 * STEP * parallel])


def test_lengths_stay_true_across_a_wide_country():
    network = from_lines([[(0, 0), (0.001, 0)], [(0.001, 0), (40, 0)]])
    assert network.length == pytest.approx([STEP, 39999 * STEP])
