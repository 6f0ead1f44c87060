"""What a list of sites holds and how it would be read."""

import math
from collections.abc import Sequence
from pathlib import Path

from vrpi_geo.clock_times import clock_text
from vrpi_geo.errors import InputError
from vrpi_geo.frame import extent_text
from vrpi_geo.reading.cells import listing, quoted
from vrpi_geo.reading.headers import column_list
from vrpi_geo.reading.layer import Table
from vrpi_geo.reading.pasting import setting
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.advice import day_settings, needed_settings, stocked_goods
from vrpi_geo.sites.columns import (
    CLOSES,
    OPENS,
    SERVICE_LEVEL,
    TRUCKS,
    contact_columns,
    demand_candidates,
    site_columns,
)
from vrpi_geo.sites.depots import marked_depots
from vrpi_geo.sites.load import places_of
from vrpi_geo.sites.naming import read_ids, read_names
from vrpi_geo.sites.places import Places
from vrpi_geo.sites.positions import read_list


def describe_sites(path: Path, settings: Settings) -> tuple[list[str], list[str]]:
    """Lines of text for people, and lines of TOML with the columns that were found and the settings still needed."""
    listed = read_list(path, settings)
    lines = [f"{listed.table.item.capitalize()}s: {len(listed.table):,}. Columns: {column_list(listed.table)}"]
    pasted: list[str] = []
    try:
        columns = site_columns(listed.table, settings)
        found = vars(columns) | (vars(listed.coordinates) if listed.coordinates else {})
        used = [f"{kind} from {quoted(name)}" for kind, name in (*found.items(), *_day_columns(listed.table)) if name]
        lines.append("It reads " + ", ".join(used if listed.coordinates else [*used, "positions from the geometry"]))
        keys = {f"{kind}_column": name for kind, name in found.items() if name}
        pasted += [setting(key, name) for key, name in keys.items() if key in Settings.model_fields]
        ids = read_ids(listed.table, columns.id)
        has_depot = bool(marked_depots(listed.table, columns.role, ids, read_names(listed.table, columns.name, ids)))
        goods = [] if columns.demand else stocked_goods(listed.table)
        pasted += needed_settings(listed, columns, has_demand=bool(columns.demand or goods), has_depot=has_depot)
        demand = None if goods else columns.demand or demand_candidates(listed.table)[0]
        source = {"goods": tuple(goods)} if goods else {"demand_column": demand} if demand else {"demand": 0.0}
        places = places_of(listed, settings.model_copy(update=source), needs_depot=False)
        lines += _summary(places, [good.name for good in goods] or [demand])
        pasted += day_settings(places, goods)
    except InputError as error:
        lines.append(f"To correct: {error}")
    return lines, pasted


def _day_columns(table: Table) -> list[tuple[str, str]]:
    headings = {"opens": OPENS, "closes": CLOSES, "trucks": TRUCKS, "service_level": SERVICE_LEVEL}
    found = [(kind, name) for kind, heading in headings.items() for name in heading.matches(table)]
    return [*found, *(("contact", name) for name in contact_columns(table))]


def _site(places: Places, site: int) -> str:
    lon, lat = places.lonlat[site]
    hours = (("opens", places.opens[site]), ("closes", places.closes[site]))
    facts = [
        f"{quoted(places.names[site])} at latitude {lat:.5f}, longitude {lon:.5f}",
        *(f"{word} {clock_text(time)}" for word, time in hours if not math.isnan(time)),
        "" if math.isnan(level := places.service_level[site]) else f"service level {level:g}",
        places.contacts[site] and f"contact {quoted(places.contacts[site])}",
    ]
    return "  " + ", ".join(filter(None, facts))


def _summary(places: Places, demands: Sequence[str | None]) -> list[str]:
    sites = range(places.depots, len(places.ids))
    sums = zip(demands, places.demands.sum(axis=0), strict=True)
    total = listing(f"{quoted(name)} adds up to {amount:,.10g}" for name, amount in sums if name)
    return [
        f"Sites: {len(sites):,}, and {total or 'no demand is given'}",
        f"Depots: {listing(map(quoted, places.names[: places.depots])) or 'none marked'}",
        extent_text(places.lonlat),
        *(_site(places, site) for site in sites[:3]),
        *places.notes,
    ]
