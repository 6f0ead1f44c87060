"""A flat frame in metres round any point on Earth, and longitudes with no seam there."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyproj

from vrpi_geo.arrays import Floats

EARTH = pyproj.Geod(ellps="WGS84")


def unwrapped(lonlat: Floats, near: float) -> Floats:
    """The same points with longitudes within 180 degrees of ``near``."""
    return np.column_stack([lonlat[:, 0] - 360 * np.floor((lonlat[:, 0] - near + 180) / 360), lonlat[:, 1]])


@dataclass(frozen=True)
class Frame:
    """A stereographic projection centred on ``lon``, ``lat`` (degrees).

    It keeps angles, has no seam at the 180th meridian, and stretches by 0.6 % at 1,000 km from its centre. That is
    close enough for nearness and widths; lengths of roads are measured on the ellipsoid.
    """

    lon: float
    lat: float

    @classmethod
    def around(cls, lonlat: Floats) -> "Frame":
        """The frame centred on the mean direction of ``(n, 2)`` points."""
        lon, lat = np.radians(lonlat).T
        x, y, z = (np.cos(lat) * np.cos(lon)).mean(), (np.cos(lat) * np.sin(lon)).mean(), np.sin(lat).mean()
        centre = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).round(3)
        return cls(float(centre[0]), float(centre[1]))

    @cached_property
    def crs(self) -> pyproj.CRS:
        return pyproj.CRS.from_proj4(f"+proj=stere +lon_0={self.lon} +lat_0={self.lat} +datum=WGS84 +units=m")

    @cached_property
    def _projection(self) -> pyproj.Proj:
        return pyproj.Proj(self.crs)

    def to_xy(self, lonlat: Floats) -> Floats:
        """``(n, 2)`` degrees to ``(n, 2)`` metres."""
        return np.column_stack(self._projection(lonlat[:, 0], lonlat[:, 1]))

    def to_lonlat(self, xy: Floats) -> Floats:
        """``(n, 2)`` metres to ``(n, 2)`` degrees, with longitudes from -180 to 180."""
        return np.column_stack(self._projection(xy[:, 0], xy[:, 1], inverse=True))


def middle_point(lonlat: Floats) -> Floats:
    """The one of ``(n, 2)`` points that is nearest to their median, which a few strays do not move."""
    return lonlat[np.abs(lonlat - np.median(lonlat, axis=0)).sum(axis=1).argmin()]


def extent_text(lonlat: Floats) -> str:
    """The box of ``(n, 2)`` points, for people. West is above east where it crosses the 180th meridian."""
    lon, lat = unwrapped(lonlat, near=Frame.around(lonlat).lon).T
    corners = lonlat[lon.argmin(), 0], lat.min(), lonlat[lon.argmax(), 0], lat.max()
    return "West, south, east, north: " + ", ".join(f"{degrees:.4f}" for degrees in corners)
