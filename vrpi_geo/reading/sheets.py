"""Workbooks: xlsx, xls, xlsb and ods. Formulas are not run; their saved values are read."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from vrpi_geo.errors import InputError
from vrpi_geo.reading import limits
from vrpi_geo.reading.archives import ZIP, zip_members
from vrpi_geo.reading.layer import Request, Table
from vrpi_geo.reading.tables import HEADER_ROWS, build_table, header_score
from vrpi_geo.reading.text import read_head

_BOOK, _PARTS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_ATTRIBUTE = re.compile(rb"\b(\w+)=[\"']([^\"']*)")
_ERROR_CELL = re.compile(
    rb"<(?:\w+:)?c(\s[^<>]*\bt=[\"']e[\"'][^<>]*)>"
    rb"(?:<(?:\w+:)?f\b[^<>]*+>(?:[^<]*+</(?:\w+:)?f>)?)?<(?:\w+:)?v>(#[ -;=-~]{1,20})<"
)


@contextmanager
def _workbook(path: Path, label: str) -> Iterator[Any]:
    from python_calamine import CalamineWorkbook

    zipped = read_head(path, 4) == ZIP
    size = sum(zip_members(path, label).values()) if zipped else path.stat().st_size
    limits.check_limit(label, size, limits.MAX_TEXT_BYTES, "unpacked bytes", "Save the one sheet as CSV.")
    try:
        if zipped:
            _check_extent(path, label)
        with path.open("rb") as stream:
            yield CalamineWorkbook.from_filelike(stream)
    except InputError:
        raise
    except BaseException as error:
        # A panic of the Rust reader is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"{label} cannot be read as a workbook ({error}). Save it again as xlsx or CSV, with no password."
        ) from None


def _check_extent(path: Path, label: str) -> None:
    """The reader makes room for the whole rectangle round the filled cells, so one far corner could fill the memory."""
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                rows = columns = 0
                for cell in re.finditer(rb"\br=[\"']([A-Z]{1,3})(\d{1,9})[\"'][^<>]{0,200}(?<!/)>", archive.read(name)):
                    rows = max(rows, int(cell[2]))
                    columns = max(columns, _column_number(cell[1]))
                fix = "Delete the stray cells far below or beside the table."
                limits.check_limit(label, rows * columns, limits.MAX_SHEET_CELLS, "cells", fix)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**rank for rank, letter in enumerate(reversed(letters)))


def _errors(path: Path, sheet: int) -> Iterator[tuple[int, int, str]]:
    """The row, the column (both from 0) and the text of each error in a sheet of an xlsx file.

    The reader gives an error such as #DIV/0! as an empty cell, which would pass for "no limit" or for 0.
    """
    if read_head(path, 4) != ZIP:
        return
    with zipfile.ZipFile(path) as archive:
        if not {_BOOK, _PARTS} <= set(archive.namelist()):
            return
        ids = re.findall(rb"<(?:\w+:)?sheet\s[^<>]*?:id=[\"']([^\"']+)", archive.read(_BOOK))
        links = re.findall(rb"<Relationship\s[^<>]*", archive.read(_PARTS))
        parts = {
            part.get(b"Id"): part.get(b"Target", b"") for part in (dict(_ATTRIBUTE.findall(link)) for link in links)
        }
        target = parts.get(ids[sheet], b"").decode() if sheet < len(ids) else ""
        name = "xl/" + target.lstrip("/").removeprefix("xl/")
        for cell in _ERROR_CELL.finditer(archive.read(name) if name in archive.namelist() else b""):
            if place := re.fullmatch(rb"([A-Z]{1,3})(\d{1,9})", dict(_ATTRIBUTE.findall(cell[1])).get(b"r", b"")):
                yield int(place[2]) - 1, _column_number(place[1]) - 1, cell[2].decode()


def sheet_names(path: Path, label: str, request: Request) -> list[str]:
    """The sheets to choose from. Unless the user names one, notes and hidden sheets give way to tables of places."""
    with _workbook(path, label) as book:
        sheets = [sheet for sheet in book.sheets_metadata if str(sheet.typ).endswith("WorkSheet")]
        if request.layer is not None or len(sheets) == 1:
            return [sheet.name for sheet in sheets]
        names = [sheet.name for sheet in sheets if str(sheet.visible).endswith(".Visible")]
        tops = {name: book.get_sheet_by_name(name).to_python(nrows=HEADER_ROWS) for name in names}
    placed = [name for name in names if any(header_score(cells, request) >= 2 for cells in tops[name])]
    return placed or [name for name in names if tops[name]] or names[:1]


def read_sheet(path: Path, sheet: str, label: str, request: Request) -> Table:
    with _workbook(path, label) as book:
        grid = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        for row, column, error in _errors(path, book.sheet_names.index(sheet)):
            if row < len(grid) and column < len(grid[row]):
                grid[row][column] = error
    return build_table(list(enumerate(grid, 1)), label, request)
