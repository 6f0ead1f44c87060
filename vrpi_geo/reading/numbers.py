"""A column of cells to numbers, with either decimal mark and any thousands separator."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, is_blank, quoted

SIGNS = str.maketrans({"−": "-", "–": "-", "٫": ".", "٬": " ", "،": ",", "’": "'"})
"""Other scripts' and typesetters' signs, to their ASCII forms."""


def _spelling(decimal: str, group: str) -> re.Pattern[str]:
    # Groups of three, or the Indian 12,34,567.
    grouped = rf"(?!0)\d{{1,3}}(?P<group>[{group} '])(?:(?:\d{{3}}(?P=group))*|(?:\d{{2}}(?P=group))*)\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


class AmbiguousNumberError(InputError):
    """A number such as ``1,500`` in a column that does not show which mark is the decimal one."""


def readings(cell: object) -> dict[str, float]:
    """What a cell means under each decimal mark with which it is a finite number."""
    text = as_text(cell)
    if isinstance(cell, float | np.floating):
        return dict.fromkeys(".,", float(cell)) if math.isfinite(cell) else {}
    text = unicodedata.normalize("NFKC", text[:400]).translate(SIGNS).removeprefix("'")
    found = {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
        for mark, spelling in _SPELLINGS.items()
        if len(text) < 100 and spelling.fullmatch(text)
    }
    return {mark: value for mark, value in found.items() if math.isfinite(value)}


def parse_numbers(
    values: Iterable[object], where: Callable[[int], str], decimal: str | None = None, *, percent: bool = True
) -> Floats:
    """The cells as floats, NaN for blank ones. ``where`` names a cell's place from its index.

    ``1,500`` and ``1.500`` follow ``decimal`` ("." or ","), or else the mark that the column's other cells show. With
    neither they are refused. ``30%`` is 0.3 if ``percent`` allows it.
    """
    cells = list(values)
    numbers = np.full(len(cells), np.nan)
    shown: set[str] = set()
    doubtful: dict[int, dict[str, float]] = {}
    for index, cell in enumerate(cells):
        if (type(cell) is float and math.isfinite(cell)) or (type(cell) is int and abs(cell) < 1e300):
            numbers[index] = cell
        elif not is_blank(cell):
            share = percent and isinstance(cell, str) and cell.rstrip().endswith("%")
            found = readings(as_text(cell)[:-1] if share else cell)
            if not found:
                raise InputError(
                    f"{where(index)}: {quoted(cell)} is not a number. Write only the number, with no unit."
                )
            found = {mark: value / 100 if share else value for mark, value in found.items()}
            if len(found) == 1:
                shown.update(found)
            if len(set(found.values())) > 1:
                doubtful[index] = found
            numbers[index] = next(iter(found.values()))
    mark = decimal or (shown.pop() if len(shown) == 1 else None)
    for index, found in doubtful.items():
        if mark is None:
            small, large = sorted(found.values(), key=abs)
            raise AmbiguousNumberError(
                f"{where(index)}: {quoted(cells[index])} is ambiguous: it may be {large:g} or {small:g}, because a "
                f"comma or a point can mark thousands or decimals. Write {large:g} or {small:.4f}."
            )
        numbers[index] = found[mark]
    return numbers
