"""Shapes as files have them: with rings left open, with too few points, and in nested collections."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from vrpi_geo.arrays import Floats, Ints, Objects


def _at_least(points: Floats, count: int) -> Floats:
    return points if len(points) >= count else np.vstack([points, np.repeat(points[:1], count - len(points), axis=0)])


def line(points: Floats) -> Any:
    """A line through ``(n, 2)`` points; of one point, a line of no length."""
    return shapely.linestrings(_at_least(points, 2))


def polygon(rings: Sequence[Floats]) -> Any:
    """A polygon from its outline and then its holes, each closed if need be. It may be invalid."""
    outline, *holes = (shapely.linearrings(_at_least(ring, 4)) for ring in rings)
    return shapely.polygons(outline, holes or None)


def gathered(parts: list[Any]) -> Any:
    """Any number of shapes as one; None for none."""
    if len(parts) < 2:
        return parts[0] if parts else None
    kinds = {part.geom_type for part in parts}
    alike = len(kinds) == 1 and kinds <= {"Point", "LineString", "Polygon"}
    return getattr(shapely, f"Multi{kinds.pop()}" if alike else "GeometryCollection")(parts)


def simple_parts(geometry: Objects) -> tuple[Objects, Ints]:
    """The points, lines and polygons that geometries consist of, and the index of each one's geometry."""
    parts, source = geometry, np.arange(len(geometry))
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, whole = shapely.get_parts(parts, return_index=True)
        source = source[whole]
    solid = ~(shapely.is_missing(parts) | shapely.is_empty(parts))
    return parts[solid], source[solid]
