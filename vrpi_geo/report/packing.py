"""Lines packed into few bytes for a page. ``assets/lines.js`` unpacks them."""

import base64

import numpy as np
import shapely

from vrpi_geo.arrays import Floats, Ints, Objects
from vrpi_geo.frame import Frame, unwrapped

STEPS_PER_DEGREE = 200_000
"""About half a metre."""


def pack(lonlat: Floats, sizes: Ints, centre: float) -> str:
    """Lines of ``sizes`` points each, as base64 of varints: their number, their sizes, then each step to a point."""
    grid = np.round(unwrapped(lonlat, centre) * STEPS_PER_DEGREE).astype(np.int64)
    steps = np.diff(grid, axis=0, prepend=0).ravel()
    numbers = np.concatenate([[len(sizes)], sizes, (steps << 1) ^ (steps >> 63)]).astype(np.uint32)
    rests = numbers[:, None] >> np.arange(0, 35, 7, dtype=np.uint32)
    needed = rests > 0
    needed[:, 0] = True
    return pack_bytes(((rests & 127) | (rests > 127) * np.uint8(128))[needed])


def pack_bytes(numbers: Ints) -> str:
    """Numbers from 0 to 255, as base64."""
    return base64.b64encode(numbers.astype(np.uint8).tobytes()).decode()


def pack_shapes(lines: Objects, frame: Frame, centre: float) -> str:
    """Shapely lines or rings in the metres of ``frame``, packed."""
    return pack(frame.to_lonlat(shapely.get_coordinates(lines)), shapely.get_num_coordinates(lines), centre)


def simplified(shapes: Objects, most_points: int) -> Objects:
    """The shapes with no more detail than fits in about ``most_points``, as far as simplifying can bring that."""
    for metres in (2, 8, 30, 120, 500):
        if shapely.get_num_coordinates(shapes).sum() <= most_points:
            break
        shapes = shapely.simplify(shapes, metres, preserve_topology=False)
    return shapes
