"""Running models on HiGHS under a clock, and reading what it has really shown."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

import highspy
import numpy as np
from numpy.typing import ArrayLike

from vrpi_geo.arrays import Floats
from vrpi_geo.progress import log
from vrpi_geo.solve.clock import Clock

if TYPE_CHECKING:
    import pulp
    from scipy.sparse import sparray

_Status = highspy.HighsModelStatus
IN_BURSTS: dict[str, float | str] = {
    "presolve": "off",
    "simplex_iteration_limit": 400,
    "simplex_dual_edge_weight_strategy": 1,
}
"""Options for a linear program that is changed and run again and again, with a look at the clock between runs."""


class HighsError(RuntimeError):
    """HiGHS did not start on a model."""


@dataclass(frozen=True, eq=False)
class Result:
    """What one run has shown."""

    values: Floats | None = None
    """The best feasible point found, or None."""
    value: float | None = None
    bound: float | None = None
    """A proven limit on the objective."""
    optimal: bool = False
    infeasible: bool = False


def new_model(**options: float | str) -> highspy.Highs:
    """An empty, silent model with these HiGHS options."""
    return _configured(highspy.Highs(), options)


def linear_model(
    cost: Floats,
    matrix: "sparray",
    row_lower: Floats,
    row_upper: Floats,
    upper: Floats,
    integer: ArrayLike = (),
    **options: float | str,
) -> highspy.Highs:
    """Minimise ``cost @ x`` for x from 0 to ``upper`` and ``matrix @ x`` within bounds. ``integer`` lists columns."""
    model: Any = new_model(**options)
    columns: Any = matrix.tocsc()  # type: ignore[attr-defined]
    nothing = np.zeros(0, dtype=np.int32)
    model.addRows(len(row_lower), row_lower, row_upper, 0, nothing, nothing, np.zeros(0))
    entries = columns.nnz, columns.indptr[:-1].astype(np.int32), columns.indices.astype(np.int32), columns.data
    model.addCols(len(cost), cost, np.zeros(len(cost)), upper, *entries)
    whole = np.asarray(integer, dtype=np.int32)
    if len(whole):
        model.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
    return model


def run(model: highspy.Highs, clock: Clock, nodes: int | None = None) -> Result:
    """Solve until done, until the clock expires or is stopped, or for ``nodes`` nodes of branch and bound.

    Numerical trouble gives a result that shows nothing. Raises ``HighsError`` if HiGHS does not even start.
    """
    if clock.expired:
        return Result()

    def interrupt(event: Any) -> None:
        # Coming back into Python also lets the handler of Ctrl-C run.
        event.interrupt(clock.expired)

    # A linear program's time limit counts all of the model's runs, an integer program's only the present one.
    earlier = 0.0 if model.getInfo().mip_node_count >= 0 else model.getRunTime()
    model.setOptionValue("time_limit", earlier + clock.remaining)
    model.setOptionValue("mip_max_nodes", highspy.kHighsIInf if nodes is None else nodes)
    hooks = model.cbSimplexInterrupt, model.cbIpmInterrupt, model.cbMipInterrupt
    for hook in hooks:
        hook.subscribe(interrupt)
    try:
        with own_scheduler():
            status = model.run()
    finally:
        for hook in hooks:
            hook.unsubscribe(interrupt)
    if status != highspy.HighsStatus.kError:
        return _result(model)
    if model.getModelStatus() == _Status.kNotset:
        raise HighsError("The solver HiGHS refused to run a model. This is a fault in the program, not in the input.")
    log.info("HiGHS gave up on one model (%s), so its result is not used", model.getModelStatus().name)
    return Result()


def run_pulp(
    problem: "pulp.LpProblem",
    clock: Clock,
    nodes: int | None = None,
    start: Mapping[str, float] | None = None,
    **options: float | str,
) -> tuple[Result, dict[str, float]]:
    """Minimise a PuLP model whose objective has no constant. Values, in ``start`` too, go by the variables' names.

    PuLP only hands the model over: version 3 ignores a start, and calls any plan at the time limit optimal.
    """
    import pulp

    solver = pulp.HiGHS(msg=False)
    if hasattr(solver, "createAndConfigureSolver"):  # PuLP 3
        solver.createAndConfigureSolver(problem)
    solver.buildSolverModel(problem)
    model = _configured(cast(highspy.Highs, problem.solverModel), options)
    names = [variable.name for variable in problem.variables()]
    if start:
        given = np.array([column for column, name in enumerate(names) if name in start], dtype=np.int32)
        model.setSolution(len(given), given, np.array([start[names[column]] for column in given], dtype=np.float64))
    result = run(model, clock, nodes)
    return result, {} if result.values is None else dict(zip(names, result.values.tolist(), strict=True))


@contextmanager
def own_scheduler() -> Iterator[None]:
    """Start and end without a scheduler, so that other code in the process may use any number of threads.

    HiGHS keeps a scheduler for each calling thread, and refuses a model that asks for another number of threads.
    """
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def _configured(model: highspy.Highs, options: Mapping[str, float | str]) -> highspy.Highs:
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        if model.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS does not take {name} = {value}")
    return model


def _result(model: highspy.Highs) -> Result:
    status, info = model.getModelStatus(), model.getInfo()
    if status == _Status.kInfeasible:
        return Result(infeasible=True)
    optimal = status == _Status.kOptimal
    found = optimal or info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    value = info.objective_function_value if found else None
    if info.mip_node_count < 0:
        bound = value if optimal else None
    else:
        sound = optimal or status in (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)
        bound = info.mip_dual_bound if sound and math.isfinite(info.mip_dual_bound) else None
    return Result(np.array(model.getSolution().col_value) if found else None, value, bound, optimal)
