"""Planning again when nothing has changed."""

import pytest

from vrpi_geo import solve_matrix


@pytest.mark.parametrize("seed", range(4))
def test_an_equal_order_or_split_is_no_reason_to_change(seed):
    """Sites lie alike round the depot, so the reverse of a route and many splits cost the same."""
    cost = [[10 if 0 in (i, j) else 1 for j in range(6)] for i in range(6)]
    ring = {"capacity": 10, "demand": [0, 13, 4, 3, 5, 3], "cost": cost, "interdiction": [[0] * 6] * 6}
    first = solve_matrix(ring, seed=seed, iterations=300)
    second = solve_matrix(ring, seed=seed + 9, iterations=300, start_from=first)
    assert second.changes == ["Every truck keeps its stops, loads and roads."]
