"""In the app: from closing a road to the repaired plan on the screen, beside planning again on the command line.

    python -m benchmarks.editing [demo] [porto]

The server is a process of its own, and the page runs in Chromium with no GPU. Three roads that trucks drive are closed,
one after the other. The clock runs from the click until the page says that the new plan is up to date.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import vrpi_geo
from benchmarks import scenarios
from benchmarks.harness import print_table, read_arguments
from examples.make_maps import chromium

COMMAND = sys.executable, "-m", "vrpi_geo"
CLOSURES = 3


def driven_point(plan, truck: int) -> tuple[float, float]:
    """A point of the longest stretch on which a truck drives between its first two stops."""
    trips = [trip for trip in plan.routes if trip.stops[1:] and trip.stops[1].way]
    path = max(trips[truck].stops[1].way, key=lambda section: section.km).path
    (x, y), (x2, y2) = path[len(path) // 2 - 1 : len(path) // 2 + 1]
    return (x + x2) / 2, (y + y2) / 2


def saved(page, folder: Path, number: int):
    """The plan, once its papers are written. A user takes longer than that to find the next road."""
    while not (folder / f"plans/{number:03}/note.json").exists():
        page.wait_for_timeout(100)
    return vrpi_geo.load_plan(folder / f"plans/{number:03}")


def closing(page, folder: Path) -> list[float]:
    page.get_by_role("button", name="Make the plan").click()
    seconds = []
    for number in range(1, CLOSURES + 1):
        lon, lat = driven_point(saved(page, folder, number), number)
        page.get_by_role("button", name="Close a road").click()
        page.locator("#go-to").fill(f"{lat:.7f}, {lon:.7f}")
        for _ in range(2):
            page.keyboard.press("Enter")
        page.locator("#close-road").wait_for()
        began = time.perf_counter()
        page.keyboard.press("Enter")
        shown = "words => document.querySelector('#standing')?.textContent.startsWith(words)"
        page.wait_for_function(shown, arg=f"Plan {number + 1} is up to date")
        seconds.append(time.perf_counter() - began)
    saved(page, folder, CLOSURES + 1)
    return seconds


def measured(name: str, scenario: Path) -> str:
    folder = scenario.parent
    with subprocess.Popen([*COMMAND, "app", folder, "--no-browser"], stdout=subprocess.PIPE, text=True) as server:
        try:
            with chromium() as browser:
                page = browser.new_page(viewport={"width": 1366, "height": 768})
                page.set_default_timeout(180_000)
                page.goto(server.stdout.readline().strip())
                seconds = closing(page, folder)
        finally:
            server.terminate()
    began = time.perf_counter()
    again = ["plan", folder, "--start-from", folder / "plans/001", "--no-compare", "--out", folder / "again"]
    subprocess.run([*COMMAND, *again], check=True, capture_output=True)
    return f"{name} | {statistics.median(seconds):.1f} | {max(seconds):.1f} | {time.perf_counter() - began:.1f}"


def main() -> None:
    parts = read_arguments(__doc__, ("demo", "porto")).parts
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["VRPI_GEO_CACHE"] = str(Path(scratch, "cache"))
        rows = [measured("Demo", vrpi_geo.copy_demo(Path(scratch, "demo")))] if "demo" in parts else []
        if "porto" in parts and scenarios.PORTO.exists():
            rows.append(measured("Porto, 200 sites", scenarios.porto(Path(scratch, "porto"))))
        elif "porto" in parts:
            print(scenarios.NO_PORTO)
    print_table("Closing a road", "Scenario | In the app, median s | Longest s | `plan --start-from`, s", rows)


if __name__ == "__main__":
    main()
