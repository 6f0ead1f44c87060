"""The ids and names of sites, and finding a site by either."""

import difflib
from collections.abc import Sequence

from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, folded, listing, quoted
from vrpi_geo.reading.layer import Table


def read_ids(table: Table, column: str | None) -> list[str]:
    """The ids as text, leading zeros kept. With no column, sites are numbered from 1."""
    if column is None:
        return [str(number) for number in range(1, len(table) + 1)]
    ids = [as_text(cell) for cell in table.columns[column]]
    first: dict[str, int] = {}
    for row, site in enumerate(ids):
        if not site:
            raise InputError(
                f"{table.place(row)}: the id in {quoted(column)} is empty. Give the site an id of its own, or "
                'set id_column = "" to have the sites numbered.'
            )
        if first.setdefault(site, row) != row:
            raise InputError(
                f"{table.place(row)}: the id {quoted(site)} is a duplicate of {table.item} "
                f"{table.numbers[first[site]]}. Give each site an id of its own, or set id_column to another column, "
                'or to "" to have the sites numbered.'
            )
    return ids


def read_names(table: Table, column: str | None, ids: Sequence[str]) -> list[str]:
    """The names, with the id for a site that has none."""
    if column is None:
        return list(ids)
    return [as_text(cell) or site for cell, site in zip(table.columns[column], ids, strict=True)]


def matching(wanted: str, ids: Sequence[str], names: Sequence[str]) -> list[int]:
    """The places that fit best: by id, then by name, then by either without case, accents or spaces."""
    wanted = as_text(wanted)
    for labels in (ids, names):
        if found := [place for place, label in enumerate(labels) if label == wanted]:
            return found
    # Punctuation tells numbers apart: 1,2 is not 12.
    if not any(map(str.isalpha, wanted)):
        return []
    loose = folded(wanted)
    return [place for place, labels in enumerate(zip(ids, names, strict=True)) if loose in map(folded, labels)]


def look_up(wanted: str, ids: Sequence[str], names: Sequence[str], label: str = "the list of sites") -> int:
    """The one place that a ``depot`` setting names."""
    found = matching(wanted, ids, names)
    if len(found) == 1:
        return found[0]
    if found:
        choices = listing(quoted(ids[place]) for place in found)
        raise InputError(
            f"The depot {quoted(wanted)} fits several places in {label}. Give one of their ids: {choices}."
        )
    labels = list(dict.fromkeys([*names, *ids]))
    near = difflib.get_close_matches(wanted[:200], labels, 3)
    hint = f"Did you mean {' or '.join(map(quoted, near))}?" if near else f"It has {listing(map(quoted, labels), 6)}."
    raise InputError(f"The depot {quoted(wanted)} is not in {label}. Give a site's id or name, or LAT,LON. {hint}")
