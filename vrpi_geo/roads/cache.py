"""Prepared networks on disk, named by the content and the settings that they were made from."""

import contextlib
import dataclasses
import functools
import hashlib
import json
from pathlib import Path
from typing import Any

import numpy as np

from vrpi_geo.files import cache_folder, file_hash, replacing
from vrpi_geo.frame import Frame
from vrpi_geo.progress import log
from vrpi_geo.reading.text import opening
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.window import Window
from vrpi_geo.settings.roads import ROAD_SOURCES, RoadSettings

KEPT_NETWORKS = 20


def content(files: list[Path]) -> list[tuple[str, str]]:
    """The name and the hash of each file."""
    hashes = []
    for file in files:
        with opening(file):
            hashes.append((file.name, file_hash(file)))
    return hashes


def rules(settings: RoadSettings) -> str:
    """The settings that bear on how a source of roads is read."""
    bearing = set(RoadSettings.model_fields) - {*ROAD_SOURCES, "cost", "refresh_roads"}
    return json.dumps(settings.model_dump(mode="json", include=bearing), sort_keys=True)


def entry(hashes: list[tuple[str, str]], settings: RoadSettings | None, window: Window | None = None) -> Path:
    """Where that is kept which was made from this ``content``, with these settings and in this window."""
    key = json.dumps([_code_hashes(), hashes, settings and rules(settings), window])
    return cache_folder() / "networks" / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.npz"


@functools.cache
def _code_hashes() -> list[str]:
    package = Path(__file__).parents[1]
    sources = [package / "frame.py", *package.glob("roads/*.py"), *package.glob("reading/*.py")]
    return [file_hash(source) for source in sorted(sources)]


def fetch(path: Path) -> RoadNetwork | None:
    """The network kept at ``path``; None if there is none or it is damaged."""
    arrays = fetch_arrays(path)
    try:
        facts = {key: _as_tuples(value) for key, value in json.loads(arrays.pop("facts").tobytes()).items()}
        return RoadNetwork(frame=Frame(*facts.pop("frame")), **facts, **arrays)
    except (KeyError, TypeError, ValueError):
        return None


def _as_tuples(value: Any) -> Any:
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value


def keep(path: Path, network: RoadNetwork) -> None:
    """Save a network, whose fields are arrays, its frame, and plain values or tuples of them."""
    fields = {field.name: getattr(network, field.name) for field in dataclasses.fields(network)}
    arrays = {key: value for key, value in fields.items() if isinstance(value, np.ndarray)}
    text = json.dumps({key: value for key, value in fields.items() if key not in arrays}, default=dataclasses.astuple)
    keep_arrays(path, {"facts": np.frombuffer(text.encode(), dtype=np.uint8), **arrays})


def fetch_arrays(path: Path) -> dict[str, Any]:
    """The arrays kept at ``path``; none if it is missing or damaged, which the archive's checksums tell."""
    try:
        with path.open("rb") as stream, np.load(stream, allow_pickle=False) as archive:
            arrays = {key: archive[key] for key in archive.files}
    except Exception as error:  # damage can surface as almost any error of zipfile or numpy
        log.debug("Nothing is cached at %s: %r", path, error)
        return {}
    with contextlib.suppress(OSError):
        path.touch()
    return arrays


def keep_arrays(path: Path, arrays: dict[str, Any]) -> None:
    """Save arrays and drop the entries unused for longest. A cache that cannot be written only costs time."""
    try:
        with replacing(path) as draft:
            np.savez(draft, **arrays)
        for old in sorted(path.parent.glob("*.npz"), key=lambda file: file.stat().st_mtime)[:-KEPT_NETWORKS]:
            old.unlink()
    except OSError as error:
        log.debug("The network was not cached: %s", error)
