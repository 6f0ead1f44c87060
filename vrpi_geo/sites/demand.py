"""The demand of each site, with a column for each good, or one column where there are no goods."""

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import folded, quoted
from vrpi_geo.reading.headers import ColumnError, named_column
from vrpi_geo.settings.base import LARGEST
from vrpi_geo.settings.goods import GoodSettings
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.amounts import read_amounts
from vrpi_geo.sites.rows import Rows


def read_demand(rows: Rows, column: str | None, settings: Settings) -> Floats:
    """In the units of each good, and 0 in rows that are no sites. ``column`` is the list's plain column of demand."""
    sources = [_source(rows, good, column, settings) for good in settings.goods] or [column]
    read = {name: read_amounts(rows, name, "demand", settings.decimal) for name in dict.fromkeys(sources)}
    stated = np.column_stack([read[name] for name in sources])
    if (unused := rows.is_depot & (stated > 0).any(axis=1)).any():
        rows.note(f"the demand of {rows.named(unused)} is not used, because a depot gets no load.")
    blank = np.isnan(stated) & (rows.is_site & rows.placed)[:, None]
    if not settings.goods:
        _check_blanks(rows, column, blank[:, 0], settings)
    for good, empty in zip(settings.goods, blank.T, strict=False):
        if empty.any() and settings.demand != 0:
            used = f"demand = {settings.demand:g} is used" if settings.demand else "they get none"
            rows.note(f"these sites have no figure for {good.name}, so {used}: {rows.named(empty)}.")
    factors = settings.demand_factor * np.array([good.factor for good in settings.goods] or [1.0])
    with np.errstate(over="ignore"):
        demand = np.where(np.isnan(stated), settings.demand or 0.0, stated) * factors
    for row in np.flatnonzero((demand > LARGEST).any(axis=1)).tolist():
        raise InputError(
            f"{rows.table.place(row)}: the demand {demand[row].max():g} is over 1e15. Check it, or use a larger unit."
        )
    return np.where(rows.is_site[:, None], demand, 0.0)


def _source(rows: Rows, good: GoodSettings, plain: str | None, settings: Settings) -> str | None:
    """A good's column. The only good of a scenario may also have the plain column, or the setting ``demand``."""
    alone = len(settings.goods) == 1 and good.column is None
    if settings.demand_column is not None:
        if alone:
            return plain
        raise InputError(
            f"demand_column = {quoted(settings.demand_column)} does not say which good it is for. "
            "Remove it, and set column in each goods table."
        )
    try:
        return named_column(rows.table, good.column or good.name, f"the good {quoted(good.name)}")
    except ColumnError as error:
        if alone and (plain or settings.demand is not None):
            return plain
        raise ColumnError(f"{error} Set column in that goods table to the right one.") from None


def _check_blanks(rows: Rows, column: str | None, blank: Bools, settings: Settings) -> None:
    if settings.demand is None and blank.any():
        more = f", and so are {blank.sum() - 1} more" if blank.sum() > 1 else ""
        raise InputError(
            f"{rows.table.place(int(np.argmax(blank)))}: the demand in {quoted(column)} is empty or NaN{more}. "
            "Fill it in, or set demand for sites that have none (demand = 0 gives them nothing)."
        )
    if column is None:
        return
    if settings.demand is not None and not blank.any():
        rows.note(f"the setting demand is not used, because every site has one in {quoted(column)}.")
    elif settings.demand is not None:
        rows.note(
            f"demand = {settings.demand:g} is used for the {blank.sum()} of {(rows.is_site & rows.placed).sum()} sites "
            f"that have none in {quoted(column)}."
        )
    elif settings.demand_column is None and folded(column) != "demand":
        rows.note(f"demand is taken from {quoted(column)}. Set demand_column to use another.")
