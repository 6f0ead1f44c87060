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
from vrpi_geo.settings.roads import ROAD_SOURCES, RoadSettings

KEPT_NETWORKS = 20


def entry(files: list[Path], settings: RoadSettings) -> Path:
    """Where the network of these files and settings is kept."""
    content = []
    for file in files:
        with opening(file):
            content.append((file.name, file_hash(file)))
    rules = settings.model_dump(
        mode="json", include=set(RoadSettings.model_fields) - {*ROAD_SOURCES, "cost", "refresh_roads"}
    )
    key = json.dumps([_code_hashes(), content, rules], sort_keys=True)
    return cache_folder() / "networks" / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.npz"


@functools.cache
def _code_hashes() -> list[str]:
    package = Path(__file__).parents[1]
    sources = [package / "frame.py", *package.glob("roads/*.py"), *package.glob("reading/*.py")]
    return [file_hash(source) for source in sorted(sources)]


def fetch(path: Path) -> RoadNetwork | None:
    """The network kept at ``path``; None if there is none or it is damaged, which the archive's checksums tell."""
    try:
        with path.open("rb") as stream, np.load(stream, allow_pickle=False) as archive:
            arrays = {key: archive[key] for key in archive.files}
        facts = json.loads(arrays.pop("facts").tobytes())
        network = RoadNetwork(
            frame=Frame(*facts["frame"]),
            attribution=facts["attribution"],
            left_out=tuple(map(tuple, facts["left_out"])),
            kinds=tuple(facts["kinds"]),
            names=tuple(facts["names"]),
            notes=tuple(facts["notes"]),
            **arrays,
        )
    except Exception as error:  # damage can surface as almost any error of zipfile, numpy or json
        log.debug("No prepared network at %s: %r", path, error)
        return None
    with contextlib.suppress(OSError):
        path.touch()
    return network


def keep(path: Path, network: RoadNetwork) -> None:
    """Save a network and drop those unused for longest. A cache that cannot be written only costs time."""
    fields = {field.name: getattr(network, field.name) for field in dataclasses.fields(network)}
    arrays: dict[str, Any] = {key: value for key, value in fields.items() if isinstance(value, np.ndarray)}
    facts = {key: value for key, value in fields.items() if key not in arrays}
    text = json.dumps(facts, default=dataclasses.astuple)
    try:
        with replacing(path) as draft:
            np.savez(draft, facts=np.frombuffer(text.encode(), dtype=np.uint8), **arrays)
        for old in sorted(path.parent.glob("*.npz"), key=lambda file: file.stat().st_mtime)[:-KEPT_NETWORKS]:
            old.unlink()
    except OSError as error:
        log.debug("The network was not cached: %s", error)
