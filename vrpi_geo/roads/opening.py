r"""Handing files to osmium, whatever letters their paths hold.

On Windows osmium reads the bytes of a name in the system's code page, while Python hands it UTF-8. A plain path such
as ``C:\Users\José`` is then not found.
"""

import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import osmium

from vrpi_geo.roads import sniff

_CODE_PAGE = "mbcs" if sys.platform == "win32" else None


def osm_file(path: Path, form: str) -> Any:
    """What osmium's readers take for a file whose ``form`` is ``pbf``, or ``osm`` for XML that may be compressed."""
    form += sniff.packing(path) if form == "osm" else ""
    try:
        return osmium.io.File(native_name(path), form)
    except OSError:
        return osmium.io.FileBuffer(path.read_bytes(), form)


def native_name(path: Path | str) -> Any:
    """The bytes by which osmium finds a file, which need not exist yet. Raises OSError where there are none."""
    path = Path(path).resolve()
    if _CODE_PAGE is None:
        return os.fsencode(path)
    for spelling in (path, _short(path), _short(path.parent) / path.name):
        with suppress(UnicodeEncodeError):
            return str(spelling).encode(_CODE_PAGE)
    raise OSError(f"osmium cannot write to {path}, because the path has letters that are not in the system's code page")


def _short(path: Path) -> Path:
    """The short form of a path that exists, which Windows keeps in ASCII on most drives; else the path itself."""
    if sys.platform == "win32":
        name = ctypes.create_unicode_buffer(32768)
        if ctypes.windll.kernel32.GetShortPathNameW(str(path), name, len(name)):
            return Path(name.value)
    return path
