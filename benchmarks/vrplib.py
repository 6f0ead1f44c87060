"""Public instances with time windows, trips, depots, mixed fleets and access limits, beside PyVRP and VROOM.

python -m benchmarks.vrplib [pyvrp] [vroom] [ours]

Each solver gets one core, which is all that PyVRP can use, and one run of 20 s for each instance. Each of our plans
must pass ../shared/check_vrplib.py. Results are kept in build/benchmarks/vrplib, so a run goes on where the last one
ended, and two solvers can be measured side by side. Delete that folder to measure again.
"""

import math
import subprocess
import sys
import tempfile
from datetime import timedelta
from functools import partial
from itertools import groupby, pairwise
from pathlib import Path
from statistics import fmean

import numpy as np

import vrpi_geo
from benchmarks.harness import ROOT, kept, print_table, read_arguments, read_instance, read_rows
from vrpi_geo.model import Instance

SHARED = ROOT.parent / "shared"
FILES = SHARED / "data" / "vrplib"
SECONDS = 20


def ours(path: Path, rounding: str) -> float:
    settings = {"rounding": rounding, "split": False, "objective": "cost", "workers": 1, "suggest_safer": False}
    with tempfile.TemporaryDirectory() as folder:
        vrpi_geo.solve_matrix(path, time_limit=SECONDS, out=folder, **settings)
        checking = [sys.executable, SHARED / "check_vrplib.py", path, Path(folder) / "plan.json", rounding]
        return float(subprocess.check_output(checking, text=True).split()[-1])


def pyvrp(path: Path, rounding: str) -> float:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = pyvrp.read(path, "dimacs" if rounding == "tenths" else "exact")
    if rounding == "tenths":
        # Rounding down can make the way past another site shorter. Our legs use that, so the peers may too.
        distances = durations = [np.rint(10 * _distances(read_instance(path, rounding))).astype(np.int64)]
    else:
        # PyVRP 0.14 hangs on the huge numbers that stand for a site which a truck may not serve.
        distances, durations = (
            [m.clip(max=10**7) for m in all] for all in (data.distance_matrices(), data.duration_matrices())
        )
    data = data.replace(distance_matrices=distances, duration_matrices=durations)
    cost = pyvrp.solve(data, MaxRuntime(SECONDS), seed=0, collect_stats=False).cost()
    return cost / (10 if rounding == "tenths" else 1000) / (100 if "UNIT_DISTANCE_COST" in path.read_text() else 1)


def vroom(path: Path, rounding: str) -> float | None:
    """VROOM has no reloading and no limit on a route's duration with waiting. None stands for those instances."""
    import vroom

    instance = read_instance(path, rounding)
    if any(kind.trips > 1 or kind.max_duration < math.inf for kind in instance.fleet):
        return None
    distances, problem, kinds = _distances(instance), vroom.Input(), []

    def scaled(value: float) -> int:
        return round(100 * min(value, 10**7))

    problem.set_durations_matrix("car", np.rint(100 * distances).astype(np.uint32))
    for kind in instance.fleet:
        enough = 25 + 2 * math.ceil(instance.demand.sum() / kind.capacity)
        for _ in range(min(kind.count or enough, enough)):
            shift = vroom.TimeWindow(scaled(kind.shift_start), scaled(kind.shift_end))
            costs = vroom.VehicleCosts(scaled(kind.fixed_cost), round(3600 * kind.cost_factor))
            truck = {"capacity": [int(kind.capacity)], "time_window": shift, "costs": costs}
            problem.add_vehicle(vroom.Vehicle(len(kinds), kind.depot, kind.depot, **truck))
            kinds.append(kind)
    for site in instance.sites:
        window = vroom.TimeWindow(scaled(instance.opens[site]), scaled(instance.closes[site]))
        service, demand = scaled(instance.service_time[site]), [int(instance.demand[site])]
        problem.add_job(vroom.Job(site, site, default_service=service, delivery=demand, time_windows=[window]))
    found = problem.solve(exploration_level=5, nb_threads=1, timeout=timedelta(seconds=SECONDS))
    if found.summary.unassigned:
        return math.inf
    routes = found.routes.groupby("vehicle_id")["location_index"]
    lengths = {kinds[truck]: 0.0 for truck, _ in routes}
    for truck, nodes in routes:
        lengths[kinds[truck]] += sum(distances[pair] for pair in pairwise(nodes))
    fixed = sum(kinds[truck].fixed_cost for truck, _ in routes)
    return fixed + sum(kind.cost_factor * length for kind, length in lengths.items())


def _distances(instance: Instance) -> np.ndarray:
    return np.nan_to_num(instance.legs.least_cost(), posinf=0)


def _cell(gaps: list[float | None]) -> str:
    """The mean of the gaps, and how many instances got no plan."""
    if None in gaps:
        return ""
    planned = [gap for gap in gaps if gap is not None and gap < math.inf]
    without = len(gaps) - len(planned)
    return f"{fmean(planned):.2f}" + f" ({without} with no plan)" * bool(without) if planned else "no plan"


def main() -> None:
    solvers = {solver.__name__: solver for solver in (ours, pyvrp, vroom)}
    chosen = read_arguments(__doc__, solvers).parts
    if not FILES.is_dir():
        print("Skipped: ../shared/data/vrplib is absent.\n")
        return
    rows = read_rows(FILES / "best_known.csv")
    if "ours" in chosen:
        vrpi_geo.solve_matrix(vrpi_geo.generate_instance(sites=5), time_limit=1)  # Loading kernels is not measured.
    for name in chosen:
        for row in rows:
            kept(f"vrplib/{name}/{row['file']}", partial(solvers[name], FILES / row["file"], row["rounding"]))

    def gap(name: str, row: dict[str, str]) -> float | None:
        cost = kept(f"vrplib/{name}/{row['file']}")
        return None if cost is None else 100 * (cost / float(row["best_known"]) - 1)

    lines = []
    for folder, members in groupby(rows, lambda row: row["file"].partition("/")[0]):
        of_set = list(members)
        for title, some in [*((Path(row["file"]).stem, [row]) for row in of_set), (f"**Mean of `{folder}`**", of_set)]:
            lines.append(" | ".join([title, *(_cell([gap(name, row) for row in some]) for name in solvers)]))
    print_table(f"Gaps to the records, {SECONDS} s on one core", "Instance | Ours % | PyVRP % | VROOM %", lines)


if __name__ == "__main__":
    main()
