"""What a plan was made from. Its paths are absolute in memory, and relative to the plan's folder on disk."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from vrpi_geo.files import file_hash
from vrpi_geo.reading.sidecars import with_sidecars
from vrpi_geo.record.plan import InputFile, PlanRecord
from vrpi_geo.settings.paths import with_paths
from vrpi_geo.settings.scenario import Settings

AnyPlan = TypeVar("AnyPlan", bound=PlanRecord)


def provenance(settings: Settings, in_memory: Iterable[str] = (), instance: Path | None = None) -> dict[str, Any]:
    """The ``settings``, ``inputs`` and ``in_memory`` of a plan's record.

    ``refresh_roads`` is left out, so that an analysis of the plan uses the roads that it was made on.
    """
    given = settings.model_dump(mode="json", exclude_unset=True, exclude={"out", "refresh_roads"})
    files = [*input_files(settings), *([instance] if instance else [])]
    return {
        "settings": with_paths(given, lambda _, path: _absolute(Path(path)).as_posix()),
        "inputs": [input_file(file) for file in files],
        "in_memory": list(in_memory),
    }


def input_file(file: Path) -> InputFile:
    """A file as a plan records it."""
    return InputFile(path=_absolute(file).as_posix(), sha256=file_hash(file))


def input_files(settings: Settings) -> list[Path]:
    """Every file that the settings bring in, with the other parts of a Shapefile and the content of a folder."""
    named: list[Path] = []
    with_paths(
        settings.model_dump(exclude={"out", "start_from", "translations"}), lambda _, path: named.append(Path(path))
    )
    return list(dict.fromkeys(part for path in named for part in with_sidecars(path) if part.is_file()))


def relative_to(record: AnyPlan, folder: Path) -> AnyPlan:
    """The record as it is saved in this folder."""
    base = folder.resolve()

    def relative(path: str) -> str:
        try:
            return Path(os.path.relpath(path, base)).as_posix()
        except ValueError:  # another drive
            return path

    return _with_paths(record, relative)


def found_in(record: AnyPlan, folder: Path) -> AnyPlan:
    """The record of a plan that was read from this folder."""
    base = folder.resolve()
    return _with_paths(record, lambda path: Path(os.path.normpath(base / path)).as_posix())


def _with_paths(record: AnyPlan, change: Callable[[str], str]) -> AnyPlan:
    settings = with_paths(record.settings, lambda _, path: change(path))
    inputs = [InputFile(path=change(file.path), sha256=file.sha256) for file in record.inputs]
    return record.model_copy(update={"settings": settings, "inputs": inputs})


def _absolute(path: Path) -> Path:
    """A file that is a link keeps its own name, since that is what moves with a scenario's folder."""
    return path.parent.resolve() / path.name
