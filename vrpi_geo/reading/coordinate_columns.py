"""Which columns of a table hold its rows' positions."""

import re
from dataclasses import dataclass
from itertools import islice

from vrpi_geo.arrays import Objects
from vrpi_geo.reading.angles import parse_pair
from vrpi_geo.reading.cell_shapes import drawn_columns, is_shape
from vrpi_geo.reading.cells import as_text, is_blank, listing, quoted, words
from vrpi_geo.reading.headers import (
    LATITUDE,
    LONGITUDE,
    POSITION,
    ColumnError,
    Heading,
    column_list,
    named_column,
    one_column,
)
from vrpi_geo.reading.layer import Request, Table
from vrpi_geo.reading.numbers import readings

AXIS_WORDS = (*LATITUDE.words.split(), *LONGITUDE.words.split())
_LENGTH = re.compile(r"\b(how|too|so|as|very|km|m) long\b|\blong (term|time|lasting|distance|haul|range|ago)\b")
"""The word "long" in a question or a label, where it is no longitude."""


@dataclass(frozen=True)
class CoordinateColumns:
    """The columns of latitude and longitude, which are one and the same where it holds both."""

    lat: str
    lon: str


def coordinate_columns(
    table: Table, request: Request, lat: str | None = None, lon: str | None = None
) -> CoordinateColumns:
    """The columns that the user named, or else those that their headers or their content show."""
    lat = lat and named_column(table, lat, "lat_column")
    lon = lon and named_column(table, lon, "lon_column")
    for named in (lat, lon):
        if named and not (lat and lon) and _holds_both(table.columns[named]):
            return CoordinateColumns(named, named)
    lats, lons = ([given] if given else _fitting(table, kind) for given, kind in ((lat, LATITUDE), (lon, LONGITUDE)))
    # Of several that fit, those belong together whose headers differ only in the word for the axis.
    topics = {_topic(name): name for name in lons}
    pairs = [(name, topics[_topic(name)]) for name in lats if _topic(name) in topics]
    if len(pairs) == 1 and len(topics) == len(lons):
        return CoordinateColumns(*pairs[0])
    lat = one_column(table, lats, "lat_column" if request.sites else None)
    lon = one_column(table, lons, "lon_column" if request.sites else None)
    if lat and lon:
        return CoordinateColumns(lat, lon)
    both = [name for name, cells in table.columns.items() if _holds_both(cells)]
    # KoboToolbox repeats the form's first point as _geolocation.
    both = [name for name in both if name != "_geolocation"] or both
    for preferred in (POSITION.matches(table), set(both) - set(drawn_columns(table))):
        both = [name for name in both if name in preferred] or both
    if len(both) == 1:
        return CoordinateColumns(both[0], both[0])
    lacking = "longitudes" if lat else "latitudes" if lon else "latitudes or longitudes"
    cause = f"several columns of positions ({listing(map(quoted, both))})" if both else f"no column of {lacking}"
    fix = "Rename the right one to position" if both else "Name the columns lat and lon"
    raise ColumnError(
        f"{table.label} has {cause}. {fix}{', or set lat_column and lon_column' * request.sites}. "
        f"Its columns: {column_list(table)}."
    )


def _fitting(table: Table, kind: Heading) -> list[str]:
    ranks = {name: rank for name, rank in kind.ranked(table).items() if _names_an_axis(name)}
    return [name for name, rank in ranks.items() if rank == min(ranks.values())]


def _names_an_axis(header: str) -> bool:
    """False for a header that fits only by a word such as the "long" of "How long"."""
    plain, found = _LENGTH.subn("", " ".join(words(header[:200])))
    return not found or not set(plain.split()).isdisjoint(AXIS_WORDS)


def _topic(header: str) -> tuple[str, ...]:
    return tuple(word for word in words(header) if word not in AXIS_WORDS)


def _holds_both(cells: Objects) -> bool:
    texts = list(islice((as_text(cell) for cell in cells[:2000] if not is_blank(cell)), 20))
    fitting = [
        is_shape(text) or (re.search(r"\d[.,]\d|°", text) and not readings(text) and parse_pair(text)) for text in texts
    ]
    return sum(map(bool, fitting)) > len(texts) / 2
