"""Make the demo's page and the manual's pictures in maps/: `python examples/make_maps.py`.

It needs playwright, from the `test` extra, and Chromium. The page's tests and benchmark start their browser here too.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import vrpi_geo

MAPS = Path(__file__).resolve().parents[1] / "maps"
DEMO = Path(vrpi_geo.__file__).parent / "demo" / "scenario.toml"
SCREEN = {"width": 1366, "height": 768}
BRIDGE = "-29.8958, -71.2356"
NO_CHROMIUM = "no Chromium was found on PATH, and VRPI_GEO_CHROMIUM names none"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def find_chromium() -> str | None:
    names = [os.environ.get("VRPI_GEO_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome", "chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator:
    """A headless browser that makes no connection of its own."""
    from playwright.sync_api import sync_playwright

    if (path := find_chromium()) is None:
        raise SystemExit(NO_CHROMIUM)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[*QUIET, "--disable-gpu", "--no-first-run"])
        try:
            yield browser
        finally:
            browser.close()


def picture_of(browser, page: Path, name: str, switch: str | None = None) -> None:
    tab = browser.new_page(viewport=SCREEN, device_scale_factor=1.25)
    tab.goto(page.as_uri())
    if switch:
        tab.locator(f"input[name={switch}]").evaluate("box => box.click()")
        tab.get_by_role("heading", name="Compared with").evaluate("heading => heading.scrollIntoView()")
    tab.screenshot(path=MAPS / name)


def picture_of_app(browser, folder: Path) -> None:
    """The demo's plan after a bridge has been closed."""
    words = [sys.executable, "-m", "vrpi_geo", "app", folder, "--demo", "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            tab = browser.new_page(viewport=SCREEN, device_scale_factor=1.25, reduced_motion="reduce")
            tab.set_default_timeout(120_000)
            tab.goto(server.stdout.readline().strip())
            tab.get_by_role("button", name="Make the plan").click()
            tab.get_by_text("Plan 1 is up to date").wait_for()
            tab.get_by_role("button", name="Close a road").click()
            tab.locator("#go-to").fill(BRIDGE)
            tab.keyboard.press("Enter")
            tab.keyboard.press("Enter")
            tab.get_by_role("button", name="Close this road").click()
            tab.get_by_text("Plan 2 is up to date").wait_for()
            tab.locator("#go-to").fill("")
            tab.get_by_role("button", name="Show all sites").click()
            tab.wait_for_timeout(1000)
            tab.screenshot(path=MAPS / "app.png")
        finally:
            server.terminate()


def main() -> None:
    with chromium() as browser, tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        plan = vrpi_geo.plan(DEMO, out=folder)
        shutil.copyfile(folder / "map.html", MAPS / "demo.html")
        picture_of(browser, MAPS / "demo.html", "demo.png")
        picture_of(browser, MAPS / "demo.html", "compare.png", switch="blind")
        vrpi_geo.frontier(DEMO, out=folder / "frontier", time_limit=2)
        picture_of(browser, folder / "frontier" / "frontier.html", "frontier.png")
        vrpi_geo.critical(plan, top=2, out=folder / "critical", time_limit=2)
        picture_of(browser, folder / "critical" / "critical.html", "critical.png")
        picture_of_app(browser, folder / "app")
    print(f"Wrote the page and the pictures in {MAPS}")


if __name__ == "__main__":
    main()
