"""Following a solve from outside, and ending it early."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

from vrpi_geo.model import Solution


@dataclass(frozen=True)
class Watch:
    on_solution: Callable[[Solution], None] | None = None
    """Called in the thread that called ``solve``, with each better solution. The solution has passed the checker."""
    cancel: threading.Event | None = None
    """Set this from any thread to end the solve. The best solution so far is then returned, as after Ctrl-C."""
