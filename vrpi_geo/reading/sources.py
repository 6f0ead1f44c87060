"""What kind of file this is, by its content where that tells, and which layers it offers."""

import re
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from vrpi_geo.errors import InputError
from vrpi_geo.reading import gdal, limits
from vrpi_geo.reading.archives import BZIP2, GZIP, ZIP, Unpacker, is_hidden, zip_members
from vrpi_geo.reading.delimited import read_delimited
from vrpi_geo.reading.geojson import SCRIPT_START, read_geojson
from vrpi_geo.reading.kml import read_kml
from vrpi_geo.reading.layer import Request, Table
from vrpi_geo.reading.sheets import read_sheet, sheet_names
from vrpi_geo.reading.sidecars import main_file
from vrpi_geo.reading.text import decode, marked_encoding, opening, read_bytes, read_head

Readers = dict[str, Callable[[], Table]]
"""For each layer's name, the function that reads it."""

_SPATIAL = (*gdal.SUFFIXES, ".geojson", ".geojsonl", ".geojsons", ".ndjson", ".topojson", ".json", ".kml", ".kmz")
_IN_ARCHIVES = (*_SPATIAL, ".xlsx", ".xls", ".ods", ".csv", ".tsv", ".zip", ".gz")
"""The files that count as layers. Of those that differ only in suffix, the earliest here is read."""
TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_RASTERS = (*TIFF, b"\x89PNG", b"\xff\xd8\xff", b"\x89HDF", b"CDF\x01")
_OTHER_JSON = re.compile(r'"(esriGeometry\w+|displayFieldName|objectIdFieldName|Topology)"|"arcs"\s*:\s*\[')
"""Esri's JSON and TopoJSON."""
_FORMATS = "Give GeoJSON, a Shapefile, a GeoPackage, KML, CSV or a workbook."


def text_head(path: Path) -> str:
    """The start of a file as text, good enough to tell its format."""
    head = read_head(path)
    return head.decode(marked_encoding(head) or "utf-8", errors="replace").lstrip("\ufeff\x1e \t\r\n")


def file_kind(path: Path, label: str) -> str:
    """One of: folder, archive, kmz, workbook, gdal, json, kml, xml, shakemap, raster, text."""
    suffix = path.suffix.lower()
    with opening(path):
        if path.is_dir():
            return "gdal" if suffix == ".gdb" else "folder"
    head, text = read_head(path), text_head(path)
    # A server may have put a few lines of its own before the zip.
    if head.startswith(ZIP) or (suffix in (".zip", ".kmz") and zipfile.is_zipfile(path)):
        members = zip_members(path, label)
        if members.keys() & {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}:
            return "workbook"
        return "kmz" if suffix == ".kmz" else "archive"
    if head.startswith((GZIP, BZIP2)):
        return "archive"
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return "workbook"
    if head.startswith(_RASTERS):
        return "raster"
    if re.match(r'\{\s*["}\'“]|\[\s*[\[{\]]', text) or SCRIPT_START.match(text):
        return "gdal" if _OTHER_JSON.search(text) and '"Feature"' not in text else "json"
    if re.search(r"<(\w+:)?(kml|Placemark)\b", text) and text.startswith("<"):
        return "kml"
    if re.search(r"<(\w+:)?shakemap_grid\b", text) and text.startswith("<"):
        return "shakemap"
    if head.startswith(gdal.SQLITE) or (
        suffix in gdal.SUFFIXES and (suffix != ".tab" or text.lower().startswith("!table"))
    ):
        return "gdal"
    return "xml" if re.match(r"<[?!]?\w", text) else "json" if suffix in (".geojson", ".json") else "text"


def layer_readers(path: Path, label: str, request: Request, unpacker: Unpacker, depth: int = 0) -> Readers:
    """The layers of a file, an archive or a folder. ``depth`` counts the archives round it."""
    path = main_file(path)
    kind = file_kind(path, label)
    if kind == "folder":
        return _folder_readers(path, label, request, unpacker, depth)
    if kind == "archive":
        limits.check_limit(label, depth + 1, limits.MAX_ARCHIVE_NESTING, "archives inside each other", "Unpack it.")
        return layer_readers(unpacker.unpack(path, label), label, request, unpacker, depth + 1)
    if kind == "workbook":
        sheets = sheet_names(path, label, request)
        return {sheet: partial(read_sheet, path, sheet, f"{label}, sheet {sheet}", request) for sheet in sheets}
    if kind in ("json", "gdal") and not path.is_dir() and text_head(path).startswith("{"):
        _refuse_partial(path, label)
    if kind == "gdal":
        if path.suffix.lower() in (".shp", ".fgb"):
            return {path.stem: partial(gdal.read_gdal, path, None, label, request)}
        names = gdal.gdal_layers(path, label)
        return {
            name: partial(gdal.read_gdal, path, name, f"{label}, layer {name}" if len(names) > 1 else label, request)
            for name in names
        }
    if kind in ("raster", "shakemap", "xml"):
        gdal.refuse_pointers(path, label)
        what = "XML or a web page" if kind == "xml" else "a raster or a picture"
        raise InputError(f"{label} is {what}, not a layer of features or a table. {_FORMATS}")
    return {path.stem: partial(_read_text_format, path, kind, label, request, unpacker)}


def _refuse_partial(path: Path, label: str) -> None:
    if re.search(rb'"exceededTransferLimit"\s*:\s*true', read_bytes(path)):
        raise InputError(f"{label} holds only a part of its layer: the server stopped at its limit. Export all of it.")


def _read_text_format(path: Path, kind: str, label: str, request: Request, unpacker: Unpacker) -> Table:
    files = [path]
    if kind == "kmz":
        files = [file for file in _files(unpacker.unpack(path, label), label) if file.suffix.lower() == ".kml"]
        if not files:
            raise InputError(f"{label} holds no KML document. Export it again.")
    texts: list[str] = []
    notes: list[str] = []
    for file in files:
        data = read_bytes(file)
        declared = re.match(rb"<\?xml[^>]*encoding=[\"'](?!utf)([\w-]+)", data[:200], re.IGNORECASE)
        text, guessed = decode(data, label, request.encoding or (declared[1].decode() if declared else None))
        texts.append(text)
        notes += guessed
    if kind == "text":
        return read_delimited(texts[0], label, request).noting(*notes)
    return (read_geojson(texts[0], label, request) if kind == "json" else read_kml(texts, label)).noting(*notes)


def _files(folder: Path, label: str) -> list[Path]:
    """Everything under a folder that is not hidden."""
    found = []
    for path in folder.rglob("*"):
        if not is_hidden(path.relative_to(folder)):
            found.append(path)
            limits.check_limit(label, len(found), limits.MAX_ARCHIVE_FILES, "files", "Give the file itself.")
    return sorted(found)


def _folder_readers(folder: Path, label: str, request: Request, unpacker: Unpacker, depth: int) -> Readers:
    files = [file for file in _files(folder, label) if file.suffix.lower() in _IN_ARCHIVES]
    files = [file for file in files if file.is_file() or file.suffix.lower() == ".gdb"]
    best: dict[Path, Path] = {}
    for file in sorted(files, key=lambda file: _IN_ARCHIVES.index(file.suffix.lower())):
        best.setdefault(file.with_suffix(""), file)
    stems = [base.name for base in best]
    distinct = len(set(stems)) == len(stems)
    readers: Readers = {}
    for base, file in sorted(best.items()):
        name = base.name if distinct else base.relative_to(folder).as_posix()
        inside = f"{label}, {file.name}"
        try:
            inner = layer_readers(file, inside, request, unpacker, depth)
        except InputError as error:  # A broken file matters only if it is the one that is asked for.
            inner = {name: partial(_refuse, error)}
        readers |= {name if len(inner) == 1 else f"{name}/{part}": reader for part, reader in inner.items()}
    return readers


def _refuse(error: InputError) -> Table:
    raise error
