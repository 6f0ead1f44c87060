"""Make the pictures of docs/analysis.md in maps/: `python -m examples.make_analysis_pictures`.

It needs playwright, from the `test` extra, and Chromium.
"""

import tempfile
from pathlib import Path

import vrpi_geo
from examples.make_maps import DEMO, MAPS, chromium


def photograph(folder: Path) -> None:
    """Picture the pages of a planned demo that has its frontier and its ranking."""
    with chromium() as browser:
        tab = browser.new_page(viewport={"width": 1280, "height": 800})
        tab.goto((folder / "map.html").as_uri())
        tab.check("[name=blind]")
        tab.get_by_text("Both are judged under the real risk").scroll_into_view_if_needed()
        tab.screenshot(path=MAPS / "compare.png", animations="disabled")
        for name in ("frontier", "critical"):
            tab.goto((folder / name / f"{name}.html").as_uri())
            tab.screenshot(path=MAPS / f"{name}.png", animations="disabled")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        vrpi_geo.critical(vrpi_geo.plan(DEMO, out=folder), out=folder / "critical")
        vrpi_geo.frontier(DEMO, out=folder / "frontier")
        photograph(folder)
    print(f"Wrote compare.png, frontier.png and critical.png in {MAPS}")


if __name__ == "__main__":
    main()
