"""The words and number formats of one language."""

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

from babel.lists import format_list
from babel.numbers import format_decimal, format_percent

from vrpi_geo.report.papers.catalogues import PLACEHOLDER, locale_of, translations_for
from vrpi_geo.report.text import printable

OPEN, CLOSE = "\u2068", "\u2069"
"""Unicode's isolates. They hold a user's text apart, so that its direction does not reorder the sentence round it."""
DAY = 24 * 60


def marked(message: str) -> str:
    """A message that is kept in a table and translated later. The call lets Babel find it."""
    return message


def quoted(text: str) -> str:
    """A user's text, ready to stand in a sentence."""
    return f"{OPEN}{printable(text)}{CLOSE}"


def plain(text: str) -> str:
    """A sentence without its isolates, for a device that might show them as boxes."""
    return text.replace(OPEN, "").replace(CLOSE, "")


class Language:
    """Raises InputError for a language that has no catalogue, and for a catalogue that cannot be used."""

    def __init__(self, language: str = "en", translations: Path | None = None) -> None:
        self.locale = locale_of(language)
        self.code = str(self.locale).replace("_", "-")
        self.direction = self.locale.text_direction
        self._catalogue = translations_for(self.locale, translations)
        self.number = lru_cache(maxsize=None)(self._number)

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        """The language that a plan's settings ask for."""
        file = settings.get("translations")
        return cls(str(settings.get("language") or "en"), Path(file) if file else None)

    def say(self, message: str, **values: object) -> str:
        """The translation, with each value in place of its name in braces."""
        return _filled(self._catalogue.gettext(message), values)

    def _number(self, value: float, decimals: int = 0, fixed: bool = False) -> str:
        """With at most so many decimals, or with exactly so many if ``fixed``."""
        pattern = "#,##0" + ("." + ("0" if fixed else "#") * decimals if decimals else "")
        return format_decimal(round(value, decimals) + 0.0, pattern, locale=self.locale)

    def figure(self, value: float) -> str:
        """With all its whole digits, and decimals up to three significant ones."""
        return self.number(value, max(0, 2 - math.floor(math.log10(abs(value)))) if value else 0)

    def quantity(self, value: float, unit: str, decimals: int) -> str:
        """An amount of a good. It always has a unit, since a bare 1,057 reads as about one in many countries."""
        number = self.number(value, decimals)
        if unit:
            # In Arabic, a Latin unit by itself would stand to the left of the number, where "l" looks like a digit.
            return quoted(f"{number}\u00a0{unit}")
        count = int(value) if value == int(value) else 100
        return _filled(self._catalogue.ngettext("{number} unit", "{number} units", count), {"number": number})

    def chance(self, share: float) -> str:
        """In whole percent, which reads 0 % or 100 % only where it is."""
        if 1e-9 < share < 0.01:
            return self.say("under {chance}", chance=self.chance(0.01))
        if 0.99 < share < 1 - 1e-9:
            return self.say("over {chance}", chance=self.chance(0.99))
        return format_percent(round(share, 2), locale=self.locale)

    def distance(self, km: float) -> str:
        """In metres below 1 km, no finer than a driver can judge."""
        metres = 1000 * km
        metres = round(metres, -1) if metres >= 20 else max(1, round(metres))
        if metres < 1000:
            return self.say("{number} m", number=self.number(metres)).replace(" ", "\u00a0")
        return self.say("{number} km", number=self.number(round(km, 1), 1)).replace(" ", "\u00a0")

    def duration(self, minutes: float) -> str:
        hours, rest = divmod(round(minutes), 60)
        if hours:
            return self.say("{hours} h {minutes} min", hours=hours, minutes=str(rest).zfill(2)).replace(" ", "\u00a0")
        return self.say("{minutes} min", minutes=rest).replace(" ", "\u00a0")

    def clock(self, minutes: float) -> str:
        """Minutes after midnight on the 24-hour clock."""
        day, rest = divmod(round(minutes), DAY)
        time = f"{rest // 60:02}:{rest % 60:02}"
        return self.say("{time} on day {day}", time=time, day=day + 1) if day else time

    def listing(self, items: Iterable[str]) -> str:
        return format_list(list(items), locale=self.locale)


def _filled(text: str, values: Mapping[str, object]) -> str:
    """Not ``str.format``, which would let a catalogue read the attributes of a value."""
    return PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), text)
