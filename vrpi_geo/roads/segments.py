"""Straight bits of line on a plane, as ``(n, 2)`` arrays of their ends or directions."""

import numpy as np
import shapely

from vrpi_geo.arrays import Floats, Objects


def boxes(a: Floats, b: Floats, margin: float | Floats = 0.0) -> Objects:
    """For a search tree: a line with the same bounds as each pair of corners, widened by ``margin``."""
    return shapely.linestrings(np.stack([np.minimum(a, b) - margin, np.maximum(a, b) + margin], axis=1))


def cross(one: Floats, other: Floats) -> Floats:
    """The cross product of each pair of vectors."""
    return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]
