"""Running searches side by side. Their kernel releases the GIL."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from vrpi_geo.progress import tracked
from vrpi_geo.settings.solver import default_workers

Task = TypeVar("Task")
Result = TypeVar("Result")


def on_threads(work: Callable[[Task], Result], tasks: Sequence[Task], workers: int | None, doing: str) -> list[Result]:
    """The result of each task, in order. ``doing`` names the work in the messages about its progress."""
    results = [work(task) for task in tasks[:1]]  # A kernel compiles in this thread, where Ctrl-C reaches it.
    pool = ThreadPoolExecutor(workers or default_workers())
    try:
        waiting = [pool.submit(work, task) for task in tasks[1:]]
        return results + [result.result() for result in tracked(waiting, doing)]
    finally:
        pool.shutdown(cancel_futures=True)
