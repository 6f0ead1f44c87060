"""``dispatch.xlsx``: the warehouse's tables as a workbook."""

import io
import re
from datetime import datetime
from typing import Any

import xlsxwriter
from rich.cells import cell_len

from vrpi_geo.report.papers.days import Dispatch
from vrpi_geo.report.papers.language import DAY, plain
from vrpi_geo.report.papers.warehouse import Column, Table, tables
from vrpi_geo.report.text import printable

_WIDEST = 44
"""Characters. A longer text wraps."""
_LONGEST_TEXT = 32_000
"""Excel holds a little more in one cell."""


def workbook_bytes(dispatch: Dispatch) -> bytes:
    """The content of the file. It holds numbers and text, and no formula."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        # With a fixed date, the same plan always gives the same file.
        book.set_properties({"title": plain(dispatch.title)[:255], "created": datetime(1980, 1, 1)})
        for table in tables(dispatch):
            _write(book, table, dispatch)
    return stream.getvalue()


def _write(book: Any, table: Table, dispatch: Dispatch) -> None:
    name = re.sub(r"[][:*?/\\']", " ", printable(table.name))[:28].strip()
    taken = {sheet.name.casefold() for sheet in book.worksheets()} | {"", "history"}
    sheet = book.add_worksheet(f"{name} {len(taken) - 1}".strip() if name.casefold() in taken else name)
    if dispatch.language.direction == "rtl":
        sheet.right_to_left()
    heading = book.add_format({"bold": True, "bottom": 2, "text_wrap": True, "valign": "top", "quote_prefix": True})
    for number, column in enumerate(table.columns):
        look = _look(column, dispatch)
        formats = {first: book.add_format(look | {"top": 1 if first else 0}) for first in (False, True)}
        sheet.write_string(0, number, _text(column.heading), heading)
        width = max(map(cell_len, plain(column.heading).split() or [""])) + 3
        for row, cells in enumerate(table.rows):
            value, own = cells[number], formats[row in table.groups]
            if value is None or value == "":
                sheet.write_blank(row + 1, number, None, own)
            elif isinstance(value, str):
                sheet.write_string(row + 1, number, _text(value), own)
                width = max(width, cell_len(plain(value)) + 2)
            else:
                sheet.write_number(row + 1, number, round(value) / DAY if column.kind == "time" else value, own)
                width = max(width, len(f"{value:,.{column.decimals}f}") + 2)
        sheet.set_column(number, number, min(max(width, 10), _WIDEST))
    sheet.set_row(0, 48)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    sheet.set_footer("&C&A  &P / &N")


def _look(column: Column, dispatch: Dispatch) -> dict[str, Any]:
    if column.kind == "text":
        # The prefix keeps a text from becoming a formula when someone edits its cell.
        side = "right" if dispatch.language.direction == "rtl" else "left"
        return {"valign": "top", "text_wrap": True, "quote_prefix": True, "align": side, "indent": 1}
    patterns = {
        "number": "#,##0" + ("." + "0" * column.decimals if column.decimals else ""),
        "chance": "0.0%",
        "time": "hh:mm" if dispatch.plan.clock_times and _within_a_day(dispatch) else "[hh]:mm",
    }
    return {
        "valign": "top",
        "num_format": patterns[column.kind],
        "align": "center" if column.kind == "time" else "right",
    }


def _within_a_day(dispatch: Dispatch) -> bool:
    """Whether no truck is out for a day or more, so that a time of day can mean only one moment."""
    return all((day.rounds[-1].home or 0) - day.rounds[0].departure < DAY for day in dispatch.days)


def _text(value: str) -> str:
    text = printable(plain(value), _LONGEST_TEXT)
    # XlsxWriter takes a text within these tags for XML of its own, and does not escape it.
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
