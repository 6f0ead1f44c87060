"""How fast the method exact proves the small instances, how far its proofs reach, and how tight the bounds are.

Every plan has passed the checker.
"""

import argparse
import statistics
import time
from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.harness import print_table, references
from vrpi_geo.errors import NoPlanError
from vrpi_geo.matrix.generate import SETTINGS, random_matrix
from vrpi_geo.matrix.problem import matrix_instance
from vrpi_geo.model import Instance, Objective
from vrpi_geo.settings.solver import SolverSettings
from vrpi_geo.solve.bounds import best_bound
from vrpi_geo.solve.check import check
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.driver import solve
from vrpi_geo.solve.objectives import COST

SIZES: dict[Objective, tuple[int, ...]] = {"cost": (12, 15, 18, 21), "fulfillment": (25, 30, 40)}


class Run(NamedTuple):
    value: float | None
    bound: float | None
    proven: bool
    seconds: float


def drawn(sites: int, setting: int, objective: Objective, seed: int = 0) -> Instance:
    return matrix_instance(random_matrix(sites, setting=setting, objective=objective, seed=seed))[0]


def run(instance: Instance, objective: Objective, method: str, seconds: float) -> Run:
    began = time.perf_counter()
    try:
        solution = solve(instance, SolverSettings(objective=objective, method=method, time_limit=seconds))
    except NoPlanError as error:
        return Run(None, None, error.proven, time.perf_counter() - began)
    taken = time.perf_counter() - began
    check(instance, objective, solution.vehicles)
    return Run(solution.value, solution.bound, solution.status == "optimal", taken)


def warm_up() -> None:
    """Compile and import outside the measured runs."""
    for method in "exact", "thesis":
        run(drawn(5, 1, "cost"), "cost", method, 1)


def _times(runs: list[Run]) -> str:
    return f"{statistics.median(each.seconds for each in runs):.2f} | {max(each.seconds for each in runs):.2f}"


def small(seconds: float) -> Iterator[str]:
    runs, right = [], 0
    for row, instance in references("small"):
        runs.append(found := run(instance, row["objective"], "exact", seconds))
        if found.value is None or not row["value"]:
            right += found.proven and found.value is None and not row["value"]
        else:
            right += found.proven and abs(found.value / float(row["value"]) - 1) < 1e-4
    yield f"{len(runs)} | {right} | {_times(runs)}"


def reach(objective: Objective, seconds: float, allowed: float) -> Iterator[str]:
    """Go up in size through the settings of table 6.1, for as long as one more whole time limit is ``allowed``."""
    for sites in SIZES[objective]:
        runs = []
        for setting in SETTINGS:
            if allowed >= seconds:
                runs.append(run(drawn(sites, setting, objective), objective, "exact", seconds))
                allowed -= runs[-1].seconds
        if runs:
            gaps = [
                f"{100 * abs(each.bound / each.value - 1):.3f}" if each.value and each.bound else "no plan"
                for each in runs
                if not each.proven
            ]
            yield f"{sites} | 1 to {len(runs)} | {len(runs) - len(gaps)} | {_times(runs)} | {', '.join(gaps)}"


def bounds(seconds: float) -> Iterator[str]:
    for row, instance in references("large"):
        known = float(row["value"])
        gaps = (100 * (1 - best_bound(instance, COST, Clock(limit)).value / known) for limit in (0, seconds))
        yield f"{row['instance']} | {known:g} | {' | '.join(f'{gap:.1f}' for gap in gaps)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="the time limit of each proof")
    parser.add_argument("--total", type=float, default=400, help="seconds for the whole benchmark")
    options = parser.parse_args()
    seconds = options.seconds
    warm_up()
    clock = Clock(options.total)
    columns = "Instances | Proven at the reference value | Median s | Longest s"
    print_table("Small instances, `exact`", columns, small(seconds))
    columns = f"Instance | Reference | Counting bound, % under | Flow bound in {seconds / 30:g} s, % under"
    print_table("Bounds on `cost`", columns, bounds(seconds / 30))
    columns = "Sites | Settings | Proven | Median s | Longest s | Gaps left %"
    for objective, share in ("cost", 0.4), ("fulfillment", 1.0):
        rows = reach(objective, seconds, share * clock.remaining)
        print_table(f"Proofs of `{objective}` in {seconds:g} s", columns, rows)


if __name__ == "__main__":
    main()
