"""An executor of local processes, of which any one may die without harm to the others.

The standard library's pool fails every waiting call when one process dies, cannot end a running call, and runs the
user's script again in each process. These workers are fresh interpreters that import only what a call needs.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any

from vrpi_geo.errors import VrpiError
from vrpi_geo.progress import log


class LocalProcesses(ThreadPoolExecutor):
    """Each thread hands its calls to a process of its own. Shutting down ends the calls that are still running."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._starting = threading.Lock()
        self._closed = False

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._call, partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        with self._starting:
            self._closed = True
            for process in self._processes.values():
                process.kill()
        super().shutdown(wait, cancel_futures=cancel_futures)
        while wait and self._processes:
            _bury(self._processes.popitem()[1])

    def _call(self, call: Callable[[], Any], retry: bool = True) -> Any:
        process = self._own_process()
        assert process.stdin and process.stdout
        try:
            pickle.dump(call, process.stdin)
            process.stdin.flush()
            result, error = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            with self._starting:
                code = _bury(self._processes.pop(threading.get_ident()))
            if self._closed or not retry:
                raise VrpiError(
                    f"its worker process ended twice (exit code {code}). If memory ran out, use fewer --workers"
                ) from None
            log.warning("A worker process ended midway (exit code %s). Its run starts again in a new one.", code)
            return self._call(call, retry=False)
        if error:
            raise error
        return result

    def _own_process(self) -> "subprocess.Popen[bytes]":
        with self._starting:
            if self._closed:
                raise VrpiError("the sweep has ended")
            if threading.get_ident() not in self._processes:
                # In a group of its own a worker gets no Ctrl-C, and so never passes off half a search as finished.
                self._processes[threading.get_ident()] = subprocess.Popen(
                    [sys.executable, "-P", "-m", "vrpi_geo.analysis.sweeps.worker"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
            return self._processes[threading.get_ident()]


def _bury(process: "subprocess.Popen[bytes]") -> int:
    with suppress(OSError), process:
        process.kill()
    return process.wait()
