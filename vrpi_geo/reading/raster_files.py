"""Which files are rasters, and getting one out of an archive."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from vrpi_geo.reading.archives import BZIP2, GZIP, Unpacker, is_hidden, zip_members
from vrpi_geo.reading.layer import Request
from vrpi_geo.reading.sources import TIFF, file_kind
from vrpi_geo.reading.text import read_head
from vrpi_geo.reading.vectors import choice_error, list_layers, matching_layers

_GRIDS = (
    ".tif",
    ".tiff",
    ".geotiff",
    ".nc",
    ".grd",
    ".asc",
    ".img",
    ".bil",
    ".flt",
    ".grb",
    ".grib",
    ".grb2",
    ".grib2",
    "grid.xml",
)
_PICTURES = (".png", ".jp2")
"""In an archive these are as a rule a legend or a preview, so they count only by themselves."""


class RasterFile(NamedTuple):
    path: Path
    label: str
    """What messages call it."""
    variable: str | None
    """The ``layer`` setting, unless that picked the file."""


def packed_rasters(path: Path) -> list[str]:
    """The names of the rasters in a zip, gzip or bzip2 file, with their suffixes; none for any other file."""
    if file_kind(path, str(path)) != "archive":
        return []
    names = [path.stem] if _holds_one_file(path) else list(zip_members(path, str(path)))
    return sorted(name for name in names if name.lower().endswith(_GRIDS) and not is_hidden(PurePosixPath(name)))


def archive_layers(path: Path) -> list[str]:
    """The names of a file's layers of features, and then of the rasters packed in it."""
    rasters = packed_rasters(path)
    return rasters if rasters and _holds_one_file(path) else [*list_layers(path), *rasters]


def is_raster(path: Path, layer: str | None = None) -> bool:
    """Whether a file is a raster, by its suffix or its content, or an archive in which ``layer`` picks one."""
    marked = path.is_file() and (read_head(path, 4) in TIFF or file_kind(path, str(path)) == "shakemap")
    return path.suffix.lower() in (*_GRIDS, *_PICTURES) or marked or _picked(path, layer) is not None


@contextmanager
def raster_file(path: Path, layer: str | None) -> Iterator[RasterFile]:
    """The raster as a file of its own. One from an archive lies in a scratch folder, with its sidecars."""
    member = _picked(path, layer)
    if member is None:
        yield RasterFile(path, str(path), layer)
        return
    with closing(Unpacker()) as unpacker:
        unpacked = unpacker.unpack(path, str(path), only=member)
        file = unpacked / PurePosixPath(member).name if unpacked.is_dir() else unpacked
        # The variable of a netCDF file is often a part of the file's name too.
        is_variable = member.lower().endswith(".nc") and layer != member and len(archive_layers(path)) == 1
        spent = matching_layers([member], layer) and not is_variable
        yield RasterFile(file, f"{path}, {member}", None if spent else layer)


def _holds_one_file(archive: Path) -> bool:
    return read_head(archive, 3).startswith((GZIP, BZIP2))


def _picked(path: Path, layer: str | None) -> str | None:
    """The packed raster that ``layer`` means. Features beside a raster, such as its outline, never win unasked."""
    rasters = packed_rasters(path)
    if not rasters:
        return None
    layers = archive_layers(path)
    matching = layers if len(layers) == 1 else matching_layers(layers, layer)
    if len(matching) != 1:
        raise choice_error(layers, matching, str(path), Request(layer=layer))
    return matching[0] if matching[0] in rasters else None
