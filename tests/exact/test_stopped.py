"""The flow bound is true at whatever point its linear program is stopped."""

import math
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

from tests.brute_force import brute_force, random_day
from tests.exact.instances import StopsAfter, heavy
from vrpi_geo.matrix.formats import read_matrix
from vrpi_geo.matrix.problem import matrix_instance
from vrpi_geo.solve.bounds.counting import counting_bound
from vrpi_geo.solve.bounds.cuts import Cuts
from vrpi_geo.solve.bounds.duals import Prices
from vrpi_geo.solve.bounds.flow import flow_model
from vrpi_geo.solve.bounds.network import pooled_network
from vrpi_geo.solve.bounds.outlook import Outlook
from vrpi_geo.solve.bounds.priced_program import PricedProgram
from vrpi_geo.solve.bounds.relaxation import relax
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip.highs import IN_BURSTS
from vrpi_geo.solve.objectives import COST, named

LARGE = Path(__file__).parents[1] / "data" / "instances" / "large"


def flow_of(instance, objective):
    outlook = Outlook(instance, objective)
    return flow_model(pooled_network(outlook, ideal=False), counting_bound(outlook).value)


def stopped_bounds(instance, objective):
    """The bound from the prices after every second pivot, and from those prices with noise."""
    flow, met, rng = flow_of(instance, objective), [], np.random.default_rng(0)

    class Recording(Clock):
        @property
        def stopped(self):
            if duals := program._highs.getSolution().row_dual:
                met.append((program.in_force, np.resize(duals, program._highs.getNumRow())))
            return len(met) > 30

    with patch.dict(IN_BURSTS, simplex_iteration_limit=2):
        program = PricedProgram(flow, Recording())
    if program.optimise() is not None:
        program.add_cuts(program.cuts.find(*program.values(), rng))
        program.optimise()
    met.append((program.in_force, np.array(program._highs.getSolution().row_dual)))
    met += [(met[-1][0], met[-1][1] * rng.normal(1, noise, len(met[-1][1]))) for noise in (0.001, 0.05, 1)]
    return [Prices(flow, Cuts(flow), *each).lowest_objective() * flow.worth for each in met]


@pytest.mark.parametrize("name", ["cost", "fulfillment", "fair"])
@pytest.mark.parametrize(
    "instance", [heavy(2), *(random_day(seed, 2) for seed in (4, 8, 11, 21))], ids=lambda i: i.name
)
def test_any_prices_give_a_true_bound(instance, name):
    objective, best = named(name), brute_force(instance, name, ties=False)
    if best:
        bounds = stopped_bounds(instance, objective)
        assert all(objective.gain(best.value, bound) <= 1e-5 * best.value for bound in bounds)
        assert any(math.isfinite(bound) for bound in bounds)


def test_one_solve_of_the_first_arcs_already_beats_counting():
    instance, _ = matrix_instance(read_matrix(LARGE / "n50-cost-2.json"))
    flow = flow_of(instance, COST)
    with patch.dict(IN_BURSTS, simplex_iteration_limit=10**6):
        bound = relax(flow, StopsAfter(1)).objective * flow.worth
    assert 1.1 * counting_bound(flow.network.outlook).value < bound <= 2326  # the best known value
