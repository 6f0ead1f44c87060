"""A plain plot of a matrix plan's routes."""

import numpy as np

from vrpi_geo.record.plan import PlanRecord, by_vehicle
from vrpi_geo.report import chances, findings
from vrpi_geo.report.markup import asset, render

SIDE = 1000
"""The longer side of the drawing, in its own units."""


def plot_page(plan: PlanRecord) -> str | None:
    """A page with straight lines from stop to stop, or None where a place has no coordinates."""
    places = findings.places_by_id(plan)
    if not places or any(place.position is None for place in places.values()):
        return None
    points = np.array([place.position for place in places.values()]) * (1, -1)
    points -= points.min(axis=0)
    points = (points * SIDE / (points.max() or 1)).round(1)
    return render(
        asset("plot.html"),
        plan=chances.completed(plan),
        days=list(by_vehicle(plan.routes).values()),
        places=places,
        xy=dict(zip(places, points.tolist(), strict=True)),
        size=points.max(axis=0).tolist(),
        radius=round(float(np.clip(110 / np.sqrt(len(places)), 3, 14)), 1),
    )
