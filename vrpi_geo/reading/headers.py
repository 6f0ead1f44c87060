"""Finding a column by its usual names, or by the name that the user gave."""

import difflib
import re
from dataclasses import dataclass
from functools import cached_property

from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, folded, listing, quoted, words
from vrpi_geo.reading.layer import Table

_FORM_COLUMNS = ("_id", "_uuid", "meta/instanceID")
"""Columns that KoboToolbox and ODK add to an export."""


class ColumnError(InputError):
    """A column is missing, or several could be the one."""


@dataclass(frozen=True)
class Heading:
    """The ways in which one kind of column is headed. Each field holds names with spaces between, best first."""

    names: str
    """Whole names, compared without case, accents, punctuation or a unit in brackets."""
    words: str = ""
    """Words that mark the column anywhere in its name, as in ``GPS latitude``."""
    tag: str = ""
    """A pattern for its HXL tag."""

    @cached_property
    def _folded_names(self) -> list[str]:
        return [folded(name) for name in self.names.split()]

    def rank(self, header: str, tag: str = "") -> int | None:
        """How well a header fits, 0 being best; None if it does not."""
        header = header[:200]
        names = self._folded_names
        bare = without_unit(header)
        if bare in names:
            return names.index(bare)
        if self.tag and re.match(self.tag, tag or header.replace(" ", "").lower()):
            return len(names)
        return len(names) + 1 if set(words(header)) & set(self.words.split()) else None

    def ranked(self, table: Table) -> dict[str, int]:
        """The columns that fit, best first, with their ranks."""
        ranks = ((name, self.rank(own_name(table, name), table.tags.get(name, ""))) for name in table.columns)
        return dict(sorted(((name, rank) for name, rank in ranks if rank is not None), key=lambda fit: fit[1]))

    def matches(self, table: Table) -> list[str]:
        """The columns that fit best."""
        ranks = self.ranked(table)
        best = next(iter(ranks.values()), None)
        return [name for name, rank in ranks.items() if rank == best]

    def find(self, table: Table, given: str | None, key: str | None) -> str | None:
        """The column that the setting ``key`` has ``given``, or else the one that fits best, if any."""
        if given is not None:
            return named_column(table, given, key or "the column")
        return one_column(table, self.matches(table), key)


def one_column(table: Table, found: list[str], key: str | None) -> str | None:
    """The first of the columns found, which are refused if they differ. The setting ``key`` could choose."""
    if len(found) > 1 and len({tuple(map(as_text, table.columns[name])) for name in found}) > 1:
        fix = f"Set {key} to the right one, or rename the others." if key else "Rename all but one."
        raise ColumnError(f"{table.label}: the columns {listing(map(quoted, found))} could mean the same thing. {fix}")
    return found[0] if found else None


def named_column(table: Table, given: str, key: str) -> str:
    """The column called ``given``, in any case and with any unit, or tagged so in HXL. The setting ``key`` names it."""
    if given in table.columns:
        return given
    found = _tagged(table, given) or [name for name in table.columns if folded(name) == folded(given)]
    found = found or [name for name in table.columns if without_unit(own_name(table, name)) == folded(given)]
    if len(found) == 1:
        return found[0]
    near = found or difflib.get_close_matches(given, list(table.columns), 1)
    hint = f" Did you mean {quoted(near[0])}?" if near else ""
    raise ColumnError(
        f"{table.label} has no column {quoted(given)}, which {key} names.{hint} Its columns: {column_list(table)}."
    )


def _tagged(table: Table, given: str) -> list[str]:
    """The columns with this HXL tag, or else those with more attributes. Spaces, case and order do not count."""

    def parts(tag: str) -> set[str]:
        return set("".join(tag.lower().split()).split("+"))

    wanted, tags = parts(given), {name: parts(table.tags.get(name, name)) for name in table.columns}
    fitting = [name for name, tag in tags.items() if given.startswith("#") and wanted <= tag]
    return [name for name in fitting if tags[name] == wanted] or fitting


def own_name(table: Table, header: str) -> str:
    """A header without the groups that a form or a JSON record puts before it, as in ``camp/needs/water``."""
    grouped = table.item == "record" or any(name in table.columns for name in _FORM_COLUMNS)
    return header.rpartition("/")[2] if grouped and re.fullmatch(r"[\w/-]+", header) else header


def without_unit(header: str) -> str:
    """A header folded for comparing, without what stands in brackets."""
    return folded(re.sub(r"\(.*?\)|\[.*?\]", "", header[:200]))


def column_list(table: Table) -> str:
    return listing(map(quoted, table.columns), 40) or "none"


LATITUDE = Heading(
    "lat latitude latitud latitudine breite breitengrad enlem lintang широта خطالعرض 纬度 緯度 "
    "y ycoord ycoordinate coordy pointy gpsy northing",
    "lat latitude latitud",
    r"#geo.*\+lat",
)
LONGITUDE = Heading(
    "lon longitude lng long longitud longitudine lange langengrad boylam bujur долгота خطالطول 经度 経度 "
    "x xcoord xcoordinate coordx pointx gpsx easting",
    "lon longitude lng long longitud",
    r"#geo.*\+lon",
)
POSITION = Heading(
    "wkt geometry geom thegeom coordinates coords latlon latlng latlong lonlat geopoint gps location position"
)
