"""Planning again when nothing has changed."""

import pytest

from vrpi_geo import solve_matrix
from vrpi_geo.planning.restart import with_earlier_names
from vrpi_geo.record.plan import Stop


@pytest.mark.parametrize("seed", range(4))
def test_an_equal_order_or_split_is_no_reason_to_change(seed):
    """Sites lie alike round the depot, so the reverse of a route and many splits cost the same."""
    cost = [[10 if 0 in (i, j) else 1 for j in range(6)] for i in range(6)]
    ring = {"capacity": 10, "demand": [0, 13, 4, 3, 5, 3], "cost": cost, "interdiction": [[0] * 6] * 6}
    first = solve_matrix(ring, seed=seed, iterations=300)
    second = solve_matrix(ring, seed=seed + 9, iterations=300, start_from=first)
    assert second.changes == ["Every truck keeps its stops, loads and roads."]


@pytest.mark.parametrize("differing", ["goods", "order"])
def test_trucks_that_bring_the_same_weights_to_the_same_sites_keep_their_own_names(differing):
    zeros = [[0] * 3] * 3
    earlier = solve_matrix({"capacity": 10, "demand": [0, 10, 10], "cost": zeros, "interdiction": zeros})

    def day(name, sites, good):
        stops = [Stop(site=site, load=5, loads={good: 5}, reach=1) for site in sites]
        return [earlier.routes[0].model_copy(update={"vehicle": name, "stops": stops})]

    one, other = ("12", "water"), ("12", "tents") if differing == "goods" else ("21", "water")
    earlier = earlier.model_copy(update={"routes": [*day("A", *one), *day("B", *other)]})
    named = with_earlier_names([day("", *other), day("", *one)], earlier)
    assert {trip.vehicle: trip.stops for (trip,) in named} == {trip.vehicle: trip.stops for trip in earlier.routes}
