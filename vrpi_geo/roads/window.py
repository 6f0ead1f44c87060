"""A box of longitudes and latitudes round some places, which may cross the 180th meridian."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.frame import Frame, unwrapped

NOWHERE = np.uint8(15)
"""The sides of a point whose position is unknown. It never brings a line into a window."""
_GRID = 0.02
"""Degrees. A window is widened to this grid, so that a small change to the places keeps it and its cached roads."""
_DEGREE = 110_500.0
"""Metres in a degree of latitude, at the least."""

Sides = NDArray[np.uint8]


class Window(NamedTuple):
    """Degrees. ``east`` is above ``west``, and so may be beyond 180."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, lonlat: Floats, margin: float) -> "Window":
        """A window that holds every point within ``margin`` metres of these ``(n, 2)`` places."""
        lonlat = unwrapped(lonlat, near=Frame.around(lonlat).lon)
        up = margin / _DEGREE
        across = min(180.0, up / np.cos(np.radians(min(np.abs(lonlat[:, 1]).max() + up, 90.0))))
        low, high = lonlat.min(axis=0) - (across, up), lonlat.max(axis=0) + np.array([across, up])
        return cls(*(_GRID * np.concatenate([np.floor(low / _GRID), np.ceil(high / _GRID)])).round(6).tolist())

    def widened(self, degrees: float) -> "Window":
        """This window, larger on every side."""
        return Window(self.west - degrees, self.south - degrees, self.east + degrees, self.north + degrees)

    def sides(self, lonlat: Floats) -> Sides:
        """For each point, one bit for each side of the window that it lies beyond (Cohen and Sutherland's outcode)."""
        lon, lat = lonlat.T
        lon = lon - 360 * np.rint((lon - (self.west + self.east) / 2) / 360)
        beyond = np.array([lon < self.west, lat < self.south, lon > self.east, lat > self.north]).view(np.uint8)
        return np.asarray(beyond[0] | beyond[1] << 1 | beyond[2] << 2 | beyond[3] << 3)

    def holds(self, lonlat: Floats) -> Bools:
        """Whether each point is inside."""
        return np.asarray(self.sides(lonlat) == 0)


def touching(sides: Sides, offsets: Ints) -> Bools:
    """Whether the box of each line touches the window: its vertices do not all lie beyond the same side."""
    shared = np.bitwise_and.reduceat(np.append(sides, NOWHERE), offsets[:-1])
    return np.asarray((shared == 0) & (np.diff(offsets) > 0))
