"""Times of day as people and spreadsheets write them, in minutes after midnight."""

import datetime
import re
import unicodedata
from collections.abc import Iterable

DAY = 1440.0
"""Minutes in a day."""

_NAMED = {"noon": 720.0, "12 noon": 720.0, "midday": 720.0, "midnight": 0.0, "12 midnight": 0.0}
_MONTH = r"[^\W\d]{3,10}\.?"
_DATE = re.compile(
    rf"(?:{_MONTH},? )?(?P<date>\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}\.?"
    rf"|\d\d?\.?[- ]{_MONTH}[- ]\d{{2,4}}|{_MONTH} \d\d?,? \d{{4}})"
    r"(?:t|,? (?:at )?)(?P<time>\d\d?[:.h ].*?)(?: ?(?P<zone>z|utc|gmt|[+-]\d\d:?\d\d))?"
)
_TIME = re.compile(
    r"(?P<hours>\d\d?)(?:(?P<mark>[:.,]| ?[hu時时] ?)(?P<minutes>\d\d)(?:[:.](?P<seconds>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])(?:\.? ?m\.?)?|(?P<unit>h|hs|hrs?|hours|uhr|min|m|[時时分]|o'clock))?"
    r"(?:(?<=:\d\d\.\d\d\d)[+-]\d\d:\d\d)?"  # ODK writes 08:30:00.000+03:00.
)
_DIGITS = re.compile(r"(\d\d?)(\d\d)(?: ?(h|hrs?|hours))?")
_BETWEEN = re.compile(r" ?(?:[-–—−~]|\.\.) ?| (?:to|until|till|bis|à|a) ")
_SPREADSHEET_DATES = (20_000, 80_000)
"""The numbers that a spreadsheet gives to the days from 1954 to 2119."""
_FIX = "Write it as 08:30, 17:00 or 5 pm"


def parse_clock(value: object, *, digits: bool = False) -> float:
    """The minutes after midnight of a time of day, from 0 to 1440.

    ``value`` is text, a time, a date with a time, a duration since midnight, a whole number of hours, or a
    spreadsheet's fraction of a day. A date and a time zone are ignored. ``digits`` says that ``1200`` means 12:00;
    see :func:`written_as_digits`.

    Raises ValueError with the cause and the fix, in words that follow the value and a colon.

    >>> [parse_clock(time) for time in ("8:00", "08h30", "5 pm", 0.25, "2025-03-01 24:00")]
    [480.0, 510.0, 1020.0, 360.0, 1440.0]
    """
    if isinstance(value, datetime.datetime | datetime.time):
        minutes = value.hour * 60 + value.minute + (value.second + value.microsecond / 1e6) / 60
    elif isinstance(value, datetime.timedelta):
        minutes = value.total_seconds() / 60
    else:
        minutes = _from_text(_plain(value), digits)
    if not 0 <= minutes <= DAY:
        raise ValueError(f"it is not between 00:00 and 24:00. {_FIX}")
    return round(minutes * 60) / 60


def date_and_zone(value: object) -> tuple[str, str]:
    """The date and the time zone that :func:`parse_clock` ignores in a value, as text; empty where it has none."""
    found = _DATE.fullmatch(_plain(value))
    # A spreadsheet puts a time that has no date on its first day.
    return (found["date"], found["zone"] or "") if found and not re.match("1899|190", found["date"]) else ("", "")


def written_as_digits(values: Iterable[object]) -> bool:
    """Whether one of these, such as ``0800`` or ``1700``, shows that times are hours and minutes with no mark."""
    found = (_DIGITS.fullmatch(_plain(value)) for value in values)
    return any(match and (match[3] or match[0].startswith("0") or int(match[0]) > DAY) for match in found)


def parse_shift(value: object) -> tuple[float, float]:
    """The start and the end of ``"07:00-17:00"``, or of a pair of times, in minutes after midnight.

    An end that is not after the start is on the next day, and so is over 1440. Raises ValueError with the fix.

    >>> parse_shift("10 pm to 6 am")
    (1320.0, 1800.0)
    """
    ends = list(value) if isinstance(value, list | tuple) else _BETWEEN.split(_plain(value))
    if len(ends) != 2:
        raise ValueError('it should be a start and an end, such as "07:00-17:00"')
    times = []
    for time in ends:
        try:
            times.append(parse_clock(time, digits=written_as_digits(ends)))
        except ValueError as error:
            raise ValueError(f"{str(time)[:40]!r} cannot be read: {error}") from None
    start, end = times[0] % DAY, times[1]
    # Neither 9-5 nor 1-5 pm is likely to mean what a 24-hour clock makes of it.
    first, last = (_TIME.fullmatch(_plain(time)) for time in ends)
    if first and last and not first["half"] and not first["hours"].startswith("0") and start < 13 * 60:
        bare_and_backwards = end <= start and not last["half"] and not last["hours"].startswith("0")
        if bare_and_backwards or (last["half"] == "p" and start + DAY / 2 < end):
            raise ValueError('it is unclear which times are after noon. Use the 24-hour clock, as in "09:00-17:00"')
    return start, end if end > start else end + DAY


def clock_text(minutes: float) -> str:
    """Minutes after midnight as a timetable shows them, to the nearest minute. ``+1`` marks the next day.

    >>> clock_text(510), clock_text(1440), clock_text(1560)
    ('08:30', '24:00', '02:00+1')
    """
    whole = int(minutes + 0.5)
    days, rest = (0, whole) if whole <= DAY else divmod(whole, int(DAY))
    return f"{rest // 60:02d}:{rest % 60:02d}" + (f"+{days}" if days else "")


def _plain(value: object) -> str:
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value)[:100]
    return " ".join(unicodedata.normalize("NFKC", text).lower().split()).removeprefix("'")


def _from_text(text: str, digits: bool) -> float:
    if text in _NAMED:
        return _NAMED[text]
    if re.fullmatch(r"(0?|\d{5})[.,]\d+", text):
        days = float(text.replace(",", "."))
        if days < 1 or _SPREADSHEET_DATES[0] < days < _SPREADSHEET_DATES[1]:
            return days % 1 * DAY
    if run := _DIGITS.fullmatch(text):
        if not (digits or written_as_digits([text])):
            raise ValueError(f"it may be hours and minutes, or minutes after midnight. {_FIX}")
        text = f"{run[1]}:{run[2]}"
    dated = _DATE.fullmatch(text)
    found = _TIME.fullmatch(dated["time"] if dated else text)
    if not found or (found["unit"] in ("min", "m", "分") and not found["minutes"]):
        raise ValueError(f"it is not a time of day. {_FIX}")
    hours, minutes = int(found["hours"]), int(found["minutes"] or 0)
    seconds = float((found["seconds"] or "0").replace(",", "."))
    if minutes > 59 or seconds >= 60 or (found["half"] and hours > 12 and found["half"] == "a"):
        raise ValueError(f"it is not a time of day. {_FIX}")
    if found["mark"] in (".", ",") and minutes in (25, 50) and not (found["half"] or text.startswith("0")):
        raise ValueError(f"it may be hours and minutes, or hours with decimals. {_FIX}")
    if found["half"] and hours <= 12:
        hours = hours % 12 + (12 if found["half"] == "p" else 0)
    return hours * 60 + minutes + seconds / 60
