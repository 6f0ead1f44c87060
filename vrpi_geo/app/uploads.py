"""Files that are dropped on the page. Each goes into ``inputs/`` as a new file, whole or not at all."""

import errno
import os
import re
import shutil
import unicodedata
from collections.abc import AsyncIterator, Mapping
from itertools import count
from pathlib import Path

from vrpi_geo.app.confines import Confines
from vrpi_geo.app.faults import TooLargeError
from vrpi_geo.errors import InputError
from vrpi_geo.files import replacing
from vrpi_geo.reading.cells import quoted

INPUTS = "inputs"
MOST_BYTES = 1_000_000_000
MOST_FILES = 500
_LONGEST_STEM = 120
"""Bytes, which leaves room for a suffix on every file system."""
_UNSAFE = re.compile(r'[\x00-\x1f\x7f<>:"|?*\u202a-\u202e\u2066-\u2069\ud800-\udfff]')
_DEVICE = re.compile(r"(?i)^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))")


def places_for(confines: Confines, sizes: Mapping[str, int]) -> dict[str, str]:
    """Where each of these files is to go, by its name.

    Files that come together stay together, so a Shapefile keeps its parts and never gets those of another.
    """
    if len(sizes) > MOST_FILES:
        raise TooLargeError(f"These are {len(sizes):,} files, and the limit is {MOST_FILES}. Zip them first.")
    for name, size in sizes.items():
        _check_size(name, size)
    if sum(sizes.values()) > shutil.disk_usage(confines.folder).free:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    safe = {name: safe_path(name) for name in sizes}
    stems = set(map(_stem, safe.values()))
    folders = (INPUTS if number == 1 else f"{INPUTS}/{number}" for number in count(1))
    folder = next(name for name in folders if _has_room(confines.inside(name), stems))
    return {name: f"{folder}/{path}" for name, path in safe.items()}


async def receive(confines: Confines, name: str, size: int, chunks: AsyncIterator[bytes]) -> None:
    """Save one file at a place from ``places_for``. ``size`` is what the sender declared."""
    _check_size(name, size)
    if not name.startswith(f"{INPUTS}/") or name != safe_path(name):
        raise InputError(f"{quoted(name)} is no place for a new file.")
    path = confines.inside(name)
    with replacing(path) as draft, draft.open("wb") as stream:
        async for chunk in chunks:
            _check_size(name, stream.tell() + len(chunk))
            stream.write(chunk)
        if os.path.lexists(path):
            raise InputError(f"{name} is there already, and the app replaces no file. Drop the file again.")


def safe_path(name: str) -> str:
    """A relative path that means the same on every system, with nothing hidden in it."""
    parts = []
    for part in re.split(r"[/\\]", _UNSAFE.sub("_", unicodedata.normalize("NFC", name))):
        stem, dot, suffix = part.strip(". ").partition(".")
        short = stem.encode()[:_LONGEST_STEM].decode(errors="ignore") + dot + suffix[-30:]
        parts += [_DEVICE.sub("_", short)] if short else []
    return "/".join(parts[-8:]) or "file"


def _check_size(name: str, size: int) -> None:
    if size > MOST_BYTES:
        raise TooLargeError(
            f"{quoted(name)} is over the limit of {MOST_BYTES / 1e9:g} GB for one file. "
            "Copy it into the scenario's folder yourself, and it appears under Files."
        )


def _stem(path: str) -> str:
    return path.partition("/")[0].partition(".")[0].casefold()


def _has_room(folder: Path, stems: set[str]) -> bool:
    return not folder.exists() or (folder.is_dir() and stems.isdisjoint(_stem(path.name) for path in folder.iterdir()))
