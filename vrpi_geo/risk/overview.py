"""A coarse copy of a raster round the roads, from which its connected areas and its drawing are made."""

from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.reading.rasters import Grid
from vrpi_geo.risk.drawing import coarsened

MOST_CELLS = 768
"""Along one side."""


@dataclass(frozen=True, eq=False)
class Overview:
    """The highest probability in each square of ``factor`` cells, from the cell ``corner`` on."""

    corner: Ints
    factor: int
    probability: Floats

    @classmethod
    def between(cls, low: Ints, high: Ints) -> "Overview":
        factor = 1 << int(np.clip(np.ceil(np.log2((high - low).max() / MOST_CELLS)), 0, 40))
        corner = low // factor * factor
        return cls(corner, factor, np.zeros((-((corner - high) // factor))[::-1]))

    def paint(self, corner: Ints, probability: Floats) -> None:
        """Take in a window of cells that begins at the corner of a square, or lies within one."""
        blocks = coarsened(probability, self.factor)
        row, column = np.nonzero(blocks)
        spot = self.spot(corner + self.factor * np.column_stack([column, row]))
        np.maximum.at(self.probability.ravel(), spot[spot >= 0], blocks[row, column][spot >= 0])

    def spot(self, positions: Floats | Ints) -> Ints:
        """The flat index of the square at each position on the raster, or -1."""
        column, row = ((positions - self.corner) // self.factor).astype(np.int64).T
        height, width = self.probability.shape
        return np.where((column >= 0) & (column < width) & (row >= 0) & (row < height), row * width + column, -1)

    def patches(self) -> Ints:
        """The connected area of each square by its flat index, or -1, which is also what index -1 gives."""
        from scipy.ndimage import label

        return np.append(label(self.probability > 0, np.ones((3, 3)))[0].ravel() - 1, -1)

    def grid(self, raster: Grid) -> Grid:
        to_raster = [[self.factor, 0, self.corner[0]], [0, self.factor, self.corner[1]], [0, 0, 1]]
        height, width = self.probability.shape
        return Grid(width, height, raster.matrix @ to_raster, raster.crs)
