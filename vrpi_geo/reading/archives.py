"""Zip, gzip and bzip2 files, unpacked into a scratch folder within the limits."""

import bz2
import gzip
import lzma
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath, PurePosixPath
from typing import IO

from vrpi_geo.errors import InputError
from vrpi_geo.reading import limits
from vrpi_geo.reading.text import read_head

ZIP, GZIP, BZIP2 = b"PK\x03\x04", b"\x1f\x8b", b"BZh"
_PICTURES = {".pdf", ".jpg", ".jpeg", ".png", ".gif", ".tif", ".tiff", ".docx"}
_FIX = "Unpack it yourself, and give the one file that the plan needs."


@contextmanager
def _undamaged(label: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{label} cannot be unpacked: {error}. Get the file again, or unpack it yourself.") from None


def zip_members(path: Path, label: str) -> dict[str, int]:
    """The unpacked size in bytes of each file in a zip."""
    with _undamaged(label), zipfile.ZipFile(path) as archive:
        members = archive.infolist()
    limits.check_limit(label, len(members), limits.MAX_ARCHIVE_FILES, "files", _FIX)
    return {member.filename: member.file_size for member in members}


def is_hidden(inside: PurePath) -> bool:
    """Whether a path in an archive or a folder is a hidden file, a lock file, or one that macOS adds to a zip."""
    return any(part.startswith((".", "__MACOSX", "~$")) for part in inside.parts)


class Unpacker:
    """Unpacks an archive and those inside it under one allowance. Its files last until ``close``."""

    def __init__(self) -> None:
        self._folders: list[tempfile.TemporaryDirectory[str]] = []
        self._bytes = 0
        self._files = 0

    def close(self) -> None:
        for folder in self._folders:
            folder.cleanup()

    def unpack(self, path: Path, label: str, only: str | None = None) -> Path:
        """A folder with the content of a zip, pictures aside, or the one file inside a gzip or bzip2 file.

        ``only`` names a member of a zip. The folder then holds just that and its sidecars, with no folders between.
        """
        self._folders.append(tempfile.TemporaryDirectory(prefix="vrpi-geo-", ignore_cleanup_errors=True))
        folder = Path(self._folders[-1].name)
        head = read_head(path, 4)
        with _undamaged(label):
            if not head.startswith((GZIP, BZIP2)):
                self._unzip(path, folder, label, only)
                return folder
            target = folder / (path.stem if path.suffix.lower() in (".gz", ".bz2") else path.name)
            with gzip.open(path) if head.startswith(GZIP) else bz2.open(path) as stream:
                self._copy(stream, target, label)
            return target

    def _count(self, size: int, files: int, label: str) -> None:
        self._bytes += size
        self._files += files
        limits.check_limit(label, self._bytes, limits.MAX_UNPACKED_BYTES, "unpacked bytes", _FIX)
        limits.check_limit(label, self._files, limits.MAX_ARCHIVE_FILES, "files", _FIX)

    def _unzip(self, path: Path, folder: Path, label: str, only: str | None) -> None:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            if only is None:
                members = [member for member in members if Path(member.filename).suffix.lower() not in _PICTURES]
            else:
                members = [member for member in members if member.filename.startswith(only[: only.rindex(".") + 1])]
                for member in members:
                    member.filename = PurePosixPath(member.filename).name
            # zipfile writes no more than a member's stated size, and nothing outside the folder.
            self._count(sum(member.file_size for member in members), len(members), label)
            archive.extractall(folder, members)

    def _copy(self, stream: IO[bytes] | gzip.GzipFile, target: Path, label: str) -> None:
        """Such a stream does not state its size, and what it holds is nearly always text."""
        with target.open("wb") as sink:
            while block := stream.read(1 << 22):
                self._count(len(block), 0, label)
                limits.check_limit(label, sink.tell() + len(block), limits.MAX_TEXT_BYTES, "unpacked bytes", _FIX)
                sink.write(block)
