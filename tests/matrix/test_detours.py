from dataclasses import replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from vrpi_geo.matrix import trees
from vrpi_geo.matrix.detours import matrix_legs
from vrpi_geo.matrix.generate import random_matrix
from vrpi_geo.matrix.matrix import Matrix, distances


def matrix_of(cost, risk):
    off_diagonal = 1 - np.eye(len(cost))
    return Matrix(capacity=1, demand=np.zeros(len(cost)), cost=off_diagonal * cost, interdiction=off_diagonal * risk)


def drawn(seed, size):
    """Asymmetric, with ties, free arcs and arcs that nobody survives. Products of these risks are exact."""
    random = np.random.default_rng(seed)
    return matrix_of(random.integers(0, 9, (size, size)), random.choice([0, 0.125, 0.25, 0.5, 1], (size, size)))


def totals(matrix, path):
    arcs = tuple(zip(*pairwise(path), strict=True))
    return matrix.cost[arcs].sum(), (1 - matrix.interdiction[arcs]).prod()


def traced(matrix, safe_ways_home=False):
    """The legs, and each pair's costs and survivals, which must be those of the paths that the legs trace."""
    legs, detours = matrix_legs(matrix, safe_ways_home)
    found = {}
    for origin, end in product(range(legs.size), repeat=2):
        found[origin, end] = [(legs.cost[leg], legs.survival[leg]) for leg in legs.between(origin, end)]
        paths = [[origin, *detours.via(origin, end, legs.tag[leg]), end] for leg in legs.between(origin, end)]
        assert np.allclose(found[origin, end], [totals(matrix, path) for path in paths], rtol=1e-12, atol=0)
    return legs, found


@pytest.mark.parametrize("seed", range(12))
def test_legs_are_the_paths_that_no_other_beats(seed):
    matrix, safe_ways_home = replace(drawn(seed, 5), depots=1 + seed % 2), seed >= 6
    legs, found = traced(matrix, safe_ways_home)
    assert legs.complete
    for origin, end in permutations(range(5), 2):
        others = set(range(5)) - {origin, end}
        ways = {totals(matrix, [origin, *via, end]) for count in range(4) for via in permutations(others, count)}
        if end < matrix.depots and not safe_ways_home:
            assert [cost for cost, _ in found[origin, end]] == [min(ways)[0]]
        else:
            beaten = {a for a in ways for b in ways if a != b and b[0] <= a[0] and b[1] >= a[1]}
            assert found[origin, end] == sorted(way for way in ways - beaten if way[1] or end < matrix.depots)


@pytest.mark.parametrize("matrix", [drawn(1, 20), random_matrix(30, setting=3)])
def test_thinned_legs_keep_the_cheapest_and_the_safest(matrix, monkeypatch):
    whole, _ = matrix_legs(matrix)
    monkeypatch.setattr(trees, "COMPLETE_NODES", 0)
    monkeypatch.setattr(trees, "_NEIGHBOURS", 2)
    thinned, _ = traced(matrix)
    assert not thinned.complete
    assert np.allclose(thinned.least_cost(), whole.least_cost())
    assert np.allclose(thinned.best_survival(), whole.best_survival())


def test_too_many_paths_are_thinned():
    # Each of 20 steps in a chain is either dear or risky, in powers of two, so no choice beats another.
    cost, risk = np.ones((41, 41)), np.ones((41, 41))
    for step in range(20):
        here = 2 * step
        cost[here, here + 2], risk[here, here + 2] = 2 + 2**step, 0
        risk[here, here + 1], risk[here + 1, here + 2] = 1 - np.exp(-(2**step) / 1e6), 0
    legs, _ = matrix_legs(matrix_of(cost, risk))
    assert not legs.complete
    assert (legs.least_cost()[0, 40], legs.best_survival()[0, 40]) == (40, 1)


@pytest.mark.parametrize("complete_nodes", [0, 100])
def test_ties_go_to_the_direct_arc(complete_nodes, monkeypatch):
    monkeypatch.setattr(trees, "COMPLETE_NODES", complete_nodes)
    legs, detours = matrix_legs(matrix_of(distances(np.arange(8)[:, None] * [0.1, 0.7]), 0))
    assert legs.complete
    for origin, end in permutations(range(8), 2):
        assert [detours.via(origin, end, legs.tag[leg]) for leg in legs.between(origin, end)] == [[]]


def test_a_huge_cost_for_a_missing_arc_hides_no_small_saving():
    cost = np.array([[0, 1, 2.001, 1e15], [1, 0, 1, 1e15], [1e15, 1, 0, 1], [1e15, 1e15, 1, 0]])
    legs, _ = matrix_legs(matrix_of(cost, 0))
    assert np.array_equal(legs.least_cost()[0, 1:], floyd_warshall(cost)[0, 1:])


def test_a_depot_alone_has_no_legs():
    assert len(matrix_legs(matrix_of([[0]], 0))[0].cost) == 0
