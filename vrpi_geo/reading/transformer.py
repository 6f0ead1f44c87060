"""Coordinates from one CRS to another, with only the datum grids that are installed.

Where ``PROJ_NETWORK`` is on, as conda sets it, PROJ fetches grids while it transforms. Without a connection it then
gives infinity for every point, and with one the result differs from that on other machines.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyproj
from pyproj import network

from vrpi_geo.arrays import Floats

_switching = threading.Lock()


class Transformer:
    """Transforms between a CRS and degrees on WGS 84. Raises ``pyproj.exceptions.ProjError`` where PROJ cannot."""

    def __init__(self, crs: Any) -> None:
        self._crs = crs
        with _offline():
            self._proj = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)

    def __reduce__(self) -> tuple[Any, ...]:
        return Transformer, (self._crs,)

    def to_lonlat(self, xy: Floats) -> Floats:
        """``(n, 2)`` points in the CRS as longitude and latitude; infinite where it has no such point."""
        return self._transform(xy, "FORWARD")

    def from_lonlat(self, lonlat: Floats) -> Floats:
        """``(n, 2)`` longitudes and latitudes as points in the CRS; infinite where it cannot show them."""
        return self._transform(lonlat, "INVERSE")

    def _transform(self, points: Floats, direction: str) -> Floats:
        with _offline():  # pyproj chooses the operation again in each new thread
            return np.column_stack(self._proj.transform(points[:, 0], points[:, 1], direction=direction))


@contextmanager
def _offline() -> Iterator[None]:
    """Turn PROJ's network off, and give the calling program its own setting back afterwards."""
    switches: Any = network
    with _switching:
        was_on = switches.is_network_enabled()
        if was_on:
            switches.set_network_enabled(False)
        try:
            yield
        finally:
            if was_on:
                switches.set_network_enabled(True)
