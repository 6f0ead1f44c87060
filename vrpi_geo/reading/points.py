"""The geometry of a table's rows, from two columns of coordinates, one of both, or one of shapes."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from vrpi_geo.arrays import Objects
from vrpi_geo.errors import InputError
from vrpi_geo.reading.angles import Angle, parse_angle, parse_pair
from vrpi_geo.reading.cell_shapes import drawn_columns, is_shape, read_shapes, shape_columns
from vrpi_geo.reading.cells import as_text, is_blank, listing, objects, quoted, words
from vrpi_geo.reading.coordinate_columns import AXIS_WORDS, CoordinateColumns, coordinate_columns
from vrpi_geo.reading.headers import ColumnError
from vrpi_geo.reading.layer import Layer, Request, Table
from vrpi_geo.reading.numbers import parse_numbers, readings
from vrpi_geo.reading.summaries import without_summaries

_SPELLINGS = "Write it as 27.4744, 27.4744 N or 27°28'28\"N."


def locate_shapes(table: Table, request: Request) -> Layer:
    """The table with each row's line or area where it has one, and else with its point."""
    drawn = drawn_columns(table)
    if not drawn:
        return locate(table, coordinate_columns(table, request), request)
    try:
        rest = replace(table, columns={name: cells for name, cells in table.columns.items() if name not in drawn})
        points = coordinate_columns(rest, request)
    except ColumnError:
        points = None
    table = without_summaries(table, (*drawn, *((points.lat, points.lon) if points else ())))
    geometry, crs = read_shapes(table, drawn)
    notes = [f"{table.label}: the shapes in {listing(map(quoted, drawn))} are all read."] if len(drawn) > 1 else []
    bare = shapely.is_missing(geometry) | shapely.is_empty(geometry)
    if points and bare.any():
        geometry[bare], points_crs = _geometry(table.only(bare), points, request, notes)
        pointed = bare & ~shapely.is_missing(geometry)
        if pointed.any() and (crs != points_crs or _in_degrees(geometry[pointed]) != _in_degrees(geometry[~bare])):
            raise InputError(
                f"{table.place(int(np.argmax(pointed)))} has no shape in {quoted(drawn[0])}, and its point is not in "
                "the same coordinate system as the shapes. Give it a shape."
            )
        if pointed.any():
            rows = f"{table.item} {listing(map(str, table.numbers[pointed]), 5)}"
            notes.append(f"{table.label}: the point is used where {quoted(drawn[0])} has no shape: {rows}.")
    return _layer(table, geometry, crs, points.lat if points else drawn[0]).noting(*notes)


def locate(table: Table, columns: CoordinateColumns, request: Request) -> Layer:
    """The table with a geometry for each row. Totals and footnotes are left out.

    A row with no coordinates takes its shape from another column, or else has None.
    """
    spare = [name for name in shape_columns(table) if name not in (columns.lat, columns.lon)]
    table = without_summaries(table, (columns.lat, columns.lon, *spare))
    notes: list[str] = []
    geometry, crs = _geometry(table, columns, request, notes)
    if spare and (bare := shapely.is_missing(geometry)).any():
        shapes, shapes_crs = read_shapes(table.only(bare), spare)
        drawn = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
        if drawn.any() and shapes_crs == crs and _in_degrees(shapes) == _in_degrees(geometry):
            filled = np.flatnonzero(bare)[drawn]
            geometry[filled] = shapes[drawn]
            rows = f"{table.item} {listing(map(str, table.numbers[filled]), 5)}"
            notes.append(
                f"{table.label}: {quoted(spare[0])} gives the position where there are no coordinates: {rows}."
            )
    return _layer(table, geometry, crs, columns.lat).noting(*notes)


def _layer(table: Table, geometry: Objects, crs: str, coordinates: str) -> Layer:
    decimal = _decimal_mark(table, table.columns[coordinates])
    fields: dict[str, Any] = vars(table) | {"decimal": decimal, "geometry": geometry, "crs": crs}
    return Layer(**fields)


def _in_degrees(geometry: Objects) -> bool:
    return bool((np.abs(shapely.get_coordinates(geometry)) <= 360).all())


def _geometry(table: Table, columns: CoordinateColumns, request: Request, notes: list[str]) -> tuple[Objects, str]:
    """Each row's geometry, and the CRS that the cells state. Adds to ``notes``."""
    if request.sites:
        table = _without_excuses(table, columns)
    if columns.lat == columns.lon and any(map(is_shape, table.columns[columns.lat])):
        return read_shapes(table, [columns.lat])
    if columns.lat == columns.lon:
        pairs = _from_one(table, columns.lat)
    else:
        lats, lons = (_angles(table, name, request, notes) for name in (columns.lat, columns.lon))
        pairs = list(zip(lats, lons, strict=True))
    xy = np.array([_position(table, index, *pair) for index, pair in enumerate(pairs)]).reshape(-1, 2)
    if columns.lat != columns.lon and (crossed := sum(bool(lat and lat.axis == "lon") for lat, _ in pairs)):
        notes.append(
            f"{table.label}: latitude and longitude are swapped in {crossed} rows. "
            "Their letters N, S, E and W were used to put them right."
        )
    return np.where(np.isnan(xy[:, 0]), objects([None]), shapely.points(np.nan_to_num(xy))), "EPSG:4326"


def _without_excuses(table: Table, columns: CoordinateColumns) -> Table:
    """A position with no digit, such as ``not collected``, is blank."""
    names = (columns.lat, columns.lon)
    cells = zip(*(table.columns[name] for name in names), strict=True)
    stated = np.array([any(map(str.isdigit, as_text(lat) + as_text(lon))) for lat, lon in cells], dtype=bool)
    blanked = {name: np.where(stated, table.columns[name], objects([None])) for name in names}
    return replace(table, columns=table.columns | blanked) if stated.any() else table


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
                f"{table.place(index)}: {quoted(cells[index])} in {quoted(name)} is not a coordinate. {_SPELLINGS}"
            )
    # A side counts only beside the word for the axis: "South camp latitude" names none.
    axis, sides = "|".join(AXIS_WORDS), {"s", "south", "w", "west", "n", "north", "e", "east"}
    before, *after = re.split(rf"\b(?:{axis}|x|y)\b", " ".join(words(name)), maxsplit=1)
    side = {before.strip(), *"".join(after or [before]).split()} & sides
    unsigned = all(angle.degrees >= 0 and not angle.axis for angle in angles if angle)
    if len(side) == 1 and side <= {"s", "south", "w", "west"} and unsigned:
        notes.append(
            f"{table.label}: the values of {quoted(name)} were made negative, because its header says south or west."
        )
        return [angle and Angle(-angle.degrees) for angle in angles]
    return angles


def _from_one(table: Table, name: str) -> Sequence[tuple[Angle | None, Angle | None]]:
    """Latitude comes first, unless the header says otherwise."""
    lon_first = re.search(r"\b(lng|lon|long|longitude?) ?(and )?lat(itude?)?\b|\bx ?y\b", " ".join(words(name)))
    pairs: list[tuple[Angle | None, Angle | None]] = []
    for index, cell in enumerate(table.columns[name]):
        pair = parse_pair(cell)
        if (pair is None or readings(cell)) and not is_blank(cell):
            raise InputError(
                f"{table.place(index)}: {quoted(cell)} in {quoted(name)} is not a position. "
                "Write it as 27.4744, 85.3206."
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
