"""The page of a frontier: a chart, and a map of the plan that is picked on it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import folium

from vrpi_geo.analysis.frontier import words
from vrpi_geo.analysis.frontier.record import FrontierRecord
from vrpi_geo.analysis.pages import analysis_map, drawn
from vrpi_geo.report.map_data import centre_of


class Axis(NamedTuple):
    """Pixels of the chart."""

    points: list[float]
    ticks: list[tuple[float, float]]
    """Each with its value."""


def frontier_map(frontier: FrontierRecord, linked: bool) -> folium.Map:
    """``linked`` adds links to the plans' folders, for a page that is saved beside them."""
    plans, points = frontier.plans, frontier.points
    shown = [drawn(plan, centre_of(plans[0])) for plan in plans]
    fewest_aside = min(len(point.set_aside) for point in points)
    terrain = plans[0]._terrain
    assert terrain is not None
    return analysis_map(
        "frontier",
        f"{frontier.name}: what safety costs",
        plans,
        terrain,
        plans[0].settings.get("tiles"),
        {"plans": shown, "first": next((index for index, point in enumerate(points) if point.own), 0)},
        frontier=frontier,
        words=words,
        linked=linked,
        fewer_sites=[len(point.set_aside) > fewest_aside for point in points],
        across=_axis([point.cost for point in points], 52, 332),
        up=_axis([point.trucks_stopped for point in points], 196, 32),
    )


def _axis(values: Sequence[float], start: float, end: float) -> Axis:
    """A scale between round numbers, with about four steps."""
    rough = (max(values) - min(values) or max(values) or 1) / 4
    unit = 10 ** math.floor(math.log10(rough))
    step = next(unit * times for times in (1, 2, 5, 10) if unit * times >= rough)
    first = math.floor(min(values) / step)
    last = max(math.ceil(max(values) / step), first + 1)

    def pixel(value: float) -> float:
        return round(start + (end - start) * (value / step - first) / (last - first), 1)

    return Axis([*map(pixel, values)], [(pixel(tick * step), tick * step) for tick in range(first, last + 1)])
