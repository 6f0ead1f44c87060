"""What the pages of a frontier and of a ranking share."""

from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import folium

from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report.chances import completed
from vrpi_geo.report.ground import ground
from vrpi_geo.report.map_data import centre_of, place_data, place_numbers, truck_data
from vrpi_geo.report.markup import asset, render
from vrpi_geo.report.page import offline_map


def drawn(plan: PlanRecord, centre: float) -> dict[str, Any]:
    """A plan's places and trucks, for a page's script."""
    return {
        "places": place_data(completed(plan), centre),
        "trucks": truck_data(plan.routes, place_numbers(plan), centre),
    }


def analysis_map(
    name: str,
    title: str,
    plans: Sequence[PlanRecord],
    terrain: Terrain,
    tiles: str | None,
    data: dict[str, Any],
    **values: Any,
) -> folium.Map:
    """The page of the analysis with this name, over the ground and the places of the plans."""
    under, note = ground(terrain, (trip for plan in plans for trip in plan.routes), centre_of(plans[0]))
    values |= {"number": place_numbers(plans[0]), "risk": terrain.risk, "tiles": tiles, "note": note}
    return offline_map(
        title,
        render(_own(f"{name}/assets/{name}.html"), **values),
        {"ground": under, "attribution": plans[0].attribution, **data},
        script=f"analysis/{name}/assets/{name}.js",
        styles=[*map(asset, ("panel.css", "places.css")), _own("assets/analysis.css")],
        tiles=tiles,
    )


def _own(path: str) -> str:
    return files("vrpi_geo.analysis").joinpath(*path.split("/")).read_text(encoding="utf-8")
