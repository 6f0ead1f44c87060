"""What numba's private parts gain: compiling and a search step with them, and with its public interface alone."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import INSTANCES, ROOT, print_table

_MEASURING = """
import sys, time, numba
from vrpi_geo import jit
if sys.argv[1] == "public":
    jit.kernel = jit.inner = numba.njit(nogil=True, error_model="numpy")
    jit.by_reference = numba.njit(lambda tables: tables)
from benchmarks.harness import Path, read_instance
from vrpi_geo.solve.objectives import COST
from vrpi_geo.solve.search import Search
from vrpi_geo.solve.search.flat_plan import FlatPlan
from vrpi_geo.solve.search.worker import Worker
instance, steps = read_instance(Path(sys.argv[2])), 20_000
data, began = Search(instance, COST, 0, 1).data, time.perf_counter()
worker, compiled = Worker(data, [0], FlatPlan.of(instance, ())), time.perf_counter()
worker.run(steps, 1.0)
print(f"{compiled - began:.1f} | {1e6 * (time.perf_counter() - compiled) / steps:.1f} | {worker.best[1]:.1f}")
"""


def measured(interface: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        for package in ("vrpi_geo", "benchmarks"):
            shutil.copytree(ROOT / package, Path(folder, package), ignore=shutil.ignore_patterns("__pycache__"))
        command = [sys.executable, "-c", _MEASURING, interface, str(INSTANCES / "large" / "n100-cost-4.json")]
        return subprocess.check_output(command, cwd=folder, text=True).strip()


def main() -> None:
    rows = (f"{interface} | {measured(interface)}" for interface in ("private", "public"))
    print_table("numba's interface", "Interface | Compiling, s | µs for a step | Cost after those steps", rows)


if __name__ == "__main__":
    main()
