"""The scenario's folder as a store, in which every edit is saved whole or not at all.

The only file that is ever replaced is the scenario. What an edit adds goes into a new file in ``edits/``, named after
its content, and takes effect when the scenario names it. So undoing is putting back the scenario's earlier text.
"""

import hashlib
import os
import re
import shutil
import threading
import tomllib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from vrpi_geo.app.confines import Confines, named_files
from vrpi_geo.app.document import Document
from vrpi_geo.app.faults import ConflictError
from vrpi_geo.errors import InputError
from vrpi_geo.files import locked, replacing
from vrpi_geo.planning.configure import configure
from vrpi_geo.reading.documents import read_toml
from vrpi_geo.reading.sidecars import with_sidecars
from vrpi_geo.reading.text import read_text
from vrpi_geo.settings.paths import with_paths
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.settings.shorthand import spelled_out

SCENARIO, EDITS = "scenario.toml", "edits"
MOST_STEPS = 200
"""So many edits can be undone."""
NEW_SCENARIO = """\
# Made with vrpi-geo app. To plan it from a terminal:  vrpi-geo plan scenario.toml

max_risk = 0.25       # the highest chance that one trip is stopped
cover_losses = false  # false sends each site what it needs; true adds extra for the loads that are lost
service_time = 15     # minutes at each stop
stop_cost = 15        # a stop counts as this many minutes of driving
"""
_OWN_FILE = re.compile(r"(?:sites|roads|areas)-([0-9a-f]{8,})\.(?:csv|geojson)")


class Step(NamedTuple):
    """An edit that can be undone or redone, and the scenario's text once that is done."""

    label: str
    text: str


class Project:
    def __init__(self, path: Path, also_needed: Callable[[], Iterable[str]] = tuple) -> None:
        """``path`` is a folder or a scenario file. Files that a text of ``also_needed`` names are never removed."""
        is_file = path.is_file() or path.suffix.lower() == ".toml"
        self.confines = Confines(path.parent if is_file else path)
        self.folder = self.confines.folder
        self.file = self.folder / (path.name if is_file else SCENARIO)
        self.also_needed = also_needed
        self.done: list[Step] = []
        self.undone: list[Step] = []
        self.lock = threading.RLock()
        self._written: str | None = None
        self._named: tuple[bytes, list[Path]] = (b"", [])
        with suppress(InputError, OSError):
            self.confines.allow(self._paths(self.values()))

    def text(self) -> str:
        """The scenario as it is saved, or a new one. Raises InputError where it is not TOML."""
        if not self.file.exists():
            return NEW_SCENARIO
        read_toml(self.file)
        return read_text(self.file)

    def values(self) -> dict[str, Any]:
        return spelled_out(tomllib.loads(self.text()))

    def settings(self, values: dict[str, Any] | None = None) -> Settings:
        """The saved settings, or these values as settings. Raises InputError for a file that may not be read."""
        values = self.values() if values is None else values
        return self.confines.check(configure(None, with_paths(values, lambda _, path: self.located(path))))

    def located(self, path: str) -> Path:
        """A path as a scenario has it, as a full path."""
        typed = self.folder / os.path.expanduser(path)  # noqa: PTH111 (pathlib raises on a name that is no user's)
        return self.folder / path.replace("\\", "/") if "\\" in path and not os.path.lexists(typed) else typed

    def revision(self) -> str:
        """It changes whenever the scenario or a file that it names does."""
        with self.lock:
            content = self.file.read_bytes() if self.file.exists() else b""
            if content != self._named[0]:
                self._named = (content, [])
                with suppress(InputError):
                    self._named = (content, named_files(self.settings()))
            marks = [_mark(part) for path in self._named[1] for part in with_sidecars(path)]
        return hashlib.sha256(content + repr(marks).encode()).hexdigest()[:16]

    def edit(self, revision: str | None, change: Callable[[Document], str]) -> str:
        """Let ``change`` alter the scenario, and save it. It returns what it did, in words, and so does this.

        Raises ConflictError unless the scenario is still at ``revision``. None stands for any.
        """
        with self._turn(revision) as seen:
            before = self.text()
            document = Document(before)
            label = change(document)
            self._step(seen, Step(label, before), document.text())
        return label

    def replace(self, revision: str | None, label: str, text: str) -> str:
        """Put another scenario in this one's place, as an edit that can be undone."""
        with self._turn(revision) as seen:
            self._step(seen, Step(label, self.text()), text)
        return label

    def go(self, revision: str, back: bool) -> str:
        """Undo or redo one edit."""
        with self._turn(revision) as seen:
            source, target = (self.done, self.undone) if back else (self.undone, self.done)
            if not source:
                raise InputError(f"There is nothing to {'undo' if back else 'redo'}.")
            label, before = source[-1].label, self.text()
            self._save(seen, source[-1].text)
            source.pop()
            target.append(Step(label, before))
        return f"{'Undone' if back else 'Redone'}: {label}"

    def next_steps(self) -> tuple[str | None, str | None]:
        """What undo and redo would act on."""
        with self.lock:
            self._forget_if_changed()
            return self.done[-1].label if self.done else None, self.undone[-1].label if self.undone else None

    def keep(self, stem: str, suffix: str, content: bytes) -> str:
        """Save a new file during an edit, and return its path as the scenario should name it."""
        digest = hashlib.sha256(content).hexdigest()
        names = (f"{EDITS}/{stem}-{digest[:size]}{suffix}" for size in range(8, 65))
        for name in names:
            if not (path := self.confines.inside(name)).exists():
                with replacing(path) as draft:
                    draft.write_bytes(content)
            if path.read_bytes() == content:  # If not, someone has changed it by hand, and it is theirs now.
                break
        return name

    @contextmanager
    def _turn(self, revision: str | None) -> Iterator[str]:
        with self.lock, locked(self.folder):
            seen = self.revision()
            if revision not in (None, seen):
                raise ConflictError
            self._forget_if_changed()
            try:
                yield seen
            finally:
                with suppress(OSError, InputError):
                    self._tidy()

    def _forget_if_changed(self) -> None:
        """Undoing must not take back what someone else has written."""
        with suppress(InputError):
            if self.text() == self._written:
                return
        self.done, self.undone = [], []

    def _step(self, seen: str, back: Step, text: str) -> None:
        if text != back.text or not self.file.exists():
            self._save(seen, text)
            self.done, self.undone = [*self.done, back][-MOST_STEPS:], []

    def _save(self, seen: str, text: str) -> None:
        self.settings(spelled_out(tomllib.loads(text)))
        with replacing(self.file) as draft:
            draft.write_bytes(text.encode())
            with suppress(OSError):
                shutil.copymode(self.file, draft)
            if self.revision() != seen:
                raise ConflictError
        self._written = self.text()

    def _tidy(self) -> None:
        """Remove the app's own files that nothing names, if they are still as it wrote them."""
        scenarios = (path.read_text("utf-8", "replace") for path in self.folder.glob("*.toml"))
        texts = [self.text(), *scenarios, *(step.text for step in (*self.done, *self.undone)), *self.also_needed()]
        needed = {found[0] for text in texts for found in _OWN_FILE.finditer(text)}
        for path in self.confines.inside(EDITS).iterdir():
            own = path.name not in needed and not path.is_symlink() and _OWN_FILE.fullmatch(path.name)
            if own and hashlib.sha256(path.read_bytes()).hexdigest().startswith(own[1]):
                path.unlink()

    def _paths(self, values: dict[str, Any]) -> list[Path]:
        named: list[Path] = []
        with_paths(values | {"out": None}, lambda _, path: named.append(self.located(path)))
        return [path for path in named if "\0" not in str(path)]


def is_own(path: object, stem: str) -> bool:
    """Whether a path in a scenario is that of a file of this kind which the app made."""
    folder, _, name = str(path).partition("/")
    return folder == EDITS and name.startswith(stem) and bool(_OWN_FILE.fullmatch(name))


def _mark(path: Path) -> tuple[int, int] | None:
    try:
        facts = path.stat()
    except OSError:
        return None
    return facts.st_size, facts.st_mtime_ns
