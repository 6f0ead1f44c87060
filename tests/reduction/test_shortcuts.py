"""What is left out to save time changes no best path: arcs with a witness, and searches that cannot beat a floor."""

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from tests.reduction.test_entries import reduced
from tests.reduction.test_paths import as_networkx, least
from tests.reduction.worlds import legs_between, random_terrain
from vrpi_geo.reduction.paths import reduce
from vrpi_geo.reduction.sweep import HazardFloors
from vrpi_geo.reduction.witnesses import needless


def distances(tail, head, weight):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(zip(tail.tolist(), head.tolist(), weight.tolist(), strict=True))
    return {(one, other): far for one, row in nx.all_pairs_dijkstra_path_length(graph) for other, far in row.items()}


@pytest.mark.parametrize("seed", range(10))
def test_the_arcs_without_a_witness_hold_every_best_path_even_among_ties_and_free_arcs(seed):
    random, nodes = np.random.default_rng(seed), 12
    pairs = np.sort(random.integers(0, nodes**2, 90))
    tail, head = (part.astype(np.uint32) for part in np.divmod(pairs[pairs % (nodes + 1) > 0], nodes))
    figures = np.column_stack([random.integers(0, 4, (len(tail), 4)), np.zeros(len(tail))])
    kept = ~needless(np.searchsorted(tail, np.arange(nodes + 1)), head, figures, np.arange(nodes), np.zeros(nodes))
    assert not kept.all()
    for weights in (*np.eye(3), *random.integers(1, 9, (3, 3))):
        weight = figures[:, :3] @ weights
        assert distances(tail[kept], head[kept], weight[kept]) == distances(tail, head, weight)


def test_a_slow_road_is_kept_if_the_quick_one_makes_a_dip_too_long(tmp_path):
    slow = [(2.1, 0), (2.3, 0), {"maxspeed": "5"}]
    lines = [[(0, 0), (2.1, 0)], slow, [(2.1, 0), (2.1, 0.3), (2.3, 0.3), (2.3, 0)], [(2.3, 0), (4, 0)]]
    terrain = reduced(tmp_path, lines, [(0, 0), (4, 0)], (1, -0.1, 2, 0.1, 0.3), (2.4, -0.1, 3, 0.1, 0.3)).terrain
    assert reduce(terrain, "time", 0).legs.survival[:2] == approx([0.49, 0.7])


def test_a_longer_road_is_kept_if_it_leaves_the_water_later(tmp_path):
    lines = [[(0, 0), (1.5, 0)], [(1.5, 0), (3, 0)], [(1.5, 0), (1.5, 0.2), (3, 0.2), (3, 0)], [(3, 0), (5, 0)]]
    floods = (1, -0.1, 2, 0.3, 0.3), (1.9, 0.1, 2.95, 0.3, 0.3), (3.1, -0.1, 4, 0.1, 0.3)
    reduction = reduced(tmp_path, lines, [(0, 0), (5, 0)], *floods)
    assert legs_between(reduction, 0, 1) == approx(np.array([[5, 0.49], [5.4, 0.7]]), rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_no_way_is_safer_than_its_floor_and_the_first_places_floors_are_met(seed):
    terrain = random_terrain(seed, 7, 8)
    reduction, graph = reduce(terrain), as_networkx(terrain, "time")
    floors, places = HazardFloors(reduction.roads), np.setdiff1d(range(8), list(reduction.unreachable))
    for origin in places:
        safest = least(graph, terrain.node[origin], hazard=1)
        safest = np.array([safest[node] for node in terrain.node[places]])
        assert (floors.between(origin, places) <= safest + 1e-7).all()
        assert origin > 0 or floors.between(origin, places) == approx(safest, abs=1e-7)
