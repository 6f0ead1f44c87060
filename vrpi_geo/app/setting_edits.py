"""Edits to the scenario's own keys, and to its tables of trucks, goods and hazards."""

from collections.abc import Mapping
from typing import Any

from vrpi_geo.app import forms
from vrpi_geo.app.document import Document
from vrpi_geo.app.faults import FieldError
from vrpi_geo.app.project import Project
from vrpi_geo.app.site_edits import add_columns_for_goods, read_places
from vrpi_geo.app.site_table import SiteTable
from vrpi_geo.errors import InputError
from vrpi_geo.planning.fleet import truck_tables
from vrpi_geo.report.papers.language import Language
from vrpi_geo.risk.trucks import check_trucks

_PLAIN_FLEET = ("vehicles", "capacity")
_WHAT = {"fleet": "the trucks", "goods": "the goods", "risk": "a hazard layer"}
_SETTINGS = {
    "cover_losses": "the kind of job",
    "max_risk": "the risk that a trip may take",
    "service_level": "how sure each site should be",
    "objective": "who comes first",
    "supply": "the stock",
    "shift": "the working hours",
    "service_time": "the time at each stop",
    "max_duration": "the longest trip",
}


def set_keys(project: Project, document: Document, texts: Mapping[str, Any]) -> str:
    """Change keys of the scenario itself. A stop that cost its service time goes on doing so."""
    before, changes = document.values, forms.typed(texts)
    if "service_time" in changes and before.get("stop_cost", -1) == before.get("service_time"):
        changes = {"stop_cost": changes["service_time"] or 0, **changes, "service_time": changes["service_time"] or 0}
    document.set(changes)
    forms.check({key: value for key, value in document.values.items() if key not in forms.TABLES})
    _refuse_new_fault(project, before, document, next(iter(texts), None))
    return "Changed " + ", ".join(_SETTINGS.get(key, key.replace("_", " ")) for key in texts)


def rows_of(values: Mapping[str, Any], table: str) -> list[dict[str, Any]]:
    """A table's rows. The scenario's own ``vehicles`` and ``capacity`` are one row of the fleet."""
    own = {key: values[key] for key in _PLAIN_FLEET if key in values}
    return [own] if table == "fleet" and own and not values.get(table) else values.get(table, [])


def set_rows(project: Project, document: Document, table: str, rows: Mapping[int, Mapping[str, Any]]) -> str:
    """Change cells by row and key. Rows past the last are added."""
    before = document.values
    changes = {row: forms.typed(texts, table, row) for row, texts in sorted(rows.items())}
    given = {key for cells in changes.values() for key, value in cells.items() if value is not None}
    if table == "fleet" and not before.get(table) and set(rows) == {0} and given <= set(_PLAIN_FLEET):
        document.set({key: value for key, value in changes[0].items() if key in _PLAIN_FLEET})
        forms.check({"capacity": 1} | next(iter(rows_of(document.values, table)), {}), table, 0)
    else:
        _set_tables(document, table, changes)
    if table == "goods":
        if not before.get(table):
            _first_good(project, before, document)
        _keep_columns(project, before, document)
        add_columns_for_goods(project, document)
    row = min(rows)
    _refuse_new_fault(project, before, document, next(iter(rows[row]), None), row)
    if table == "risk" and set(rows[row]) == {"enabled"}:
        layer = document.rows(table)[row]
        return f"Switched {layer_name(layer)} {'on' if layer.get('enabled', True) else 'off'}"
    return f"Changed {_WHAT[table]}"


def remove_row(project: Project, document: Document, table: str, row: int) -> str:
    before = document.values
    gone = rows_of(before, table)[row]
    if not before.get(table):
        document.set(dict.fromkeys(_PLAIN_FLEET))
        return "Removed the trucks"
    document.remove_row(table, row)
    if table == "goods" and not document.rows(table) and "sites" in before:
        sites = SiteTable.of(project.settings(before))
        document.set({"demand_column": sites.headers[sites.demands[0]]})
    _refuse_new_fault(project, before, document, None, row)
    return f"Removed {layer_name(gone) or _WHAT[table]}"


def layer_name(table: Mapping[str, Any]) -> str:
    return str(table.get("name") or str(table.get("file", "")).replace("\\", "/").rpartition("/")[2])


def _set_tables(document: Document, table: str, changes: Mapping[int, Mapping[str, Any]]) -> None:
    if not document.rows(table) and (plain := rows_of(document.values, table)):
        document.set(dict.fromkeys(_PLAIN_FLEET))
        document.set_row(table, 0, plain[0])
    for row, cells in changes.items():
        document.set_row(table, row, cells)
    for row, cells in enumerate(document.rows(table)):
        forms.check(cells, table, row)


def _first_good(project: Project, before: dict[str, Any], document: Document) -> None:
    """The first good takes over the demand that the sites have, unless they have a column of its name."""
    document.set({"demand_column": None})
    if "sites" in before and "column" not in document.rows("goods")[0]:
        old, new = (SiteTable.of(project.settings(values)) for values in (before, document.values))
        if new.headers[new.demands[0]] not in old.cells.keys() - {"demand"} and old.headers["demand"] in old.cells:
            document.set_row("goods", 0, {"column": old.headers["demand"]})


def _keep_columns(project: Project, before: dict[str, Any], document: Document) -> None:
    """A good that is renamed, or is no longer the only one, keeps its demand."""
    if "sites" not in before or not before.get("goods"):
        return
    old, new = (SiteTable.of(project.settings(values)) for values in (before, document.values))
    for row, (was, now) in enumerate(zip(old.demands, new.demands, strict=False)):
        lost = new.headers[now] not in new.cells and old.headers[was] in old.cells
        if lost and "column" not in document.rows("goods")[row]:
            document.set_row("goods", row, {"column": old.headers[was]})


def _refuse_new_fault(
    project: Project, before: dict[str, Any], document: Document, key: str | None, row: int | None = None
) -> None:
    """Refuse a value that is fine by itself, but does not fit the rest of a scenario that was in order."""
    fault = _fault(project, document.values)
    if fault and not _fault(project, before):
        raise FieldError(fault, key, row)


def _fault(project: Project, values: dict[str, Any]) -> str | None:
    try:
        settings = project.settings(values)
        check_trucks(settings.risk, [table.name or "" for table in settings.fleet])
        if "language" in values:
            Language(settings.language, settings.translations)
        if settings.fleet or settings.capacity:
            truck_tables(settings)
        if settings.sites:
            read_places(settings)
    except InputError as error:
        return str(error)
    return None
