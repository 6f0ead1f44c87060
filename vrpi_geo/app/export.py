"""The scenario's folder as a zip that can be planned on another computer."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from vrpi_geo.app.document import Document
from vrpi_geo.app.intake import with_other_paths
from vrpi_geo.app.project import Project
from vrpi_geo.errors import InputError
from vrpi_geo.reading.sidecars import with_sidecars

OUTSIDE = "from-outside"
_CHUNK = 1 << 20


class _Pipe(io.RawIOBase):
    """What has been written since it was last emptied. So the zip needs no room on the disk."""

    def __init__(self) -> None:
        self._chunks: list[bytes] = []

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self._chunks.append(bytes(data))
        return len(data)

    def emptied(self) -> bytes:
        chunks, self._chunks = self._chunks, []
        return b"".join(chunks)


def zipped(project: Project) -> Iterator[bytes]:
    """Inputs that lie outside the folder are packed too, and the scenario in the zip names them there."""
    files = {path.relative_to(project.folder).as_posix(): path for path in project.confines.files()}
    pipe, scenario = _Pipe(), None
    with suppress(InputError):
        scenario = _with_outside_files(project, files)
    with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        if scenario is not None:
            files.pop(project.file.name, None)
            archive.writestr(project.file.name, scenario)
        for name, path in files.items():
            entry = zipfile.ZipInfo.from_file(path, name.encode(errors="replace").decode(), strict_timestamps=False)
            entry.compress_type = zipfile.ZIP_DEFLATED
            with path.open("rb") as source, archive.open(entry, "w") as target:
                while chunk := source.read(_CHUNK):
                    target.write(chunk)
                    yield pipe.emptied()
    yield pipe.emptied()


def _with_outside_files(project: Project, files: dict[str, Path]) -> str:
    """Add those files, and return the scenario's text with their paths in the zip."""
    document, homes = Document(project.text()), dict[Path, str]()

    def packed(key: str, typed: str) -> str:
        path = project.located(typed)
        if key == "out":
            return typed
        if project.confines.holds(path):
            return path.resolve().relative_to(project.folder).as_posix() if Path(typed).is_absolute() else typed
        home = homes.setdefault(path.parent, f"{OUTSIDE}/{len(homes) + 1}")
        for part in filter(Path.is_file, with_sidecars(project.confines.readable(path))):
            files[f"{home}/{part.relative_to(path.parent).as_posix()}"] = part
        return f"{home}/{path.name}"

    with_other_paths(document, packed)
    return document.text()
