"""``dispatch.xlsx``: the warehouse's tables as a workbook."""

import io
import re
import textwrap
from datetime import datetime
from functools import cache
from typing import Any

import xlsxwriter
from rich.cells import cell_len

from vrpi_geo.report.papers.days import Dispatch
from vrpi_geo.report.papers.language import DAY, plain
from vrpi_geo.report.papers.warehouse import Cell, Column, Table, tables
from vrpi_geo.report.text import printable

_WIDEST = 44
"""Characters. A longer text wraps."""
_LINE, _HIGHEST = 15.5, 400
"""Points: the height of a line of text, and the most that a row may have."""
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]")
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
    formats = cache(lambda **look: book.add_format(look))
    rows: list[list[Cell]] = [[column.heading for column in table.columns], *table.rows]
    lines = [1] * len(rows)
    for number, column in enumerate(table.columns):
        look, width = _look(column, dispatch), _width(column, [row[number] for row in table.rows])
        sheet.set_column(number, number, width + 3)
        for row, value in enumerate(cells[number] for cells in rows):
            own = look | ({"top": int(row - 1 in table.groups)} if row else {"bold": True, "bottom": 2})
            if isinstance(value, str) and value:
                # The prefix keeps a text from becoming a formula when someone edits its cell.
                order = 2 if _RIGHT_TO_LEFT.search(value) else 1
                shown = formats(**own, text_wrap=True, quote_prefix=True, reading_order=order)
                sheet.write_string(row, number, _text(value), shown)
                lines[row] = max(lines[row], len(textwrap.wrap(plain(value)[:2000], width)))
            elif isinstance(value, int | float):
                sheet.write_number(row, number, round(value) / DAY if column.kind == "time" else value, formats(**own))
            else:
                sheet.write_blank(row, number, None, formats(**own))
    # LibreOffice does not fit rows to wrapped text by itself. The headings also need a line for the filter's buttons.
    for row, count in enumerate(lines):
        sheet.set_row(row, min(_LINE * (count + (row == 0)), _HIGHEST))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    sheet.set_footer("&C&A  &P / &N")


def _width(column: Column, cells: list[Cell]) -> int:
    """In characters. A heading wraps between its words."""
    texts = [plain(cell) if isinstance(cell, str) else f"{cell:,.{column.decimals}f}" for cell in cells if cell]
    words = plain(column.heading).split()
    return min(max([7, cell_len(" ".join(words)) // 3, *map(cell_len, [*texts, *words])]), _WIDEST)


def _look(column: Column, dispatch: Dispatch) -> dict[str, Any]:
    if column.kind == "text":
        return {"valign": "top", "align": "right" if dispatch.language.direction == "rtl" else "left", "indent": 1}
    patterns = {
        "number": "#,##0" + ("." + "0" * column.decimals if column.decimals else ""),
        "chance": "0.0%",
        "time": "hh:mm" if dispatch.plan.clock_times and _within_a_day(dispatch) else "[hh]:mm",
    }
    return {"valign": "top", "align": "right", "indent": 1, "num_format": patterns[column.kind]}


def _within_a_day(dispatch: Dispatch) -> bool:
    """Whether no truck is out for a day or more, so that a time of day can mean only one moment."""
    return all((day.rounds[-1].home or 0) - day.rounds[0].departure < DAY for day in dispatch.days)


def _text(value: str) -> str:
    text = printable(plain(value), _LONGEST_TEXT)
    # XlsxWriter takes a text within these tags for XML of its own, and does not escape it.
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
