"""Rows of a table that are no places: totals, comments and footnotes."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.reading.cells import as_text, is_blank, listing, quoted, words
from vrpi_geo.reading.layer import Table
from vrpi_geo.reading.numbers import readings

_TOTAL = re.compile(
    r"\b((sub|grand)?total(s|e|es)?|totaux|totaal|sum|summe|suma|soma|gesamt\w*|toplam|jumlah|итого|всего|"
    r"المجموع|الاجمالي|合计|合計)\b"
)
_WITH_TOTAL = frozenset({"grand", "sub", "general", "geral", "genel", "all", "of", "sites", "demand", "result"})


def without_summaries(table: Table, coordinates: Sequence[str]) -> Table:
    """The table without such rows, and with a note that names them."""
    keep = np.ones(len(table), dtype=bool)

    @cache
    def running_sums(name: str, mark: str) -> Floats:
        return np.cumsum(np.clip([0.0, *(readings(cell).get(mark, 0.0) for cell in table.columns[name])], -1e99, 1e99))

    def sums_up(row: int, names: Iterable[str]) -> bool:
        """Whether a cell is the sum of all rows above, or of those since the last summary."""
        return any(
            value != 0 and math.isclose(value, sums[row] - sums[start], rel_tol=1e-3)
            for name in names
            for mark, value in readings(table.columns[name][row]).items()
            for sums in [running_sums(name, mark)]
            for start in (0, since)
        )

    shown, since = [], 0
    for row in range(len(table)):
        position = [as_text(table.columns[name][row]) for name in coordinates]
        placed, last = any(map(str.isdigit, "".join(position))), row >= len(table) - 3
        if placed and not last and all(position):
            continue
        texts = [text for cells in table.columns.values() if (text := as_text(cells[row]))]
        labels = [" ".join(words(text[:100])) for text in texts if not readings(text)]
        totals = [label for label in labels if _TOTAL.search(label)]
        if placed:
            # Total is also a chain of fuel stations.
            summary = bool(totals) and sums_up(row, coordinates)
        else:
            plain = any(set(_TOTAL.sub("", label).split()) <= _WITH_TOTAL for label in totals)
            dashes = bool(texts) and all(map(is_blank, texts))
            units = (
                row == 0 and len(labels) == len(texts) and not any(is_blank(p) or p.lower() == "nan" for p in position)
            )
            summary = (
                plain or units or dashes or ((bool(totals) or (last and not labels)) and sums_up(row, table.columns))
            )
        alone = len(texts) == len(labels) == 1 and (not placed or len(set(coordinates)) == 2)
        if summary or alone or (not placed and "".join(texts[:1]).startswith(("# ", "//"))):
            keep[row], since = False, row + 1
            shown.append(f"{table.item} {table.numbers[row]} ({quoted(' '.join(texts))})")
    if not shown:
        return table
    return table.only(keep).noting(
        f"{table.label}: these rows look like totals or remarks, and were left out: {listing(shown, 5)}."
    )
