"""Layers that GDAL reads, kept from the network and from files that name other sources."""

import re
import shutil
import sqlite3
import struct
import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from vrpi_geo.arrays import Objects
from vrpi_geo.errors import InputError
from vrpi_geo.reading import limits
from vrpi_geo.reading.cells import objects
from vrpi_geo.reading.code_pages import decode_unmarked
from vrpi_geo.reading.layer import Layer, Request, Table, counting, distinct_names
from vrpi_geo.reading.text import read_head

SQLITE = b"SQLite format 3\0"
SUFFIXES = (".gpkg", ".shp", ".gdb", ".fgb", ".sqlite", ".tab", ".mif", ".gml", ".gpx", ".dxf", ".gmt", ".jml")
"""Formats that hold their own data, best first. GDAL gets no others: some of its drivers fetch or run things."""
_POINTERS = re.compile(
    rb"OGRVRTDataSource|OGRWFSDataSource|WFS_Capabilities|gdal_streamed_alg|<VRTDataset|<GDAL_WM", re.IGNORECASE
)
_OUTSIDE_SQL = re.compile(r"\bVirtual(OGR|Shape|Text|DBF|XL|Postgres|GeoJSON)\b|^CREATE\s+VIEW.*\bWITH\b", re.I | re.S)
_OFFLINE = {
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    # curl knows no such kind of proxy, so it fails before it opens a connection.
    "GDAL_HTTP_PROXY": "offline://offline",
    "GDAL_HTTPS_PROXY": "offline://offline",
    "GML_DOWNLOAD_SCHEMA": "NO",
    "GML_DOWNLOAD_WFS_SCHEMA": "NO",
    "GML_SKIP_RESOLVE_ELEMS": "ALL",
}
_CONFIGURING = threading.RLock()


def refuse_pointers(path: Path, label: str) -> None:
    """Refuse a file that tells GDAL to open other sources or to run a query or a program."""
    head = read_head(path, 65536)
    points = bool(_POINTERS.search(head.partition(b"\0")[0]))
    if head.startswith(SQLITE):
        try:
            with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as database:
                points = any(
                    _OUTSIDE_SQL.search(str(sql)) for (sql,) in database.execute("SELECT sql FROM sqlite_master")
                )
        except (sqlite3.Error, ValueError) as error:
            raise InputError(f"{label} is damaged ({error}). Get the file again.") from None
    if points:
        raise InputError(
            f"{label} points to other sources or computes its data, and is not opened. "
            "Export the data itself, as a GeoPackage or GeoJSON."
        )


@contextmanager
def _opened(path: Path, label: str) -> Iterator[tuple[Any, str]]:
    """pyogrio with the network off, and the name by which it finds the file."""
    import pyogrio
    import pyogrio.raw
    import pyogrio.util

    if not path.is_dir():
        refuse_pointers(path, label)
    path = path.absolute()
    if path.suffix.lower() == ".shp":
        _check_companions(path, label)
    with _CONFIGURING, warnings.catch_warnings(), tempfile.TemporaryDirectory() as scratch:
        warnings.simplefilter("ignore")
        # A copy is read where pyogrio would take a ! or ; in the path for an address, or GDAL would write beside it.
        if pyogrio.util.vsi_path(str(path)) != str(path) or path.suffix.lower() == ".gml":
            stem = re.sub(r"[!;?#]", "_", path.stem)
            for part in (part for part in _parts(path) if part == path or part.is_file()):
                (shutil.copytree if part.is_dir() else shutil.copyfile)(part, Path(scratch, stem + part.suffix))
            path = Path(scratch, stem + path.suffix)
        before = {name: pyogrio.get_gdal_config_option(name) for name in _OFFLINE}
        pyogrio.set_gdal_config_options(_OFFLINE)
        try:
            yield pyogrio, str(path)
        except InputError:
            raise
        except Exception as error:  # pyogrio fails in many ways on a damaged file.
            cause = str(error).replace(str(path), path.name).partition("; It might help")[0].rstrip(".")
            raise InputError(f"{label} cannot be read: {cause}. Get or export the file again.") from None
        finally:
            pyogrio.set_gdal_config_options(before)


def _parts(path: Path) -> list[Path]:
    return [part for part in path.parent.iterdir() if part.stem == path.stem]


def _check_companions(path: Path, label: str) -> None:
    parts = {part.suffix.lower(): part for part in _parts(path)}
    for suffix in (".shx", ".dbf"):
        if suffix not in parts:
            raise InputError(f"{label}: {path.stem}{suffix} is missing. Keep all the files of a Shapefile together.")
    # GDAL gives no geometry, and no error, for the features past the end of a file that is cut short.
    head = read_head(path, 28)
    if len(head) == 28 and 2 * struct.unpack(">i", head[24:])[0] > path.stat().st_size:
        raise InputError(f"{label} is incomplete. Get the file again.")


def gdal_layers(path: Path, label: str) -> list[str]:
    """The layers with geometry, or the plain tables of a file that has none."""
    with _opened(path, label) as (pyogrio, name):
        layers = pyogrio.list_layers(name)
        names = [str(layer) for layer, kind in layers if kind is not None] or [str(layer) for layer, _ in layers]
        if path.suffix.lower() == ".gpx":
            names = [kind for kind in ("waypoints", "routes", "tracks") if len(pyogrio.raw.read(name, layer=kind)[2])]
        return names


def read_gdal(path: Path, layer: str | None, label: str, request: Request) -> Table:
    """One layer in its own CRS."""
    with _opened(path, label) as (pyogrio, name):
        info = pyogrio.read_info(name, layer=layer)
        request.check_shape(label, info["features"], len(info["fields"]))
        unmarked = info["driver"] == "ESRI Shapefile" and not any(p.suffix.lower() == ".cpg" for p in _parts(path))
        # Latin-1 keeps every byte, so that the real encoding can be found afterwards.
        keep_bytes = unmarked and not request.encoding and info["encoding"].upper() in ("ISO-8859-1", "UTF-8")
        meta, _, shapes, fields = pyogrio.raw.read(
            name,
            encoding="ISO-8859-1" if keep_bytes else request.encoding if info["driver"] == "ESRI Shapefile" else None,
            force_2d=True,
            datetime_as_string=True,
            max_features=limits.MAX_FEATURES + 1 if info["features"] < 0 else None,
            layer=layer,
        )
        cells = [objects(meta["fields"]), *map(_cells, fields)]
        notes = _recode(cells, label) if keep_bytes else ()
        columns = dict(zip(distinct_names(list(cells[0])), cells[1:], strict=True))
        count = len(shapes) if shapes is not None else len(fields[0]) if len(fields) else 0
        limits.check_shape(label, count)
        if shapes is None:
            return Table(label=label, columns=columns, numbers=counting(count), notes=notes)
        geometry = shapely.from_wkb(shapes, on_invalid="fix")
    crs = None if "Undefined" in (meta["crs"] or "")[:40] else meta["crs"]
    return Layer(label=label, columns=columns, numbers=counting(count), geometry=geometry, crs=crs, notes=notes)


def _cells(values: Any) -> Objects:
    cells = values.astype(object)
    if values.dtype.kind == "f":
        if values.dtype == np.float32:  # So that 0.3 stays 0.3.
            cells = values.astype(str).astype(float).astype(object)
        cells[np.isnan(values)] = None
    return cells


def _recode(columns: list[Objects], label: str) -> tuple[str, ...]:
    """Decode again, in place, the text of a Shapefile that does not state its encoding."""
    found = [
        (column, index, cell.encode("latin-1", errors="replace"))
        for column in columns
        for index, cell in enumerate(column.tolist())
        if type(cell) is str and not cell.isascii()
    ]
    joined = b"\0".join(raw for _, _, raw in found)
    try:
        text, page = joined.decode(), None
    except UnicodeDecodeError:
        text, page = decode_unmarked(joined)
    for (column, index, _), cell in zip(found, text.split("\0"), strict=bool(found)):
        column[index] = cell
    if page is None:
        return ()
    return (
        f"{label} states no encoding and was read as {page}. "
        "If names look wrong, write the right encoding in a .cpg file beside it.",
    )
