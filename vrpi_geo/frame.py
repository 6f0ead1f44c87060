"""A flat frame in metres round any point on Earth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyproj

from vrpi_geo.arrays import Floats

EARTH = pyproj.Geod(ellps="WGS84")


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
