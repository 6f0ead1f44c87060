"""The claims of Xu (2017), each on an instance whose optimum follows by arithmetic."""

from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pytest

from vrpi_geo.matrix.formats import read_matrix
from vrpi_geo.matrix.problem import matrix_instance
from vrpi_geo.settings.solver import SolverSettings
from vrpi_geo.solve.driver import solve

EXAMPLES = Path(__file__).parents[1] / "data" / "instances" / "thesis"


def optimum(matrix, objective):
    """The value, and each truck's nodes with their loads, detour points included."""
    instance, detours = matrix_instance(matrix)
    solution = solve(instance, SolverSettings(objective=objective, method="exact", workers=1))
    assert solution.status == "optimal"
    trucks = []
    for route in (trip for vehicle in solution.vehicles for trip in vehicle.trips):
        visits = []
        for (origin, stop), leg, (load,) in zip(pairwise((0, *route.stops)), route.legs, route.loads, strict=False):
            visits += [(node, 0) for node in detours.via(origin, stop, instance.legs.tag[leg])] + [(stop, load)]
        trucks.append(visits)
    return solution.value, trucks


def network(demand, safe, vehicles, capacity, cost=10, **more):
    """Arcs cost 10 and lose nine trucks in ten, but for the one-way arcs in ``safe``, with their risks."""
    risk = np.full((len(demand),) * 2, 0.9)
    for arc, chance in safe.items():
        risk[arc] = chance
    keys = {"demand": demand, "cost": np.ones(risk.shape) * cost, "interdiction": risk}
    return read_matrix({"vehicles": vehicles, "capacity": capacity, **keys, **more})


def nodes(trucks):
    return sorted([node for node, _ in visits] for visits in trucks)


@pytest.mark.parametrize(
    ("name", "objective", "value"),
    [("cost", "cost", 1221), ("no-risk", "cost", 1069), ("fulfillment", "fulfillment", 115.981)],
)
def test_the_examples_of_section_3_3(name, objective, value):
    assert optimum(read_matrix(EXAMPLES / f"example-{name}.json"), objective)[0] == pytest.approx(value, abs=5e-4)


@pytest.mark.parametrize(("objective", "value"), [("cost", 70), ("fulfillment", 10 - 0.07)])
def test_property_1_two_routes_share_two_sites(objective, value):
    # Both trucks are needed in full, and site 1 fills neither, so both take the safe chain.
    found, trucks = optimum(network([0, 2, 4, 4], {(0, 1): 0, (1, 2): 0, (2, 3): 0}, 2, 5), objective)
    assert found == pytest.approx(value)
    assert nodes(trucks) == [[1, 2], [1, 2, 3]]


@pytest.mark.parametrize("objective", ["cost", "fulfillment"])
def test_property_2_at_most_one_route_delivers_to_both_of_two_sites(objective):
    # Only 3 can stay at site 1, so all three trucks go on to site 2, and two of them to site 3.
    _, trucks = optimum(network([0, 3, 6, 6], {(0, 1): 0, (1, 2): 0, (2, 3): 0}, 3, 5), objective)
    assert nodes(trucks) == [[1, 2], [1, 2, 3], [1, 2, 3]]
    pairs = [pair for visits in trucks for pair in combinations([node for node, load in visits if load], 2)]
    assert len(pairs) == len(set(pairs))


@pytest.mark.parametrize(("objective", "value"), [("cost", 80), ("fulfillment", 10 - 0.08)])
def test_property_3_several_detour_points_each_used_twice(objective, value):
    found, trucks = optimum(network([0, 0, 0, 5, 5], {(0, 1): 0, (1, 2): 0, (2, 3): 0, (2, 4): 0}, 2, 5), objective)
    assert found == pytest.approx(value)
    assert sorted(trucks) == [[(1, 0), (2, 0), (site, pytest.approx(5))] for site in (3, 4)]


@pytest.mark.parametrize(("objective", "value"), [("cost", 60), ("fulfillment", 11 - 0.06)])
def test_property_4_one_route_twice(objective, value):
    # Site 2 wants less than a truck holds, yet takes 18 at a reach of one half.
    found, trucks = optimum(network([0, 2, 9], {(0, 1): 0, (1, 2): 0.5}, 2, 10), objective)
    assert found == pytest.approx(value)
    assert nodes(trucks) == [[1, 2], [1, 2]]


@pytest.mark.parametrize(("vehicles", "value", "used"), [(1, 30, 1), (2, 8, 2)])
def test_property_5_least_cost_may_take_more_trucks_than_needed(vehicles, value, used):
    # One truck can serve both sites, but only by the dear arc between them: through the depot it loses too much.
    cost = [[0, 2, 2], [2, 0, 26], [2, 26, 0]]
    found, trucks = optimum(network([0, 4, 4], {(0, 1): 0, (0, 2): 0, (1, 2): 0}, vehicles, 10, cost), "cost")
    assert (found, len(trucks)) == (value, used)


def test_property_5_a_shortage_takes_every_truck():
    found, trucks = optimum(network([0, 20, 20], {(0, 1): 0.2, (0, 2): 0.5}, 4, 5, epsilon=0), "fulfillment")
    assert (found, len(trucks)) == (pytest.approx(4 * 5 * 0.8), 4)


def test_the_depot_as_a_detour_point():
    # From site 1, 0.9 x 0.9 through the depot beats 0.8 direct.
    matrix = network([0, 5, 100], {(0, 1): 0, (1, 0): 0.1, (0, 2): 0.1, (1, 2): 0.2}, 1, 100, priority=[0, 10, 1])
    found, trucks = optimum(matrix, "fulfillment")
    assert found == pytest.approx(10 * 5 + 95 * 0.81 - 0.04)
    assert nodes(trucks) == [[1, 0, 2]]
