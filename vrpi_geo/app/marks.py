"""Roads that were marked and areas that were drawn on the map. Each kind is an ordinary hazard layer in GeoJSON."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import shapely

from vrpi_geo.app import forms
from vrpi_geo.app.document import Document
from vrpi_geo.app.faults import FieldError
from vrpi_geo.app.project import Project, is_own
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text
from vrpi_geo.reading.documents import read_json
from vrpi_geo.report.text import percent
from vrpi_geo.risk.picking import Road

Kind = Literal["roads", "areas"]
Feature = dict[str, Any]
_LAYERS: dict[Kind, dict[str, str]] = {
    "roads": {"name": "Marked roads", "lines": "exact"},
    "areas": {"name": "Drawn areas"},
}


def view(project: Project, values: Mapping[str, Any], kind: Kind) -> list[dict[str, Any]]:
    """The marks as the page shows them. Points are longitude and latitude."""
    return [
        {
            "name": _name(feature),
            "chance": f"{100 * feature['properties']['probability']:g}",
            "points": _points(feature),
        }
        for feature in _features(project, values, kind)
    ]


def mark_road(project: Project, document: Document, road: Road, chance: str, name: str) -> str:
    """Close a road or give it a chance of being stopped, in place of any mark that it has."""
    feature = road.feature(_probability(chance))
    feature["properties"]["name"] = as_text(name) or road_name(road)
    others = [old for old in _features(project, document.values, "roads") if _points(old) != road.lonlat]
    return _words(feature) + _save(project, document, "roads", [*others, feature])


def add_area(project: Project, document: Document, points: Sequence[Sequence[float]], chance: str, name: str) -> str:
    features = _features(project, document.values, "areas")
    properties = {"name": as_text(name) or f"Area {len(features) + 1}", "probability": _probability(chance)}
    feature = {"type": "Feature", "properties": properties, "geometry": _polygon(points)}
    return _words(feature) + _save(project, document, "areas", [*features, feature])


def change(
    project: Project,
    document: Document,
    kind: Kind,
    index: int,
    chance: str,
    name: str,
    points: Sequence[Sequence[float]] | None,
) -> str:
    """Give a mark another chance or name, or an area another shape."""
    features = _features(project, document.values, kind)
    feature = features[index]
    feature["properties"] |= {"name": as_text(name) or _name(feature), "probability": _probability(chance)}
    if points and kind == "areas":
        feature["geometry"] = _polygon(points)
    return (f"Reshaped {_name(feature)}" if points else _words(feature)) + _save(project, document, kind, features)


def remove(project: Project, document: Document, kind: Kind, index: int) -> str:
    features = _features(project, document.values, kind)
    gone = features.pop(index)
    return f"{'Opened' if kind == 'roads' else 'Deleted'} {_name(gone)}" + _save(project, document, kind, features)


def road_name(road: Road) -> str:
    what = "bridge" if road.bridge else "tunnel" if road.tunnel else "road"
    return (road.name if what == "road" else f"{road.name} ({what})") if road.name else f"Unnamed {what}"


def _row(values: Mapping[str, Any], kind: Kind) -> int | None:
    return next((row for row, layer in enumerate(values.get("risk", ())) if is_own(layer.get("file"), kind)), None)


def _features(project: Project, values: Mapping[str, Any], kind: Kind) -> list[Feature]:
    if (row := _row(values, kind)) is None:
        return []
    path = project.confines.inside(values["risk"][row]["file"])
    try:
        features: list[Feature] = read_json(path)["features"]
        for feature in features:
            float(feature["properties"]["probability"] + _points(feature)[0][0])
    except (LookupError, TypeError):
        raise InputError(f"{path} was changed by another program. Remove its layer under Hazards.") from None
    return features


def _save(project: Project, document: Document, kind: Kind, features: list[Feature]) -> str:
    """It returns words for the end of the edit's label, where more was done than the user asked for."""
    row = _row(document.values, kind)
    if not features and row is not None:
        document.remove_row("risk", row)
        return ""
    lines = ",\n".join(json.dumps(feature, ensure_ascii=False) for feature in features)
    file = project.keep(kind, ".geojson", f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'.encode())
    if row is None:
        document.set_row("risk", len(document.rows("risk")), {**_LAYERS[kind], "file": file})
        return ""
    # A new closure must never land in a layer that is switched off.
    was_on = document.rows("risk")[row].get("enabled", True)
    document.set_row("risk", row, {"file": file, "enabled": None})
    return "" if was_on else f", and switched all {_LAYERS[kind]['name'].lower()} on again"


def _probability(chance: str) -> float:
    try:
        return forms.chance(chance)
    except ValueError as error:
        raise FieldError(str(error), "chance") from None


def _polygon(points: Sequence[Sequence[float]]) -> dict[str, Any]:
    """The page counts longitudes on past 180 degrees, so that an area can lie across that meridian."""
    if len(points) < 3 or not shapely.Polygon(points).is_valid:
        raise InputError("An area needs at least three corners, and its sides must not cross. Move a corner.")
    ring = [[round((lon + 180) % 360 - 180, 7), round(lat, 7)] for lon, lat in (*points, points[0])]
    return {"type": "Polygon", "coordinates": [ring]}


def _points(feature: Feature) -> list[list[float]]:
    geometry = feature["geometry"]
    return geometry["coordinates"][0][:-1] if geometry["type"] == "Polygon" else geometry["coordinates"]


def _name(feature: Feature) -> str:
    return as_text(feature["properties"].get("name"))


def _words(feature: Feature) -> str:
    probability = feature["properties"]["probability"]
    return f"Closed {_name(feature)}" if probability >= 1 else f"Set {_name(feature)} to {percent(probability)}"
