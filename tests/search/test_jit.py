"""Compiling kernels and keeping their machine code.

If these tests fail after an upgrade of numba, it has changed something that vrpi_geo/numba_internals.py relies on.
"""

import gc
import importlib
import os
import subprocess
import sys
from typing import NamedTuple

import numba
import numpy as np
import pytest

from vrpi_geo.jit import by_reference, compile_ahead, compile_seconds, inner

SOURCES = {
    "constants": "FACTOR = 2\n",
    "helper": (
        "from vrpi_geo.jit import inner\nfrom tiny.constants import FACTOR\n@inner\ndef scaled(x): return FACTOR * x\n"
    ),
    "main": "from vrpi_geo.jit import kernel\nfrom tiny import helper\n@kernel\ndef run(x): return helper.scaled(x)\n",
    "uses": "from tiny.main import run\ndef once(): run(1)\ndef broken(): raise SystemExit(1)\n",
}


@pytest.fixture
def package(tmp_path, monkeypatch):
    (tmp_path / "tiny").mkdir()
    for name, source in SOURCES.items():
        (tmp_path / "tiny" / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return tmp_path / "tiny"


def run_afresh(ahead=None):
    """The kernel's answer for 21, and whether its machine code came from the disk."""
    for name in [name for name in sys.modules if name.partition(".")[0] == "tiny"]:
        del sys.modules[name]
    run = importlib.import_module("tiny.main").run
    if ahead:
        compile_ahead(run, getattr(importlib.import_module("tiny.uses"), ahead))
    return run(21), bool(run.stats.cache_hits)


def test_machine_code_is_kept_until_a_file_that_it_depends_on_changes(package):
    assert [run_afresh(), run_afresh()] == [(42, False), (42, True)]
    (package / "constants.py").write_text("FACTOR = 3\n")
    assert run_afresh() == (63, False)
    (package / "helper.py").write_text(SOURCES["helper"].replace("* x", "+ x"))
    assert [run_afresh(), run_afresh()] == [(24, False), (24, True)]


def test_a_kernel_that_is_compiled_ahead_is_waited_for_off_the_clock_and_only_once(package, monkeypatch):
    before = compile_seconds()
    assert run_afresh(ahead="once") == (42, True)
    assert compile_seconds() > before
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("The machine code is kept already"))
    assert run_afresh(ahead="once") == (42, True)


def test_a_kernel_is_compiled_as_usual_if_compiling_ahead_fails(package):
    assert run_afresh(ahead="broken") == (42, False)


@pytest.mark.parametrize("executable", ["qgis-bin.exe", "", None])
def test_a_program_that_embeds_python_is_not_started_again(package, monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("A program was started"))
    assert run_afresh(ahead="once") == (42, False)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_replaced(package, suffix):
    run_afresh()
    (file,) = package.rglob(f"*.{suffix}")
    whole = file.read_bytes()
    for damaged in (b"", whole[: len(whole) // 2], whole[:100] + bytes(200) + whole[300:]):
        file.write_bytes(damaged)
        assert [run_afresh(), run_afresh()] == [(42, False), (42, True)]


def test_a_full_disk_does_not_end_the_run(package, monkeypatch):
    def refuse(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", refuse)
    assert run_afresh() == (42, False)


def test_kernels_are_kept_in_the_cache_where_their_folder_is_read_only(package, tmp_path, monkeypatch):
    monkeypatch.setenv("VRPI_GEO_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(os, "access", lambda path, mode: not str(path).startswith(str(package)))
    assert [run_afresh(), run_afresh()] == [(42, False), (42, True)]
    assert list((tmp_path / "cache").rglob("*.nbc"))
    assert not list(package.rglob("*.nbc"))


class Account(NamedTuple):
    entries: np.ndarray
    rate: float


@inner
def _with_interest(account, index):
    account.entries[index] *= account.rate


def test_inner_functions_get_tuples_by_reference_and_count_no_references():
    @numba.njit
    def first_two(account):
        _with_interest(by_reference(account), 0)
        _with_interest(by_reference(account), index=np.int32(1))

    account = Account(np.array([1.0, 2.0, 3.0]), 10.0)
    first_two(account)
    assert account.entries.tolist() == [10, 20, 3]

    @inner
    def allocating():
        return np.zeros(3).sum()

    with pytest.raises(Exception, match="NRT required but not enabled"):
        numba.njit(lambda: allocating())()


@pytest.mark.parametrize("collecting", [True, False])
def test_compiling_leaves_the_garbage_collector_as_it_was_even_if_it_fails(collecting):
    def broken():
        return "text" - 1

    broken.__module__ = "vrpi_geo.broken"
    (gc.enable if collecting else gc.disable)()
    try:
        with pytest.raises(numba.TypingError):
            numba.njit(broken)()
        assert gc.isenabled() == collecting
    finally:
        gc.enable()
