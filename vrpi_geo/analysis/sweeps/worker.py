"""The program of a local worker process: it answers each pickled call on standard input with a pickled result."""

import os
import pickle
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import Any


def serve() -> None:
    """Answer calls until the other end closes. Whatever a library prints goes to standard error."""
    calls = SimpleQueue[Callable[[], Any]]()
    threading.Thread(target=_listen, args=(os.dup(0), calls), daemon=True).start()
    # On Windows, loading a library may block while another thread waits on standard input itself.
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    with suppress(OSError), os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)
        while True:
            call = calls.get()
            try:
                answer = pickle.dumps((call(), None))
            except Exception as error:
                answer = pickle.dumps((None, error))
            answers.write(answer)
            answers.flush()


def _listen(descriptor: int, calls: SimpleQueue[Callable[[], Any]]) -> None:
    """End the process, in the middle of a call too, once the program that started it has gone."""
    try:
        with suppress(EOFError, pickle.UnpicklingError), os.fdopen(descriptor, "rb") as stream:
            while True:
                calls.put(pickle.load(stream))
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)


if __name__ == "__main__":
    serve()
