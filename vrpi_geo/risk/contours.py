"""Contour lines: telling them from hazards that are lines, and filling the bands between them."""

from dataclasses import replace

import numpy as np
import shapely

from vrpi_geo.arrays import Bools, Floats, Objects
from vrpi_geo.errors import InputError
from vrpi_geo.frame import unwrapped
from vrpi_geo.reading.cells import as_text, folded, quoted
from vrpi_geo.reading.headers import Heading
from vrpi_geo.reading.layer import Layer
from vrpi_geo.reading.numbers import parse_numbers
from vrpi_geo.reading.shapes import simple_parts
from vrpi_geo.risk.columns import UNITS
from vrpi_geo.risk.outlines import repair

_SURE = Heading("contour isoline mmi pga pgv", "contour isoline")
_LIKELY = Heading("value paramvalue intensity level depth elev elevation")
_SHAKING_UNITS = {"mmi", "intensity", "pctg", "g", "cms"}
_AT_RIM = 1e-3
"""The share of a layer's extent within which the end of a line is at its rim."""


def contour_column(layer: Layer, given: str | None, certain: bool) -> str | None:
    """The column whose contours the layer's lines are, or None if they do not look like contours."""
    layer = layer.only(~shapely.is_missing(layer.geometry))
    if not len(layer) or (shapely.get_dimensions(layer.geometry) != 1).any():
        if certain:
            raise InputError(f'{layer.label}: lines = "contours" needs a layer of lines alone. Remove that key.')
        return None
    measures = [given] if given else [*_SURE.matches(layer), *_LIKELY.matches(layer)]
    names = measures if given else [*measures, *layer.columns]
    column = next((name for name in names if _is_measure(layer, name, named=bool(given))), None)
    if certain and column is None:
        raise InputError(f"{layer.label}: set field to a column that gives each contour line its value as a number.")
    if certain or column is None or _SURE.matches(layer):
        return column
    if any(folded(as_text(layer.columns[name][0])) in _SHAKING_UNITS for name in UNITS.matches(layer)):
        return column
    lines, level = _lines(layer, _values(layer, column))
    return column if _nested(lines, level) or (column in measures and _side_by_side(lines, level)) else None


def bands(layer: Layer, column: str) -> Layer:
    """The layer with one feature for each value: the area from its contour up to the next."""
    layer = layer.only(~shapely.is_missing(layer.geometry))
    values = _values(layer, column)
    lines, level = _lines(layer, values)
    box = shapely.box(*shapely.total_bounds(lines))
    for loose in np.flatnonzero(~_complete(lines))[:1]:
        raise InputError(
            f"{layer.label}: the contour line of {quoted(column)} = {level[loose]:g} neither closes nor reaches the "
            "rim of the map, so it is unknown which side is higher. Use the same product as polygons or a raster. If "
            'each line is itself a hazard, set lines = "across".'
        )
    levels, first = np.unique(values, return_index=True)
    above = [_above(layer.label, lines, level, value, box) for value in levels]
    geometry = layer.geometry.copy()
    geometry[first] = shapely.difference(above, [*above[1:], shapely.Polygon()])
    note = "the contour lines were filled as bands, each with the value of its lower line."
    return replace(layer, geometry=geometry).only(np.isin(np.arange(len(layer)), first)).noting(note)


def _values(layer: Layer, column: str) -> Floats:
    return parse_numbers(layer.columns[column], layer.place, layer.decimal)


def _is_measure(layer: Layer, column: str, named: bool) -> bool:
    if not named and folded(column) in ("id", "fid", "gid", "objectid"):
        return False
    try:
        return bool(np.isfinite(_values(layer, column)).all())
    except InputError:
        return False


def _lines(layer: Layer, values: Floats) -> tuple[Objects, Floats]:
    """Whole lines, joined where those of one value meet end to end, and the value of each."""
    parts, source = simple_parts(layer.geometry)
    if np.ptp(shapely.total_bounds(parts)[::2]) > 180:
        parts = shapely.transform(parts, lambda lonlat: unwrapped(lonlat, near=180.0))
    levels, group = np.unique(values[source], return_inverse=True)
    order = np.argsort(group, kind="stable")
    lines, whole = simple_parts(shapely.line_merge(shapely.multilinestrings(parts[order], indices=group[order])))
    return lines, levels[whole]


def _complete(lines: Objects) -> Bools:
    """Whether each line closes, or runs from the rim of the layer to its rim."""
    box = shapely.box(*shapely.total_bounds(lines))
    ends = (shapely.distance(shapely.get_point(lines, end), box.boundary) for end in (0, -1))
    return np.asarray(shapely.is_closed(lines) | (np.maximum(*ends) <= _AT_RIM * box.length / 4))


def _nested(lines: Objects, level: Floats) -> bool:
    """Whether a ring lies inside one of another value, among lines of which few have loose ends."""
    ring = shapely.is_closed(lines) & (shapely.get_num_points(lines) > 3)
    if not ring.any() or shapely.length(lines[_complete(lines)]).sum() < shapely.length(lines).sum() / 3:
        return False
    outer, inner = shapely.STRtree(lines[ring]).query(_enclosed(lines[ring]), predicate="contains_properly")
    return bool((level[ring][outer] != level[ring][inner]).any())


def _side_by_side(lines: Objects, level: Floats) -> bool:
    """Whether winding lines of three or more values run from rim to rim and never meet."""
    if len(np.unique(level)) < 3 or np.median(shapely.get_num_points(lines)) < 5:
        return False
    return bool(_complete(lines).all() and shapely.multilinestrings(lines).is_simple)


def _enclosed(rings: Objects) -> Objects:
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    return repair(shapely.polygons(shapely.linearrings(xy, indices=ring)))


def _above(label: str, lines: Objects, level: Floats, value: float, box: shapely.Polygon) -> shapely.Geometry:
    """The area in which the surface is over ``value``. Each of that value's lines parts higher from lower ground."""
    own = lines[level == value]
    closed = shapely.is_closed(own)
    rings = [*own[closed & (shapely.get_num_points(own) > 3)], *(_round_the_rim(line, box) for line in own[~closed])]
    if not rings:
        return shapely.Polygon() if value > level.min() else box
    sides = _enclosed(np.array(rings))
    faces, _ = simple_parts(np.array([shapely.polygonize([shapely.union_all([*rings, box.boundary])])]))
    _, face = shapely.STRtree(shapely.point_on_surface(faces)).query(sides, predicate="contains")
    odd = shapely.union_all(faces[np.bincount(face, minlength=len(faces)) % 2 == 1])

    others = level != value
    if not others.any() and not closed.all():
        raise InputError(
            f"{label} has one contour value on open lines, so it is unknown which side is higher. Use polygons."
        )
    if not others.any():
        return odd
    xy, line = shapely.get_coordinates(lines[others], return_index=True)
    inland = shapely.contains_xy(box, *xy.T)
    agreement = np.mean((shapely.contains_xy(odd, *xy.T) == (level[others][line] > value))[inland | ~inland.any()])
    if 0.1 < agreement < 0.9:
        raise InputError(
            f"{label}: the contour lines of {value:g} do not part the higher values from the lower, so they make no "
            'bands. Use the same product as polygons or as a raster. If each line is a hazard, set lines = "across".'
        )
    return odd if agreement > 0.5 else shapely.difference(box, odd)


def _round_the_rim(line: shapely.LineString, box: shapely.Polygon) -> shapely.LineString:
    """Close a line by following the box from its end back to its start."""
    rim, xy = box.exterior, shapely.get_coordinates(line)
    end, start = shapely.line_locate_point(rim, shapely.points(xy[[-1, 0]]))
    corners = shapely.get_coordinates(rim)[:-1]
    ahead = (shapely.line_locate_point(rim, shapely.points(corners)) - end) % rim.length
    passed = [corners[corner] for corner in np.argsort(ahead) if ahead[corner] < (start - end) % rim.length]
    leaves, returns = shapely.get_coordinates(shapely.line_interpolate_point(rim, [end, start]))
    return shapely.LineString([*xy, leaves, *passed, returns, xy[0]])
