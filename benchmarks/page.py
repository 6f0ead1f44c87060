"""The map's size, and the time to build and to open it, beside a plain folium map of the same roads.

    python -m benchmarks.page [demo] [porto] [town] [--town-edges 1500000]

A page counts as usable once its scripts have run and two frames have been drawn. Picking is the same for a click on a
truck's row. Chromium runs without a GPU.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import folium
import geopandas

import vrpi_geo
from benchmarks import scenarios
from examples.make_maps import DEMO, chromium
from vrpi_geo.report.page import Verbatim, libraries

RUNS = 3
MOST_PLAIN_EDGES = 200_000
FRAMES = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => done(performance.now()))))"
PICK = "() => { const began = performance.now(); document.querySelector('.truck summary').click(); return began; }"


def plain_map(roads: geopandas.GeoDataFrame) -> folium.Map:
    """The roads as a GeoJson layer for each of two colours, on a canvas, with no routes, sites or hazards."""
    west, south, east, north = roads.total_bounds
    page = folium.Map(tiles=None, prefer_canvas=True)
    for safe, lines in roads.geometry.groupby(roads["reach"] > 0.99):
        folium.GeoJson(lines, color="grey" if safe else "red").add_to(page)
    page.fit_bounds([[south, west], [north, east]])
    # Its libraries are inlined like ours, so that no download is timed.
    page.default_js, page.default_css = [], []
    page.get_root().header.add_child(Verbatim(libraries()))
    return page


def measure(browser, build: Callable[[], folium.Map], path: Path) -> str:
    began = time.process_time()
    build().save(path)
    building = time.process_time() - began
    opening, picking = [], []
    for _ in range(RUNS):
        tab = browser.new_page(viewport={"width": 1440, "height": 900}, offline=True)
        tab.goto(path.as_uri(), timeout=300_000)
        opening.append(tab.evaluate(FRAMES) / 1000)
        if tab.locator(".truck").count():
            clicked = tab.evaluate(PICK)
            picking.append((tab.evaluate(FRAMES) - clicked) / 1000)
        tab.close()
    picked = f"{statistics.median(picking):.2f}" if picking else ""
    return f"{path.stat().st_size / 1e6:.1f} | {building:.2f} | {statistics.median(opening):.2f} | {picked}"


def rows(browser, name: str, scenario: Path, folder: Path) -> None:
    plan = vrpi_geo.plan(scenario, out=folder, time_limit=10, suggest_safer=False)
    roads = plan.roads_frame()
    case = f"| {name} | {len(roads):,} | {len(plan.sites)}"
    print(f"{case} | vrpi-geo | {measure(browser, plan.map, folder / 'ours.html')} |", flush=True)
    if len(roads) <= MOST_PLAIN_EDGES:
        print(f"{case} | folium, roads only | {measure(browser, lambda: plain_map(roads), folder / 'plain.html')} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", default=["demo", "porto", "town"])
    parser.add_argument("--town-edges", type=int, default=1_500_000)
    options = parser.parse_args()
    print(f"| Scenario | Edges | Sites | Page | MB | Building, CPU s | Usable, s (median of {RUNS}) | Picking, s |")
    print("| --- | ---: | ---: | --- | ---: | ---: | ---: | ---: |")
    with chromium() as browser, tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if "demo" in options.cases:
            rows(browser, "Demo", DEMO, folder)
        if "porto" in options.cases and scenarios.PORTO.exists():
            rows(browser, "Porto", scenarios.porto(folder / "porto"), folder)
        if "town" in options.cases:
            town = vrpi_geo.generate_scenario(folder / "town", sites=200, edges=options.town_edges)
            rows(browser, "Synthetic town", town, folder)
    if "porto" in options.cases and not scenarios.PORTO.exists():
        print(f"\n{scenarios.NO_PORTO}")


if __name__ == "__main__":
    main()
