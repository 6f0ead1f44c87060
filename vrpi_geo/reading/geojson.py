"""GeoJSON in all its forms: collections, single features, bare geometries and sequences of any of them."""

import re
from typing import Any

import numpy as np
import shapely

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import objects, quoted
from vrpi_geo.reading.documents import parse_json
from vrpi_geo.reading.layer import Layer, Request, Table, columns_of, counting
from vrpi_geo.reading.records import records_table, reply_records
from vrpi_geo.reading.shapes import line, polygon

SCRIPT_START = re.compile(r"\s*+(?:var|let|const)\s+\w+\s*=")
"""How a GeoJSON file starts that a web map loads as a script."""
_LAYOUT = (
    "it is not valid GeoJSON. The coordinates of a Point are [lon, lat], those of a LineString [[lon, lat], ...] and "
    "those of a Polygon [[[lon, lat], ...]]"
)


def read_geojson(text: str, label: str, request: Request) -> Table:
    """The features in their own CRS. Plain records give a table with no geometry."""
    if script := SCRIPT_START.match(text):
        text = text[script.end() :].rstrip().removesuffix(";")
    values = parse_json(text, label)
    documents = [item for value in values for item in (value if isinstance(value, list) else [value])]
    if documents and all(isinstance(item, dict) and not _is_geojson(item) for item in documents):
        is_reply = len(values) == 1 and isinstance(values[0], dict)
        return records_table(reply_records(documents[0], label, request) if is_reply else documents, label, request)
    features = [feature for document in documents for feature in _features(document, label)]
    request.check_shape(label, len(features))
    shapes, records = [], []
    for number, feature in enumerate(features, 1):
        try:
            shapes.append(geojson_shape(feature.get("geometry") if _kind(feature) not in _GEOMETRIES else feature))
            records.append(_record(feature))
        except (AttributeError, LookupError, OverflowError, TypeError, ValueError) as error:
            cause = error if isinstance(error, InputError) else _LAYOUT
            raise InputError(f"{label}, feature {number}: {cause}. Correct or remove {quoted(feature)}.") from None
    return Layer(
        label=label,
        columns=columns_of(records, label),
        numbers=counting(len(features)),
        geometry=objects(shapes),
        crs=_crs([*documents, *features], label),
    )


_GEOMETRIES = {"point", "linestring", "polygon", "multipoint", "multilinestring", "multipolygon", "geometrycollection"}


def _kind(item: dict[str, Any]) -> str:
    return str(item.get("type")).lower()


def _is_geojson(item: dict[str, Any]) -> bool:
    bare = _kind(item) in _GEOMETRIES and ("coordinates" in item or "geometries" in item)
    return bare or _kind(item) in ("feature", "featurecollection") or "features" in item


def _features(document: Any, label: str) -> list[Any]:
    if not isinstance(document, dict) or not _is_geojson(document):
        raise InputError(
            f"{label} is JSON but not GeoJSON: {quoted(document)} is not a feature or a geometry. Export GeoJSON."
        )
    if "features" not in document and _kind(document) != "featurecollection":
        return [document]
    if not isinstance(document.get("features"), list):
        raise InputError(f"{label}: `features` is {quoted(document.get('features'))}. It must be a list of features.")
    return document["features"]


def _record(feature: dict[str, Any]) -> dict[str, Any]:
    record = dict(feature.get("properties") or {})
    if feature.get("id") is not None and not any(name.lower() == "id" for name in record):
        record["id"] = feature["id"]
    return record


def _crs(items: list[dict[str, Any]], label: str) -> str:
    """The CRS that the 2008 form of GeoJSON may state. A link to one is never followed."""
    holders = [*items, *(item["geometry"] for item in items if isinstance(item.get("geometry"), dict))]
    names = set()
    for crs in (holder["crs"] for holder in holders if holder.get("crs")):
        stated = crs.get("properties") if isinstance(crs, dict) else None
        if isinstance(stated, dict):
            crs = f"EPSG:{stated['code']}" if "code" in stated else stated.get("name") or stated.get("href")
        names.add(str(crs))
    if len(names) > 1:
        raise InputError(
            f"{label} states several coordinate systems: {', '.join(sorted(names))}. "
            "Save all its features in the same one."
        )
    return names.pop() if names else "EPSG:4326"


def _positions(positions: list[Any]) -> Floats:
    points = np.array([position[:2] for position in positions], dtype=float)
    if points.ndim != 2 or points.shape[1] != 2 or not np.isfinite(points).all():
        raise InputError("each position needs two finite numbers")
    return points


def geojson_shape(geometry: Any) -> Any:
    """A GeoJSON geometry as a shapely one; None for an empty one."""
    if not geometry:
        return None
    kind = _kind(geometry)
    if kind not in _GEOMETRIES:
        raise InputError(f"{quoted(geometry.get('type'))} is not a type of geometry")
    if kind == "geometrycollection":
        return shapely.GeometryCollection(
            [part for part in map(geojson_shape, geometry["geometries"]) if part is not None]
        )
    coordinates = geometry["coordinates"]
    if not coordinates or coordinates in ([[]], [[[]]], [None, None]):
        return None
    match kind:
        case "point":
            return shapely.points(_positions([coordinates])[0])
        case "multipoint":
            return shapely.multipoints(_positions(coordinates))
        case "linestring":
            return line(_positions(coordinates))
        case "multilinestring":
            return shapely.MultiLineString([line(_positions(part)) for part in coordinates if part])
        case "polygon":
            return _polygon(coordinates)
    return shapely.MultiPolygon([_polygon(part) for part in coordinates if part])


def _polygon(rings: list[Any]) -> Any:
    return polygon([_positions(ring) for ring in rings if ring])
