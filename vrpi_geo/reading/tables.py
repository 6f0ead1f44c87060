"""A grid of cells to a table: the header is found under any title, and rows that hold no data are set aside."""

import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest

import numpy as np

from vrpi_geo.errors import InputError
from vrpi_geo.reading import limits
from vrpi_geo.reading.cells import as_text, folded, is_blank, listing, objects, quoted
from vrpi_geo.reading.headers import LATITUDE, LONGITUDE, POSITION
from vrpi_geo.reading.layer import Request, Table, distinct_names
from vrpi_geo.reading.numbers import readings

Row = tuple[int, Sequence[object]]
"""A row's number in its file, and its cells."""

HEADER_ROWS = 50
"""The header is among this many rows from the top, empty ones aside."""
_HXL = re.compile(r"#[a-z]\w*(\s*\+\s*\w+)*", re.IGNORECASE)
_USUAL = ("id", "name", "demand", "role", "probability")


def header_score(cells: Sequence[object], request: Request) -> int:
    """How many of a row's cells are names that a header would have."""
    expected = {*_USUAL, *map(folded, request.headers)}
    names = {cell[:80] for cell in cells[:500] if isinstance(cell, str) and re.search(r"[^\W\d]", cell)}
    kinds = sum(any(kind.rank(name) is not None for name in names) for kind in (LATITUDE, LONGITUDE, POSITION))
    return kinds + len(expected & set(map(folded, names)))


def _filled(cells: Sequence[object]) -> list[str]:
    return [text for text in map(as_text, cells) if text]


def _is_tags(cells: Sequence[object]) -> bool:
    texts = _filled(cells)
    return bool(texts) and all(_HXL.fullmatch(text) for text in texts)


def _find_header(rows: Sequence[Row], request: Request) -> int:
    top = [cells for _, cells in rows[:HEADER_ROWS]]
    tags = next((index for index, cells in enumerate(top) if len(_filled(cells)) > 1 and _is_tags(cells)), None)
    if tags is not None:
        return tags - 1 if tags and len(_filled(top[tags - 1])) > 1 else tags
    widths = [len(_filled(cells)) for cells in top]
    # A title or a comment may well mention latitude and longitude, but in one cell.
    scores = [min(header_score(cells, request), width) for cells, width in zip(top, widths, strict=True)]
    if max(scores) >= 2:
        return scores.index(max(scores))
    return next(index for index, width in enumerate(widths) if width > np.median(widths) / 2)


def _with_one_header(rows: list[Row], start: int) -> tuple[list[Row], int]:
    """Make one row of a header in two, where a merged cell such as ``GPS`` spans ``Lat`` and ``Lon``."""
    for first in range(max(start - 1, 0), min(start + 1, len(rows) - 1)):
        pairs = [(as_text(up), as_text(low)) for up, low in zip_longest(rows[first][1], rows[first + 1][1])]
        spanned = any(
            up
            and not next_up
            and all(kind.rank(name) is not None for kind, name in zip(kinds, (low, next_low), strict=True))
            for (up, low), (next_up, next_low) in pairwise(pairs)
            for kinds in ((LATITUDE, LONGITUDE), (LONGITUDE, LATITUDE))
        )
        if spanned and any(up and not low for up, low in pairs):
            header = (rows[first + 1][0], [low or up for up, low in pairs])
            return [*rows[:first], header, *rows[first + 2 :]], first
    return rows, start


def build_table(rows: Sequence[Row], label: str, request: Request) -> Table:
    """The table under the header."""
    rows = [row for row in rows if any(map(as_text, row[1]))]
    if not rows:
        raise InputError(f"{label} is empty. It needs a header, and a row for each place.")
    limits.check_limit(label, max(len(cells) for _, cells in rows), limits.MAX_COLUMNS, "columns", "Remove some.")
    rows, start = _with_one_header(rows, _find_header(rows, request))
    number, header = rows[start]
    if sum(bool(readings(text)) for text in _filled(header)) >= 2 and header_score(header, request) < 2:
        raise InputError(
            f"{label}, row {number}: {quoted(', '.join(_filled(header)))} is data, not a header. "
            "Add a first row that names the columns, such as id, lat, lon, demand."
        )
    names, body = distinct_names(header), rows[start + 1 :]
    request.check_shape(label, len(body), len(names))
    tags = {}
    if body and _is_tags(body[0][1]):
        tags = {name: as_text(tag).replace(" ", "").lower() for name, tag in zip(names, body[0][1], strict=False)}
        body = body[1:]
    body = [row for row in body if row[1] != header]
    uneven = _check_widths(body, len(names), label)
    columns = {
        name: objects(_tidy(cells[index]) if index < len(cells) else None for _, cells in body)
        for index, name in enumerate(names)
    }
    wide = [str(number) for number, cells in rows[:start] if sum(bool(readings(cell)) for cell in cells) >= 2]
    notes = (f"{label}: numbers above the header (row {', '.join(wide)}) were not read.",) if wide else ()
    numbers = np.array([number for number, _ in body], dtype=int)
    return Table(label=label, columns=columns, numbers=numbers, tags=tags, notes=(*notes, *uneven))


def _check_widths(body: Sequence[Row], width: int, label: str) -> tuple[str, ...]:
    """Refuse a row whose cells a stray separator has moved to the right, and give a note where one may have."""
    fix = 'Put "quotes" round any cell that holds the separator, such as a name or a number with a comma.'
    for number, cells in body:
        if len(cells) > width and (extra := _filled(cells[width:])):
            raise InputError(
                f"{label}, row {number} has more cells than the header's {width}, ending in {quoted(extra[-1])}. {fix}"
            )
    # Some programs end every row with a separator.
    usual = min((len(cells) for _, cells in body if len(cells) >= width), default=width)
    wider = [(number, cells) for number, cells in body if len(cells) > usual]
    if not wider:
        return ()
    usual_kinds = {kind for _, cells in body if len(cells) <= usual for kind in _kinds(cells)}
    for number, cells in wider:
        if odd := _kinds(cells) - usual_kinds:
            raise InputError(
                f"{label}, row {number} has more cells than the header's {width}, and {quoted(cells[min(odd)[0]])} "
                f"does not look like the rest of its column. {fix} If there is none, remove the last separator."
            )
    rows = listing((str(number) for number, _ in wider), 5)
    return (f"{label}: row {rows} has more cells than the others, so its values may be in the wrong columns. {fix}",)


def _kinds(cells: Sequence[object]) -> set[tuple[int, bool]]:
    """For each filled cell, its column and whether it is a number."""
    return {(column, bool(readings(cell))) for column, cell in enumerate(cells) if not is_blank(cell)}


def _tidy(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    text = as_text(cell)
    # ="007" is how exports keep leading zeros from Excel.
    return (text[2:-1] if text.startswith('="') and text.endswith('"') else text) or None
