"""Writing OpenStreetMap files."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import osmium

from vrpi_geo.roads.opening import native_name


@contextmanager
def osm_writer(path: Path, form: str) -> Iterator[osmium.SimpleWriter]:
    """A writer in one of osmium's formats, which raises OSError where the disk fails it."""
    try:
        writer = osmium.SimpleWriter(osmium.io.File(native_name(path), form + ",add_metadata=false"), overwrite=True)
    except RuntimeError as error:
        raise OSError(str(error)) from None
    try:
        yield writer
    except osmium.InvalidLocationError:
        _abandon(writer)
        raise
    except BaseException as error:
        _close(writer, error)
        raise
    _close(writer, None)


def _close(writer: osmium.SimpleWriter, earlier: BaseException | None) -> None:
    try:
        writer.close()
    except BaseException as error:
        _abandon(writer)
        if isinstance(error, RuntimeError):
            raise OSError(str(earlier or error)) from None
        raise


def _abandon(writer: osmium.SimpleWriter) -> None:
    """Keep a writer that has failed from ever being freed: its destructor would abort the whole process."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(writer))
