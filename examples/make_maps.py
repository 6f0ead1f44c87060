"""Make the demo's page and the README's picture in maps/: `python examples/make_maps.py`.

It needs playwright, from the `test` extra, and Chromium. The page's tests and benchmark start their browser here too.
"""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import vrpi_geo

MAPS = Path(__file__).resolve().parents[1] / "maps"
DEMO = Path(vrpi_geo.__file__).parent / "demo" / "scenario.toml"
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


def main() -> None:
    page, picture = MAPS / "demo.html", MAPS / "demo.png"
    with chromium() as browser, tempfile.TemporaryDirectory() as scratch:
        vrpi_geo.plan(DEMO, out=scratch)
        shutil.copyfile(Path(scratch, "map.html"), page)
        tab = browser.new_page(viewport={"width": 1440, "height": 900}, device_scale_factor=1.25)
        tab.goto(page.as_uri())
        tab.screenshot(path=picture)
    print(f"Wrote {page} and {picture}")


if __name__ == "__main__":
    main()
