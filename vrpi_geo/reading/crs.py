"""Any CRS to longitude and latitude, refusing a CRS that the coordinates contradict."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyproj
import shapely

from vrpi_geo.arrays import Floats, Objects
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import quoted
from vrpi_geo.reading.layer import Layer, Request
from vrpi_geo.reading.transformer import Transformer

_STEP = 1000.0
"""Metres between the points put along a long edge. It then strays by centimetres, also at 70° north."""
_MOST_STEPS = 2_000_000
_MARGIN = 25.0
"""Degrees beyond its stated area within which a projection is believed; one UTM zone often serves a whole country."""


class DegreesError(InputError):
    """A file states a projected CRS, but its coordinates look like degrees."""


def reproject(layer: Layer, request: Request) -> Layer:
    """The layer in longitude and latitude. An edge that is straight in its own CRS keeps its course."""
    geometry = layer.geometry.copy()
    points, owner = shapely.get_coordinates(geometry, return_index=True)
    if not np.isfinite(points).all():
        index = owner[np.argmin(np.isfinite(points).all(axis=1))]
        raise InputError(f"{layer.place(index)}: a coordinate is NaN or infinite. Correct or remove the feature.")
    crs, notes = settle_crs(points, layer.crs, layer.label, request)
    if crs.is_projected:
        geometry = _with_short_edges(geometry, _STEP / crs.axis_info[0].unit_conversion_factor)
        points, owner = shapely.get_coordinates(geometry, return_index=True)
    lonlat = to_lonlat(points, crs, layer.label, request)
    beyond = np.abs(lonlat[:, 1]) > 90 + 1e-6
    if beyond.any():
        first = np.argmax(beyond)
        if not beyond.all() or np.abs(lonlat[:, 0]).max() > 90:
            raise InputError(
                f"{layer.place(owner[first])}: the latitude {lonlat[first, 1]:g} is not between -90 and 90. "
                "Are longitude and latitude swapped? Longitude comes first."
            )
        lonlat = lonlat[:, ::-1]
        notes += (f"{layer.label}: latitude and longitude are swapped in every feature, and were swapped back.",)
    if not np.array_equal(lonlat, points):
        geometry = shapely.set_coordinates(geometry, lonlat)
    return replace(layer, geometry=geometry, crs="EPSG:4326").noting(*notes)


def settle_crs(points: Floats, stated: Any, label: str, request: Request) -> tuple[pyproj.CRS, tuple[str, ...]]:
    """The CRS of ``(n, 2)`` points, and notes: the user's, or else the file's, or else degrees."""
    name = request.crs or stated
    key = request.crs_key
    try:
        crs = pyproj.CRS.from_user_input(name or "EPSG:4326").to_2d()
    except (pyproj.exceptions.CRSError, ValueError):
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise InputError(
            f'{label}: {quoted(name)} is not a known coordinate system (CRS). Set {key}, such as "EPSG:32633".'
        )
    if not len(points):
        return crs, ()
    size = np.abs(points) / [360, 180]
    x, y = points[size.max(axis=1).argmax()]
    if crs.is_geographic and size.max() > 1:
        claim = f"it is read in degrees on {crs.name}" if name else "it states no coordinate system (CRS)"
        raise InputError(
            f"{label}: {claim}, but x {x:.10g}, y {y:.10g} are not degrees. Correct them. If they are in metres or "
            f'feet, set {key} to their coordinate system, such as "EPSG:32633" for UTM zone 33 north.'
        )
    if crs.is_projected and size.max() <= 1 and not request.crs and not _holds_origin(crs):
        raise DegreesError(
            f"{label}: its coordinate system is {crs.name}, in {crs.axis_info[0].unit_name}s, but coordinates such as "
            f'{x:.6g}, {y:.6g} look like degrees. If they are, set {key} = "EPSG:4326".'
        )
    return crs, () if name else (
        f"{label} states no coordinate system (CRS). Its coordinates were read as degrees on WGS 84.",
    )


def _holds_origin(crs: pyproj.CRS) -> bool:
    """Whether this is a projection made for the data and centred on it, so that small coordinates are natural."""
    method = crs.coordinate_operation.method_name if crs.coordinate_operation else ""
    return crs.area_of_use is None and ("Azimuthal" in method or "Stereographic" in method)


def to_lonlat(points: Floats, crs: pyproj.CRS, label: str, request: Request) -> Floats:
    """``(n, 2)`` points in degrees, longitudes from -180 to 180. Latitudes are unchecked, since they may be swapped."""
    lonlat = points.copy()
    if len(points) and not crs.equals("EPSG:4326", ignore_axis_order=True):
        try:
            lonlat = Transformer(crs).to_lonlat(points)
        except pyproj.exceptions.ProjError:
            lonlat[:] = np.inf
        lost = ~np.isfinite(lonlat).all(axis=1)
        if lost.any() or (crs.is_projected and _outside(lonlat, crs)):
            x, y = points[np.argmax(lost)]
            raise InputError(
                f"{label}: x {x:.10g}, y {y:.10g} lie far outside the area of the coordinate system {crs.name}. "
                f"Set {request.crs_key} to the coordinate system that they are in."
            )
    lon = lonlat[:, 0]
    lonlat[:, 0] = np.where(np.abs(lon) > 180 + 1e-6, (lon + 180) % 360 - 180, lon.clip(-180, 180))
    return lonlat


def _outside(lonlat: Floats, crs: pyproj.CRS) -> bool:
    """Whether every point is far from the area that the CRS is meant for."""
    if crs.area_of_use is None:
        return False
    west, south, east, north = crs.area_of_use.bounds
    width = east - west if east > west else east - west + 360
    along = (lonlat[:, 0] - west + _MARGIN) % 360 <= width + 2 * _MARGIN
    return not (along & (lonlat[:, 1] >= south - _MARGIN) & (lonlat[:, 1] <= north + _MARGIN)).any()


def _with_short_edges(geometry: Objects, step: float) -> Objects:
    step = max(step, np.nansum(shapely.length(geometry)) / _MOST_STEPS)
    for index in np.flatnonzero(shapely.length(geometry) > step):
        geometry[index] = _divided(geometry[index], step)
    return geometry


def _divided(shape: Any, step: float) -> Any:
    """Ring by ring, because GEOS drops parts of an invalid polygon when it is divided whole."""
    if not shape.length > step:
        return shape
    if hasattr(shape, "geoms"):
        return type(shape)([_divided(part, step) for part in shape.geoms if not part.is_empty])
    if shape.geom_type == "Polygon":
        outline, *holes = (_divided(ring, step) for ring in shapely.get_rings(shape))
        return shapely.Polygon(outline, holes)
    return shapely.segmentize(shape, step)
