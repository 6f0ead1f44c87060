"""The edges near a point, against the distance to every edge."""

import numpy as np
import pytest
import shapely

from tests.reduction.worlds import random_terrain
from vrpi_geo.roads.edge_index import EdgeIndex


@pytest.fixture(scope="module", params=[2, 4, 18])
def town(request):
    """A network, points in it, on its nodes and far from it, and the distance of each point to each edge."""
    network, random = random_terrain(0, request.param, 1).risk.network, np.random.default_rng(0)
    inside = random.uniform(network.node_xy.min(axis=0), network.node_xy.max(axis=0), (1100, 2))
    xy = np.concatenate([inside, network.node_xy[:20], random.normal(0, 1e6, (20, 2))])
    return network, xy, shapely.distance(shapely.points(xy)[:, None], network.lines_of(np.arange(len(network.tail))))


def test_the_nearest_edge_is_the_first_of_the_nearest_among_those_asked_for(town):
    network, xy, apart = town
    among = np.arange(len(network.tail)) % 3 == 1
    assert (EdgeIndex(network).nearest(xy) == apart.argmin(axis=1)).all()
    assert (EdgeIndex(network, among).nearest(xy) == np.where(among, apart, np.inf).argmin(axis=1)).all()


@pytest.mark.parametrize("metres", [0, 150, 2000])
def test_all_edges_within_a_distance_are_found(town, metres):
    network, xy, apart = town
    point, edge, found = EdgeIndex(network).within(xy, metres)
    assert np.column_stack([point, edge]).tolist() == np.argwhere(apart <= metres).tolist()
    assert found == pytest.approx(apart[point, edge])


def test_points_with_no_place_in_the_frame_are_near_no_edge(town):
    index, lost = EdgeIndex(town[0]), np.array([[np.inf, np.inf], [np.nan, 0]])
    assert len(index.within(lost, 1e6)[0]) == len(index.nearest(lost[:0])) == 0
    assert len(index.nearest(lost)) == 2
