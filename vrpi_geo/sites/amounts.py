"""Demand and the other numbers of each site."""

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, is_blank, objects, quoted, words
from vrpi_geo.reading.headers import one_column
from vrpi_geo.reading.numbers import AmbiguousNumberError, parse_numbers
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.columns import SERVICE_LEVEL
from vrpi_geo.sites.rows import Rows

_MINUTES = dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60.0) | dict.fromkeys(("s", "sec", "seconds"), 1 / 60)


def read_amounts(rows: Rows, column: str | None, kind: str, decimal: str | None) -> Floats:
    """The numbers of one ``kind``, such as demand, with NaN for blanks."""
    table, notes = rows.table, rows.notes
    if column is None:
        return np.full(len(table), np.nan)
    cells = table.columns[column]
    texts = [as_text(cell) for cell in cells if not is_blank(cell)]
    if kind != "demand" and texts and all(text.replace(" ", "").isalpha() and text.lower() != "nan" for text in texts):
        notes.append(
            f"{table.label}: {quoted(column)} is not used, because it holds words such as {quoted(texts[0])}, not "
            "numbers."
        )
        return np.full(len(table), np.nan)

    def where(row: int) -> str:
        return rows.cell(row, column)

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


def read_service_levels(rows: Rows, settings: Settings) -> Floats:
    """The chance that each site asks for, from 0 to 1; NaN where it gives none."""
    levels = np.full(len(rows.table), np.nan)
    meant = "service_level" in settings.model_fields_set or str(settings.objective) == "service"
    with rows.optional(meant, "the plan ignores every site's own service level"):
        if column := one_column(rows.table, SERVICE_LEVEL.matches(rows.table), None):
            cells = np.where(rows.is_site, rows.table.columns[column], objects([None]))
            # A level is below 1,000, so neither mark can separate thousands.
            plain = [cell.replace(",", ".") if isinstance(cell, str) else cell for cell in cells]
            read = parse_numbers(plain, lambda row: rows.cell(row, column), ".")
            if "%" in column and np.nanmax(read, initial=0) > 1:
                read /= [1 if "%" in as_text(cell) else 100 for cell in cells]
            for row in np.flatnonzero((read < 0) | (read > 1)).tolist():
                raise InputError(
                    f"{rows.cell(row, column)}: {quoted(cells[row])} is not a chance from 0 to 1. "
                    "Write it as 0.95 or 95%."
                )
            levels = read
    return levels
