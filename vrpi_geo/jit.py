"""Compiling kernels with numba: once for each installation, with a message, and off the solver's clock."""

import atexit
import contextlib
import gc
import hashlib
import inspect
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from vrpi_geo import numba_internals
from vrpi_geo.files import cache_folder
from vrpi_geo.progress import log

Function = TypeVar("Function", bound=Callable[..., Any])

by_reference = numba_internals.by_reference
_helpers: dict[Callable[..., Any], subprocess.Popen[bytes]] = {}
"""The process that was started to compile each kernel ahead."""


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and its machine code is kept on disk."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher: Any = numba.njit(**options, pipeline_class=numba_internals.Pipeline)(function)
    sources = Path(inspect.getfile(function)).parent
    config: Any = numba.config
    users_folder = config.CACHE_DIR
    config.CACHE_DIR = str((sources / "__pycache__" if os.access(sources, os.W_OK) else cache_folder()) / "kernels")
    try:
        numba_internals.keep_on_disk(dispatcher, fingerprint, _wait_for_helper)
    except RuntimeError:
        log.debug("There is no folder in which to keep the machine code of %s", function.__name__)
    finally:
        config.CACHE_DIR = users_folder
    return cast(Function, dispatcher)


def inner(function: Function) -> Function:
    """Let kernels call a function, which may not allocate arrays. Called from Python, it runs as plain Python."""
    numba_internals.register_subroutine(function)
    return function


def compile_ahead(compiled: Any, use: Callable[[], None]) -> None:
    """Unless a kernel's machine code is at hand, start a process that calls ``use``, which must call the kernel.

    The first call of the kernel here waits for that process. If it has failed, the kernel is compiled here as usual.
    """
    # In a program that embeds Python, such as QGIS, the executable is that program.
    is_python = Path(sys.executable or "").name.lower().startswith("python") and not hasattr(sys, "frozen")
    if not is_python or compiled.py_func in _helpers or not numba_internals.can_be_kept_and_is_not(compiled):
        return
    code = f"import sys; sys.path[:] = sys.argv[1:]; from {use.__module__} import {use.__name__} as use; use()"
    silent: Any = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with contextlib.suppress(OSError):
        # In a session of its own, it outlasts a Ctrl-C that only ends the search.
        helper = subprocess.Popen([sys.executable, "-c", code, *sys.path], start_new_session=True, **silent)
        _helpers[compiled.py_func] = helper
        atexit.register(helper.wait)
        atexit.register(helper.kill)


def _wait_for_helper(function: Callable[..., Any]) -> None:
    if function in _helpers and _helpers[function].poll() is None:
        _watch.begin()
        try:
            _helpers[function].wait()
        finally:
            _watch.end()


def compile_seconds() -> float:
    """The time that this process has spent on compiling kernels so far."""
    return _watch.seconds + (time.perf_counter() - _watch.began if _watch.depth else 0.0)


def fingerprint(function: Callable[..., Any]) -> str:
    """A digest of all that goes into a kernel: the files of the functions that it calls, and the values it reads.

    numba by itself notices a change to the kernel's own file only.
    """
    files, constants = {__file__, numba_internals.__file__}, set()
    seen, functions = {function}, [function]
    while functions:
        user = functions.pop()
        files.add(inspect.getfile(user))
        for name, value in _globals_used(user):
            value = getattr(value, "py_func", value)
            if inspect.isfunction(value):
                if value not in seen:
                    seen.add(value)
                    functions.append(value)
            elif inspect.isclass(value):
                constants.add(f"{name} has {getattr(value, '_fields', ())}")
            elif not callable(value):
                constants.add(f"{user.__module__}.{name} = {value.tolist() if hasattr(value, 'tolist') else value!r}")
    contents = sorted(Path(file).read_bytes() for file in files)
    return hashlib.sha256(b"".join(contents) + "".join(sorted(constants)).encode()).hexdigest()


def _globals_used(function: Any) -> list[tuple[str, Any]]:
    """The global values that a function names, with those that it reads from the modules of its own package."""
    names, package = _names(function.__code__), function.__module__.partition(".")[0]
    used, spaces = [], [function.__globals__]
    for space in spaces:
        for name in names & space.keys():
            if not isinstance(value := space[name], ModuleType):
                used.append((name, value))
            elif value.__name__.partition(".")[0] == package and not any(vars(value) is each for each in spaces):
                spaces.append(vars(value))
    return used


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(part) for part in code.co_consts if isinstance(part, CodeType)))


class _CompileWatch(event.Listener):
    """Times compilation. numba compiles under one lock, so calls nest but never overlap.

    It also pauses Python's garbage collector, which would walk numba's many objects for a sixth of that time.
    """

    def __init__(self) -> None:
        self.seconds = 0.0
        self.began = 0.0
        self.depth = 0
        self.collects = True

    def on_start(self, compiling: Any) -> None:
        if _is_ours(compiling):
            self.begin()

    def on_end(self, compiling: Any) -> None:
        if _is_ours(compiling):
            self.end()

    def begin(self) -> None:
        if not self.depth:
            if not self.seconds:
                log.info("Compiling the solver. This happens once for each installation and takes up to 30 s")
            self.began, self.collects = time.perf_counter(), gc.isenabled()
            gc.disable()
        self.depth += 1

    def end(self) -> None:
        if self.depth == 1:
            self.seconds += time.perf_counter() - self.began
            if self.collects:
                gc.enable()
        self.depth -= 1


def _is_ours(compiling: Any) -> bool:
    return str(compiling.data["dispatcher"].py_func.__module__).startswith("vrpi_geo.")


_watch = _CompileWatch()
event.register("numba:compile", _watch)
