"""Where the cache lives, writing that never leaves half a file, and taking turns at a folder."""

import errno
import hashlib
import os
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from vrpi_geo.progress import log

LOCK_PATIENCE = 60.0
"""Seconds to wait for another run to leave a folder."""


def cache_folder() -> Path:
    """The user's cache folder, or the one that ``VRPI_GEO_CACHE`` names. It may not exist or be writable."""
    return Path(os.environ.get("VRPI_GEO_CACHE") or platformdirs.user_cache_dir("vrpi-geo", appauthor=False))


def file_hash(path: Path) -> str:
    """The SHA-256 of a file's content, in hex."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft's path, which takes the place of ``path`` only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".draft-{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        yield draft
        with draft.open("rb+") as stream:
            os.fsync(stream.fileno())
        draft.replace(path)
    except OSError as error:
        if error.errno and error.filename in (None, str(draft)):  # The draft's name would mean nothing to the user.
            error.filename, error.filename2 = str(path), None
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def locked(folder: Path) -> Iterator[bool]:
    """Keep other runs out of a folder. It yields False where the file system has no locks.

    The system frees the lock when its process ends, even by a kill.
    """
    began, told = time.monotonic(), False
    while True:
        try:
            handle = _lock(folder)
            break
        except BlockingIOError:
            if time.monotonic() - began >= LOCK_PATIENCE:
                raise
            if not told:
                log.info("Waiting for another run that is writing to %s", folder)
            told = True
            time.sleep(0.05)
    try:
        yield handle is not None
    finally:
        if handle is not None:
            os.close(handle)


def _lock(folder: Path) -> int | None:
    if sys.platform == "win32":
        path = folder / ".vrpi-geo-lock"
        try:
            return os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY | os.O_TEMPORARY)
        except (FileExistsError, PermissionError):  # The second is a file that is on its way out.
            raise BlockingIOError(errno.EAGAIN, f"another run holds {path.name}; if none does, delete it") from None
    else:
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            os.close(handle)
            if isinstance(error, BlockingIOError):
                raise BlockingIOError(error.errno, "another run is writing there") from None
            return None
        return handle
