"""What the papers for the drivers and the warehouse add to a plan on Porto, beside the rest of the plan's folder.

    python -m benchmarks.papers

The plan has 200 sites and 300 hazards. Each run is a new process, so the times include loading Babel, XlsxWriter and
the templates. The table gives the median of three runs.
"""

import pickle
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.city import write_porto
from benchmarks.harness import apart, print_table, read_arguments

RUNS = 3
SOLVING_SECONDS = 5


def solved(scenario: Path, file: Path) -> None:
    import vrpi_geo
    from vrpi_geo.planning.scenario import prepare
    from vrpi_geo.solve.driver import solve

    prepared = prepare(vrpi_geo.Scenario(scenario, time_limit=SOLVING_SECONDS))
    solution = solve(prepared.problem.instance, prepared.settings)
    file.write_bytes(pickle.dumps((prepared, solution)))


def measured(file: Path) -> tuple[dict[str, float], float, float]:
    """The seconds of each part that the papers add, those of the rest, and the kB of the largest phone page."""
    from vrpi_geo.planning.assembly import assembled
    from vrpi_geo.report.page import page_bytes
    from vrpi_geo.report.publishing import publish

    prepared, solution = pickle.loads(file.read_bytes())
    seconds: dict[str, float] = {}

    def timed(name: str, work: Callable[[], Any]) -> Any:
        began = time.perf_counter()
        result = work()
        seconds[name] = time.perf_counter() - began
        return result

    def record(for_drivers: bool) -> Any:
        problem = prepared.problem.for_drivers() if for_drivers else prepared.problem
        return assembled(problem, prepared.settings, None, {}, solution)

    def libraries() -> None:
        from vrpi_geo.report.papers import gpx, sheets, workbook  # noqa: F401

    def coordinators_files(plan: Any, sheets: list[str]) -> dict[str, bytes]:
        from vrpi_geo.report.map import build_map

        page = page_bytes(build_map(plan, prepared.terrain, None, sheets))
        return {"plan.json": plan.model_dump_json().encode(), "map.html": page}

    record(False)  # The compiled kernels are loaded by now in any real run.
    plain = timed("record", lambda: record(False))
    plan = timed("Turns, hazards, closures and detours", lambda: record(True))
    seconds["Turns, hazards, closures and detours"] -= seconds["record"]
    timed("Loading the libraries", libraries)
    from vrpi_geo.report.papers import days, gpx, sheets, workbook

    dispatch = days.Dispatch(plan)
    made = timed("Sheets with their maps", lambda: sheets.driver_sheets(dispatch))
    files = timed("Phone pages and GPX", lambda: sheets.phone_pages(dispatch, made) | gpx.gpx_files(dispatch))
    files["dispatch.xlsx"] = timed("The workbook", lambda: workbook.workbook_bytes(dispatch))
    coordinators_files(plain, [])
    with tempfile.TemporaryDirectory() as folder:
        timed("rest", lambda: publish(Path(folder, "without"), coordinators_files(plain, []), "plan"))
        name = "A larger map and plan.json, and writing the new files"
        timed(name, lambda: publish(Path(folder, "with"), coordinators_files(plan, made) | files, "plan"))
    seconds[name] -= seconds["rest"]
    rest = seconds.pop("record") + seconds.pop("rest")
    return seconds, rest, max(len(content) for name, content in files.items() if name.endswith(".html")) / 1000


def main() -> None:
    read_arguments(__doc__, ("porto",))
    with tempfile.TemporaryDirectory() as scratch:
        scenario, file = apart(write_porto, Path(scratch, "porto"), 200), Path(scratch, "solved.pickle")
        if isinstance(scenario, str):
            print(scenario)
            return
        apart(solved, scenario, file)
        parts, rests, sizes = zip(*(apart(measured, file) for _ in range(RUNS)), strict=True)
    rows = [f"{name} | {statistics.median(run[name] for run in parts):.2f}" for name in parts[0]]
    rows.append(f"**All that the papers add** | **{statistics.median(sum(run.values()) for run in parts):.2f}**")
    rows.append(
        f"For comparison: recording the routes, the map and plan.json without them | {statistics.median(rests):.2f}"
    )
    print_table(f"The papers on Porto. The largest phone page has {max(sizes):.0f} kB", "Part | Seconds", rows)


if __name__ == "__main__":
    main()
