"""The area whose roads are downloaded, as a polygon in degrees whose longitudes may run past 180."""

from typing import Any

import numpy as np
import shapely

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.frame import EARTH, Frame, middle_point, unwrapped

MAX_KM2 = 50_000
LEAST_MARGIN = 5_000.0
"""Metres round the sites, or round a place that is only a point."""
OUTLINE_MARGIN = 2_000.0
_STRAY = 500_000.0
_GRID = 0.01
_DEGREE = 111_000.0


def of_bbox(west: float, south: float, east: float, north: float) -> Any:
    """A box, which crosses the 180th meridian if ``east`` is the lower."""
    return shapely.box(west, south, west + (east - west) % 360, north)


def round_sites(lonlat: Floats) -> Any:
    """The box of the sites, widened by a quarter of its diagonal and out to a grid, so that small edits keep it.

    A site far from all others is a slip of the pen: it counts with its coordinates swapped, or not at all.
    """
    lonlat = _unwrapped(lonlat[(np.abs(lonlat[:, 1]) <= 90)])
    middle = middle_point(lonlat)

    def near(points: Floats) -> np.ndarray:
        return EARTH.inv(*points.T, *np.broadcast_to(middle, points.shape).T)[2] < _STRAY

    swapped = lonlat[~near(lonlat)][:, ::-1]
    lonlat = _unwrapped(np.concatenate([lonlat[near(lonlat)], swapped[near(swapped)]]))
    low, high = lonlat.min(axis=0), lonlat.max(axis=0)
    margin = _degrees(max(LEAST_MARGIN, EARTH.inv(*low, *high)[2] / 4), middle[1])
    return shapely.box(*np.floor((low - margin) / _GRID) * _GRID, *np.ceil((high + margin) / _GRID) * _GRID)


def round_outline(outline: Any) -> Any:
    """The hull of a place, widened so that roads which leave it briefly stay whole."""
    hull = shapely.multipoints(_unwrapped(shapely.get_coordinates(outline))).convex_hull
    stretch = _degrees(OUTLINE_MARGIN if outline.area else LEAST_MARGIN, hull.centroid.y)
    widened = shapely.transform(hull, lambda xy: xy / stretch).buffer(1, quad_segs=4).simplify(0.1)
    return shapely.transform(widened, lambda xy: xy * stretch)


def pieces(area: Any) -> list[Any]:
    """The area on each side of the 180th meridian. Refuses one that is too large for a public server."""
    km2 = area.area * np.cos(np.radians(area.centroid.y)) * (_DEGREE / 1000) ** 2
    if km2 > MAX_KM2:
        raise InputError(f"the area covers {km2:,.0f} km², and the limit is {MAX_KM2:,}")
    # Just short of the meridian, since osmnx projects each piece and might bring it back on the other side.
    world = shapely.box(-179.99999, -89, 179.99999, 89)
    turns = [shapely.transform(area, lambda xy, turn=turn: xy + np.array([turn, 0])) for turn in (-360, 0, 360)]
    return [piece for piece in shapely.intersection(turns, world) if piece.area > 0]


def _unwrapped(lonlat: Floats) -> Floats:
    return unwrapped(lonlat, near=Frame.around(lonlat).lon)


def _degrees(metres: float, lat: float) -> Floats:
    return metres / _DEGREE / np.array([max(np.cos(np.radians(lat)), 0.02), 1.0])
