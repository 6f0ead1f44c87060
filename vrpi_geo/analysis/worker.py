"""The program of a local worker process: it answers each pickled call on standard input with a pickled result."""

import os
import pickle
import sys
from contextlib import suppress


def serve() -> None:
    """Answer calls until the other end closes. Whatever a library prints goes to standard error."""
    with suppress(EOFError, OSError), os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)
        while True:
            call = pickle.load(sys.stdin.buffer)
            try:
                answer = pickle.dumps((call(), None))
            except Exception as error:
                answer = pickle.dumps((None, error))
            answers.write(answer)
            answers.flush()


if __name__ == "__main__":
    serve()
