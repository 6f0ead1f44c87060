"""Finished runs on disk, each under a key of everything that went into it."""

import dataclasses
import functools
import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from vrpi_geo.files import file_hash
from vrpi_geo.progress import log


def key_of(*things: Any) -> str:
    """A hash of the content of dataclasses, models, arrays and plain values, and of the program that works on them."""
    digest = hashlib.sha256(_program())
    for part in _content(things):
        digest.update(b"%d:%b" % (len(part), part))
    return digest.hexdigest()[:32]


def fetch(folder: Path, key: str) -> str | None:
    """The result saved under a key; None if there is none, or it does not match its checksum."""
    try:
        checksum, _, result = (folder / f"{key}.run").read_bytes().partition(b"\n")
    except OSError:
        return None
    if checksum == _checksum(key, result):
        return result.decode()
    log.warning("The saved run %s is damaged, and is made again.", folder / f"{key}.run")
    return None


def keep(folder: Path, key: str, result: str) -> None:
    """Save a result. Failing to costs only the chance to resume, and the checksum tells a file that was cut short."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{key}.run").write_bytes(_checksum(key, result.encode()) + b"\n" + result.encode())
    except OSError as error:
        log.warning("A finished run could not be saved in %s: %s", folder, error.strerror or error)


def prune(folder: Path, scenario_key: str) -> None:
    """Delete the saved runs whose keys do not begin with this one. They are of other inputs, and of no more use."""
    for file in folder.glob("*.run"):
        if re.fullmatch(r"[0-9a-f]{32}(-[0-9a-f]{32})?", file.stem) and not file.stem.startswith(scenario_key):
            with suppress(OSError):
                file.unlink()


def _checksum(key: str, result: bytes) -> bytes:
    return hashlib.sha256(key.encode() + result).hexdigest().encode()


@functools.cache
def _program() -> bytes:
    return "".join(map(file_hash, sorted(Path(__file__).parents[2].rglob("*.py")))).encode()


def _content(thing: Any) -> Iterator[bytes]:
    yield type(thing).__name__.encode()
    if isinstance(thing, np.ndarray) and thing.dtype != object:
        yield from (f"{thing.dtype}{thing.shape}".encode(), thing.tobytes())
    elif isinstance(thing, BaseModel):
        yield thing.model_dump_json().encode()
    elif dataclasses.is_dataclass(thing):
        yield from _content([getattr(thing, field.name) for field in dataclasses.fields(thing)])
    elif isinstance(thing, list | tuple | np.ndarray):
        yield b"%d" % len(thing)
        for item in thing:
            yield from _content(item)
    elif not callable(thing):
        yield ascii(thing).encode()
