"""How fast the method exact proves the small instances, how far its proofs reach, and how tight the bounds are.

Every plan has passed the checker.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import vrpi_geo
from benchmarks import scenarios
from benchmarks.harness import ROOT, print_table, references, release_folder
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
PARTS = "small", "bounds", "reach", "gaps"
_PLANNING = """
import json, sys, vrpi_geo
from benchmarks.harness import peak_megabytes
vrpi_geo.solve_matrix(vrpi_geo.generate_instance(sites=5), time_limit=1)
plan = vrpi_geo.plan(sys.argv[1], time_limit=float(sys.argv[2]))
print(json.dumps([plan.value, plan.bound, peak_megabytes()]))
"""
"""Plans with the package in its working folder. Compiling comes first, and is not measured."""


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
            left = [
                f"{100 * abs(each.bound / each.value - 1):.3f}" if each.value and each.bound else "no plan"
                for each in runs
                if not each.proven
            ]
            yield f"{sites} | 1 to {len(runs)} | {len(runs) - len(left)} | {_times(runs)} | {', '.join(left)}"


def bounds(seconds: float) -> Iterator[str]:
    for row, instance in references("large"):
        known = float(row["value"])
        below = (100 * (1 - best_bound(instance, COST, Clock(limit)).value / known) for limit in (0, seconds))
        yield f"{row['instance']} | {known:g} | {' | '.join(f'{gap:.1f}' for gap in below)}"


def gaps(release: Path | None) -> Iterator[str]:
    """The gap that a user is told on large road scenarios, with this code and with that of a release."""
    with tempfile.TemporaryDirectory() as folder:
        town = vrpi_geo.generate_scenario(Path(folder, "town"), sites=1000, edges=20_000, hazards=40)
        cases = [("A synthetic town, 1,000 sites", town, 60)]
        if scenarios.PORTO.exists():
            cases.insert(0, ("Porto, 200 sites", scenarios.porto(Path(folder, "porto")), 5))
        else:
            print(scenarios.NO_PORTO, file=sys.stderr)
        for name, scenario, seconds in cases:
            for code, package in ("Today's", ROOT), *([("The release", release)] if release else []):
                command = [sys.executable, "-c", _PLANNING, str(scenario), str(seconds)]
                output = subprocess.run(command, cwd=package, stdout=subprocess.PIPE, check=True).stdout
                value, bound, peak = json.loads(output.splitlines()[-1])
                figures = f"{value:,.0f} | {bound:,.0f} | {100 * (1 - bound / value):.1f} | {peak:,.0f}"
                yield f"{name} | {seconds} | {code} | {figures}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=PARTS, help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--seconds", type=float, default=60, help="the time limit of each proof")
    parser.add_argument("--total", type=float, default=400, help="seconds for all parts but gaps")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    seconds = options.seconds
    warm_up()
    clock = Clock(options.total)
    if "small" in options.parts:
        columns = "Instances | Proven at the reference value | Median s | Longest s"
        print_table("Small instances, `exact`", columns, small(seconds))
    if "bounds" in options.parts:
        columns = f"Instance | Reference | Counting bound, % under | Flow bound in {seconds / 30:g} s, % under"
        print_table("Bounds on `cost`", columns, bounds(seconds / 30))
    if "reach" in options.parts:
        columns = "Sites | Settings | Proven | Median s | Longest s | Gaps left %"
        for objective, share in ("cost", 0.4), ("fulfillment", 1.0):
            rows = reach(objective, seconds, share * clock.remaining)
            print_table(f"Proofs of `{objective}` in {seconds:g} s", columns, rows)
    if "gaps" in options.parts:
        columns = "Scenario | Time limit s | Code | Cost | Bound | Gap % | Peak MB"
        print_table("Gaps on large scenarios", columns, gaps(release_folder()))


if __name__ == "__main__":
    main()
