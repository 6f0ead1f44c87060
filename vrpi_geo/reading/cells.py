"""Single cells as people fill them."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from vrpi_geo.arrays import Objects

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u061c\u202a\u202b\u202c\u2060"), "") | {0xA0: " "}
_CONTROLS = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
_NOTHING = frozenset({"", "-", "--", "–", "—", "na", "n/a", "n.a.", "#n/a", "null", "<null>", "none", "\\n"})


def objects(values: Iterable[object]) -> Objects:
    """A flat object array, also where the values are lists."""
    return np.fromiter(values, dtype=object)


def as_text(cell: object) -> str:
    """A cell without its padding and invisible characters; empty for a missing one, and ``7`` for the number 7.0."""
    if isinstance(cell, float | np.floating):
        number = float(cell)
        return "" if np.isnan(number) else str(int(number)) if number.is_integer() and abs(number) < 1e18 else str(cell)
    text = "" if cell is None else str(cell)
    if not text.isascii():
        # JSON can hold half a surrogate pair, which no output could write.
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE).encode(errors="replace").decode())
    return (text if text.isprintable() else _CONTROLS.sub("", text)).strip()


def is_blank(cell: object) -> bool:
    """Whether a cell meant for a number is empty, or says so with a word such as ``n/a``."""
    return as_text(cell).lower() in _NOTHING


def words(text: str) -> list[str]:
    """The words of a name in lower case and without accents: ``SiteName (Dépôt)`` gives site, name, depot."""
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()
    if not plain.isascii():
        plain = "".join(c for c in unicodedata.normalize("NFKD", plain) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", plain)


def folded(text: str) -> str:
    """A name without case, accents, spaces or punctuation, for comparing."""
    return "".join(words(text))


def quoted(cell: object) -> str:
    """A cell for a message: in quotes, and cut short."""
    text = as_text(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(names: Iterable[str], most: int = 12) -> str:
    """Names for a message, cut short after ``most``."""
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
