"""The ``grid.xml`` of a USGS ShakeMap: a line of numbers for each point of a regular grid."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import listing, quoted
from vrpi_geo.reading.text import decode, read_bytes

INTENSITY = "MMI"
"""The field that is read unless ``layer`` names another."""
_FIX = "Get it again, or use the ShakeMap's raster.zip or shape.zip."


@contextmanager
def shakemap_dataset(path: Path, label: str, field: str | None) -> Iterator[Any]:
    """One field of the grid as an open rasterio dataset in memory."""
    import rasterio

    cells, matrix = _read(path, label, field)
    shape = {"height": cells.shape[0], "width": cells.shape[1], "count": 1, "dtype": cells.dtype}
    with (
        rasterio.MemoryFile() as file,
        file.open(driver="GTiff", crs="EPSG:4326", transform=rasterio.Affine(*matrix), **shape) as dataset,
    ):
        dataset.write(cells, 1)
        yield dataset


def _read(path: Path, label: str, field: str | None) -> tuple[Floats, tuple[float, ...]]:
    """One field as rows of cells, and the matrix from column and row to degrees, as six numbers.

    Each point is the centre of its cell.
    """
    head, _, rest = re.sub(r"<(/?)\w+:", r"<\1", decode(read_bytes(path), label)[0]).partition("<grid_data>")
    data, closed, _ = rest.partition("</grid_data>")
    names = _field_names(head)
    if not closed or not {"LON", "LAT"} <= set(names):
        raise InputError(f"{label} is a ShakeMap grid that is incomplete or has no positions. {_FIX}")
    wanted, fields = (field or INTENSITY).upper(), [name for name in names if name not in ("LON", "LAT")]
    if wanted not in fields:
        raise InputError(f"{label} has no field {quoted(wanted)}. Set layer to one of: {listing(fields, 30)}.")
    try:
        with warnings.catch_warnings(action="ignore"):
            points = np.loadtxt(data.splitlines(), ndmin=2)
    except ValueError as error:
        raise InputError(f"{label}: its grid_data cannot be read ({str(error)[:80]}). {_FIX}") from None
    if points.shape[1] != len(names):
        raise InputError(f"{label} names {len(names)} fields, but its lines do not hold that many numbers. {_FIX}")
    lon, lat, values = (points[:, names.index(name)] for name in ("LON", "LAT", wanted))
    return _as_grid(lon, lat, values, label)


def _field_names(head: str) -> list[str]:
    """In the order of the numbers in a line."""
    tags = re.findall(r"<grid_field\b([^<>]{0,500})>", head)
    fields = [dict(re.findall(r"(\w+)\s*=\s*[\"']([^\"']*)", tag)) for tag in tags]
    fields.sort(key=lambda field: field.get("index", "").zfill(9))
    return [field.get("name", "").strip().upper() for field in fields]


def _as_grid(lon: Floats, lat: Floats, values: Floats, label: str) -> tuple[Floats, tuple[float, ...]]:
    """The points' own positions decide, as the spacing in the file's head is rounded."""
    width = int(np.argmax(lat != lat[0]))
    if width > 1 and len(lat) % width == 0:
        xs, ys = np.unwrap(lon.reshape(-1, width), period=360), lat.reshape(-1, width)
        wide, high = (xs[0, -1] - xs[0, 0]) / (width - 1), (ys[-1, 0] - ys[0, 0]) / (len(ys) - 1)
        rows, columns = np.indices(xs.shape)
        if (abs(xs - xs[0, 0] - columns * wide) < abs(wide) / 4).all() and (
            abs(ys - ys[0, 0] - rows * high) < abs(high) / 4
        ).all():
            west = (xs[0, 0] + 180) % 360 - 180
            return values.reshape(xs.shape), (wide, 0.0, west - wide / 2, 0.0, high, ys[0, 0] - high / 2)
    raise InputError(f"{label}: its points do not fill a regular grid, row by row. {_FIX}")
