"""Tables 6.2 and 6.3 of Xu (2017), redrawn: how far ``thesis`` and ``grasp`` end from ``exact`` on seven sites."""

import argparse
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from benchmarks.harness import print_table
from benchmarks.proofs import Run, drawn, run, warm_up
from vrpi_geo.matrix.generate import SETTINGS, THESIS_SITES
from vrpi_geo.model import Objective
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip.partitioning import select_vehicles
from vrpi_geo.solve.objectives import named
from vrpi_geo.solve.thesis import candidate_vehicles

TITLES: dict[Objective, str] = {"cost": "Table 6.2, VRPI-1", "fulfillment": "Table 6.3, VRPI-2"}
PRINTED_GAPS = {
    "cost": (1.60, 1.45, 2.06, 2.32, 2.21, 2.75, 2.06, 3.72, 3.87, 3.89, 3.48, 3.75),
    "fulfillment": (0.00, 0.00, 0.00, 0.00, 0.03, 0.06, 0.01, 0.01, 0.10, 0.06, 0.11, 0.12),
}
PRINTED_SECONDS = {
    "cost": (553, 969, 980, 887, 905, 800, 233, 238, 204, 250, 274, 385),
    "fulfillment": (612, 663, 480, 532, 687, 463, 538, 418, 414, 542, 537, 558),
}
COLUMNS = (
    "Setting | Infeasible | Unproven | Printed CPLEX s | `exact` s | Printed gap | `thesis` gap | Widened | `grasp` gap"
)


class Draw(NamedTuple):
    exact: Run
    thesis: Run
    grasp: Run
    widened: bool


def draw(objective: Objective, setting: int, seed: int, limits: dict[str, float]) -> Draw:
    instance = drawn(THESIS_SITES, setting, objective, seed)
    runs = {method: run(instance, objective, method, seconds) for method, seconds in limits.items()}
    aim = named(objective)
    published = select_vehicles(instance, aim, candidate_vehicles(instance, aim, Clock()), Clock())
    return Draw(**runs, widened=published is None and runs["thesis"].value is not None)


def mean_gap(draws: list[Draw], method: str, objective: Objective) -> str:
    """Over the draws for which both have a plan, with the count of those where only ``exact`` has."""
    pairs = [(getattr(each, method).value, each.exact.value) for each in draws if each.exact.value is not None]
    gaps = [100 * named(objective).gain(best, value) / best for value, best in pairs if value is not None]
    missed = f" ({len(pairs) - len(gaps)} without a plan)" if len(gaps) < len(pairs) else ""
    return (f"{round(fmean(gaps), 2) + 0.0:.2f} %" if gaps else "-") + missed


def row(name: str, draws: list[Draw], objective: Objective, settings: list[int]) -> str:
    cells = (
        name,
        sum(each.exact.value is None and each.exact.proven for each in draws),
        sum(not each.exact.proven for each in draws),
        f"{fmean(PRINTED_SECONDS[objective][setting - 1] for setting in settings):.0f}",
        f"{fmean(each.exact.seconds for each in draws):.2f}",
        f"{fmean(PRINTED_GAPS[objective][setting - 1] for setting in settings):.2f} %",
        mean_gap(draws, "thesis", objective),
        sum(each.widened for each in draws),
        mean_gap(draws, "grasp", objective),
    )
    return " | ".join(map(str, cells))


def rows(objective: Objective, settings: list[int], seeds: range, limits: dict[str, float]) -> Iterator[str]:
    everything = []
    for setting in settings:
        draws = [draw(objective, setting, seed, limits) for seed in seeds]
        everything += draws
        yield row(str(setting), draws, objective, [setting])
    yield row("All", everything, objective, settings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--settings", type=int, nargs="+", choices=SETTINGS, default=list(SETTINGS))
    parser.add_argument("--draws", type=int, default=5, help="instances for each setting")
    parser.add_argument("--grasp", type=float, default=0.5, help="seconds for each run of grasp")
    options = parser.parse_args()
    limits = {"exact": 60.0, "thesis": 2.0, "grasp": options.grasp}
    warm_up()
    for objective, title in TITLES.items():
        title += f": {options.draws} draws for each setting, `grasp` {options.grasp:g} s"
        print_table(title, COLUMNS, rows(objective, options.settings, range(options.draws), limits))
    print("Infeasible, Unproven and Widened count draws. Widened: Algorithm 2's own routes gave no plan.")


if __name__ == "__main__":
    main()
