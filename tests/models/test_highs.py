from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pulp
import pytest
from scipy.sparse import csr_array

from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip import highs


def knapsack(integer=(0, 1), least=0.0):
    """The most 5a + 4b with 6a + 4b <= 9: 8 in whole numbers and 9 in fractions."""
    rows = csr_array([[6.0, 4.0]])
    return highs.linear_model(np.array([-5, -4.0]), rows, np.array([least]), np.array([9.0]), np.full(2, 9.0), integer)


def market_split():
    """Equations in 40 binary variables, with slack: easy to satisfy and very hard to prove optimal."""
    weights = np.random.default_rng(0).integers(0, 100, (5, 40))
    problem = pulp.LpProblem("split", pulp.LpMinimize)
    chosen = [problem.add_variable(f"x{item}", 0, 1, pulp.LpInteger) for item in range(40)]
    slack = [problem.add_variable(f"slack{row}", 0) for row in range(5)]
    problem += pulp.lpSum(slack)
    for row, gap in zip(weights.tolist(), slack, strict=True):
        problem += pulp.lpSum(weight * x for weight, x in zip(row, chosen, strict=True)) + gap == sum(row) // 2
    return problem


@pytest.mark.parametrize(("integer", "value"), [((0, 1), -8), ((), -9)])
def test_an_optimum_is_its_own_bound(integer, value):
    result = highs.run(knapsack(integer), Clock())
    assert result.optimal
    assert (result.value, result.bound) == pytest.approx((value, value))


def test_infeasible():
    result = highs.run(knapsack(least=8.5), Clock())
    assert result.infeasible
    assert result.values is None


def test_an_expired_clock_proves_nothing():
    result = highs.run(knapsack(), Clock(0))
    assert (result.values, result.bound, result.optimal, result.infeasible) == (None, None, False, False)


def test_a_clock_stopped_midway_keeps_the_start_and_claims_no_optimum():
    class StopsOnTheThirdLook(Clock):
        looks = 0

        @property
        def expired(self):
            self.looks += 1
            return self.looks > 3

    start = {f"x{item}": 0.0 for item in range(40)}
    result, values = highs.run_pulp(market_split(), StopsOnTheThirdLook(), start=start)
    assert not result.optimal
    assert sum(values[f"slack{row}"] for row in range(5)) == pytest.approx(result.value)


def test_a_limit_on_nodes_is_repeatable_and_leaves_a_gap():
    (first, values), (_, again) = (highs.run_pulp(market_split(), Clock(), nodes=2) for _ in range(2))
    assert not first.optimal
    assert first.bound < first.value
    assert values == again


def test_other_code_may_use_two_threads_before_and_after():
    def other_code():
        model = knapsack()
        model.setOptionValue("threads", 2)
        return model.run()

    assert other_code() == highspy.HighsStatus.kOk
    assert highs.run(knapsack(), Clock()).value == pytest.approx(-8)
    assert other_code() == highspy.HighsStatus.kOk
    with ThreadPoolExecutor(2) as threads:
        values = list(threads.map(lambda _: highs.run(knapsack(), Clock()).value, range(8)))
    assert values == pytest.approx([-8] * 8)


def test_a_refused_run_is_not_taken_for_a_model_without_a_solution(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    with pytest.raises(highs.HighsError):
        highs.run(knapsack(), Clock())
