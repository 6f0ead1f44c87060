"""When each site can be unloaded."""

import re

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.clock_times import DAY, clock_text, date_and_zone, parse_clock, parse_shift, written_as_digits
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, is_blank, quoted
from vrpi_geo.reading.headers import Heading, one_column, without_unit
from vrpi_geo.settings.fleet import FleetSettings
from vrpi_geo.sites.columns import CLOSES, OPENS
from vrpi_geo.sites.rows import Rows

_ALWAYS = frozenset({"24/7", "any", "any time", "anytime", "always", "all day"})
_BOTH_TIMES = Heading("hours openinghours openhours timewindow deliverywindow horaires horario horarios")


def read_hours(rows: Rows, settings: FleetSettings) -> tuple[Floats, Floats]:
    """The earliest and latest start of unloading in each row, in minutes after midnight; NaN where it has none.

    Under a night shift they are counted from the midnight before the shift starts, and so may be over 1440.
    """
    table = rows.table
    shifts = [parse_shift(shift) for shift in (settings.shift, *(kind.shift for kind in settings.fleet)) if shift]
    found = {"opens": OPENS.matches(table), "closes": CLOSES.matches(table)}
    if shifts and not any(found.values()):
        for name in _BOTH_TIMES.matches(table):
            rows.note(f"the column {quoted(name)} is not used. Give the hours in two columns, called opens and closes.")
    cells = [cell for names in found.values() for name in names for cell in table.columns[name]]
    digits = written_as_digits(cells)
    opens, closes = times = np.full((2, len(table)), np.nan)
    for (key, names), read in zip(found.items(), times, strict=True):
        # A column such as "Open" may as well hold yes and no.
        meant = any(without_unit(name) == key or re.search(r"\d", str(table.columns[name].tolist())) for name in names)
        with rows.optional(bool(shifts) and meant, f"the plan ignores when every site {key}"):
            if column := one_column(table, names, None):
                read[:] = _times(rows, column, digits, bool(shifts))
    if (ignored := rows.is_depot & ~np.isnan(times).all(axis=0)).any():
        rows.note(f"the hours of the depot {rows.named(ignored)} are not used. Set shift to limit its trucks' hours.")
    times[:, ~rows.is_site] = np.nan
    opens[opens == DAY], closes[closes == 0] = 0, DAY
    times[:, (opens == 0) & (closes == DAY)] = np.nan
    by_night = any(end > DAY for _, end in shifts)
    with rows.optional(bool(shifts), "the plan ignores the hours of every site"):
        for row in np.flatnonzero((closes < opens) & (not by_night)).tolist():
            window = f"it closes at {clock_text(closes[row])}, before it opens at {clock_text(opens[row])}"
            times[:] = np.nan
            raise InputError(
                f"{table.place(row)}: the opening hours of {quoted(rows.names[row])} end before they start: {window}. "
                "Use the 24-hour clock, as in 17:00. A site can be open over midnight only if the shift also runs "
                "past midnight."
            )
    if not np.isnan(times).all():
        _note_dates(rows, cells)
    if by_night:
        closes[closes < opens] += DAY
        times += DAY * _is_next_day(opens, closes, shifts)
    return opens, closes


def _times(rows: Rows, column: str, digits: bool, has_shift: bool) -> Floats:
    times = np.full(len(rows.table), np.nan)
    for row, cell in enumerate(rows.table.columns[column]):
        if is_blank(cell) or as_text(cell).lower() in _ALWAYS:
            continue
        try:
            times[row] = parse_clock(as_text(cell) if isinstance(cell, str) else cell, digits=digits)
        except ValueError as error:
            raise InputError(f"{rows.cell(row, column)}: {quoted(cell)} cannot be read: {error}.") from None
    filled = np.flatnonzero(~np.isnan(times)).tolist()
    texts = [as_text(rows.table.columns[column][row]) for row in filled]
    if texts and not has_shift and not digits and all(map(str.isdigit, texts)):
        raise InputError(
            f"{rows.cell(filled[0], column)}: {quoted(texts[0])} may be a count or an hour. "
            "If it is an hour, write it as 08:00, or set shift."
        )
    return times


def _note_dates(rows: Rows, cells: list[object]) -> None:
    dates, zones = ({part for part in parts if part} for parts in zip(*map(date_and_zone, cells), strict=True))
    if len(dates) > 1:
        rows.note(f"its opening hours are on {len(dates)} dates. A plan is for one day, so only the times are used.")
    if len(zones) > 1 or zones & {"z", "utc", "gmt"}:
        rows.note("the time zones of its opening hours are ignored. Check that they are written in local time.")


def _is_next_day(opens: Floats, closes: Floats, shifts: list[tuple[float, float]]) -> Floats:
    """1 for the windows that suit the shifts better after midnight than before it, and else 0."""

    def overlap(day: float) -> Floats:
        spans = [np.minimum(closes + day, end) - np.maximum(opens + day, start) for start, end in shifts]
        return np.max(spans, axis=0)

    first, last = min(start for start, _ in shifts), max(end for _, end in shifts)
    # A time by itself belongs to the day on which it is nearer to the shifts.
    nearer = np.fmin(opens, closes) < min(first, (first + last - DAY) / 2)
    return np.where(np.isnan(opens + closes), nearer, overlap(DAY) > overlap(0)).astype(float)
