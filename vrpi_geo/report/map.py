"""The map of a plan."""

from collections.abc import Sequence
from typing import Any

import folium

from vrpi_geo.errors import InputError
from vrpi_geo.record.plan import PlanRecord, by_vehicle
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report import chances, findings, timeline
from vrpi_geo.report.ground import ground
from vrpi_geo.report.map_data import centre_of, place_data, place_numbers, truck_data
from vrpi_geo.report.markup import asset, render
from vrpi_geo.report.page import offline_map
from vrpi_geo.report.papers.days import Dispatch, file_stems
from vrpi_geo.report.papers.sheets import driver_sheets
from vrpi_geo.risk.road_risk import RoadRisk

STYLES = "panel.css", "places.css", "print.css", "../papers/assets/paper.css"
"""What the map of a plan needs besides ``page.STYLES``."""
PARTS = {"panel": "panel.html", "legend": "legend.html", "cards": "cards.html", "sheets": "printed.html"}
"""The template that fills each element of ``assets/layout.html``, by the element's id."""


def build_map(
    plan: PlanRecord, terrain: Terrain | None, tiles: str | None = None, sheets: Sequence[str] | None = None
) -> folium.Map:
    """The plan as a folium map that works offline. Without a terrain it has no roads or hazards under the routes."""
    if plan.unit is None:
        raise InputError("A plan for a matrix instance has no map. Writing its folder gives a plot of its routes.")
    centre = centre_of(plan)
    under, note = ground(terrain, plan.routes, centre) if terrain else (None, "")
    view = plan_view(plan, terrain.risk if terrain else None, centre, tiles=tiles, note=note, sheets=sheets)
    # The text stands in the file itself, so that a viewer that runs no scripts still shows the panel.
    body = render(asset("layout.html"), html=view.pop("html"))
    data = {"plan": view, "ground": under}
    styles = [*map(asset, STYLES)]
    return offline_map(findings.title(plan), body, data, script="report/assets/start.js", styles=styles, tiles=tiles)


def plan_view(
    plan: PlanRecord,
    risk: RoadRisk | None,
    centre: float,
    *,
    tiles: str | None = None,
    note: str = "",
    sheets: Sequence[str] | None = None,
) -> dict[str, Any]:
    """What ``PlanMap.show`` in ``assets/plan.js`` takes. It can be sent as JSON.

    ``risk`` gives the legend its hazard layers. ``centre`` is the longitude that the roads were drawn with, and
    ``note`` is the drawing's note. With ``tiles`` the legend has a switch for the online base map.
    ``sheets`` are the drivers' sheets, where ``driver_sheets`` has made them already.
    """
    plan, number = chances.completed(plan), place_numbers(plan)
    days = list(by_vehicle(plan.routes).values())
    values = {
        "plan": plan,
        "days": days,
        "places": findings.places_by_id(plan),
        "number": number,
        "visits": findings.visits(days),
        "sent": findings.sent(plan),
        "stems": file_stems(plan.routes),
        "axis": timeline.axis(plan),
        "timeline": timeline,
        "sheets": driver_sheets(Dispatch(plan)) if sheets is None else sheets,
        "risk": risk,
        "tiles": tiles,
        "note": note,
    }
    return {
        "places": place_data(plan, centre),
        "trucks": truck_data(plan.routes, number, centre),
        "blind": truck_data(plan.risk_blind.routes if plan.risk_blind else [], number, centre),
        "attribution": plan.attribution,
        "html": {part: render(asset(template), **values) for part, template in PARTS.items()},
    }
