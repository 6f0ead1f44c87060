"""A layer as few and simple enough polygons for a web page."""

import numpy as np
import shapely

from vrpi_geo.arrays import Floats, Objects
from vrpi_geo.reading.rasters import Grid
from vrpi_geo.reading.shapes import simple_parts
from vrpi_geo.risk.outlines import Surroundings, repair
from vrpi_geo.risk.road_risk import Shapes

MOST_POINTS = 30_000
"""The vertices that the drawing of one layer may have."""
_SHADES = np.array([0.001, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0])
"""The probabilities at which a raster's drawing changes shade. Cells below the first are left blank."""


def draw_features(shapes: Objects, probability: Floats, radius: float | Floats) -> Shapes:
    """Features in the frame's metres, with points and lines widened by ``radius``. The worst come last."""
    thin = shapely.get_dimensions(shapes) < 2
    polygons = shapes.copy()
    polygons[thin] = shapely.buffer(shapes[thin], np.broadcast_to(radius, len(shapes))[thin], quad_segs=4)
    polygons, tolerance = shapely.simplify(polygons, 0.5), 0.5
    if _points(polygons) > MOST_POINTS:
        polygons, probability = _dissolved(repair(polygons), probability)
    while _points(polygons) > MOST_POINTS and tolerance < np.sqrt(shapely.area(polygons).max()) / 8:
        tolerance *= 2
        polygons = shapely.simplify(polygons, tolerance)
    largest = np.argsort(-shapely.area(polygons), kind="stable")
    kept = largest[: max(1, np.searchsorted(np.cumsum(shapely.get_num_coordinates(polygons[largest])), MOST_POINTS))]
    kept = kept[np.argsort(probability[kept], kind="stable")]
    return Shapes(polygons[kept], probability[kept])


def draw_cells(probability: Floats, grid: Grid, surroundings: Surroundings) -> Shapes:
    """A raster's cells, merged by shade and coarsened until they fit. A coarse cell shows the worst that is in it."""
    from rasterio.features import shapes

    factor = 1
    while True:
        cells = coarsened(probability, factor)
        shade = np.searchsorted(_SHADES, cells + 1e-6, side="right").astype(np.uint8)
        borders = np.count_nonzero(np.diff(shade, axis=0)) + np.count_nonzero(np.diff(shade, axis=1))
        if borders <= MOST_POINTS / 2:
            break
        factor *= 2
    if not shade.any():
        return Shapes.none()
    worst = np.zeros(len(_SHADES) + 1)
    np.maximum.at(worst, shade.ravel(), cells.ravel())
    outlines, shades = zip(*shapes(shade, mask=shade > 0), strict=True)
    polygons = shapely.segmentize(np.array([shapely.geometry.shape(outline) for outline in outlines]), 16)
    in_degrees = shapely.transform(polygons, lambda cell: grid.to_lonlat(cell * factor, near=surroundings.frame.lon))
    parts, source = surroundings.clip(repair(in_degrees))
    return draw_features(parts, worst[np.array(shades, dtype=int)][source], 0.0)


def coarsened(cells: Floats, factor: int) -> Floats:
    """The highest value in each square of ``factor`` cells a side."""
    for side in range(2 if factor > 1 else 0):
        cells = np.maximum.reduceat(cells, np.arange(0, cells.shape[side], factor), axis=side)
    return cells


def _points(polygons: Objects) -> int:
    return int(shapely.get_num_coordinates(polygons).sum())


def _dissolved(polygons: Objects, probability: Floats) -> tuple[Objects, Floats]:
    """Merge the polygons that touch and have the same probability, to the next whole percent."""
    percent = np.ceil((probability * 100).round(6)) + (probability >= 1)
    groups = [percent == value for value in np.unique(percent)]
    parts, group = simple_parts(np.array([shapely.union_all(polygons[own]) for own in groups]))
    solid = shapely.get_dimensions(parts) == 2
    return parts[solid], np.array([probability[own].max() for own in groups])[group[solid]]
