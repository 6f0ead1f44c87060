"""Numbers, names and tables as people read them."""

import math
import re
from collections.abc import Sequence

from rich.cells import cell_len

from vrpi_geo.reading.cells import listing as listing

# Control characters, line separators, lone surrogates, and the marks that reorder the rest of a line.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_NUMERIC = re.compile(r"[-+]?\d|-?$")


def printable(text: str, limit: int | None = None) -> str:
    """The text on one line, safe for a terminal or XML, and cut to ``limit`` characters."""
    text = _UNPRINTABLE.sub(" ", text)
    return text if limit is None or len(text) <= limit else text[: limit - 3] + "..."


def amount(value: float, digits: int = 3) -> str:
    """A quantity with all its whole digits, and decimals up to ``digits`` significant ones: 1,221, 26.3, 0.002."""
    if abs(value) < 1e-9:
        return "0"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(share: float) -> str:
    """A share or chance in whole percent, which reads 0 % or 100 % only where it is."""
    points = round(100 * share, 4)
    if 0 < points < 0.1:
        return "under 0.1 %"
    if 99.9 < points < 100:
        return "over 99.9 %"
    return f"{abs(points):.{1 if 0 < points < 1 or 99 < points < 100 else 0}f} %"


def distance(km: float, digits: int = 2) -> str:
    """Such as "90 m" or "1.8 km"."""
    return f"{round(1000 * km)} m" if km < 0.9995 else f"{amount(km, digits)} km"


def duration(minutes: float) -> str:
    """Minutes as "45 min" or "2 h 05 min"."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:,} h {rest:02} min" if hours else f"{rest} min"


def count(number: int, noun: str) -> str:
    """A number with its noun: "1 truck", "3 trucks"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def table(header: Sequence[str], rows: Sequence[Sequence[str]], widest: int = 48) -> list[str]:
    """The lines of a plain table for a terminal. Columns of numbers are aligned right, and long cells are cut."""
    lines = [[printable(cell, widest) for cell in row] for row in (header, *rows)]
    columns: list[list[str]] = []
    for cells in zip(*lines, strict=True):
        width = max(map(cell_len, cells))
        # The first column holds names, which may start with a digit, as "10t 1" does.
        right = all(_NUMERIC.match(cell) if columns else cell.isdecimal() for cell in cells[1:])
        pads = (" " * (width - cell_len(cell)) for cell in cells)
        columns.append([pad + cell if right else cell + pad for pad, cell in zip(pads, cells, strict=True)])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
