"""What the benchmarks share: tables, a process for each measurement, and the reference instances."""

import argparse
import csv
import json
import multiprocessing
import os
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
INSTANCES = ROOT / "tests" / "data" / "instances"


def read_arguments(description: str | None, parts: Collection[str], scale: str = "") -> argparse.Namespace:
    """The ``parts`` to run, all by default. ``scale`` is the help of that option, where a benchmark has it."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", default=list(parts), help=f"any of {', '.join(parts)}; all by default")
    if scale:
        parser.add_argument("--scale", type=float, default=1.0, help=scale)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    return arguments


def print_table(title: str, columns: str, rows: Iterable[str]) -> None:
    """Print each row as soon as it is measured. Cells are separated by `` | ``."""
    print(f"## {title}\n\n| {columns} |\n|{' --- |' * (columns.count('|') + 1)}", flush=True)
    for row in rows:
        print(f"| {row} |", flush=True)
    print(flush=True)


def release_folder() -> Path | None:
    """The checkout of an earlier release, which some parts take as their baseline."""
    if not (folder := os.environ.get("VRPI_GEO_RELEASE")):
        print("No release is measured, because VRPI_GEO_RELEASE names no checkout of one.\n")
    return Path(folder) if folder else None


def kept(name: str, measure: Callable[[], Any] | None = None) -> Any:
    """The result that is saved under this name in ``build/benchmarks``. If there is none, it is measured and saved.

    A long benchmark so goes on where it was stopped. Delete the folder to measure everything again.
    """
    path = ROOT / "build" / "benchmarks" / f"{name}.json"
    if measure and not path.exists():
        result = json.dumps(measure())
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(result, encoding="utf-8")
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else None


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function in a new process. This one stays small, since a child's peak memory starts at its parent's."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_megabytes(of_children: bool = False) -> float:
    """The peak memory of this process, or of the largest program that it ran. Windows tells only the first."""
    if sys.platform == "win32":
        import psutil

        return float("nan") if of_children else psutil.Process().memory_info().peak_wset / 1e6
    import resource

    whose = resource.RUSAGE_CHILDREN if of_children else resource.RUSAGE_SELF
    return resource.getrusage(whose).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_instance(path: Path, *rounding: str) -> Any:
    from vrpi_geo.matrix.formats import read_matrix
    from vrpi_geo.matrix.problem import matrix_instance

    return matrix_instance(read_matrix(path, *rounding))[0]


def references(folder: str) -> Iterator[tuple[dict[str, str], Any]]:
    """Each instance of a folder in the tests' data, after its row of ``values.csv``."""
    for row in read_rows(INSTANCES / folder / "values.csv"):
        yield row, read_instance(INSTANCES / folder / f"{row['instance']}.json")
