"""Which files the app may touch: those in its folder, and for reading those that the scenario named at the start."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from vrpi_geo.errors import InputError
from vrpi_geo.reading.sidecars import with_sidecars
from vrpi_geo.settings.paths import with_paths
from vrpi_geo.settings.scenario import Settings


def named_files(settings: Settings) -> list[Path]:
    """The files and folders that these settings would have read."""
    named: list[Path] = []
    with_paths(settings.model_dump(exclude={"out"}), lambda _, path: named.append(Path(path)))
    return named


class Confines:
    """Links are followed before a path is judged."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self._allowed: set[Path] = set()

    def allow(self, paths: Iterable[Path]) -> None:
        """Let these be read, with their sidecars, wherever they lie."""
        self._allowed |= {_real(part) for path in paths for part in (path, *with_sidecars(path))}

    def holds(self, path: Path) -> bool:
        return _real(path).is_relative_to(self.folder)

    def inside(self, name: str) -> Path:
        """The path of a name in the folder, which may be written."""
        if "\0" in name or not self.holds(self.folder / name):
            raise InputError(f"{name!r} lies outside the scenario's folder, which the app does not leave.")
        return self.folder / name

    def readable(self, path: Path) -> Path:
        """The same path, if it and its sidecars may be read."""
        if "\0" in str(path) or not self._may_read(path) or not all(map(self._may_read, with_sidecars(path))):
            raise InputError(
                f"{str(path)!r} lies outside the scenario's folder, and the scenario did not name it when the app "
                "started. Drop the file on this page, or start the app again."
            )
        return path

    def check(self, settings: Settings) -> Settings:
        """The same settings, if all their files may be read."""
        for path in named_files(settings):
            self.readable(path)
        return settings

    def files(self, skipped: tuple[str, ...] = ()) -> Iterator[Path]:
        """The folder's files, without hidden ones, links that lead out, and the ``skipped`` subfolders."""
        for parent, folders, names in os.walk(self.folder):
            left_out = skipped if Path(parent) == self.folder else ()
            folders[:] = sorted(name for name in folders if not name.startswith(".") and name not in left_out)
            paths = (Path(parent, name) for name in sorted(names) if not name.startswith("."))
            yield from (path for path in paths if self.holds(path) and path.is_file())

    def _may_read(self, path: Path) -> bool:
        return self.holds(path) or _real(path) in self._allowed


def _real(path: Path) -> Path:
    """Unlike ``Path.resolve`` it does not raise on a loop of links."""
    return Path(os.path.realpath(path))
