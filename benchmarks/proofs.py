"""How fast the method exact proves the small instances, how far its proofs reach, and how tight the bounds are."""

import argparse
import csv
import statistics
import time
from pathlib import Path

from vrpi_geo.errors import NoPlanError
from vrpi_geo.matrix.formats import read_matrix
from vrpi_geo.matrix.generate import random_matrix
from vrpi_geo.matrix.problem import matrix_instance
from vrpi_geo.settings.solver import SolverSettings
from vrpi_geo.solve.bounds import best_bound
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.driver import solve

INSTANCES = Path(__file__).parents[1] / "tests" / "data" / "instances"
SIZES = {"cost": (9, 12, 15), "fulfillment": (15, 20, 25)}
SETTINGS = (1, 8, 12)
"""Of the thesis's table 6.1: one for each level of risk."""


def references(folder):
    with (INSTANCES / folder / "values.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            yield row, matrix_instance(read_matrix(INSTANCES / folder / f"{row['instance']}.json"))[0]


def prove(instance, objective, seconds):
    """The status, the checked solution if there is one, and the seconds taken."""
    began = time.perf_counter()
    try:
        solution = solve(instance, SolverSettings(objective=objective, method="exact", time_limit=seconds))
    except NoPlanError as error:
        return "infeasible" if error.proven else "no plan", None, time.perf_counter() - began
    return solution.status, solution, time.perf_counter() - began


def small_instances(seconds):
    times, right = [], 0
    for row, instance in references("small"):
        status, solution, taken = prove(instance, row["objective"], seconds)
        times.append(taken)
        right += status == row["status"] and (solution is None or abs(solution.value / float(row["value"]) - 1) < 1e-4)
    print("| Small instances | Proven at the reference value | Median s | Longest s |\n| --- | --- | --- | --- |")
    print(f"| {len(times)} | {right} | {statistics.median(times):.2f} | {max(times):.2f} |\n")


def reach(seconds, misses):
    """Go up in size, and leave an objective once ``misses`` instances have run out of time."""
    print("| Objective | Sites | Setting | Status | Gap % | Seconds |\n| --- | --- | --- | --- | --- | --- |")
    for objective, sizes in SIZES.items():
        missed = 0
        for sites, setting in ((sites, setting) for sites in sizes for setting in SETTINGS):
            instance, _ = matrix_instance(random_matrix(sites, setting=setting, objective=objective))
            status, solution, taken = prove(instance, objective, seconds)
            gap = f"{100 * abs(solution.bound / solution.value - 1):.3f}" if solution and solution.bound else ""
            print(f"| {objective} | {sites} | {setting} | {status} | {gap} | {taken:.1f} |", flush=True)
            missed += status not in ("optimal", "infeasible")
            if missed == misses:
                break
    print()


def bounds(seconds):
    print(f"| Instance | Best known | Counting bound, % under | Flow bound in {seconds:g} s, % under |")
    print("| --- | --- | --- | --- |")
    for row, instance in references("large"):
        known = float(row["value"])
        gaps = (100 * (1 - best_bound(instance, "cost", Clock(limit)).bound / known) for limit in (0, seconds))
        print(f"| {row['instance']} | {known:g} | {' | '.join(f'{gap:.1f}' for gap in gaps)} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="the time limit of each proof")
    parser.add_argument("--misses", type=int, default=2, help="unproven instances after which an objective is left")
    arguments = parser.parse_args()
    prove(matrix_instance(random_matrix(5))[0], "cost", 1)  # Compiling and importing are not measured.
    small_instances(arguments.seconds)
    reach(arguments.seconds, arguments.misses)
    bounds(arguments.seconds / 30)
