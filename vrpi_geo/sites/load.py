"""From a list of sites and its settings to places."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, is_blank, listing, quoted
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.advice import missing_settings
from vrpi_geo.sites.amounts import read_amounts, read_service_levels
from vrpi_geo.sites.columns import SiteColumns, contact_columns, site_columns, unusable_ids
from vrpi_geo.sites.demand import read_demand
from vrpi_geo.sites.depots import Depots, choose_depots, marked_depots
from vrpi_geo.sites.hours import read_hours
from vrpi_geo.sites.naming import read_ids, read_names
from vrpi_geo.sites.places import Places
from vrpi_geo.sites.positions import SiteList, read_list
from vrpi_geo.sites.rows import Rows
from vrpi_geo.sites.stock import read_safety_stock, read_supply
from vrpi_geo.sites.swaps import mend_evident_swaps
from vrpi_geo.sites.trucks import read_trucks

_AT_A_NEW_DEPOT = {"demands": 0.0, "safety_stocks": 0.0, "supplies": np.inf, "priority": 1.0, "trucks": True}
"""The values of a depot that has no row. Its others are NaN."""


def load_places(settings: Settings, table: Any = None, fleet_depots: Sequence[str] = ()) -> Places:
    """The places in ``settings.sites``, or in a DataFrame or GeoDataFrame. Those that a fleet names are depots."""
    if table is None and settings.sites is None:
        raise InputError("No list of sites is given. Set sites to a file with the columns id, lat, lon and demand.")
    return places_of(read_list(settings.sites if table is None else table, settings), settings, fleet_depots)


def places_of(
    listed: SiteList, settings: Settings, fleet_depots: Sequence[str] = (), *, needs_depot: bool = True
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
    has_demand = columns.demand is not None or settings.demand is not None or settings.goods
    if (needs_depot and not depots.rows) or not has_demand:
        raise InputError(missing_settings(listed, columns, settings, has_depot=bool(depots.rows)))

    rows = _rows(listed, names, depots)
    if unusable:
        instead = f"Ids are taken from {quoted(columns.id)}" if columns.id else "The rows are numbered from 1"
        rows.note(
            f"{quoted(unusable)} is not used for ids, because it has repeated or empty cells. {instead}. "
            "Check that no site is listed twice."
        )
    arrays = _arrays(rows, columns, settings)
    unplaced = _unplaced(rows, arrays["demands"], settings)
    new_ids = _new_ids(depots, ids)
    for kind, values in arrays.items():
        added = np.full((len(new_ids), *values.shape[1:]), _AT_A_NEW_DEPOT.get(kind, np.nan))
        arrays[kind] = np.concatenate([values, added])
    ids, names = [*ids, *new_ids], [*names, *(new.capitalize() for new in new_ids)]
    contacts = [*_contacts(rows), *("" for _ in new_ids)]

    def of_rows(chosen: list[int], depots_first: int) -> Places:
        return Places(
            ids=tuple(ids[row] for row in chosen),
            names=tuple(names[row] for row in chosen),
            depots=depots_first,
            lonlat=np.vstack([listed.lonlat, *depots.added])[chosen],
            origins=tuple(table.place(row) if row < len(table) else "the depot setting" for row in chosen),
            contacts=tuple(contacts[row] for row in chosen),
            **{kind: values[chosen] for kind, values in arrays.items()},
        )

    places = replace(
        of_rows([*depots.rows, *np.flatnonzero(rows.is_site & rows.placed).tolist()], len(depots.rows)),
        notes=tuple(rows.notes),
        aliases={wanted: depots.rows.index(row) for wanted, row in depots.aliases.items()},
        unplaced=of_rows(unplaced, 0) if unplaced else None,
    )
    return mend_evident_swaps(places)


def _rows(listed: SiteList, names: Sequence[str], depots: Depots) -> Rows:
    """A depot needs a position, and so does at least one row."""
    table, placed = listed.table, ~np.isnan(listed.lonlat[:, 0])
    is_depot, unused = (np.isin(np.arange(len(table)), rows) for rows in (depots.rows, depots.unused))
    if (is_depot & ~placed).any() or not placed.any():
        row = int(np.argmax(is_depot & ~placed))
        lacks = "coordinates" if listed.coordinates else "point or polygon"
        raise InputError(f"{table.place(row)}: {quoted(names[row])} has no {lacks}. Give its position, or remove it.")
    return Rows(table, names, is_depot, ~is_depot & ~unused, placed, [*table.notes, *depots.notes])


def _arrays(rows: Rows, columns: SiteColumns, settings: Settings) -> dict[str, Any]:
    """The arrays of ``Places`` by their names, with an entry for each row."""

    def of_sites(kind: str, blank: float) -> Floats:
        amounts = read_amounts(rows, getattr(columns, kind), kind, settings.decimal)
        return np.where(rows.is_site & ~np.isnan(amounts), amounts, blank)

    return {
        "demands": read_demand(rows, columns.demand, settings),
        "safety_stocks": read_safety_stock(rows, columns.safety_stock, settings),
        "supplies": read_supply(rows, columns.supply, settings),
        "priority": of_sites("priority", 1.0),
        "service_time": of_sites("service_time", np.nan),
        **dict(zip(("opens", "closes"), read_hours(rows, settings), strict=True)),
        "trucks": read_trucks(rows, settings),
        "service_level": read_service_levels(rows, settings),
    }


def _contacts(rows: Rows) -> list[str]:
    columns = [rows.table.columns[name] for name in contact_columns(rows.table)]
    # An apostrophe is how a spreadsheet is made to keep the plus of a phone number.
    return [
        ", ".join(" ".join(as_text(cells[row]).lstrip("'").split()) for cells in columns if not is_blank(cells[row]))
        for row in range(len(rows.table))
    ]


def _unplaced(rows: Rows, demand: Floats, settings: Settings) -> list[int]:
    """The rows that have a demand but no position. A note names them, and another the rest with no position."""
    needy = ~rows.placed & demand.any(axis=1)
    if needy.any():
        goods = [f"{good.unit or ''} of {good.name}".lstrip() for good in settings.goods] or [settings.unit or ""]
        totals = (f"{total:,.10g} {good}".strip() for total, good in zip(demand[needy].sum(axis=0), goods, strict=True))
        rows.note(
            f"a demand of {listing(totals)} is not served, because these sites have no position: "
            f"{rows.named(needy, 12)}. Fill in their coordinates."
        )
    if (others := ~rows.placed & ~needy).any():
        rows.note(
            f"some rows ({others.sum()}) have no position and no demand, so they are left out: "
            f"{rows.named(others, 12)}."
        )
    return np.flatnonzero(needy).tolist()


def _new_ids(depots: Depots, taken: Sequence[str]) -> list[str]:
    """Ids for the depots given as LAT,LON: depot, depot 2 and so on."""
    free = (new for number in count(1) if (new := f"depot {number}" if number > 1 else "depot") not in taken)
    return [next(free) for _ in depots.added]
