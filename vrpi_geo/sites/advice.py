"""The settings that a list of sites needs, ready to paste into a scenario."""

import re
from collections.abc import Sequence

import numpy as np

from vrpi_geo.reading.cells import as_text, listing, quoted
from vrpi_geo.reading.headers import column_list, without_unit
from vrpi_geo.reading.layer import Table
from vrpi_geo.reading.pasting import setting
from vrpi_geo.settings.goods import GoodSettings
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.columns import SiteColumns, columns_for_goods, demand_candidates, likely_depot
from vrpi_geo.sites.places import Places
from vrpi_geo.sites.positions import SiteList


def needed_settings(listed: SiteList, columns: SiteColumns, *, has_demand: bool, has_depot: bool) -> list[str]:
    """Lines of TOML for what the file does not say. Only the user knows the depot, so that line is a comment."""
    lines = []
    if not has_demand:
        people, _ = demand_candidates(listed.table)
        if people is None:
            lines.append("demand = 1  # the same at every site; or name a column as demand_column")
        else:
            lines += [
                setting("demand_column", people),
                "demand_factor = 1  # fill in: how much is needed for each person or household in that column",
            ]
    if not has_depot:
        row, column = likely_depot(listed.table), columns.name or columns.id
        if row is not None and column and (name := as_text(listed.table.columns[column][row])):
            lines.append(f"# {setting('depot', name)}  # if the trucks start there; or another site, or LAT,LON")
        else:
            lines.append('# depot = "LAT,LON"  # fill in: a position, or the id or name of a site')
    return lines


def stocked_goods(table: Table) -> list[GoodSettings]:
    """The goods that a list shows by having both a column such as ``water`` and one such as ``supply_water``."""
    stocked = {end for ends in columns_for_goods(table, "supply").values() for end in ends} - {""}
    columns = [name for name in table.columns if without_unit(name) in stocked]
    return [GoodSettings.model_validate({"name": re.sub(r"\(.*?\)|\[.*?\]", "", name)}) for name in columns]


def day_settings(places: Places, goods: Sequence[GoodSettings]) -> list[str]:
    """Lines of TOML for a list with opening hours or goods."""
    lines = []
    if not np.isnan([places.opens, places.closes]).all():
        lines.append('# shift = "07:00-17:00"  # fill in: without it, trucks may leave at any time from midnight')
    for good in goods:
        lines += ["", "[[goods]]", setting("name", good.name), "weight = 1  # of one unit, in the units of capacity"]
    return lines


def missing_settings(listed: SiteList, columns: SiteColumns, settings: Settings, *, has_depot: bool) -> str:
    """The message for a list with no demand, no depot, or neither."""
    table = listed.table
    has_demand = columns.demand is not None or settings.demand is not None or bool(settings.goods)
    lines = []
    if not has_demand:
        numeric = listing(map(quoted, demand_candidates(table)[1])) or "none"
        lines.append(
            f"{table.label} has no column of demand. Set demand_column, or set demand to one figure for all sites. "
            f"Its columns: {column_list(table)}. Those with numbers: {numeric}."
        )
    if not has_depot:
        roles = dict.fromkeys(filter(None, map(as_text, table.columns[columns.role] if columns.role else ())))
        seen = f" Its roles: {listing(map(quoted, roles))}." if roles else ""
        lines.append(
            f"{table.label} marks no depot. "
            f"Set depot to a site's id or name or to LAT,LON, or write depot in a column named role.{seen}"
        )
    needed = needed_settings(listed, columns, has_demand=has_demand, has_depot=has_depot)
    return "\n".join([*lines, "Settings to paste into the scenario, above any [[table]]:", *needed])
