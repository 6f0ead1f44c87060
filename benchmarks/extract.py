"""A city's sites on a country's extract, beside `osmium extract` and beside the city's own file.

    python -m benchmarks.extract [apart] [joined] [--scale 0.25]

The country is Porto copied 64 times; building it takes about a minute. In `apart` no road leads from one copy to the
next. In `joined` main roads do, so the four copies' worth of streets round the sites must be searched too. A run is
the whole plan with its map, solving aside, in a process of its own. The `osmium` command must be installed.
"""

import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks.city import pipeline, write_porto, write_town
from benchmarks.harness import apart, peak_megabytes, print_table, read_arguments

COPIES = 64
PORTO_BOX = "-8.79,40.98,-8.35,41.40"
SOLVING_SECONDS = 1


def write_extract(path: Path, copies: int, joined: bool) -> None:
    from benchmarks.country import write_country

    write_country(path, copies, joined)


def osmium_extract(path: Path) -> dict[str, float]:
    began = time.perf_counter()
    city = path.with_name("city.osm.pbf")
    subprocess.run(["osmium", "extract", "--no-progress", "-O", "-b", PORTO_BOX, "-o", city, path], check=True)
    return {"seconds": time.perf_counter() - began, "peak": peak_megabytes(of_children=True)}


def compare(scenario: Path, extract: Path) -> None:
    peer = apart(osmium_extract, extract)
    rows = ["`osmium extract`, the cut alone | | {seconds:.1f} | {peak:,.0f} | 1.0".format(**peer)]
    for name, roads in (("The country", extract), ("The city alone", None)):
        cache = Path(tempfile.mkdtemp(dir=scenario.parent))
        for which in ("first", "later"):
            run = apart(pipeline, scenario, SOLVING_SECONDS, cache, roads)
            figures = "{edges:,} | {seconds:.1f} | {peak:,.0f}".format(**run)
            rows.append(f"{name}, {which} run | {figures} | {run['seconds'] / peer['seconds']:.1f}")
    title = f"Porto's 200 sites and 300 hazards on {extract.name}, {extract.stat().st_size / 1e6:.0f} MB"
    print_table(title, "Run | Edges | Seconds | Peak, MB | Times osmium's seconds", rows)


def main() -> None:
    arguments = read_arguments(__doc__, ("apart", "joined"), scale="shrinks the number of copies")
    if not shutil.which("osmium"):
        print("Skipped: the osmium command is not installed.")
        return
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["VRPI_GEO_CACHE"] = str(Path(scratch, "cache"))
        scenario = apart(write_porto, Path(scratch, "porto"), 200)
        if isinstance(scenario, str):
            print(scenario)
            return
        apart(pipeline, apart(write_town, Path(scratch, "compiling"), 40, 2000, 6), 2)
        for part in arguments.parts:
            extract = Path(scratch, f"{part}.osm.pbf")
            apart(write_extract, extract, max(1, round(COPIES * arguments.scale)), part == "joined")
            compare(scenario, extract)


if __name__ == "__main__":
    main()
