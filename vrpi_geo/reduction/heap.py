"""A binary heap for kernels, with the least key on top."""

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.jit import inner


@inner
def rise(keys: Floats, items: Ints, hole: int, key: float, item: int) -> None:
    """Put an entry in, at ``hole`` or above."""
    while hole > 0:
        parent = (hole - 1) >> 1
        if keys[parent] <= key:
            break
        keys[hole], items[hole] = keys[parent], items[parent]
        hole = parent
    keys[hole], items[hole] = key, item


@inner
def drop_top(keys: Floats, items: Ints, size: int) -> None:
    """Drop the top of a heap whose last entry is at ``size``. Sinking to the bottom first avoids branches."""
    hole, child = 0, 1
    while child < size:
        child += keys[child + 1] < keys[child]
        keys[hole], items[hole] = keys[child], items[child]
        hole, child = child, 2 * child + 1
    if hole < size:
        rise(keys, items, hole, keys[size], items[size])
