"""Shapes written in one cell: WKT, a GeoJSON geometry, or a line or area as ODK and KoboToolbox write it."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
import shapely

from vrpi_geo.arrays import Objects
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, is_blank, listing, objects, quoted
from vrpi_geo.reading.documents import parse_json
from vrpi_geo.reading.geojson import geojson_shape
from vrpi_geo.reading.headers import POSITION
from vrpi_geo.reading.layer import Table
from vrpi_geo.reading.shapes import gathered, line, polygon

_WKT = re.compile(r"(SRID=\d+;)?\s*((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*Z?M?\s*(\(|EMPTY)", re.I)
_GEOJSON = re.compile(r'\{(?=.*"coordinates")', re.S)
_TRACE = re.compile(r"(?=[^;]*\.)-?[\d.]+(?: -?[\d.]+){1,3} ?; ?-?[\d.]+ -?\d")
"""Latitude, longitude, altitude and accuracy, and a semicolon before the next point."""
_WKB = re.compile(r"010[2356]0000[0-9A-F]{40}", re.I)
"""A line or an area as PostGIS exports it. It is known only so that it is not passed over."""
_POINT = re.compile(r'(SRID=\d+;)?\s*POINT|\{.*"Point"', re.I | re.S)


def is_shape(cell: object) -> bool:
    """Whether a cell starts as one of these forms does."""
    return isinstance(cell, str) and any(form.match(cell) for form in (_WKT, _GEOJSON, _TRACE))


def shape_columns(table: Table) -> list[str]:
    """The columns that hold shapes, single points among them."""
    found = []
    for name, cells in table.columns.items():
        first = list(islice((cell for cell in cells if cell is not None and not is_blank(cell)), 20))
        shapes = sum(is_shape(cell) or bool(_WKB.match(str(cell))) for cell in first)
        if shapes and shapes >= len(first) / 2:
            found.append(name)
    return found


def drawn_columns(table: Table) -> list[str]:
    """The columns of shapes that hold more than single points. One headed as the geometry wins over others."""
    drawn = [
        name
        for name in shape_columns(table)
        if not all(is_blank(cell) or _POINT.match(str(cell)) for cell in table.columns[name])
    ]
    return [name for name in POSITION.ranked(table) if name in drawn][:1] or drawn


def read_shapes(table: Table, names: Sequence[str]) -> tuple[Objects, str]:
    """What each row holds in these columns, None where they are blank, and the CRS that the cells state."""
    shapes = []
    codes: set[str] = set()
    for index in range(len(table)):
        texts = [as_text(table.columns[name][index]) for name in names]
        parts = [_shape(text, table.place(index)) for text in texts if not is_blank(text)]
        shapes.append(gathered([part for part in parts if part is not None]))
        codes.update(found[1] for text in texts if (found := re.match(r"SRID=(\d+);", text, re.I)))
    if len(codes) > 1:
        raise InputError(
            f"{table.label} mixes the coordinate systems {listing(sorted(codes))}. Save all its rows in the same one."
        )
    return objects(shapes), f"EPSG:{codes.pop() if codes else 4326}"


def _shape(text: str, place: str) -> Any:
    try:
        if _GEOJSON.match(text):
            return geojson_shape(parse_json(text, place)[0])
        if text[0] in "-0123456789":
            return _trace(text)
        # GEOS follows collections inside each other without a limit.
        if _WKT.match(text) and text.upper().count("COLLECTION") <= 1:
            with np.errstate(all="ignore"):
                if (shape := shapely.from_wkt(text.rpartition(";")[2], on_invalid="fix")) is not None:
                    return shape
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
        pass
    raise InputError(
        f"{place}: {quoted(text)} is not a point, line or polygon in WKT, GeoJSON or ODK format. Correct or remove it."
    )


def _trace(text: str) -> Any:
    """An area ends where it starts; a line does not."""
    fixes = [fix.split() for fix in text.split(";") if fix.strip()]
    points = np.array([(float(lon), float(lat)) for lat, lon, *_ in fixes])
    if not (np.abs(points) <= (180, 90)).all() or any(len(fix) > 4 for fix in fixes):
        raise ValueError(text)
    if len(points) == 1:
        return shapely.points(points[0])
    return polygon([points]) if len(points) > 3 and (points[0] == points[-1]).all() else line(points)
