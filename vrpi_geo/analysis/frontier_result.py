"""A frontier, and what can be made of it."""

from contextlib import suppress
from itertools import count as numbers_from
from itertools import takewhile
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from pydantic import PrivateAttr

from vrpi_geo.analysis.results import Result, indented
from vrpi_geo.planning.plan import Plan
from vrpi_geo.record.plan import Record
from vrpi_geo.report import findings
from vrpi_geo.report.publishing import check_writable, publish
from vrpi_geo.report.spreadsheet import csv_bytes
from vrpi_geo.report.text import amount, percent, table

if TYPE_CHECKING:
    import folium

FILES = JSON, CSV, PAGE = "frontier.json", "frontier.csv", "frontier.html"


class Point(Record):
    """One plan of a frontier, in figures."""

    folder: str = ""
    cost: float
    """Travel and the trucks' fixed costs, without any price on risk."""
    travel_cost: float
    trucks_stopped: float
    delivered: float
    """Expected, and counted up to what each site wants."""
    lowest_share: float
    lowest_reach: float
    trucks: int
    sites_met: int
    loss_cost: float
    objective: str
    status: str
    own: bool
    """Whether it is the plan of the scenario's own settings."""


class Frontier(Result):
    format: str = "vrpi-geo-frontier"
    unit: Literal["minutes", "km"]
    points: list[Point]
    _plans: list[Plan] = PrivateAttr([])

    @property
    def plans(self) -> list[Plan]:
        """The full plan of each point."""
        return self._plans

    def map(self) -> "folium.Map":
        """The page on which picking a point of the chart shows that plan. It works offline."""
        from vrpi_geo.analysis.frontier_page import frontier_map

        return frontier_map(self, linked=False)

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write a folder for each plan, then the table and the page, and return the paths."""
        from vrpi_geo.analysis.frontier_page import frontier_map
        from vrpi_geo.report.folder import check_folder
        from vrpi_geo.report.page import page_bytes

        folder = Path(folder)
        files = {
            JSON: self.to_json().encode(),
            CSV: csv_bytes(list(Point.model_fields), (list(dict(point).values()) for point in self.points)),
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
        fixed = any(point.cost != point.travel_cost for point in self.points)
        fair = any(point.objective == "fair" for point in self.points)
        header = ["Plan", "Travel", *["With fixed costs"] * fixed, "Trucks stopped", "Delivered"]
        header += [*["Lowest share"] * fair, "Lowest reach", "Trucks", "Sites met", "loss_cost", ""]
        rows = [
            [
                *(point.folder, findings.travel(plan, point.travel_cost), *[findings.travel(plan, point.cost)] * fixed),
                *(f"{point.trucks_stopped:.2f}", amount(point.delivered, 4), *[percent(point.lowest_share)] * fair),
                *(percent(point.lowest_reach), str(point.trucks), str(point.sites_met), amount(point.loss_cost)),
                "the scenario's own" if point.own else "",
            ]
            for point, plan in zip(self.points, self.plans, strict=True)
        ]
        return [indented(f"{self.name}, from cheapest to safest", [*table(header, rows), meaning(self)])]


def is_short(frontier: Frontier) -> bool:
    """Whether the plans differ in what they deliver."""
    delivered = [point.delivered for point in frontier.points]
    return min(delivered) < 0.999 * max(delivered)


def meaning(frontier: Frontier) -> str:
    """What safer means on this frontier."""
    if is_short(frontier):
        return "Not every plan meets demand, so safer means that more arrives, and then that fewer trucks are stopped."
    return "Every plan delivers the same on average, so safer means fewer trucks stopped in a period."


def _withdraw(folder: Path) -> None:
    """Remove a plan of an earlier, longer frontier, apart from any file that has been edited or added."""
    publish(folder, {}, "plan")
    (folder / ".vrpi-geo-plan.sha256").unlink()
    with suppress(OSError):
        folder.rmdir()
