"""Which of the plans that were made are shown."""

from collections.abc import Sequence

import numpy as np

from vrpi_geo.analysis.frontier.record import Point

ALIKE = 0.001
"""Figures that differ by less than this share are taken to be equal."""


def unbeaten(points: Sequence[Point]) -> list[int]:
    """The points that no other matches on every count, the cheapest first. Of equals, the first is kept.

    Sending no truck is safe, but it is no plan to choose. It is kept only where no run sent a truck.
    """
    objectives = {point.objective for point in points}
    fair, service = "fair" in objectives, "service" in objectives
    figures = [
        np.array([*plain, -point.lowest_share * fair, -point.sites_met * service], dtype=float)
        for point in points
        for plain in [(point.cost, point.trucks_stopped, -point.delivered, len(point.set_aside), point.dangerous)]
    ]

    def matches(one: int, other: int) -> bool:
        return bool(np.all(figures[one] <= figures[other] + ALIKE * np.abs(figures[other]) + 1e-9))

    kept: list[int] = []
    for new in [number for number, point in enumerate(points) if point.trucks] or range(len(points)):
        if not any(matches(old, new) for old in kept):
            kept = [*(old for old in kept if not matches(new, old)), new]
    return sorted(kept, key=lambda number: points[number].cost)


def safest(points: Sequence[Point]) -> int | None:
    """The point that stops the fewest trucks among those that are not dangerous. None where all are dangerous."""
    safe = [number for number, point in enumerate(points) if not point.dangerous]
    return min(safe, key=lambda n: (round(points[n].trucks_stopped, 6), -points[n].delivered), default=None)


def thinned(points: Sequence[Point], wanted: int) -> list[int]:
    """At most so many points, in their order.

    The safest comes first, then the scenario's own, the cheapest that sets no more sites aside, and the plan that
    delivers most without being dangerous. After them come those that are most unlike the points kept so far.
    """
    numbers = range(len(points))
    safe = [number for number in numbers if not points[number].dangerous]
    first = [
        safest(points),
        *(number for number in numbers if points[number].own),
        min(numbers, key=lambda number: (len(points[number].set_aside), points[number].cost)),
        max(safe, key=lambda number: points[number].delivered, default=None),
    ]
    kept = [number for number in dict.fromkeys(first) if number is not None][:wanted]
    figures = np.array([(point.cost, point.trucks_stopped, point.delivered) for point in points])
    figures /= np.maximum(np.ptp(figures, axis=0), 1e-9)
    while len(kept) < min(wanted, len(points)):
        distance = np.linalg.norm(figures[:, None] - figures[kept], axis=2).min(axis=1)
        kept.append(max((number for number in numbers if number not in kept), key=distance.__getitem__))
    return sorted(kept)
