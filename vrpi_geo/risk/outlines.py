"""Features anywhere on Earth to simple, valid shapes in the frame of a network."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import affinity

from vrpi_geo.arrays import Bools, Floats, Ints, Objects
from vrpi_geo.frame import Frame, unwrapped
from vrpi_geo.reading.shapes import simple_parts
from vrpi_geo.roads.network import RoadNetwork

_LONGEST_SIDE = 0.005
"""Degrees. A side is straight in longitude and latitude, and in bits this short it is straight in the frame too."""
_TURNS = (0.0, -360.0, 360.0)


@dataclass(frozen=True)
class Surroundings:
    """The area round a network, in degrees. Its longitudes run on past 180 where it lies across that meridian."""

    frame: Frame
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def of(cls, network: RoadNetwork, margin: float = 0.0) -> "Surroundings":
        """The network's bounds, widened by a tenth, by 1 km and by ``margin`` metres."""
        frame, low, high = network.frame, network.points.min(axis=0), network.points.max(axis=0)
        margin += 1000 + (high - low).max() / 10
        grid = np.stack(np.meshgrid(*np.linspace(low - margin, high + margin, 33).T), axis=-1).reshape(-1, 2)
        lon, lat = unwrapped(frame.to_lonlat(grid), near=frame.lon).T
        if np.ptp(lon) > 270:  # round a pole
            south, north = (lat.min(), 90.0) if frame.lat > 0 else (-90.0, lat.max())
            return cls(frame, frame.lon - 180, south, frame.lon + 180, north)
        return cls(frame, lon.min(), lat.min(), lon.max(), lat.max())

    def clip(self, shapes: Objects) -> tuple[Objects, Ints]:
        """The simple parts of valid shapes that lie here, in the frame's metres, and the shape that each comes from."""
        parts, sources = [], []
        west, south, east, north = shapely.bounds(shapes).T
        for turn in _TURNS:
            box = shapely.box(self.west + turn, self.south, self.east + turn, self.north)
            near = np.flatnonzero(
                (east >= self.west + turn) & (west <= self.east + turn) & (north >= self.south) & (south <= self.north)
            )
            inside = shapes[near]
            sticks_out = ~shapely.contains(box, shapely.envelope(inside))
            inside[sticks_out] = shapely.intersection(inside[sticks_out], box)
            part, source = simple_parts(inside)
            kept = shapely.get_dimensions(part) == shapely.get_dimensions(shapes[near[source]])
            parts.append(part[kept])
            sources.append(near[source[kept]])
        projected = shapely.transform(shapely.segmentize(np.concatenate(parts), _LONGEST_SIDE), self.frame.to_xy)
        return projected, np.concatenate(sources)

    def far_from(self, shapes: Objects) -> str:
        """Where shapes in degrees lie that are nowhere near, or that they would be near with their axes swapped."""
        if len(self.clip(shapely.transform(shapes, lambda lonlat: lonlat[:, ::-1]))[0]):
            return "With latitude and longitude swapped it would lie by the roads: the file must give longitude first."
        layer = Frame.around(shapely.get_coordinates(shapes))
        return (
            f"It lies round latitude {layer.lat:g}, longitude {layer.lon:g}, and the roads round latitude "
            f"{self.frame.lat:g}, longitude {self.frame.lon:g}. Check the file and its coordinate system."
        )


def mend(geometry: Objects) -> tuple[Objects, Ints, int]:
    """Simple valid parts in degrees, the geometry that each comes from, and how many geometries needed repair.

    A side that spans over 180 degrees of longitude goes the short way, so longitudes may run on past 180.
    """
    parts, source = simple_parts(geometry)
    west, _, east, _ = shapely.bounds(parts).T
    for wide in np.flatnonzero(east - west > 180):
        parts[wide] = _short_way(parts[wide])
    invalid = ~shapely.is_valid(parts)
    parts[invalid] = repair(parts[invalid])
    parts, whole = simple_parts(parts)
    return parts, source[whole], len(np.unique(source[invalid]))


def repair(shapes: Objects) -> Objects:
    """Valid shapes that cover all that the outlines enclose, also where an outline loops over itself."""
    return shapely.make_valid(shapes, method="structure")


def _short_way(shape: shapely.Geometry) -> shapely.Geometry:
    if isinstance(shape, shapely.LineString):
        xy = shapely.get_coordinates(shape)
        return shapely.LineString(_without_jumps(xy, np.zeros(len(xy) - 1, dtype=bool)))
    shell, *holes = (_enclosed(shapely.get_coordinates(ring)) for ring in shapely.get_rings(shape))
    if not holes:
        return shell
    copies = [affinity.translate(hole, turn) for hole in holes for turn in _TURNS]
    valid = repair(np.array([shell, *copies]))
    return shapely.difference(valid[0], shapely.union_all(valid[1:]))


def _enclosed(ring: Floats) -> shapely.Polygon:
    # A side from -180 to 180 next to one along that meridian is the rim of the map, as in a polygon of the world.
    east, north = np.diff(ring, axis=0).T
    upright = (np.abs(east) < 1e-6) & (north != 0)
    xy = _without_jumps(ring, (np.abs(east) > 360 - 1e-6) & (np.roll(upright, 1) | np.roll(upright, -1)))
    if abs(xy[-1, 0] - xy[0, 0]) > 180:  # the ring goes round a pole
        pole = np.copysign(90.0, xy[:, 1].mean())
        xy = np.vstack([xy, [xy[-1, 0], pole], [xy[0, 0], pole]])
    return shapely.Polygon(xy)


def _without_jumps(xy: Floats, literal: Bools) -> Floats:
    east = np.diff(xy[:, 0])
    turns = np.where((np.abs(east) > 180) & ~literal, -360 * np.sign(east), 0.0)
    return np.column_stack([xy[:, 0] + np.append(0.0, np.cumsum(turns)), xy[:, 1]])
