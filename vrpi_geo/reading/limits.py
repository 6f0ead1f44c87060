"""The limits on input, each well above real use. Input past one is refused before the work on it starts."""

from vrpi_geo.errors import InputError

MAX_SITES = 20_000
MAX_FEATURES = 3_000_000
"""Features of a layer, or rows of a table."""
MAX_CELLS = 100_000_000
"""Features times columns."""
MAX_COLUMNS = 16_384
"""Columns of a text table or a sheet."""
MAX_SHEET_CELLS = 20_000_000
"""The rectangle from A1 to the last filled row and column of a sheet."""
MAX_NESTING = 64
"""Levels of brackets in JSON and TOML, and of elements in KML."""
MAX_TEXT_BYTES = 500_000_000
"""A text file or workbook, which is read whole."""
MAX_TOML_BYTES = 2_000_000
MAX_UNPACKED_BYTES = 2_000_000_000
"""All that is taken out of one archive, the archives inside it included."""
MAX_ARCHIVE_FILES = 10_000
MAX_ARCHIVE_NESTING = 3


def check_limit(
    label: str, count: int, limit: int, what: str, fix: str = "Cut it down to the area of the plan."
) -> None:
    """Refuse ``count`` of ``what`` if that is over ``limit``."""
    if count > limit:
        raise InputError(f"{label}: {count:,} {what} is over the limit of {limit:,}. {fix}")


def check_shape(label: str, rows: int, columns: int = 0) -> None:
    """Refuse a table or layer with too many rows or cells."""
    check_limit(label, rows, MAX_FEATURES, "rows or features")
    check_limit(label, rows * columns, MAX_CELLS, "cells", "Remove the columns that the plan does not need.")
