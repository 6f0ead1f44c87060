"""What a file would add under a form's values: a few words, a drawing, and the choices for its fields."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import shapely

from vrpi_geo.app.document import Document
from vrpi_geo.app.faults import FieldError
from vrpi_geo.app.ground import roads_of
from vrpi_geo.app.intake import Use, bring_in
from vrpi_geo.app.project import Project
from vrpi_geo.app.site_edits import read_places
from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.frame import unwrapped
from vrpi_geo.reading.cells import as_text
from vrpi_geo.reading.layer import Request
from vrpi_geo.reading.raster_files import is_raster
from vrpi_geo.reading.rasters import open_raster
from vrpi_geo.reading.vectors import read_source
from vrpi_geo.report.hazard_areas import hazard_data
from vrpi_geo.report.road_drawing import RoadDrawing
from vrpi_geo.report.text import amount, count, distance
from vrpi_geo.risk.assess import assess
from vrpi_geo.risk.features import read_features
from vrpi_geo.risk.presets import apply_preset
from vrpi_geo.settings.risk import LayerSettings
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.columns import site_columns
from vrpi_geo.sites.naming import read_ids, read_names

_MOST_CLASSES = 30


def preview(project: Project, use: Use, file: str, texts: Mapping[str, Any], row: int | None) -> dict[str, Any]:
    """Nothing is saved. Raises FieldError or InputError where the file cannot be used with these values."""
    document = Document(project.text())
    bring_in(document, use, file, texts, row)
    settings = project.settings(document.values)
    try:
        if use == "hazard":
            return _hazard(settings, settings.risk[-1 if row is None else row])
        return _roads(settings) if use == "roads" else _sites(settings)
    except InputError as error:
        raise FieldError(str(error), _named_first(str(error), texts)) from None


def choices(project: Project, use: Use, file: str, texts: Mapping[str, Any]) -> dict[str, Any]:
    """The file's columns, the values in each, and its sites, as far as it can be read."""
    path = project.confines.readable(project.located(file))
    layer = texts.get("layer" if use == "hazard" else f"{use}_layer") or None
    found: dict[str, Any] = {"columns": [], "classes": {}, "sites": [], "raster": False}
    with suppress(InputError, ValueError):
        if use == "hazard" and is_raster(path, layer):
            return found | {"raster": True}
        if use == "roads":
            return found
        table = read_source(path, Request(layer=layer, sites=use == "sites"))
        found["columns"] = list(table.columns)
        if use == "hazard":
            classes = {name: list(dict.fromkeys(map(as_text, cells))) for name, cells in table.columns.items()}
            return found | {"classes": {name: own for name, own in classes.items() if len(own) <= _MOST_CLASSES}}
        keys = {key: texts[key] for key in ("id_column", "name_column") if texts.get(key)}
        columns = site_columns(table, Settings.model_validate(keys))
        ids = read_ids(table, columns.id)
        found["sites"] = list(zip(ids, read_names(table, columns.name, ids), strict=True))
    return found


def _roads(settings: Settings) -> dict[str, Any]:
    network = roads_of(settings)
    centre, lonlat = network.frame.lon, network.frame.to_lonlat(network.node_xy)
    return {
        "words": f"{amount(float(network.length.sum()) / 1000)} km of road that a truck can use.",
        "notes": network.notes,
        "roads": RoadDrawing(network, lonlat[:1], centre).geometry(),
        "bounds": _bounds(lonlat, centre),
    }


def _sites(settings: Settings) -> dict[str, Any]:
    places = read_places(settings)
    goods = [f"{good.unit or ''} of {good.name}".strip() for good in settings.goods] or [settings.unit or ""]
    needs = ", ".join(
        f"{amount(total)} {good}".strip() for total, good in zip(places.demands.sum(0), goods, strict=True)
    )
    depots = ", ".join(places.names[: places.depots])
    start = f"Trucks start from {depots}." if depots else "It marks no depot: choose one here, or add one on the map."
    return {
        "words": f"{count(len(places.ids) - places.depots, 'site')} that need {needs} in all. {start}",
        "notes": places.notes,
        "points": unwrapped(places.lonlat, places.lonlat[0, 0])[:, ::-1].tolist(),
        "depots": places.depots,
        "bounds": _bounds(places.lonlat, places.lonlat[0, 0]),
    }


def _hazard(settings: Settings, layer: LayerSettings) -> dict[str, Any]:
    layer = layer.model_copy(update={"enabled": True, "trucks": None})
    if settings.roads is None:
        return _outline(layer)
    risk = assess(roads_of(settings), [layer])
    network, centre = risk.network, risk.network.frame.lon
    touched = risk.closed | (risk.layers[0].edge_probability > 0)
    km, closed = (float(network.length[edges].sum()) / 1000 for edges in (touched, risk.closed))
    return {
        "words": f"It affects {distance(km)} of road" + (f", and closes {distance(closed)}." if closed else "."),
        "notes": risk.layers[0].notes,
        "hazards": hazard_data(risk, centre),
        "bounds": _bounds(network.frame.to_lonlat(network.node_xy), centre),
    }


def _outline(layer: LayerSettings) -> dict[str, Any]:
    """Without roads, only where the layer lies can be shown."""
    assert layer.file
    if is_raster(layer.file, layer.layer):
        with open_raster(layer.file, band=layer.band or 1, layer=layer.layer, crs=layer.crs) as raster:
            lonlat = shapely.get_coordinates(raster.grid.outline())
    else:
        lonlat = shapely.get_coordinates(read_features(apply_preset(layer)[0])[0].shapes)
    bounds = _bounds(lonlat, lonlat[0, 0]) if len(lonlat) else None
    return {
        "words": "Its effect on the roads is shown once you have added the roads.",
        "notes": [],
        "outline": bounds,
        "bounds": bounds,
    }


def _bounds(lonlat: Floats, centre: float) -> list[list[float]]:
    points = unwrapped(lonlat, centre)[:, ::-1]
    return np.array([points.min(axis=0), points.max(axis=0)]).tolist()


def _named_first(message: str, keys: Iterable[str]) -> str | None:
    """The field that a message tells the user to set."""
    found = {key: at.start() for key in keys if key != "name" and (at := re.search(rf"\b{re.escape(key)}\b", message))}
    return min(found, key=found.__getitem__, default=None)
