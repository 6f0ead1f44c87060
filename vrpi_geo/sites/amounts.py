"""Demand and the other numbers of each site."""

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, is_blank, quoted, words
from vrpi_geo.reading.layer import Table
from vrpi_geo.reading.numbers import AmbiguousNumberError, parse_numbers

_MINUTES = dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60.0) | dict.fromkeys(("s", "sec", "seconds"), 1 / 60)


def read_amounts(table: Table, column: str | None, kind: str, decimal: str | None, notes: list[str]) -> Floats:
    """The numbers of one ``kind``, such as demand, with NaN for blanks. Adds to ``notes``."""
    if column is None:
        return np.full(len(table), np.nan)
    cells = table.columns[column]
    texts = [as_text(cell) for cell in cells if not is_blank(cell)]
    if kind != "demand" and texts and all(text.replace(" ", "").isalpha() and text.lower() != "nan" for text in texts):
        notes.append(
            f"{table.label}: {quoted(column)} is not used, as it holds words such as {quoted(texts[0])}, not numbers."
        )
        return np.full(len(table), np.nan)

    def where(row: int) -> str:
        return f"{table.place(row)}, column {quoted(column)}"

    try:
        amounts = parse_numbers(cells, where, decimal, percent=False)
    except AmbiguousNumberError as error:
        if table.decimal is None:
            raise InputError(f'{error} Or set decimal = "." or "," to say which is the decimal mark.') from None
        amounts = parse_numbers(cells, where, table.decimal, percent=False)
        other = "." if table.decimal == "," else ","
        row = int(np.argmax(np.abs(amounts - parse_numbers(cells, where, other, percent=False)) > 0))
        notes.append(
            f"{where(row)}: {quoted(cells[row])} is ambiguous, and was read as {amounts[row]:g} because the file's "
            f'decimal mark seems to be "{table.decimal}". Set decimal = "{table.decimal}" to confirm that, or '
            f'decimal = "{other}" if it is wrong.'
        )
    low = amounts <= 0 if kind == "priority" else amounts < 0
    if low.any():
        row = int(np.argmax(low))
        fault, fix = ("not above 0", "a weight such as 1 or 2") if kind == "priority" else ("negative", "0 or more")
        raise InputError(f"{where(row)}: the {kind.replace('_', ' ')} {quoted(cells[row])} is {fault}. Give {fix}.")
    if kind == "service_time":
        amounts *= _MINUTES.get(words(column)[-1], 1.0)
    return amounts
