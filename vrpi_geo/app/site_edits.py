"""Edits to the list of sites."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import fields

import numpy as np

from vrpi_geo.app.document import Document
from vrpi_geo.app.faults import FieldError
from vrpi_geo.app.project import Project, is_own
from vrpi_geo.app.site_table import POSITION, SiteTable
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import folded, quoted
from vrpi_geo.report.text import count
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.columns import marks_depot
from vrpi_geo.sites.load import places_of
from vrpi_geo.sites.places import Places
from vrpi_geo.sites.positions import read_list

OF_THE_FILE = (
    *("sites", "sites_layer", "sites_crs", "encoding", "decimal"),
    *("id_column", "name_column", "lat_column", "lon_column", "demand_column"),
)
"""The keys that say how one list of sites is read."""


def read_places(settings: Settings) -> Places:
    """The scenario's places, although it may have no depot yet."""
    depots = [table.depot for table in settings.fleet if table.depot is not None]
    return places_of(read_list(settings.sites, settings), settings, depots, needs_depot=False)


def set_cells(project: Project, document: Document, rows: Mapping[int, Mapping[str, str]]) -> str:
    """Fill cells by row and key. Rows past the last are added."""
    with _editing(project, document, rows) as table:
        before = len(table)
        for row, cells in sorted(rows.items()):
            if row >= len(table):
                table.add_row()
            row = min(row, len(table) - 1)
            for key, text in cells.items():
                if key not in table.headers:
                    raise FieldError(f"The list of sites has no column {quoted(key)}.", key, row)
                try:
                    table.put(row, key, _as_role(table, text) if key == "role" else text)
                except ValueError as error:
                    raise FieldError(str(error), key, row) from None
            if "depot" in document.values and marks_depot("role", cells.get("role")):
                document.set({"depot": table.column("id")[row]})
        moved = all(set(cells) <= set(POSITION) for cells in rows.values())
        verb = "Added" if min(rows) >= before else "Moved" if moved else "Changed"
        return f"{verb} {table.name(row) if len(rows) == 1 else count(len(rows), 'site')}"


def remove_site(project: Project, document: Document, row: int) -> str:
    with _editing(project, document, {row: {}}) as table:
        label = f"Removed {table.name(row)}"
        table.remove_row(row)
    return label


def add_columns_for_goods(project: Project, document: Document) -> None:
    """Give each good that the list has no column for a column of zeros."""
    settings = project.settings(document.values)
    table = SiteTable.of(settings)
    if not len(table) or all(table.headers[key] in table.cells for key in table.demands):
        return
    for number, (good, key) in enumerate(zip(settings.goods, table.demands, strict=True)):
        if table.headers[key] in table.cells:
            continue
        if good.column:
            raise FieldError(f"The list of sites has no column {quoted(good.column)}.", "column", number)
        table.cells[table.headers[key]] = ["0"] * len(table)
    _save(project, document, table)


@contextmanager
def _editing(project: Project, document: Document, rows: Mapping[int, Mapping[str, str]]) -> Iterator[SiteTable]:
    """An edit is refused where it would spoil a list that can be read."""
    settings, before = project.settings(document.values), None
    table = SiteTable.of(settings)
    with suppress(InputError):
        before = read_places(settings) if settings.sites else None
    if before and not is_own(document.values["sites"], "sites"):
        _save(project, document, table)
        _check_copy(before, project.settings(document.values))
    yield table
    if not len(table):
        document.set(dict.fromkeys((*OF_THE_FILE, "depot")))
        return
    _save(project, document, table)
    try:
        read_places(project.settings(document.values))
    except InputError as error:
        if before or not settings.sites:
            raise _beside_its_cell(str(error), table, rows) from None


def _save(project: Project, document: Document, table: SiteTable) -> None:
    values = document.values
    changes = dict.fromkeys(("sites_layer", "sites_crs", "encoding", "decimal"), None)
    named = {
        f"{key}_column": header if f"{key}_column" in values or header != key else None
        for key in ("id", "name", *POSITION)
        if (header := table.headers[key]) in table.cells
    }
    if "demand" in table.headers and table.headers["demand"] != "demand" and table.headers["demand"] in table.cells:
        named["demand_column"] = table.headers["demand"]
    document.set({**changes, **named, "sites": project.keep("sites", ".csv", table.content())})


def _check_copy(before: Places, settings: Settings) -> None:
    """A copy that reads differently would give a wrong plan that looks right."""
    with suppress(InputError):
        after = read_places(settings)
        pairs = [(getattr(before, field.name), getattr(after, field.name)) for field in fields(Places)]
        arrays = [(old, new) for old, new in pairs if isinstance(old, np.ndarray)]
        same = all(old.shape == new.shape and np.allclose(old, new, 1e-10, equal_nan=True) for old, new in arrays)
        if same and before.depots == after.depots:
            return
    raise InputError(
        "This list of sites cannot be edited here, because a copy of it as a plain table would be read differently. "
        "Change the file in the program that made it, or save it as CSV and drop that on this page."
    )


def _as_role(table: SiteTable, text: str) -> str:
    """A column that is itself headed "depot" says yes or no."""
    return "yes" if folded(text) == "depot" and marks_depot(table.headers["role"], "yes") else text


def _beside_its_cell(message: str, table: SiteTable, rows: Mapping[int, Mapping[str, str]]) -> FieldError:
    place = re.match(r".*?\.csv, row (\d+)(?:, column (['\"].*?['\"]))?: ", message)
    row = int(place[1]) - 2 - bool(table.tags) if place else -1
    row = row if row in rows else min(rows)
    keys = [key for key, header in table.headers.items() if place and quoted(header) == place[2]]
    words = message[place.end() :] if place else message
    return FieldError(words[0].upper() + words[1:], next(iter([*keys, *rows[row]]), None), row)
