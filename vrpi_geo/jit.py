"""Compiling kernels with numba: once for each installation, with a message, and off the solver's clock."""

import functools
import hashlib
import inspect
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from vrpi_geo.files import cache_folder
from vrpi_geo.progress import log

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and its machine code is kept on disk."""
    compile_with = functools.partial(numba.njit, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    config: Any = numba.config
    users_folder = config.CACHE_DIR
    config.CACHE_DIR = str(_code_folder(Path(inspect.getfile(function)).parent))
    try:
        return cast(Function, compile_with(cache=True)(function))
    except RuntimeError:  # numba found no folder to write to
        return cast(Function, compile_with()(function))
    finally:
        config.CACHE_DIR = users_folder


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. It may not allocate arrays.

    Leaving out the Python wrapper and reference counting makes it several times quicker to compile and to call.
    """
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    dispatcher = numba.njit(error_model="numpy", **options)(function)
    compile_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: compile_for(tuple(map(_widened, given)), named)
    return cast(Function, dispatcher)


def _widened(argument: Any) -> Any:
    """One type for all signed integers, and none for constants, each of which numba would compile a version for."""
    argument = numba.types.unliteral(argument)
    return numba.int64 if argument in numba.types.signed_domain else argument


def compile_seconds() -> float:
    """The time that this process has spent on compiling kernels so far."""
    return _watch.seconds + (time.perf_counter() - _watch.began if _watch.depth else 0.0)


@functools.cache
def _code_folder(sources: Path) -> Path:
    # numba notices a change to a kernel's own file only, so the name covers every file that it may call into.
    digest = hashlib.sha256()
    for path in [Path(__file__), *sorted(sources.glob("*.py"))]:
        source = path.read_bytes()
        if b"@kernel" in source or b"@inner" in source:
            digest.update(source)
    parent = sources / "__pycache__" if os.access(sources, os.W_OK) else cache_folder()
    return parent / f"kernels-{digest.hexdigest()[:12]}"


class _CompileWatch(event.Listener):
    """Times compilation. numba compiles under one lock, so calls nest but never overlap."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.began = 0.0
        self.depth = 0

    def on_start(self, compiling: Any) -> None:
        if not _is_ours(compiling):
            return
        if not self.depth:
            if not self.seconds:
                log.info("Compiling the solver. This happens once for each installation and takes up to 30 s")
            self.began = time.perf_counter()
        self.depth += 1

    def on_end(self, compiling: Any) -> None:
        if not _is_ours(compiling):
            return
        if self.depth == 1:
            self.seconds += time.perf_counter() - self.began
        self.depth -= 1


def _is_ours(compiling: Any) -> bool:
    return str(compiling.data["dispatcher"].py_func.__module__).startswith("vrpi_geo.")


_watch = _CompileWatch()
event.register("numba:compile", _watch)
