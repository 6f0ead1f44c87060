"""Rasters on this machine, read by window."""

import math
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.frame import EARTH, unwrapped
from vrpi_geo.reading.cells import listing, quoted
from vrpi_geo.reading.gdal import refuse_pointers
from vrpi_geo.reading.limits import check_limit
from vrpi_geo.reading.raster_files import raster_file
from vrpi_geo.reading.shakemap import shakemap_dataset
from vrpi_geo.reading.sources import TIFF, file_kind
from vrpi_geo.reading.text import read_head
from vrpi_geo.reading.transformer import Transformer

MAX_BLOCK_CELLS = 250_000_000
"""The cells of one stored block, which has to be unpacked whole."""
_DRIVERS = ["GTiff", "netCDF", "AAIGrid", "HFA", "EHdr", "GRIB", "GSAG", "GSBG", "GS7BG", "PNG", "JP2OpenJPEG"]
"""Formats that hold their own cells. GDAL gets no others: some of its drivers fetch or run things."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Where cells lie. A position on it is (column, row) in cells from the raster's first corner."""

    width: int
    height: int
    matrix: Floats
    """``(2, 3)``: column, row and 1 to x and y in ``crs``."""
    crs: pyproj.CRS

    @cached_property
    def _transformer(self) -> Transformer:
        return Transformer(self.crs)

    def to_cells(self, lonlat: Floats) -> Floats:
        """Positions on the grid, far off it for points that its projection cannot show."""
        xy = np.nan_to_num(self._transformer.from_lonlat(lonlat), nan=1e18, posinf=1e18, neginf=1e18)
        if self.crs.is_geographic:
            xy = unwrapped(xy, near=self.matrix[0] @ [self.width / 2, self.height / 2, 1])
        return (xy - self.matrix[:, 2]) @ np.linalg.inv(self.matrix[:, :2]).T

    def to_lonlat(self, cells: Floats, near: float = 0.0) -> Floats:
        """Degrees, with longitudes within 180 of ``near``."""
        xy = cells @ self.matrix[:, :2].T + self.matrix[:, 2]
        lonlat = self._transformer.to_lonlat(xy)
        return unwrapped(np.nan_to_num(lonlat, posinf=0.0, neginf=0.0), near)

    def cell_metres(self, cell: Floats) -> Floats:
        """The width and the height on the ground of a cell at this position."""
        lon, lat = self.to_lonlat(cell + np.array([[0.01, 0], [0, 0], [0, 0.01]])).T
        return np.asarray(EARTH.line_lengths(lon, np.clip(lat, -90, 90))) * 100

    def outline(self) -> shapely.Polygon:
        """The area that it covers, in degrees."""
        rim = shapely.segmentize(shapely.box(0, 0, self.width, self.height), max(self.width, self.height) / 16)
        middle = self.to_lonlat(np.array([[self.width / 2, self.height / 2]]))[0, 0]
        return shapely.transform(rim, lambda cells: self.to_lonlat(cells, near=middle))


@dataclass(frozen=True, eq=False)
class Raster:
    """One band of an open file."""

    grid: Grid
    band: int
    bands: int
    _dataset: Any
    _roll: int = 0
    """The column of the file that is the grid's first."""

    def centred(self, lon: float) -> "Raster":
        """The same raster, with its seam on the far side from ``lon`` if it goes round the world."""
        (step, lean, west), (tilt, _, _) = self.grid.matrix
        if not self.grid.crs.is_geographic or lean or tilt or abs(self.grid.width - 360 / step) > 0.01:
            return self
        roll, matrix = round((lon - 180 - west) / step), self.grid.matrix.copy()
        matrix[0, 2] += roll * step
        return replace(self, grid=replace(self.grid, matrix=matrix), _roll=roll)

    def read(self, column: int, row: int, width: int, height: int) -> Floats:
        """A window's values with scale and offset applied; NaN where there is no data, also off the grid."""
        values = np.full((height, width), np.nan)
        left, right = max(column, 0), min(column + width, self.grid.width)
        top, bottom = max(row, 0), min(row + height, self.grid.height)
        while left < right and top < bottom:
            first = (left + self._roll) % self.grid.width
            count = min(right - left, self.grid.width - first)
            cells = self._dataset.read(self.band, window=((top, bottom), (first, first + count)), masked=True)
            scale, offset = self._dataset.scales[self.band - 1], self._dataset.offsets[self.band - 1]
            cells = cells.astype(float).filled(np.nan)
            if (scale, offset) != (1, 0):  # Rounded, so that what stands for 0 or 1 is exactly that.
                cells = (cells * scale + offset).round(7 - min(math.floor(math.log10(abs(scale) or 1)) + 3, 0))
            values[top - row : bottom - row, left - column : left - column + count] = cells
            left += count
        values[np.isinf(values)] = np.nan
        return values

    def sample(self) -> Floats:
        """All values of a small raster; those of 64 windows spread over a large one."""
        width, height = self.grid.width, self.grid.height
        if width * height <= 4_000_000:
            return self.read(0, 0, width, height).ravel()
        wide, high = min(width, 256), min(height, 256)
        columns, rows = (np.unique(np.linspace(0, last, 8).astype(int)) for last in (width - wide, height - high))
        return np.concatenate([self.read(column, row, wide, high).ravel() for row in rows for column in columns])


@contextmanager
def open_raster(
    path: Path, band: int | None = None, layer: str | None = None, crs: str | None = None
) -> Iterator[Raster]:
    """Open one band. ``layer`` picks an archive's raster, a netCDF variable or a ShakeMap's field.

    ``crs`` takes the place of the file's own.
    """
    import rasterio
    from rasterio.io import DatasetReader

    with warnings.catch_warnings(), rasterio.Env(GDAL_CACHEMAX=128 << 20), ExitStack() as stack:
        path, label, layer = stack.enter_context(raster_file(path, layer))
        refuse_pointers(path, label)
        _check_sidecars(path)
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        try:
            if file_kind(path, label) == "shakemap":
                dataset, layer = stack.enter_context(shakemap_dataset(path, label, layer)), None
            else:
                dataset = stack.enter_context(DatasetReader(path.absolute(), driver=_DRIVERS))
            if not dataset.count:
                dataset = stack.enter_context(
                    DatasetReader(_variable(path, label, dataset.subdatasets, layer), driver="netCDF")
                )
            elif layer is not None and layer != dataset.tags(1).get("NETCDF_VARNAME"):
                raise InputError(
                    f"{label} has no layer {quoted(layer)}. Remove the key layer. "
                    "To choose a band of a raster, set band."
                )
            check_limit(
                label,
                math.prod(dataset.block_shapes[0]),
                MAX_BLOCK_CELLS,
                "cells in one block",
                "Save it as a tiled GeoTIFF.",
            )
            bands = sum(meaning.name != "alpha" for meaning in dataset.colorinterp)
            yield Raster(_grid(label, dataset, crs), _band(label, dataset, bands, band), bands, dataset)
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeDecodeError) as error:
            cause = str(error.__cause__ or error).replace(str(path.absolute()), path.name).rstrip(".")
            raise InputError(
                f"{label} cannot be read as a raster: {cause}. Get it again, or save it as a GeoTIFF."
            ) from None


def _check_sidecars(path: Path) -> None:
    """GDAL opens masks and overviews beside a raster with any of its drivers."""
    names = {f"{path.name}{suffix}".lower() for suffix in (".msk", ".ovr", ".msk.ovr")}
    for beside in path.absolute().parent.iterdir():
        if beside.name.lower() in names and read_head(beside, 4) not in TIFF:
            raise InputError(
                f"{beside} is not a TIFF file, and may point to other sources. Remove it from beside {path.name}."
            )


def _variable(path: Path, label: str, subdatasets: list[str], wanted: str | None) -> str:
    names = [name.rpartition(":")[2] for name in subdatasets]
    if wanted not in names:
        raise InputError(f"{label} holds several grids. Set layer to one of: {listing(map(quoted, names), 30)}.")
    return f'NETCDF:"{path.absolute()}":{wanted}'


def _band(label: str, dataset: Any, bands: int, band: int | None) -> int:
    if band is not None and band <= dataset.count:
        return band
    if band is None and bands == 1:
        return 1
    if band is None and dataset.colorinterp[0].name == "red":
        raise InputError(f"{label} is a picture of a map, in colours. Use the raster of values that it was drawn from.")
    named = (f"{number} ({text})" if text else str(number) for number, text in enumerate(dataset.descriptions, 1))
    cause = f"has {bands} bands" if band is None else f"has no band {band}"
    raise InputError(f"{label} {cause}. Set band to one of: {listing(named)}.")


def _grid(label: str, dataset: Any, given: str | None) -> Grid:
    if dataset.transform.is_identity or dataset.transform.is_degenerate:
        raise InputError(
            f"{label} has no georeference, so it is not known where on Earth it lies. Use the publisher's GeoTIFF, or "
            "add the corners: gdal_translate -a_srs EPSG:4326 -a_ullr WEST NORTH EAST SOUTH."
        )
    if not given and not dataset.crs:
        raise InputError(f'{label} states no coordinate system. Set crs, such as crs = "EPSG:4326" for degrees.')
    try:
        crs = pyproj.CRS.from_user_input(given or dataset.crs.to_wkt())
        Transformer(crs)
    except pyproj.exceptions.ProjError:
        stated = quoted(given or dataset.crs)
        raise InputError(f'{label}: {stated} is not a known coordinate system. Set crs, as in "EPSG:32637".') from None
    west, south, east, north = dataset.bounds
    across, up = max(abs(west), abs(east)), max(abs(south), abs(north))
    cell = max(dataset.res)
    if crs.is_geographic and (across > 360 + cell or up > 90 + cell or cell > 90):
        fix = "Set crs to the projection that they are in; if the axes are swapped, export it with longitude as x."
    elif not crs.is_geographic and across <= 360 and up <= 90 and cell < 0.5:
        fix = 'They look like degrees: set crs = "EPSG:4326".'
    else:
        return Grid(dataset.width, dataset.height, np.reshape(dataset.transform[:6], (2, 3)), crs)
    raise InputError(
        f"{label} is said to be in {crs.name}, but its corners ({west:g}, {south:g}) and ({east:g}, {north:g}) do not "
        f"fit that coordinate system. {fix}"
    )
