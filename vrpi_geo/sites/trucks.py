"""Which kinds of truck may serve each site."""

import difflib
import re
from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Bools
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, is_blank, listing, quoted
from vrpi_geo.reading.headers import one_column
from vrpi_geo.settings.fleet import FleetSettings, same_name
from vrpi_geo.sites.columns import TRUCKS
from vrpi_geo.sites.rows import Rows

_SEPARATORS = ("$^", r"[;|+\n]", r"[;|+\n]|, ", r"[;|+\n,/&]| and | or ", r"[;|+,/&\s]")
"""From none at all to any, since a name such as ``3,5 t`` may hold some of them."""
_NO_NAME = re.compile(r"[\d.,\s-]+|\d+ (?!t\b|ton).*|yes|no|y|n|true|false")
"""A count of trucks, or whether trucks can get there at all."""


def read_trucks(rows: Rows, settings: FleetSettings) -> Bools:
    """For each row and ``[[fleet]]`` table, whether those trucks may serve the site. A blank allows all."""
    table, kinds = rows.table, [_key(kind.name or "") for kind in settings.fleet] or [""]
    allowed = np.ones((len(table), len(kinds)), dtype=bool)
    found = TRUCKS.matches(table)
    texts = [text for name in found for cell in table.columns[name][rows.is_site] if (text := _limit(cell))]
    with rows.optional(_is_meant(texts, kinds, settings), "the plan lets every truck serve every site"):
        if column := one_column(table, found, None):
            limits = {row: _limit(table.columns[column][row]) for row in np.flatnonzero(rows.is_site).tolist()}
            chosen = {row: _names(text, kinds) for row, text in limits.items() if text}
            for row, names in chosen.items():
                for name in (name for name in names if _key(name) not in kinds):
                    raise InputError(f"{rows.cell(row, column)}: {quoted(name)} {_unknown(name, settings)}")
            for row, names in chosen.items():
                allowed[row] = np.isin(kinds, [_key(name) for name in names])
    return allowed


def _key(name: str) -> str:
    return same_name(name).replace(" ", "")


def _limit(cell: object) -> str:
    """The cell's text, or nothing if it allows every truck. "None" does not."""
    text = as_text(cell)
    return "" if text.lower() in ("all", "any", "*") or (is_blank(text) and text.lower() != "none") else text


def _names(text: str, kinds: Sequence[str]) -> list[str]:
    """The parts of a cell by the first separators with which all are known, or else by the usual ones."""
    splits = [[part for part in re.split(marks, text) if _key(part)] or [text] for marks in _SEPARATORS]
    return next((parts for parts in splits if all(_key(part) in kinds for part in parts)), splits[-2])


def _is_meant(texts: Sequence[str], kinds: Sequence[str], settings: FleetSettings) -> bool:
    """Whether a cell comes near to a kind's name, or the cells are names and the scenario has a use for them."""
    names = {_key(name)[:60] for text in set(texts) for name in _names(text, kinds) if not _NO_NAME.fullmatch(name)}
    if any(difflib.get_close_matches(name, kinds, cutoff=0.75) for name in names):
        return True
    like_names = all(len(name.split()) <= 2 for text in texts for name in _names(text, kinds))
    has_use = (len(set(kinds) - {""}) > 1 and like_names) or bool(settings.shift or settings.goods)
    return has_use and not any(_NO_NAME.fullmatch(text.lower()) for text in texts)


def _unknown(name: str, settings: FleetSettings) -> str:
    known = list(dict.fromkeys(kind.name for kind in settings.fleet if kind.name))
    fix = f"Write one or more of {listing(map(quoted, known))}" if known else "Add a [[fleet]] table with that name"
    near = difflib.get_close_matches(name[:60], known, 1)
    hint = f" Did you mean {quoted(near[0])}?" if near else ""
    return f"is not a kind of truck in the scenario.{hint} {fix}, or rename the column if it means something else."
