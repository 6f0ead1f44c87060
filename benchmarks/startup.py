"""What a new user waits for: the help, compiling, and the demo, beside the start of Python itself."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import ROOT, print_table


def seconds(folder: Path, *arguments: str) -> float:
    began = time.perf_counter()
    environment = os.environ | {"VRPI_GEO_CACHE": tempfile.mkdtemp(dir=folder)}
    subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        # A copy of the package has no compiled kernels yet.
        folder = Path(scratch)
        shutil.copytree(ROOT / "vrpi_geo", folder / "vrpi_geo", ignore=shutil.ignore_patterns("__pycache__"))
        first, second = (seconds(folder, "-m", "vrpi_geo", "demo") for _ in range(2))
        bare = statistics.median(seconds(folder, "-c", "pass") for _ in range(5))
        helping = statistics.median(seconds(folder, "-m", "vrpi_geo", "--help") for _ in range(5))
    rows = [
        f"Python alone | {bare:.2f}",
        f"`--help` | {helping:.2f}",
        f"`demo`, with an empty road cache | {second:.1f}",
        f"Compiling, on the first run | {first - second:.1f}",
    ]
    print_table("Starting", "Work | Seconds", rows)


if __name__ == "__main__":
    main()
