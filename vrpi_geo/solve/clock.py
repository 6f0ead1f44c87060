"""The time left for solving."""

import math
import threading
import time

from vrpi_geo.jit import compile_seconds


class Clock:
    """Counts down ``seconds``, standing still while kernels compile. Once stopped or cancelled, it has no time left.

    An endless clock asks for a repeatable result: work is then limited by counts, never by time.
    """

    def __init__(
        self, seconds: float = math.inf, parent: "Clock | None" = None, cancel: threading.Event | None = None
    ) -> None:
        self.seconds = seconds
        self._parent, self._cancel = parent, cancel
        self._began = _now()
        self._stopped = threading.Event()

    @property
    def endless(self) -> bool:
        return math.isinf(self.seconds)

    @property
    def stopped(self) -> bool:
        cancelled = self._cancel is not None and self._cancel.is_set()
        return cancelled or self._stopped.is_set() or (self._parent is not None and self._parent.expired)

    @property
    def elapsed(self) -> float:
        return _now() - self._began

    @property
    def remaining(self) -> float:
        return 0.0 if self.stopped else max(0.0, self.seconds - self.elapsed)

    @property
    def expired(self) -> bool:
        return self.remaining <= 0

    def part(self, share: float = 1.0, at_most: float = math.inf) -> "Clock":
        """A clock for a share of the time left, which stops when this one ends. Part of endless is endless."""
        return Clock(math.inf if self.endless else min(self.remaining * share, at_most), self)

    def stop(self) -> None:
        """End this clock and its parts now. Safe to call from any thread or a signal handler."""
        self._stopped.set()


def _now() -> float:
    return time.perf_counter() - compile_seconds()
