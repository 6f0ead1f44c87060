"""The geometry of a table's rows, from two columns of coordinates, one of both, or one of WKT."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from vrpi_geo.arrays import Objects
from vrpi_geo.errors import InputError
from vrpi_geo.reading.angles import Angle, parse_angle, parse_pair
from vrpi_geo.reading.cells import as_text, is_blank, listing, objects, quoted, words
from vrpi_geo.reading.headers import LATITUDE, LONGITUDE, POSITION, ColumnError, column_list, named_column
from vrpi_geo.reading.layer import Layer, Request, Table
from vrpi_geo.reading.numbers import parse_numbers, readings
from vrpi_geo.reading.summaries import without_summaries

_WKT = re.compile(r"(SRID=\d+;)?\s*(MULTI)?(POINT|LINESTRING|POLYGON)\b", re.IGNORECASE)
_SPELLINGS = "Write it as 27.4744, 27.4744 N or 27°28'28\"N."


@dataclass(frozen=True)
class CoordinateColumns:
    """The columns of latitude and longitude, which are one and the same where it holds both."""

    lat: str
    lon: str


def coordinate_columns(table: Table, lat: str | None = None, lon: str | None = None) -> CoordinateColumns:
    """The columns that the user named, or else those that their headers or their content show."""
    lat = lat and named_column(table, lat, "lat_column")
    lon = lon and named_column(table, lon, "lon_column")
    for named in (lat, lon):
        if named and not (lat and lon) and _holds_both(table.columns[named]):
            return CoordinateColumns(named, named)
    lat = lat or LATITUDE.find(table, None, "lat_column")
    lon = lon or LONGITUDE.find(table, None, "lon_column")
    if lat and lon:
        return CoordinateColumns(lat, lon)
    both = [name for name, cells in table.columns.items() if _holds_both(cells)]
    both = [name for name in both if name in POSITION.matches(table)] or both
    if len(both) == 1:
        return CoordinateColumns(both[0], both[0])
    lacking = "longitudes" if lat else "latitudes" if lon else "latitudes or longitudes"
    cause = f"several columns of positions ({listing(map(quoted, both))})" if both else f"no column of {lacking}"
    raise ColumnError(
        f"{table.label} has {cause}. Head the columns lat and lon, or, for sites, set lat_column and lon_column. "
        f"Its columns: {column_list(table)}."
    )


def _holds_both(cells: Objects) -> bool:
    texts = [as_text(cell) for cell in cells[:200] if not is_blank(cell)][:20]
    fitting = [
        _WKT.match(text) or (re.search(r"\d[.,]\d|°", text) and not readings(text) and parse_pair(text))
        for text in texts
    ]
    return sum(map(bool, fitting)) > len(texts) / 2


def locate(table: Table, columns: CoordinateColumns, request: Request) -> Layer:
    """The table with a geometry for each row, None where the cells are empty. Totals and footnotes are left out."""
    table = without_summaries(table, (columns.lat, columns.lon))
    cells = table.columns[columns.lat]
    crs: str | None = "EPSG:4326"
    notes: list[str] = []
    if columns.lat == columns.lon and any(_WKT.match(as_text(cell)) for cell in cells):
        geometry, crs = _from_wkt(table, columns.lat)
    else:
        if columns.lat == columns.lon:
            pairs = _from_one(table, columns.lat)
        else:
            lats, lons = (_angles(table, name, request, notes) for name in (columns.lat, columns.lon))
            pairs = list(zip(lats, lons, strict=True))
        xy = np.array([_position(table, index, *pair) for index, pair in enumerate(pairs)]).reshape(-1, 2)
        geometry = np.where(np.isnan(xy[:, 0]), objects([None]), shapely.points(np.nan_to_num(xy)))
        if columns.lat != columns.lon and (crossed := sum(bool(lat and lat.axis == "lon") for lat, _ in pairs)):
            notes.append(f"{table.label}: latitude and longitude are swapped in {crossed} rows, as their letters show.")
    fields: dict[str, Any] = vars(table) | {"decimal": _decimal_mark(table, cells)}
    return Layer(**fields, geometry=geometry, crs=crs).noting(*notes)


def _decimal_mark(table: Table, cells: Objects) -> str | None:
    """Coordinates are often pasted in with points among numbers with commas, so a point must fit the separator."""
    marks = {mark for cell in cells[:200] if isinstance(cell, str) for mark in re.findall(r"^-?\d+([.,])\d+$", cell)}
    return "," if marks == {","} else "." if table.separator == "," and "," not in marks else None


def _angles(table: Table, name: str, request: Request, notes: list[str]) -> list[Angle | None]:
    cells = table.columns[name]
    if request.crs and any(
        abs(value) > 1e4 for cell in cells[:20] for value in [min(readings(cell).values(), default=0)]
    ):
        metres = parse_numbers(cells, lambda index: f"{table.place(index)}, {quoted(name)}", percent=False)
        return [None if math.isnan(value) else Angle(value) for value in metres]
    angles = [parse_angle(cell) for cell in cells]
    for index, angle in enumerate(angles):
        if angle is None and not is_blank(cells[index]):
            raise InputError(
                f"{table.place(index)}: {quoted(cells[index])} in {quoted(name)} is no coordinate. {_SPELLINGS}"
            )
    side = set(words(name)) & {"s", "south", "w", "west", "n", "north", "e", "east"}
    unsigned = all(angle.degrees >= 0 and not angle.axis for angle in angles if angle)
    if len(side) == 1 and side <= {"s", "south", "w", "west"} and unsigned:
        notes.append(
            f"{table.label}: the values of {quoted(name)} were made negative, as its header says south or west."
        )
        return [angle and Angle(-angle.degrees) for angle in angles]
    return angles


def _from_one(table: Table, name: str) -> Sequence[tuple[Angle | None, Angle | None]]:
    """Latitude comes first, unless the header says otherwise."""
    lon_first = re.search(r"(lon|lng).*lat|\bx ?y\b", " ".join(words(name)))
    pairs: list[tuple[Angle | None, Angle | None]] = []
    for index, cell in enumerate(table.columns[name]):
        pair = parse_pair(cell)
        if (pair is None or readings(cell)) and not is_blank(cell):
            raise InputError(
                f"{table.place(index)}: {quoted(cell)} in {quoted(name)} is no position. Write it as 27.4744, 85.3206."
            )
        pairs.append((None, None) if pair is None else (pair[1], pair[0]) if lon_first else pair)
    return pairs


def _position(table: Table, index: int, lat: Angle | None, lon: Angle | None) -> tuple[float, float]:
    if lat is None and lon is None:
        return math.nan, math.nan
    if lat is None or lon is None:
        raise InputError(f"{table.place(index)}: the {'longitude' if lat else 'latitude'} is empty or NaN. Fill it in.")
    if lat.axis and lat.axis == lon.axis:
        raise InputError(
            f"{table.place(index)}: both coordinates are marked as {lat.axis}. Give one N or S, and one E or W."
        )
    return (lat.degrees, lon.degrees) if lat.axis == "lon" or lon.axis == "lat" else (lon.degrees, lat.degrees)


def _from_wkt(table: Table, name: str) -> tuple[Objects, str]:
    shapes, codes = [], set()
    for index, cell in enumerate(table.columns[name]):
        code, _, text = as_text(cell).rpartition(";")
        # Collections are left out: GEOS follows their nesting without a limit.
        flat = _WKT.match(text) and "COLLECTION" not in text.upper()
        with np.errstate(all="ignore"):
            shape = shapely.from_wkt(text, on_invalid="fix") if flat else None
        if shape is None and not is_blank(cell):
            raise InputError(
                f"{table.place(index)}: {quoted(cell)} is no WKT point, line or polygon. Mend or remove it."
            )
        shapes.append(shape)
        codes.update(re.findall(r"\d+", code))
    if len(codes) > 1:
        raise InputError(f"{table.label} mixes the CRS {listing(sorted(codes))}. Save all its rows in one.")
    return objects(shapes), f"EPSG:{codes.pop() if codes else 4326}"
