"""Results on standard output; progress and errors on standard error. No text is read as markup."""

import io
import logging
import re
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from vrpi_geo.progress import log

_QUIET_SECONDS = 15.0
_SHARE_SECONDS = 3.0
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_PLAINER = str.maketrans({"→": ">", "–": "-", "—": "-", "×": "x", "·": "-", "…": "...", "ε": "epsilon", "─": "-"})


def say(text: str) -> None:
    """Write a result."""
    sys.stdout.write(_printable(text, sys.stdout.encoding) + "\n")
    sys.stdout.flush()


def tell(text: str) -> None:
    """Write progress, a warning or an error."""
    sys.stderr.write(_printable(text, sys.stderr.encoding) + "\n")
    sys.stderr.flush()


def forgive_encodings() -> None:
    """Let a console that lacks a letter show a question mark for it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show the library's steps: on a terminal beside a spinner, elsewhere as lines."""
    handler = _Spinner() if sys.stderr.isatty() else _Lines()
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
        handler.close()


def _printable(text: str, encoding: str | None) -> str:
    """A name cannot steer the terminal."""
    text = _CONTROL.sub(" ", text)
    return text if (encoding or "utf").lower().startswith("utf") else text.translate(_PLAINER)


class _Lines(logging.Handler):
    """A line for each step, and during a long one the share that is done, or else a sign of life."""

    def __init__(self) -> None:
        super().__init__()
        self._since = time.monotonic()
        self._done = threading.Event()
        threading.Thread(target=self._keep_in_touch, daemon=True).start()

    def emit(self, record: logging.LogRecord) -> None:
        if hasattr(record, "share") and time.monotonic() - self._since < _SHARE_SECONDS:
            return
        self._since = time.monotonic()
        self._write(("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())

    def close(self) -> None:
        self._done.set()
        super().close()

    def _keep_in_touch(self) -> None:
        while not self._done.wait(_QUIET_SECONDS):
            if (seconds := time.monotonic() - self._since) >= _QUIET_SECONDS:
                self._write(f"  still working, after {seconds:.0f} s")

    def _write(self, line: str) -> None:
        try:
            tell(line)
        except OSError:  # nobody reads the progress, which is no reason to lose the plan
            self._done.set()


class _Spinner(logging.Handler):
    """The step in hand, with its time so far. Warnings stay on the screen."""

    def __init__(self) -> None:
        from rich.console import Console
        from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

        super().__init__()
        columns = SpinnerColumn("line"), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
        self._display = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
        self._task = self._display.add_task("Starting", total=None)
        self._display.start()

    def emit(self, record: logging.LogRecord) -> None:
        text = _printable(record.getMessage(), self._display.console.encoding)
        if record.levelno >= logging.WARNING:
            self._display.console.out(f"Warning: {text}", highlight=False)
        else:
            self._display.update(self._task, description=text)

    def close(self) -> None:
        self._display.stop()
        super().close()
