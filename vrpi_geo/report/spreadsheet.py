"""CSV that a spreadsheet opens rightly, and in which nothing runs."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

import numpy as np

Cell = str | float | None

# Where the list separator is a semicolon, Excel starts a new cell after one, whatever the quotes.
_FORMULA = re.compile(r"""^(?=\s)|(?:^|(?<=[;\t\r\n]))(?=[ "]*[-=+@＝＋－＠])""")


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    """A table as UTF-8 with a byte order mark. Text that could run as a formula gets an apostrophe before it."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return stream.getvalue().encode("utf-8-sig", errors="replace")


def _cell(value: Cell) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return _FORMULA.sub("'", value.replace("\0", ""))
    text = f"{value:.12g}"
    return np.format_float_positional(float(text), trim="-") if "e" in text else text
