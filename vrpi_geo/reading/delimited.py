"""CSV and its kin, with any common separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise

from vrpi_geo.errors import InputError
from vrpi_geo.reading import limits
from vrpi_geo.reading.cells import quoted
from vrpi_geo.reading.layer import Request, Table
from vrpi_geo.reading.tables import HEADER_ROWS, build_table, header_score

_SEPARATORS = "\t;|, "

_FORMULA_GUARD = re.compile(r"""(?:^|(?<=[;\t\n]))'(?=[ "]*[-=+@＝＋－＠])""")
"""The apostrophe that keeps a spreadsheet from running a cell, such as a phone number, as a formula."""


def read_delimited(text: str, label: str, request: Request) -> Table:
    """The table in a text. Rows are numbered as a spreadsheet would show them."""
    limits.check_shape(label, text.count("\n") - 1)
    # The default of 128 kB is too small for a polygon in WKT.
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_TEXT_BYTES))
    stated = re.match(r'"?sep=([^"\n])"?[,;\t]*\n', text, re.IGNORECASE)
    text = text[stated.end() :] if stated else text
    separator = stated[1] if stated else max(_SEPARATORS, key=lambda mark: _fit(text[:100_000], mark, request))
    limits.check_shape(label, 1, text.count(separator))
    rows = [row for row in enumerate(_rows(text, separator), 1) if any(row[1])]
    for (_, above), (number, cells) in pairwise(rows if '"' in text else ()):
        for cell in cells:
            if "\n" in cell and _swallows_rows(cell, separator, above):
                raise InputError(
                    f"{label}, row {number}: a quote opens at {quoted(cell)} and is not closed, so the rows below it "
                    "would be read as one cell. Close the quote or remove it."
                )
    if "'" in text:
        rows = [(number, [_FORMULA_GUARD.sub("", cell) for cell in cells]) for number, cells in rows]
    return replace(build_table(rows, label, request), separator=separator)


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _fit(sample: str, separator: str, request: Request) -> tuple[bool, int, int]:
    """Whether the separator gives a known header over rows as wide, how well known, and how many rows agree."""
    rows = list(islice((cells for cells in _rows(sample, separator) if any(cells)), HEADER_ROWS))
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    known = max((header_score(cells, request) for cells in rows if widths[len(cells)] > 1 or len(rows) == 1), default=0)
    agreeing = max(widths.values(), default=0)
    if separator == " ":  # Spaces also stand inside names and titles, so they count only if nothing else does.
        return False, 0, 1 if known >= 2 and agreeing == len(rows) else -1
    return known >= 2, known if known >= 2 else 0, agreeing


def _swallows_rows(cell: str, separator: str, neighbour: list[str]) -> bool:
    """Whether a cell of several lines holds a row's worth of separators, and coordinates between them."""
    mark = re.escape(separator)
    coordinates = re.search(rf"\d[.,]\d{{1,20}}{mark} ?-?\d{{1,3}}[.,]\d+(?:{mark}|\n)", cell)
    return cell.count(separator) >= len(neighbour) - 1 and coordinates is not None
