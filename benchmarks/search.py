"""The search's quality on two cores. Every plan has passed the checker.

python -m benchmarks.search [small] [large] [split] [records] [fleets] [thousand]
"""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import numpy as np

import vrpi_geo
from benchmarks.harness import (
    ROOT,
    apart,
    peak_megabytes,
    print_table,
    read_arguments,
    read_instance,
    read_rows,
    references,
)
from benchmarks.peer import peer_costs
from tests.instances import one_good
from vrpi_geo.model import Instance, Legs, Solution, VehicleType
from vrpi_geo.settings.solver import SolverSettings
from vrpi_geo.solve.driver import solve

SPLIT = ROOT.parent / "shared" / "data" / "sdvrp"
SECONDS = 10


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


def _split_instances(peers: bool) -> list[tuple[str, float, Instance]]:
    if not SPLIT.is_dir():
        print("Skipped: ../shared/data/sdvrp is absent.\n")
        return []
    compared = {row["instance"] for row in read_rows(SPLIT / "peer_runs.csv")}
    files = {SPLIT / row["file"]: float(row["best_known"]) for row in read_rows(SPLIT / "best_known.csv")}
    return [(path.stem, best, read_instance(path)) for path, best in files.items() if (path.stem in compared) == peers]


def split() -> None:
    if not (chosen := _split_instances(peers=True)):
        return
    theirs = peer_costs([instance for *_, instance in chosen], SECONDS, range(2), cut=True)
    rows, means = [], []
    for (name, best, instance), costs in zip(chosen, theirs, strict=True):
        gaps = [above(search(instance, seed=seed).value, best) for seed in range(3)]
        means.append((fmean(gaps), above(min(costs), best)))
        each = ", ".join(f"{gap:.2f}" for gap in gaps)
        rows.append(f"{name} | {len(instance.sites)} | {best:.0f} | {each} | {means[-1][0]:.2f} | {means[-1][1]:.2f}")
    rows.append("Mean | | | | {:.3f} | {:.2f}".format(*np.mean(means, axis=0)))
    print_table("Split delivery, 10 s", "Instance | Sites | Best known | Gaps % | Mean % | PyVRP %", rows)


def records() -> None:
    chosen = _split_instances(peers=False)
    gaps = [above(search(instance).value, best) for _, best, instance in chosen]
    rows = [
        f"{name} | {len(each.sites)} | {best:.0f} | {gap:.2f}"
        for (name, best, each), gap in zip(chosen, gaps, strict=True)
    ]
    if rows:
        rows.append(f"Mean | | | {fmean(gaps):.3f}")
        print_table("The other split-delivery instances, 10 s", "Instance | Sites | Best known | Gap %", rows)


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


def _in_a_town(objective: str, seconds: float) -> tuple[float, float, float, float]:
    """The value, its bound, the seconds of solving and the peak MB. Under shortage trucks carry 60 % of demand."""
    with tempfile.TemporaryDirectory() as folder:
        path = vrpi_geo.generate_scenario(Path(folder), sites=1000, edges=20_000, hazards=40)
        instance = vrpi_geo.Scenario(path).instance
        if objective != "cost":
            vehicles = round(0.6 * instance.demand.sum() / instance.fleet[0].capacity)
            instance = vrpi_geo.Scenario(path, vehicles=vehicles).instance
    began = time.perf_counter()
    found = search(instance, objective, seconds)
    return found.value, found.bound, time.perf_counter() - began, peak_megabytes()


def thousand() -> None:
    def rows() -> Iterator[str]:
        for objective in ("cost", "fulfillment"):
            value, bound, seconds, peak = apart(_in_a_town, objective, 60)
            longer = apart(_in_a_town, objective, 600)[0]
            gaps = f"{abs(above(value, longer)):.3f} | {abs(above(bound, value)):.2f}"
            yield f"{objective} | {value:,.1f} | {longer:,.1f} | {gaps} | {seconds:.1f} | {peak:,.0f}"

    columns = "Objective | In 60 s | In 600 s | Apart, % | Gap to bound, % | Seconds taken | Peak, MB"
    print_table("1,000 sites with risk", columns, rows())


def main() -> None:
    parts = {part.__name__: part for part in (small, large, split, records, fleets, thousand)}
    chosen = read_arguments(__doc__, parts).parts
    search(next(references("thesis"))[1], seconds=1)  # Compiling and importing are not measured.
    for part in chosen:
        parts[part]()


if __name__ == "__main__":
    main()
