"""A frontier, and the files that can be made of it."""

from contextlib import suppress
from itertools import count as numbers_from
from itertools import takewhile
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vrpi_geo.analysis.frontier import words
from vrpi_geo.analysis.frontier.record import FrontierRecord, Point
from vrpi_geo.report.publishing import check_writable, publish
from vrpi_geo.report.spreadsheet import csv_bytes

if TYPE_CHECKING:
    import folium

FILES = JSON, CSV, PAGE = "frontier.json", "frontier.csv", "frontier.html"


class Frontier(FrontierRecord):
    """Plans that trade cost and delivery against risk. Its attributes are the keys of ``frontier.json``."""

    def map(self) -> "folium.Map":
        """The page on which picking a point of the chart shows that plan. It works offline."""
        from vrpi_geo.analysis.frontier.page import frontier_map

        return frontier_map(self, linked=False)

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write a folder for each plan, then the table and the page, and return the paths."""
        from vrpi_geo.analysis.frontier.page import frontier_map
        from vrpi_geo.report.folder import check_folder
        from vrpi_geo.report.page import page_bytes

        folder = Path(folder)
        files = {
            JSON: self.to_json().encode(),
            CSV: csv_bytes(list(Point.model_fields), map(_row, self.points)),
            PAGE: page_bytes(frontier_map(self, linked=True)),
        }
        check_writable(folder, FILES)
        for point in self.points:
            check_folder(folder / point.folder)
        paths = self.plans[0].save(folder / self.points[0].folder)
        publish(folder, {}, "frontier")  # If writing is cut short, an earlier table must not stand for these plans.
        for point, plan in zip(self.points[1:], self.plans[1:], strict=True):
            paths += plan.save(folder / point.folder)
        paths += publish(folder, files, "frontier")
        for stale in takewhile(Path.is_dir, (folder / f"plan-{n}" for n in numbers_from(len(self.points) + 1))):
            _withdraw(stale)
        return paths

    def _blocks(self) -> list[list[str]]:
        return words.blocks(self)


def _row(point: Point) -> list[Any]:
    return [" + ".join(value) if isinstance(value, list) else value for _, value in point]


def _withdraw(folder: Path) -> None:
    """Remove a plan of an earlier, longer frontier, apart from any file that has been edited or added."""
    publish(folder, {}, "plan")
    (folder / ".vrpi-geo-plan.sha256").unlink()
    with suppress(OSError):
        folder.rmdir()
