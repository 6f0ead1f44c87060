"""From a list of sites and its settings to places."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, folded, listing, quoted
from vrpi_geo.reading.layer import Table
from vrpi_geo.settings.base import LARGEST
from vrpi_geo.settings.sites import SiteSettings
from vrpi_geo.sites.advice import missing_settings
from vrpi_geo.sites.amounts import read_amounts
from vrpi_geo.sites.columns import SiteColumns, site_columns, unusable_ids
from vrpi_geo.sites.depots import Depots, choose_depots, marked_depots
from vrpi_geo.sites.naming import read_ids, read_names
from vrpi_geo.sites.places import Places
from vrpi_geo.sites.positions import SiteList, read_list
from vrpi_geo.sites.swaps import mend_evident_swaps

_BLANKS = {"demand": 0.0, "safety_stock": 0.0, "priority": 1.0, "service_time": np.nan, "supply": np.inf}
"""The numbers of a place, and what a blank cell stands for."""


def load_places(settings: SiteSettings, table: Any = None, fleet_depots: Sequence[str] = ()) -> Places:
    """The places in ``settings.sites``, or in a DataFrame or GeoDataFrame. Those that a fleet names are depots."""
    if table is None and settings.sites is None:
        raise InputError("No list of sites is given. Set sites to a file with the columns id, lat, lon and demand.")
    return places_of(read_list(settings.sites if table is None else table, settings), settings, fleet_depots)


def places_of(
    listed: SiteList, settings: SiteSettings, fleet_depots: Sequence[str] = (), *, needs_depot: bool = True
) -> Places:
    """The places in a list that has been read."""
    table = listed.table
    columns = site_columns(table, settings)
    ids = read_ids(table, columns.id)
    names = read_names(table, columns.name, ids)
    # A depot that is named by an id of the file must not be taken for the row with that number.
    unusable = unusable_ids(table, columns.id, settings.id_column)
    labels = [as_text(cell) for cell in table.columns[unusable]] if unusable and not columns.id else ids
    marked = marked_depots(table, columns.role, labels, names)
    depots = choose_depots(table, marked, labels, names, settings.depot, fleet_depots)
    if (needs_depot and not depots.rows) or (columns.demand is None and settings.demand is None):
        raise InputError(missing_settings(listed, columns, settings, has_depot=bool(depots.rows)))

    notes = [*table.notes, *depots.notes]
    if unusable:
        instead = f"Ids are taken from {quoted(columns.id)}" if columns.id else "The rows are numbered from 1"
        notes.append(
            f"{table.label}: {quoted(unusable)} is not used for ids, as it has repeats or blanks. {instead}. "
            "Check that no site is listed twice."
        )
    amounts = {kind: read_amounts(table, getattr(columns, kind), kind, settings.decimal, notes) for kind in _BLANKS}
    is_depot = np.isin(np.arange(len(table)), depots.rows)
    is_site = ~is_depot & ~np.isin(np.arange(len(table)), depots.unused)
    placed = _placed(listed, names, is_depot)
    notes += _unused_amounts(table, amounts, names, is_depot, is_site)
    amounts["demand"] = _demand(table, columns, amounts["demand"], is_site & placed, settings, notes)
    unplaced = is_site & ~placed & (amounts["demand"] > 0)
    notes += _unplaced_notes(table, names, amounts["demand"], unplaced, ~placed & ~unplaced)

    new_ids = _new_ids(depots, ids)
    numbers: dict[str, Any] = {}
    for kind, blank in _BLANKS.items():
        applies = is_depot if kind == "supply" else is_site
        known = np.where(applies & ~np.isnan(amounts[kind]), amounts[kind], blank)
        numbers[kind] = np.append(known, [blank] * len(new_ids))
    ids, names = [*ids, *new_ids], [*names, *(new.capitalize() for new in new_ids)]

    def of_rows(rows: list[int], depots_first: int) -> Places:
        return Places(
            ids=tuple(ids[row] for row in rows),
            names=tuple(names[row] for row in rows),
            depots=depots_first,
            lonlat=np.vstack([listed.lonlat, *depots.added])[rows],
            origins=tuple(table.place(row) if row < len(table) else "the depot setting" for row in rows),
            **{kind: values[rows] for kind, values in numbers.items()},
        )

    places = replace(
        of_rows([*depots.rows, *np.flatnonzero(is_site & placed).tolist()], len(depots.rows)),
        notes=tuple(notes),
        aliases={wanted: depots.rows.index(row) for wanted, row in depots.aliases.items()},
        unplaced=of_rows(np.flatnonzero(unplaced).tolist(), 0) if unplaced.any() else None,
    )
    return mend_evident_swaps(places)


def _placed(listed: SiteList, names: Sequence[str], is_depot: Bools) -> Bools:
    """Which rows have a position. A depot needs one, and so does at least one row."""
    table, placed = listed.table, ~np.isnan(listed.lonlat[:, 0])
    if (is_depot & ~placed).any() or not placed.any():
        row = int(np.argmax(is_depot & ~placed))
        lacks = "coordinates" if listed.coordinates else "point or polygon"
        raise InputError(f"{table.place(row)}: {quoted(names[row])} has no {lacks}. Give its position, or remove it.")
    return placed


def _unplaced_notes(table: Table, names: Sequence[str], demand: Floats, needy: Bools, others: Bools) -> Iterator[str]:
    def named(rows: Bools) -> str:
        chosen = np.flatnonzero(rows).tolist()
        return listing(f"{quoted(names[row])} ({table.item} {table.numbers[row]})" for row in chosen)

    if needy.any():
        yield (
            f"{table.label}: a demand of {demand[needy].sum():,.10g} is not served, because these sites have no "
            f"position: {named(needy)}. Fill in their coordinates."
        )
    if others.any():
        yield f"{table.label}: {others.sum()} left out for having no position and no demand: {named(others)}."


def _unused_amounts(
    table: Table, amounts: dict[str, Floats], names: Sequence[str], is_depot: Bools, is_site: Bools
) -> list[str]:
    return [
        f"{table.label}: the {kind} of {listing((quoted(names[row]) for row in rows), 5)} is not used, since {why}."
        for kind, among, why in (
            ("demand", is_depot, "a depot gets no load"),
            ("supply", is_site, "only depots have one"),
        )
        if (rows := np.flatnonzero(among & (amounts[kind] > 0)).tolist())
    ]


def _demand(
    table: Table, columns: SiteColumns, stated: Floats, is_site: Bools, settings: SiteSettings, notes: list[str]
) -> Floats:
    blank = is_site & np.isnan(stated)
    if settings.demand is None and blank.any():
        more = f", as in {blank.sum() - 1} more" if blank.sum() > 1 else ""
        raise InputError(
            f"{table.place(int(np.argmax(blank)))}: the demand in {quoted(columns.demand)} is empty or NaN{more}. "
            "Fill it in, or set demand for sites that have none (demand = 0 gives them nothing)."
        )
    if columns.demand is not None and settings.demand is not None and not blank.any():
        notes.append(
            f"{table.label}: the setting demand is not used, as every site has one in {quoted(columns.demand)}."
        )
    elif columns.demand is not None and settings.demand is not None:
        notes.append(
            f"{table.label}: demand = {settings.demand:g} is used for the {blank.sum()} of {is_site.sum()} sites that "
            f"have none in {quoted(columns.demand)}."
        )
    elif columns.demand is not None and settings.demand_column is None and folded(columns.demand) != "demand":
        notes.append(f"{table.label}: demand is taken from {quoted(columns.demand)}. Set demand_column to use another.")
    with np.errstate(over="ignore"):
        demand = np.where(np.isnan(stated), settings.demand or 0.0, stated) * settings.demand_factor
    if (demand > LARGEST).any():
        row = int(np.argmax(demand > LARGEST))
        raise InputError(
            f"{table.place(row)}: the demand {demand[row]:g} is over 1e15. Check it, or use a larger unit."
        )
    return demand


def _new_ids(depots: Depots, taken: Sequence[str]) -> list[str]:
    """Ids for the depots given as LAT,LON: depot, depot 2 and so on."""
    free = (new for number in count(1) if (new := f"depot {number}" if number > 1 else "depot") not in taken)
    return [next(free) for _ in depots.added]
