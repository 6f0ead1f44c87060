"""The search's quality on two cores. Every plan has passed the checker.

python -m benchmarks.search [small] [large] [split] [fleets] [shortage] [release]
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import numpy as np

import vrpi_geo
from benchmarks.harness import (
    INSTANCES,
    ROOT,
    apart,
    peak_megabytes,
    print_table,
    read_arguments,
    read_instance,
    read_rows,
    references,
    release_folder,
)
from benchmarks.peer import peer_costs
from tests.instances import one_good
from vrpi_geo.model import Instance, Legs, Solution, VehicleType
from vrpi_geo.settings.solver import SolverSettings
from vrpi_geo.solve.driver import solve

SPLIT = ROOT.parent / "shared" / "data" / "sdvrp"
SECONDS = 10
_SOLVING = """
import json, sys, time, vrpi_geo
from vrpi_geo.solve.search.worker import Worker
bursts, run = [], Worker.run
def timed(worker, steps, temperature):
    began = time.thread_time()
    run(worker, steps, temperature)
    bursts.append((steps, time.thread_time() - began))
Worker.run, results = timed, []
vrpi_geo.solve_matrix(vrpi_geo.generate_instance(sites=20), time_limit=1)
for path in sys.argv[2:]:
    bursts.clear()
    value = vrpi_geo.solve_matrix(path, method="grasp", time_limit=float(sys.argv[1]), workers=2).value
    steps, seconds = map(sum, zip(*bursts))
    results.append([value, 1e6 * seconds / steps])
print(json.dumps(results))
"""
"""Solves with the package in its working folder. Compiling comes first, and is not measured."""


def search(instance: Instance, objective: str = "cost", seconds: float = SECONDS, seed: int = 0) -> Solution:
    return solve(
        instance, SolverSettings(objective=objective, method="grasp", time_limit=seconds, seed=seed, workers=2)
    )


def above(value: float, reference: float) -> float:
    return 100 * (value / reference - 1)


def small() -> None:
    feasible = [(row, instance) for row, instance in references("small") if row["value"]]
    missed, longest = [], 0.0
    for row, instance in feasible:
        began = time.perf_counter()
        if abs(search(instance, row["objective"], 2).value - float(row["value"])) > 1e-4:
            missed.append(row["instance"])
        longest = max(longest, time.perf_counter() - began)
    result = f"{len(feasible)} | {len(feasible) - len(missed)} | {longest:.2f} | {', '.join(missed)}"
    print_table("Small instances, 2 s", "Feasible | At the optimum | Longest s | Missed", [result])


def large() -> None:
    def rows() -> Iterator[str]:
        for row, instance in references("large"):
            found, known = search(instance), float(row["value"])
            figures = f"{found.value:g} | {above(found.value, known):+.2f} | {-above(found.bound, found.value):.1f}"
            yield f"{row['instance']} | {known:g} | {figures}"

    print_table("Large instances with risk, 10 s", "Instance | Reference | Ours | Change % | Gap to bound %", rows())


def split() -> None:
    if not SPLIT.is_dir():
        print("Skipped: ../shared/data/sdvrp is absent.\n")
        return
    compared, gaps = {row["instance"] for row in read_rows(SPLIT / "peer_runs.csv")}, []

    def rows() -> Iterator[str]:
        for row in read_rows(SPLIT / "best_known.csv"):
            name, best, instance = Path(row["file"]).stem, float(row["best_known"]), read_instance(SPLIT / row["file"])
            gaps.append(above(search(instance).value, best))
            theirs = (
                [above(min(*peer_costs([instance], SECONDS, range(2), cut=True)), best)] if name in compared else []
            )
            peer = "".join(f"{gap:.2f}" for gap in theirs)
            yield f"{name} | {len(instance.sites)} | {best:.0f} | {gaps[-1]:.2f} | {peer}"
        yield f"Mean | | | {fmean(gaps):.3f} | "

    print_table("Split delivery, 10 s", "Instance | Sites | Best known | Gap % | PyVRP %", rows())


def release() -> None:
    """The cost that is found, and the time for a step, with this code and with the release's."""
    if not (folder := release_folder()) or not SPLIT.is_dir():
        return
    files = {Path(row["file"]).stem: SPLIT / row["file"] for row in read_rows(SPLIT / "best_known.csv")}
    files |= {path.stem: path for path in (INSTANCES / "large").glob("*.json")}
    names = "SD10", "SD21", "S101D2", "n100-cost-4", "n200-cost-6"
    command = [sys.executable, "-c", _SOLVING, str(SECONDS), *(files[name] for name in names)]
    ours, theirs = (json.loads(subprocess.check_output(command, cwd=package)) for package in (ROOT, folder))
    rows = [
        f"{name} | {new[0]:,.0f} | {old[0]:,.0f} | {new[1]:.1f} | {old[1]:.1f}"
        for name, new, old in zip(names, ours, theirs, strict=True)
    ]
    print_table("Beside the release, 10 s", "Instance | Cost | The release's | µs for a step | The release's", rows)


def mixed_fleet(sites: int, depots: int, seed: int) -> Instance:
    """Sites on a square of 1,000, half of them in clusters, and three kinds of truck at each depot."""
    random = np.random.default_rng([sites, depots, seed])
    clustered = random.choice(random.uniform(150, 850, (5, 2)), sites // 2) + random.normal(0, 50, (sites // 2, 2))
    points = np.vstack(
        [random.uniform(200, 800, (depots, 2)), random.uniform(0, 1000, (sites - sites // 2, 2)), clustered]
    )
    size = len(points)
    others = ~np.eye(size, dtype=bool)
    cost = np.ceil(np.hypot(*(points[:, None] - points).T))[others]
    is_site = np.arange(size) >= depots
    kinds = [
        (60, sites // 12 // depots + 1, 80, 1900),
        (120, sites // 16 // depots + 1, 200, 1700),
        (220, 1, 350, 1500),
    ]
    return one_good(
        ids=tuple(map(str, range(size))),
        depots=depots,
        legs=Legs(
            size, np.append(0, np.cumsum(others)), cost, np.ones(len(cost)), cost, cost, np.zeros(len(cost), int)
        ),
        fleet=tuple(
            VehicleType(capacity, count, depot, fixed_cost, max_duration)
            for depot in range(depots)
            for capacity, count, fixed_cost, max_duration in kinds
        ),
        demand=random.integers(2, 21, size) * is_site * 1.0,
        safety_stock=np.zeros(size),
        priority=np.ones(size),
        service_time=30.0 * is_site,
        depot_supply=np.full(depots, np.inf),
    )


def fleets() -> None:
    instances = [mixed_fleet(sites, depots, 0) for sites in (100, 150, 200) for depots in (2, 4)]
    rows, changes = [], []
    for instance, costs in zip(instances, peer_costs(instances, SECONDS, range(2), cut=False), strict=True):
        ours = search(instance).value
        changes.append(above(ours, min(costs)))
        rows.append(f"{len(instance.sites)} | {instance.depots} | {ours:.0f} | {min(costs):.0f} | {changes[-1]:+.2f}")
    rows.append(f"Mean | | | | {fmean(changes):+.2f}")
    print_table("Several depots and a mixed fleet, 10 s", "Sites | Depots | Ours | PyVRP | Ours above it, %", rows)


def _in_a_town() -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = vrpi_geo.generate_scenario(Path(folder), sites=1000, edges=20_000, hazards=40)
        instance = vrpi_geo.Scenario(path).instance
        vehicles = round(0.6 * instance.demand.sum() / instance.fleet[0].capacity)
        instance = vrpi_geo.Scenario(path, vehicles=vehicles).instance
    began = time.perf_counter()
    found = search(instance, "fulfillment", 60)
    gap, seconds = above(found.bound, found.value), time.perf_counter() - began
    return f"{found.value:,.1f} | {gap:.2f} | {seconds:.1f} | {peak_megabytes():,.0f}"


def shortage() -> None:
    columns = "Value | Gap to bound, % | Seconds | Peak, MB"
    print_table("1,000 sites whose trucks carry 60 % of the demand, 60 s", columns, [apart(_in_a_town)])


def main() -> None:
    parts = {part.__name__: part for part in (small, large, split, fleets, shortage, release)}
    chosen = read_arguments(__doc__, parts).parts
    search(next(references("thesis"))[1], seconds=1)  # Compiling and importing are not measured.
    for part in chosen:
        parts[part]()


if __name__ == "__main__":
    main()
