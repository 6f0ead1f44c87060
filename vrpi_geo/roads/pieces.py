"""A download piece by piece. Finished pieces stay on disk, so that the next run goes on where this one broke off."""

import gzip
import hashlib
import json
import shutil
import time
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from vrpi_geo.errors import InputError
from vrpi_geo.files import replacing
from vrpi_geo.progress import log
from vrpi_geo.roads import servers

KEPT_SECONDS = 24 * 3600.0
"""How long a finished piece waits for the rest. Roads change quickly in a crisis."""
PAUSES = (2.0, 30.0)
"""The least and the most seconds between two queries. Within these, the pause is as long as the last query took, since
Overpass holds a user's slot for a time that grows with that."""

Elements = list[dict[str, Any]]


def fetch_pieces(queries: list[str], folder: Path) -> Elements:
    """The elements of all queries, asked one at a time. The caller removes ``folder`` once it has saved them."""
    _drop_old(folder.parent)
    elements: Elements = []
    pause = 0.0
    paths = [folder / f"{hashlib.sha256(query.encode()).hexdigest()[:32]}.json.gz" for query in queries]
    for number, (query, path) in enumerate(zip(queries, paths, strict=True), 1):
        piece = _kept(path)
        if piece is None:
            if len(queries) > 1:
                log.info("Downloading piece %d of %d", number, len(queries))
            time.sleep(pause)
            began = time.monotonic()
            try:
                piece = servers.road_elements(query)
            except InputError as error:
                if done := sum(map(_is_fresh, paths)):
                    kept = (
                        f"{done} of {len(queries)} pieces are kept for a day, so you can run the same command again "
                        "to continue"
                    )
                    raise InputError(f"{error}. {kept}") from None
                raise
            pause = min(max(time.monotonic() - began, PAUSES[0]), PAUSES[1])
            with suppress(OSError), replacing(path) as draft:
                draft.write_bytes(gzip.compress(json.dumps(piece).encode(), compresslevel=1))
        elements += piece
    return elements


def _is_fresh(path: Path) -> bool:
    try:
        return time.time() - path.stat().st_mtime < KEPT_SECONDS
    except OSError:
        return False


def _kept(path: Path) -> Elements | None:
    with suppress(OSError, EOFError, ValueError, zlib.error):
        if _is_fresh(path):
            return list(json.loads(gzip.decompress(path.read_bytes())))
    return None


def _drop_old(parent: Path) -> None:
    with suppress(OSError):
        for folder in parent.iterdir():
            if not _is_fresh(folder):
                shutil.rmtree(folder, ignore_errors=True)
