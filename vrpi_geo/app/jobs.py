"""Slow work in the background, one job at a time. A new job takes the place of the one before."""

import logging
import re
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from vrpi_geo.errors import VrpiError
from vrpi_geo.progress import log


@dataclass(eq=False)
class Job:
    kind: str
    work: Callable[["Job"], object]
    step: str = "Starting"
    cancel: threading.Event = field(default_factory=threading.Event)
    superseded: bool = False
    """Whether its result is no longer wanted. A job that is only stopped keeps what it has found."""
    step_seconds: float | None = None
    step_began: float = field(default_factory=time.monotonic)
    share: float | None = None

    def view(self) -> dict[str, Any]:
        timed = min((time.monotonic() - self.step_began) / self.step_seconds, 1) if self.step_seconds else None
        return {"kind": self.kind, "step": self.step, "share": timed or self.share, "stopping": self.cancel.is_set()}


class Jobs(logging.Handler):
    """It follows the running job's steps through the library's log."""

    def __init__(self, on_change: Callable[[], None], explain: Callable[[BaseException], str]) -> None:
        super().__init__(logging.INFO)
        self.failure: str | None = None
        """Why the newest job failed."""
        self._on_change, self._explain = on_change, explain
        self._turn = threading.Condition()
        self._running: Job | None = None
        self._waiting: Job | None = None
        self._closed = False
        self._thread = threading.Thread(target=self._serve, name="vrpi-geo jobs", daemon=True)
        self._log_level = log.level
        log.setLevel(min(log.getEffectiveLevel(), logging.INFO))
        log.addHandler(self)
        self._thread.start()

    @property
    def newest(self) -> Job | None:
        return self._waiting or self._running

    def start(self, kind: str, work: Callable[[Job], object]) -> None:
        with self._turn:
            self._supersede()
            self._waiting, self.failure = Job(kind, work), None
            self._turn.notify()
        self._on_change()

    def stop(self) -> None:
        """End the work early, and keep what it has found."""
        if job := self.newest:
            job.cancel.set()
        self._on_change()

    def end(self, seconds: float) -> bool:
        """Stop for good. False if a job was still running after so many seconds."""
        self.stop()
        with self._turn:
            self._closed = True
            self._turn.notify()
        self._thread.join(seconds)
        log.removeHandler(self)
        log.setLevel(self._log_level)
        return not self._thread.is_alive()

    def emit(self, record: logging.LogRecord) -> None:
        job = self._running
        if job and record.thread == self._thread.ident and record.levelno == logging.INFO:
            job.step, job.step_began, job.share = record.getMessage(), time.monotonic(), getattr(record, "share", None)
            limit = re.search(r"at most ([\d.]+) s", job.step)
            job.step_seconds = float(limit[1]) if limit else None
            self._on_change()

    def _supersede(self) -> None:
        if self._running:
            self._running.superseded = True
            self._running.cancel.set()

    def _serve(self) -> None:
        while True:
            with self._turn:
                self._turn.wait_for(lambda: self._waiting or self._closed)
                if self._closed or not (job := self._waiting):
                    return
                self._running, self._waiting = job, None
            failure = None
            try:
                job.work(job)
            except Exception as error:
                if not isinstance(error, VrpiError | OSError):
                    log.exception("A job of the app failed")
                failure = self._explain(error)
            with self._turn:
                self._running, self.failure = None, None if job.superseded else failure
            self._on_change()
