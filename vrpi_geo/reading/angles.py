"""Latitudes and longitudes as people type them."""

import re
import unicodedata
from typing import NamedTuple

from vrpi_geo.reading.cells import as_text
from vrpi_geo.reading.numbers import SIGNS

_MARKS = str.maketrans(dict.fromkeys("º˚⁰ᵒ*", "°") | dict.fromkeys("′‘’´`", "'") | dict.fromkeys("″“”", '"'))
_NUMBER = r"\d+(?:[.,]\d*)?"
_DECIMAL = re.compile(rf"[+-]?(?:{_NUMBER}|[.,]\d+)(?:[eE][+-]?\d{{1,2}})?")
_SIDE = r"north|south|east|west|[nsew]"
_ANGLE = re.compile(
    rf"(?P<before>{_SIDE})? ?(?P<sign>[+-])? ?(?P<degrees>{_NUMBER})"
    rf"(?:(?: ?(?:°|deg|[od:-]) ?| )(?P<minutes>{_NUMBER})"
    rf"(?:(?: ?(?:min|['m:-]) ?| )(?P<seconds>{_NUMBER}) ?(?:\"|''|'|sec)?| ?(?:min|['m]))?| ?(?:°|deg))?"
    rf" ?(?P<after>{_SIDE})?"
)
_SPLITS = (
    r" ?[;/|] ?",
    r" ?, ",
    r"(?<=[nsew]),? ?(?=[+\-\d])",
    r"(?<=[\d°'\"]),? ?(?=[nsew] ?\d)",
    r"(?<=[°'\"]),? ?(?=[+-]?[\d.]+ ?°)",
    r" ?,",
    r" ",
)


class Angle(NamedTuple):
    degrees: float
    axis: str | None = None
    """ "lat" or "lon", where a hemisphere's letter tells."""


def _plain(cell: object) -> str:
    text = unicodedata.normalize("NFKC", as_text(cell)[:200].translate(_MARKS)).translate(SIGNS)
    return " ".join(text.lower().split()).removeprefix("'")


def parse_angle(cell: object) -> Angle | None:
    """``-27.5``, ``27,5 S``, ``S 27°30'00"`` or ``27:30``; None for anything else."""
    text = cell if isinstance(cell, str) and _DECIMAL.fullmatch(cell) else _plain(cell)
    if len(text) > 60:
        return None
    if _DECIMAL.fullmatch(text):
        return Angle(float(text.replace(",", ".")))
    # In 27d30m15s the s means seconds, not south.
    found = _ANGLE.fullmatch(re.sub(rf"(m ?{_NUMBER})s", r'\1"', text))
    if not found or (found["before"] and found["after"]):
        return None
    parts = [float(part.replace(",", ".")) for part in found.group("degrees", "minutes", "seconds") if part]
    if any(part > 60 for part in parts[1:]) or not all(part.is_integer() for part in parts[:-1]):
        return None
    side = (found["before"] or found["after"] or " ")[0]
    if found["sign"] == "-" and side in "ne":
        return None
    degrees = sum(part / 60**rank for rank, part in enumerate(parts))
    axis = "lat" if side in "ns" else "lon" if side in "ew" else None
    return Angle(-degrees if found["sign"] == "-" or side in "sw" else degrees, axis)


def parse_pair(cell: object) -> tuple[Angle, Angle] | None:
    """Two angles in one cell, in the order written. A GPS reading's altitude and accuracy may follow them."""
    text = _plain(cell).removeprefix("geo:").strip("()[] ")
    reading = re.fullmatch(r"(-?\d+\.\d+)(,? |,)(-?\d+\.\d+)(?:\2-?[\d.]+){1,2}", text)
    candidates = [[reading[1], reading[3]]] if reading else [re.split(split, text) for split in _SPLITS]
    for parts in candidates:
        if len(parts) == 2 and (first := parse_angle(parts[0])) and (second := parse_angle(parts[1])):
            return first, second
    return None
