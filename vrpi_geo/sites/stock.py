"""Each depot's supply and each site's safety stock, with a column for each good."""

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import folded, listing, quoted
from vrpi_geo.reading.headers import one_column
from vrpi_geo.reading.numbers import readings
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.amounts import read_amounts
from vrpi_geo.sites.columns import columns_for_goods
from vrpi_geo.sites.rows import Rows


def read_supply(rows: Rows, plain: str | None, settings: Settings) -> Floats:
    """Infinite where a depot has no figure, and in rows that are no depots."""
    supply = _by_good(rows, "supply", plain, rows.is_depot, settings)
    if (unused := rows.is_site & (supply > 0).any(axis=1)).any():
        rows.note(f"the supply of {rows.named(unused)} is not used, because only depots hold stock.")
    blank = np.isnan(supply) | ~rows.is_depot[:, None]
    for good, empty in zip(settings.goods, blank.T, strict=False):
        if not empty.all() and (endless := empty & rows.is_depot).any():
            rows.note(
                f"the supply of {good.name} at {rows.named(endless)} is empty, so it has no limit. "
                "If there is no stock, write 0."
            )
    return np.where(blank, np.inf, supply)


def read_safety_stock(rows: Rows, plain: str | None, settings: Settings) -> Floats:
    """0 where a site has no figure, and in rows that are no sites."""
    stock = _by_good(rows, "safety_stock", plain, rows.is_site, settings)
    return np.where(np.isnan(stock) | ~rows.is_site[:, None], 0.0, stock)


def _by_good(rows: Rows, kind: str, plain: str | None, among: Bools, settings: Settings) -> Floats:
    """The columns such as ``supply_water``. The ``plain`` one, with no good in its name, serves for a single good."""
    table, goods = rows.table, [good.name for good in settings.goods]
    named = columns_for_goods(table, kind)
    own = [[name for name, ends in named.items() if folded(good) in ends] for good in goods]
    sources = [one_column(table, names, None) for names in own] or [None]
    if len(sources) == 1:
        sources = [sources[0] or plain]
    for column in dict.fromkeys([*named, *filter(None, [plain])]):
        filled = [row for row in np.flatnonzero(among).tolist() if readings(table.columns[column][row])]
        if filled and column not in sources and not any(column in names for names in own):
            headers = listing(quoted(f"{kind}_{good}") for good in goods)
            fix = f"Name it as one of {headers}" if goods else "Add a [[goods]] table for it"
            with rows.optional(bool(goods), "the plan ignores it"):
                raise InputError(
                    f"{rows.cell(filled[0], column)}: this {kind.replace('_', ' ')} does not belong to any of the "
                    f"scenario's goods. {fix}, or rename the column."
                )
    return np.column_stack([read_amounts(rows, name, kind, settings.decimal) for name in sources])
