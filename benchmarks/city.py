"""From a cold road cache to the written map at the size of a city, beside osmnx and networkx.

    python -m benchmarks.city [porto] [thousand] [growth] [day] [--scale 0.1]

Each run has a process of its own, so imports are timed and peak memory is its own. Kernels are compiled beforehand,
as that happens once for each installation. Solving is timed apart, and counts towards peak memory.
"""

import contextlib
import csv
import json
import os
import pkgutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest import mock

from benchmarks.harness import ROOT, apart, peak_megabytes, print_table, read_arguments, release_folder

SOLVING_SECONDS = 10
PIPELINE_COLUMNS = "Edges | Sites | Served | Legs | Solving aside, s | Paths, s | Papers, s | Solving, s | Peak, MB"
TIMED = {
    "planning.solving.solve": "solve",
    "planning.road_problem.with_directions": "papers",
    "planning.road_problem.surroundings": "papers",
    "report.papers.sheets.driver_sheets": "papers",
    "report.papers.sheets.phone_pages": "papers",
    "report.papers.gpx.gpx_files": "papers",
    "report.papers.workbook.workbook_bytes": "papers",
}
"""Functions of the package, and the part of the work that each belongs to."""


def write_porto(folder: Path, sites: int) -> Path | str:
    """The scenario, or the reason why there is none."""
    from benchmarks import scenarios

    return scenarios.porto(folder, sites) if scenarios.PORTO.exists() else scenarios.NO_PORTO


def write_town(folder: Path, sites: int, edges: int, hazards: int) -> Path:
    import vrpi_geo

    return vrpi_geo.generate_scenario(folder, sites=sites, edges=edges, hazards=hazards)


def pipeline(
    scenario: Path, solving_seconds: float | None, cache: Path | None = None, roads: Path | None = None
) -> dict[str, float]:
    """Plan a scenario and write its folder: with an empty cache and on its own roads, unless others are given."""
    os.environ["VRPI_GEO_CACHE"] = str(cache or tempfile.mkdtemp(dir=scenario.parent))
    began = time.perf_counter()
    import vrpi_geo
    from vrpi_geo.progress import log

    seconds = {"solve": 0.0, "reduce": 0.0, "papers": 0.0}

    def timed(name: str, part: str) -> Any:
        function = pkgutil.resolve_name(name)

        def call(*arguments: Any, **keywords: Any) -> Any:
            called = time.perf_counter()
            result = function(*arguments, **keywords)
            seconds[part] += time.perf_counter() - called
            return result

        return mock.patch(name, call)

    def note_paths(record: Any) -> bool:
        if record.msg == "%s took %.2f s" and record.args[0].startswith("Finding the ways"):
            seconds["reduce"] += record.args[1]
        return False

    log.setLevel("DEBUG")
    log.addFilter(note_paths)
    with contextlib.ExitStack() as patches:
        for name, part in TIMED.items():
            patches.enter_context(timed(f"vrpi_geo.{name}", part))
        given = {"suggest_safer": False} | ({"roads": roads} if roads else {})
        stages = vrpi_geo.Scenario(scenario, out=scenario.parent / "plan", time_limit=solving_seconds, **given)
        plan = stages.plan()
    return seconds | {
        "seconds": time.perf_counter() - began - seconds["solve"],
        "peak": peak_megabytes(),
        "edges": len(stages.terrain.risk.network.tail),
        "sites": len(plan.sites),
        "served": sum(site.status == "met" for site in plan.sites),
        "legs": len(stages.instance.legs.cost),
    }


def write_porto_xml(path: Path) -> None:
    """Porto's roads of the classes that a truck may use, as XML: osmnx filters nothing when it reads a file."""
    import osmium

    from benchmarks.scenarios import PORTO
    from vrpi_geo.roads.load import load_roads
    from vrpi_geo.settings.roads import RoadSettings

    classes = osmium.filter.TagFilter(*(("highway", kind) for kind in load_roads(RoadSettings(roads=PORTO)).kinds))
    with osmium.BackReferenceWriter(path, ref_src=PORTO) as writer:
        for way in osmium.FileProcessor(PORTO, osmium.osm.WAY).with_filter(classes):
            writer.add(way)


def peer(roads: Path, sites: Path) -> dict[str, float]:
    """Load the roads with osmnx, and make one matrix of travel times with networkx."""
    began = time.perf_counter()
    import networkx
    import numpy as np
    import osmnx
    from scipy.spatial import KDTree

    graph = osmnx.add_edge_travel_times(osmnx.add_edge_speeds(osmnx.graph_from_xml(roads), fallback=30))
    loaded = time.perf_counter()
    with sites.open(encoding="utf-8") as stream:
        places = np.array([(row["lon"], row["lat"]) for row in csv.DictReader(stream)], dtype=float)
    nodes, squeeze = list(graph), [np.cos(np.radians(places[0, 1])), 1]
    junctions = KDTree(np.array([(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in nodes]) * squeeze)
    ends = [nodes[index] for index in junctions.query(places * squeeze)[1]]
    matrix = np.empty((len(ends), len(ends)))
    for row, origin in zip(matrix, ends, strict=True):
        times = networkx.single_source_dijkstra_path_length(graph, origin, weight="travel_time")
        row[:] = [times.get(end, np.inf) for end in ends]
    return {"loading": loaded - began, "seconds": time.perf_counter() - began, "peak": peak_megabytes()}


def pipeline_of(package: Path, scenario: Path, solving_seconds: float | None) -> dict[str, float]:
    """Run the ``pipeline`` of the checkout in ``package``, in a process of its own."""
    code = (
        "import json, pathlib, sys, benchmarks.city as city; "
        f"print(json.dumps(city.pipeline(pathlib.Path(sys.argv[1]), {solving_seconds})))"
    )
    return json.loads(subprocess.check_output([sys.executable, "-c", code, scenario], cwd=package))


def print_growth(title: str, scenarios: list[Path], solving_seconds: float | None, packages: list[Path]) -> None:
    """Figures in brackets are those of the packages after the first."""
    rows = []
    for scenario in scenarios:
        ours, *others = (pipeline_of(package, scenario, solving_seconds) for package in packages)
        cells = [f"{ours[key]:,}" for key in ("edges", "sites", "served", "legs")]
        for key in ("seconds", "reduce", "papers", "solve", "peak"):
            form = ",.0f" if key == "peak" else ".1f"
            cells.append(f"{ours[key]:{form}}" + "".join(f" ({run[key]:{form}})" for run in others if key in run))
        rows.append(" | ".join([*cells, f"{1e9 * ours['seconds'] / ours['sites'] / ours['edges']:,.0f}"]))
    print_table(title, PIPELINE_COLUMNS + " | ns for each site × edge", rows)


def with_release() -> list[Path]:
    return [package for package in (ROOT, release_folder()) if package]


def beside_osmnx(folder: Path, scale: float) -> None:
    scenario = apart(write_porto, folder, round(200 * scale))
    if isinstance(scenario, str):
        print(scenario)
        return
    ours = apart(pipeline, scenario, SOLVING_SECONDS * scale)
    apart(write_porto_xml, folder / "roads.osm")
    theirs = apart(peer, folder / "roads.osm", folder / "sites.csv")
    rows = [
        "vrpi-geo | Roads, hazards, {legs:,} legs, map and hand-outs | {seconds:.1f} | {peak:,.0f}".format(**ours),
        "osmnx, networkx | Roads ({loading:.0f} s), one matrix | {seconds:.1f} | {peak:,.0f}".format(**theirs),
        f"Ratio | | {theirs['seconds'] / ours['seconds']:.1f} | {theirs['peak'] / ours['peak']:.1f}",
    ]
    print_table(f"Porto, {ours['sites']} sites, 300 hazards, solving aside", "Tool | Work | Seconds | Peak, MB", rows)


def more_sites(folder: Path, scale: float) -> None:
    scenarios = [apart(write_porto, folder / str(sites), round(sites * scale)) for sites in (200, 500, 1000)]
    if isinstance(scenarios[0], str):
        print(scenarios[0])
        return
    print_growth("More sites on Porto, 300 hazards", scenarios, SOLVING_SECONDS * scale, with_release())


def more_edges(folder: Path, scale: float) -> None:
    sizes = 100_000, 400_000, 1_500_000
    scenarios = [apart(write_town, folder / str(size), round(200 * scale), round(size * scale), 300) for size in sizes]
    print_growth("More edges in a synthetic town, 300 hazards", scenarios, SOLVING_SECONDS * scale, with_release())


def working_day(folder: Path, scale: float) -> None:
    from benchmarks import scenarios

    scenario = apart(write_porto, folder, round(1000 * scale))
    if isinstance(scenario, str):
        print(scenario)
        return
    title = "A working day on Porto: three goods, two kinds of truck, opening hours and trips"
    print_growth(title, [scenarios.working_day(scenario)], None if scale == 1 else 60 * scale, [ROOT])


def main() -> None:
    parts = {"porto": beside_osmnx, "thousand": more_sites, "growth": more_edges, "day": working_day}
    arguments = read_arguments(__doc__, parts, scale="shrinks sites, synthetic edges and solving time")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["VRPI_GEO_CACHE"] = str(Path(scratch, "cache"))
        small = apart(write_town, Path(scratch, "compiling"), 40, 2000, 6)
        for package in with_release():
            pipeline_of(package, small, 2)
        for part in arguments.parts:
            parts[part](Path(scratch, part), arguments.scale)


if __name__ == "__main__":
    main()
