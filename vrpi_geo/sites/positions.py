"""A list of sites from any source, with one point for each row."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import objects
from vrpi_geo.reading.coordinate_columns import CoordinateColumns, coordinate_columns
from vrpi_geo.reading.crs import settle_crs, to_lonlat
from vrpi_geo.reading.layer import Layer, Request, Table
from vrpi_geo.reading.points import locate
from vrpi_geo.reading.shapes import simple_parts
from vrpi_geo.reading.vectors import read_source
from vrpi_geo.settings.scenario import Settings

_NEAR_ZERO = 4.0
"""Degrees from latitude 0, longitude 0 within which there is only sea."""


@dataclass(frozen=True, eq=False)
class SiteList:
    table: Table
    lonlat: Floats
    """NaN for a row with no point or polygon. Latitude and longitude may still be swapped."""
    coordinates: CoordinateColumns | None
    """None where the positions come from geometry."""


def read_list(source: Any, settings: Settings) -> SiteList:
    """The rows of a path or a frame, and where each is."""
    named = [getattr(settings, f"{kind}_column") for kind in ("id", "name", "lat", "lon", "demand")]
    named += [good.column or good.name for good in settings.goods]
    request = Request(
        layer=settings.sites_layer,
        crs=settings.sites_crs,
        encoding=settings.encoding,
        headers=tuple(filter(None, named)),
        layer_key="sites_layer",
        crs_key="sites_crs",
        sites=True,
    )
    table = read_source(source, request)
    request.check_shape(table.label, len(table))
    if not len(table):
        raise InputError(f"{table.label} lists no sites. Add a row or feature for each.")
    columns = None
    if isinstance(table, Layer) and any(table.geometry) and not (settings.lat_column or settings.lon_column):
        layer = table
    else:
        columns = coordinate_columns(table, request, settings.lat_column, settings.lon_column)
        layer = locate(table, columns, request)
    with np.errstate(all="ignore"):
        points = np.array([_point(shape) for shape in layer.geometry]).reshape(-1, 2)
    placed = np.isfinite(points).all(axis=1)
    # Forms and databases write 0, 0 for a position that was not taken.
    zero = (points == 0).all(axis=1)
    if (placed & ~zero).any() and np.abs(points[placed & ~zero]).max(axis=1).min() > _NEAR_ZERO:
        placed &= ~zero
    degrees = (np.abs(points) <= (360, 180)).all(axis=1)
    stray = placed & (~degrees | (np.abs(points) > 90).all(axis=1))
    if stray.any() and degrees.sum() >= placed.sum() / 2:
        row = int(np.argmax(stray))
        raise InputError(
            f"{layer.place(row)}: latitude {points[row, 1]:.10g}, longitude {points[row, 0]:.10g} is not on Earth. "
            "Latitudes run from -90 to 90 and longitudes from -180 to 180. Is a decimal mark missing?"
        )
    crs, notes = settle_crs(points[placed], layer.crs, layer.label, request)
    lonlat = np.full(points.shape, np.nan)
    lonlat[placed] = to_lonlat(points[placed], crs, layer.label, request)
    return SiteList(layer.noting(*notes), lonlat, columns)


def _point(shape: Any) -> tuple[float, float]:
    """A feature's own point, or else one in the middle of its largest polygon."""
    parts = [part for part in simple_parts(objects([shape]))[0] if np.isfinite(shapely.get_coordinates(part)).all()]
    points = [part for part in parts if part.geom_type == "Point"]
    areas = [_unbroken(part) for part in parts if part.geom_type == "Polygon"]
    if points:
        point = shapely.MultiPoint(points).point_on_surface() if len(points) > 1 else points[0]
    elif areas:
        area = shapely.make_valid(max(areas, key=shapely.area))
        point = area.centroid if area.contains(area.centroid) else area.point_on_surface()
    else:
        return np.nan, np.nan
    return point.x, point.y


def _unbroken(area: Any) -> Any:
    """A polygon in degrees that crosses the 180th meridian, in longitudes from 0 to 360."""
    west, south, east, north = area.bounds
    if -180 <= west < -170 and 170 < east <= 180 and south >= -90 and north <= 90:
        return shapely.transform(area, lambda points: np.column_stack([points[:, 0] % 360, points[:, 1]]))
    return area
