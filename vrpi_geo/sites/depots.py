"""Which places are depots."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass, field

from vrpi_geo.errors import InputError
from vrpi_geo.reading.angles import parse_pair
from vrpi_geo.reading.cells import as_text, listing, quoted
from vrpi_geo.reading.layer import Table
from vrpi_geo.sites.columns import marks_depot
from vrpi_geo.sites.naming import look_up, matching


@dataclass
class Depots:
    """Depots by their row. One that a setting gave as LAT,LON has a row after the file's last."""

    rows: list[int] = field(default_factory=list)
    added: list[tuple[float, float]] = field(default_factory=list)
    """The longitude and latitude of each such new row."""
    aliases: dict[str, int] = field(default_factory=dict)
    unused: list[int] = field(default_factory=list)
    """Marked as depots in the file, while the ``depot`` setting chose another."""
    notes: list[str] = field(default_factory=list)


def marked_depots(table: Table, role: str | None, ids: Sequence[str], names: Sequence[str]) -> list[int]:
    """The rows whose role says depot, or else the one that is called so."""
    marked = []
    for row, cell in enumerate(table.columns[role] if role else ()):
        if marks_depot(role or "", cell):
            marked.append(row)
        elif difflib.get_close_matches(as_text(cell)[:20].lower(), ["depot"], cutoff=0.79):
            raise InputError(
                f"{table.place(row)}: the role {quoted(cell)} is unknown. Did you mean depot? If not, write site."
            )
    called = matching("depot", ids, names)
    return marked or (called if len(called) == 1 else [])


def choose_depots(
    table: Table, marked: list[int], ids: Sequence[str], names: Sequence[str], depot: str | None, fleet: Sequence[str]
) -> Depots:
    """The depot that the setting names, or else the marked ones; and those of the fleet."""
    depots = Depots()
    for wanted in dict.fromkeys([*([] if depot is None else [depot]), *fleet]):
        position = None if matching(wanted, ids, names) else _position(wanted)
        if position is None:
            depots.aliases[wanted] = look_up(wanted, ids, names, table.label)
            continue
        if position not in depots.added:
            depots.added.append(position)
        depots.aliases[wanted] = len(table) + depots.added.index(position)
    depots.rows = list(dict.fromkeys([*(marked if depot is None else []), *depots.aliases.values()]))
    depots.unused = [row for row in marked if row not in depots.rows]
    if depots.unused:
        unused = listing(quoted(names[row]) for row in depots.unused)
        depots.notes.append(f"The setting depot = {quoted(depot)} replaces the depot in {table.label}: {unused}.")
    return depots


def _position(text: str) -> tuple[float, float] | None:
    pair = parse_pair(text)
    if pair is None:
        return None
    lat, lon = reversed(pair) if pair[0].axis == "lon" or pair[1].axis == "lat" else pair
    if min(abs(lat.degrees), abs(lon.degrees)) > 90 or max(abs(lat.degrees), abs(lon.degrees)) > 180:
        raise InputError(f"The depot {quoted(text)} is not on Earth. Give LAT,LON in degrees, such as 27.70,85.32.")
    return lon.degrees, lat.degrees
