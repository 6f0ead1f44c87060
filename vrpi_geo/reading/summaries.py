"""Rows of a table that are no places: totals, comments and footnotes."""

import math
import re
from collections.abc import Sequence

import numpy as np

from vrpi_geo.reading.cells import as_text, is_blank, listing, quoted, words
from vrpi_geo.reading.layer import Table
from vrpi_geo.reading.numbers import readings

_TOTAL = re.compile(
    r"\b((sub|grand)?total(s|e|es)?|totaux|totaal|sum|summe|suma|soma|gesamt\w*|toplam|jumlah|итого|всего|"
    r"المجموع|الاجمالي|合计|合計)\b"
)


def without_summaries(table: Table, coordinates: Sequence[str]) -> Table:
    """The table without such rows, and with a note that names them."""
    placed = np.array(
        [not all(is_blank(table.columns[name][row]) for name in coordinates) for row in range(len(table))]
    )
    numeric = [any(map(str.isdigit, as_text(cell))) for cell in table.columns[coordinates[0]]]
    keep = np.ones(len(table), dtype=bool)
    shown = []
    for row in range(len(table)):
        last = row >= len(table) - 3
        if placed[row] and numeric[row] and not last:
            continue
        texts = [text for cells in table.columns.values() if (text := as_text(cells[row]))]
        total = any(_TOTAL.search(" ".join(words(text[:100]))) for text in texts)
        unlabelled = all(readings(text) for text in texts)
        if placed[row] and numeric[row] and len(texts) > 1:
            # Total is also a chain of fuel stations.
            summary = total and any(_sums_up(table, name, row) for name in coordinates)
        else:
            remark = len(texts) == 1 and not unlabelled and not (len(set(coordinates)) == 1 and numeric[row])
            comment = bool(texts) and texts[0].startswith(("# ", "//"))
            summed = last and unlabelled and any(_sums_up(table, name, row) for name in table.columns)
            summary = total or remark or comment or summed
        if summary:
            keep[row] = False
            shown.append(f"{table.item} {table.numbers[row]} ({quoted(' '.join(texts))})")
    if not shown:
        return table
    return table.only(keep).noting(f"{table.label}: left out as a total or a remark: {listing(shown, 5)}.")


def _sums_up(table: Table, name: str, row: int) -> bool:
    *above, own = (readings(cell) for cell in table.columns[name][: row + 1])
    return any(
        value != 0 and math.isclose(value, sum(cell.get(mark, 0) for cell in above), rel_tol=1e-3)
        for mark, value in own.items()
    )
