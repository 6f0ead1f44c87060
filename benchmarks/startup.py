"""What a new user waits for: the help, compiling, and the demo, beside the start of Python itself."""

import compileall
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import ROOT, print_table, release_folder


def seconds(folder: Path, *arguments: str) -> float:
    began = time.perf_counter()
    environment = os.environ | {"VRPI_GEO_CACHE": tempfile.mkdtemp(dir=folder)}
    subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - began


def waits(package: Path) -> list[float]:
    with tempfile.TemporaryDirectory() as scratch:
        # As after pip install, the copy has Python's byte code and no compiled kernels.
        folder = Path(scratch)
        shutil.copytree(package / "vrpi_geo", folder / "vrpi_geo", ignore=shutil.ignore_patterns("__pycache__"))
        compileall.compile_dir(folder / "vrpi_geo", quiet=1)
        first, second = (seconds(folder, "-m", "vrpi_geo", "demo") for _ in range(2))
        bare = statistics.median(seconds(folder, "-c", "pass") for _ in range(5))
        helping = statistics.median(seconds(folder, "-m", "vrpi_geo", "--help") for _ in range(5))
    return [bare, helping, second, first - second]


def main() -> None:
    columns = [waits(package) for package in (ROOT, release_folder()) if package]
    works = "Python alone", "`--help`", "`demo`, with an empty road cache", "Compiling, on the first run"
    rows = [" | ".join([work, *(f"{column[row]:.2f}" for column in columns)]) for row, work in enumerate(works)]
    print_table("Starting", "Work | Seconds" + " | The release's" * (len(columns) - 1), rows)


if __name__ == "__main__":
    main()
