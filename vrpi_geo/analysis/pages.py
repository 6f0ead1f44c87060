"""What the pages of a frontier and of a ranking share."""

from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import folium
import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report import tracks
from vrpi_geo.report.ground import ground
from vrpi_geo.report.map import place_data
from vrpi_geo.report.markup import asset, render
from vrpi_geo.report.page import offline_map


def analysis_map(
    name: str,
    title: str,
    plans: Sequence[PlanRecord],
    terrain: Terrain,
    tiles: str | None,
    data: dict[str, Any],
    **values: Any,
) -> folium.Map:
    """The page made of the assets of this name, over the ground and the places of the plans."""
    places, number, centre = place_data(plans[0])
    lines: list[Floats] = [tracks.whole_track(trip) for plan in plans for trip in plan.routes]
    under, note = ground(terrain, np.concatenate([terrain.places.lonlat, *lines]), centre)
    body = render(_own(f"{name}.html"), number=number, risk=terrain.risk, tiles=tiles, note=note, **values)
    return offline_map(
        title,
        body,
        {"places": places, "routes": [], **under, **data},
        scripts=[*map(asset, ("lanes.js", "routes.js", "places.js", "labels.js")), _own("view.js"), _own(f"{name}.js")],
        styles=[*map(asset, ("panel.css", "places.css")), _own("analysis.css")],
        attribution=plans[0].attribution,
        tiles=tiles,
    )


def _own(name: str) -> str:
    return (files("vrpi_geo.analysis") / "assets" / name).read_text(encoding="utf-8")
