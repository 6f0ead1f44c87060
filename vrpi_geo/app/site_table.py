"""The list of sites as a table to edit. The first edit makes a copy as CSV, and the user's own file stays as it is."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from vrpi_geo.app import forms
from vrpi_geo.clock_times import clock_text, parse_clock
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, folded, is_blank, quoted
from vrpi_geo.reading.headers import Heading, named_column
from vrpi_geo.reading.layer import Table
from vrpi_geo.reading.numbers import parse_numbers, readings
from vrpi_geo.report.spreadsheet import csv_bytes
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites import columns as known
from vrpi_geo.sites.naming import read_ids
from vrpi_geo.sites.positions import SiteList, read_list

POSITION = ("lat", "lon")
_ALWAYS = ("priority", "opens", "closes", "role", *POSITION)
_TITLES = {
    "id": "Id",
    "name": "Name",
    "demand": "Demand",
    "priority": "Priority",
    "opens": "Opens",
    "closes": "Closes",
    "role": "Role",
    "lat": "Latitude",
    "lon": "Longitude",
    "service_time": "Minutes at the stop",
    "supply": "Stock",
    "safety_stock": "Safety stock",
    "service_level": "Service level",
    "trucks": "Trucks allowed",
}
_NUMBERS = ("demand", "good", "priority", "service_time", "supply", "safety_stock")


@dataclass
class SiteTable:
    """Cells as text. A key says what a column is for, such as ``name`` or ``good:water``."""

    cells: dict[str, list[str]]
    """By header."""
    headers: dict[str, str]
    """The header for each key. A column that is offered may not be in ``cells`` yet."""
    tags: dict[str, str]

    @classmethod
    def of(cls, settings: Settings) -> "SiteTable":
        """The scenario's sites, or an empty table. Positions are in degrees, and numbers have a decimal point."""
        if settings.sites is None:
            empty = Table(label="", columns={}, numbers=np.zeros(0, dtype=int))
            return cls._from(SiteList(empty, np.zeros((0, 2)), None), settings)
        return cls._from(read_list(settings.sites, settings), settings)

    @classmethod
    def _from(cls, listed: SiteList, settings: Settings) -> "SiteTable":
        table, found = listed.table, _headers(listed.table, settings)
        replaced = vars(listed.coordinates).values() if listed.coordinates else ()
        words = {header for key, header in found.items() if header and not is_number(key)}
        cells = {
            name: _texts(table, name, None if name in words else settings)
            for name in table.columns
            if name not in replaced
        }
        made = cls(cells, {}, dict(table.tags))
        made.headers = {key: header or made._free(key.removeprefix("good:")) for key, header in found.items()}
        made.cells = {made.headers["id"]: read_ids(table, None)} | cells
        for key, degrees in zip(POSITION, listed.lonlat.T[::-1], strict=True):
            made.cells[made.headers[key]] = ["" if np.isnan(one) else f"{one:.12g}" for one in degrees]
        return made

    def __len__(self) -> int:
        return len(self.cells[self.headers["id"]])

    def column(self, key: str) -> list[str]:
        return self.cells.get(self.headers[key]) or [""] * len(self)

    def put(self, row: int, key: str, text: str) -> None:
        """Fill one cell. Raises ValueError, with the fix, for a number or a time that cannot be read."""
        text = as_text(text)
        if text and key in POSITION:
            limit, degrees = 90 if key == "lat" else 180, min(readings(text).values(), key=abs, default=np.inf)
            if abs(degrees) > limit:
                raise ValueError(f"Type degrees from -{limit} to {limit}, such as 27.7045.")
            text = f"{degrees:.12g}"
        elif text and key in ("opens", "closes"):
            try:
                text = clock_text(parse_clock(text))
            except ValueError as error:
                raise ValueError(f"{quoted(text)}: {error}.") from None
        elif is_number(key):
            text = "" if is_blank(text) else forms.number_text(forms.number(text))
        if text or self.headers[key] in self.cells:
            self.cells.setdefault(self.headers[key], self.column(key))[row] = text

    def add_row(self) -> None:
        """A site with a new id, no position and no demand."""
        taken = set(self.column("id"))
        for cells in self.cells.values():
            cells.append("")
        self.put(-1, "id", next(str(number) for number in count(len(self)) if str(number) not in taken))
        for key in self.demands:
            self.put(-1, key, "0")

    def remove_row(self, row: int) -> None:
        for cells in self.cells.values():
            del cells[row]

    @property
    def demands(self) -> list[str]:
        """The keys of the columns of demand."""
        return [key for key in self.headers if key.partition(":")[0] in ("demand", "good")]

    def name(self, row: int) -> str:
        return self.column("name")[row] or f"site {self.column('id')[row]}"

    def content(self) -> bytes:
        degrees = [self.headers[key] for key in POSITION]
        columns = [
            [float(cell) if cell else None for cell in cells] if header in degrees else cells
            for header, cells in self.cells.items()
        ]
        tags = [[self.tags.get(header, "") for header in self.cells]] if self.tags else []
        return csv_bytes(list(self.cells), [*tags, *zip(*columns, strict=True)])

    def view(self) -> dict[str, Any]:
        """The table as the page shows it."""
        columns = [
            {"key": key, "header": header, "title": self._title(key), "numeric": is_number(key) or key in POSITION}
            for key, header in self.headers.items()
        ]
        rows = [dict(zip(self.headers, row, strict=True)) for row in zip(*map(self.column, self.headers), strict=True)]
        return {"columns": columns, "rows": rows}

    def _title(self, key: str) -> str:
        if key == "demand" and folded(self.headers[key]) != key:
            return self.headers[key]
        return _TITLES.get(key) or key.partition(":")[2]

    def _free(self, header: str) -> str:
        taken = set(map(folded, self.cells))
        return next(name for number in count(1) if folded(name := f"{header} {number}".removesuffix(" 1")) not in taken)


def is_number(key: str) -> bool:
    return key.partition(":")[0] in _NUMBERS


def _headers(table: Table, settings: Settings) -> dict[str, str | None]:
    """The header of each column that the page shows, or None for one that the list lacks."""

    def first(heading: Heading) -> str | None:
        return next(iter(heading.matches(table)), None)

    def of_good(column: str) -> str | None:
        with suppress(InputError):
            return named_column(table, column, "column")
        return found["demand"] if len(settings.goods) == 1 and not settings.goods[0].column else None

    found: dict[str, str | None] = vars(known.site_columns(table, settings))
    found |= {"opens": first(known.OPENS), "closes": first(known.CLOSES)}
    found |= {"service_level": first(known.SERVICE_LEVEL), "trucks": first(known.TRUCKS)}
    demands = {f"good:{good.name}": of_good(good.column or good.name) for good in settings.goods}
    shown = {"id": found["id"], "name": found["name"]} | (demands or {"demand": found["demand"]})
    shown |= {key: found.get(key) for key in _ALWAYS}
    shown |= {key: header for key, header in found.items() if header and key != "demand"}
    shown |= {f"supply:{header}": header for header in known.columns_for_goods(table, "supply")}
    return shown | {f"contact:{header}": header for header in known.contact_columns(table)}


def _texts(table: Table, column: str, settings: Settings | None) -> list[str]:
    """With ``settings``, a column of numbers is read by them and written in one plain way."""
    cells = table.columns[column]
    texts = ["" if not (text := as_text(cell)).strip("-") else text for cell in cells]
    if settings is None or not any("." in text or "," in text for text in texts):
        return texts
    for decimal in (settings.decimal, table.decimal):
        with suppress(InputError):
            numbers = parse_numbers(cells, table.place, decimal, percent=False)
            return ["" if np.isnan(number) else forms.number_text(number) for number in numbers]
    return texts
