"""Telling road files apart by their content."""

import bz2
import gzip
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from vrpi_geo.errors import InputError
from vrpi_geo.reading.archives import BZIP2, GZIP
from vrpi_geo.reading.text import read_head

_PACKINGS = {GZIP: ".gz", BZIP2: ".bz2"}


def packing(path: Path) -> str:
    """``.gz``, ``.bz2`` or nothing."""
    return next((suffix for mark, suffix in _PACKINGS.items() if read_head(path, 3).startswith(mark)), "")


@contextmanager
def unpacked(path: Path) -> Iterator[IO[bytes]]:
    """The bytes of a file that may be compressed."""
    suffix = packing(path)
    try:
        with gzip.open(path) if suffix == ".gz" else bz2.open(path) if suffix else path.open("rb") as stream:
            yield cast(IO[bytes], stream)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path} cannot be read: {error}. Copy or download it again.") from None


def first_bytes(path: Path) -> bytes:
    """The first bytes of a file, unpacked, with UTF-16 made readable as ASCII."""
    with unpacked(path) as stream:
        return stream.read(16384).replace(b"\0", b"")


def road_format(path: Path) -> str | None:
    """``pbf``, ``osm`` or ``graphml``; None for anything else, which may be a line layer."""
    if path.is_dir():
        return None
    head = first_bytes(path)
    if not head.strip():
        raise InputError(f"The road file {path} is empty. Copy or download it again.")
    if b"OSMHeader" in head[:20]:
        return "pbf"
    root = re.search(rb"<(?:\w+:)?(\w+)", re.sub(rb"(?s)<!--.*?-->", b"", head))
    if root and head.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<") and root[1] in (b"osm", b"graphml"):
        return root[1].decode()
    return None
