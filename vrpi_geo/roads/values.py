"""The values of tags, in the many ways that people write them."""

import math
import re
from functools import lru_cache

_EMPTY = frozenset({"", "nan", "none", "null", "<na>", "nat"})
_NO = frozenset({"no", "n", "false", "f", "0", "0.0", "non", "nein", "não", "unknown", "unspecified", "n/a", "-"})
_YES = frozenset({"yes", "y", "true", "t", "1", "1.0"})
_NUMBER = r"(\d{1,9}(?:[.,]\d{1,20})*)"
_QUANTITY = re.compile(_NUMBER + r"\s*([a-z/]*)\.?")
_FEET = re.compile(_NUMBER + r"""\s*(?:'|′|’|ft|feet)\s*(?:""" + _NUMBER + r"""\s*(?:"|″|”|''|in)?)?""")
_KMH = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
_TONNES = {"": 1.0, "t": 1.0, "tonnes": 1.0, "tons": 0.907185, "st": 0.907185, "lt": 1.016047, "kg": 0.001}
_TONNES |= {"lbs": 0.00045359237, "lb": 0.00045359237}
_TONNES |= {"tonne": 1.0, "ton": 0.907185, "kgs": 0.001}
_METRES = dict.fromkeys(["", "m", "meter", "meters", "metre", "metres", "metros"], 1.0)
_METRES |= {"cm": 0.01, "mm": 0.001, "in": 0.0254, "yd": 0.9144}
_CLOCK = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d))?")
_SPAN = re.compile(
    rf"p?(?:{_NUMBER}d)?t?(?:{_NUMBER}h(?:ours?|rs?)?)?(?:{_NUMBER}(?:m|mins?|minutes?|$))?(?:{_NUMBER}s)?"
)
_NO_NAME = _EMPTY | frozenset(
    {"unknown", "unnamed", "unnamed road", "unknown road", "no name", "noname", "not available", "not applicable"}
    | {"n/a", "na", "n.a.", "-", "--", "?", "fixme", "<null>", "no data", "s/n", "sin nombre", "sem nome", "sans nom"}
    | {"desconocido", "desconhecido", "inconnu"}
)
_NO_LIMIT = frozenset({"default", "unsigned", "no_sign", "no_indications", "no", "unknown"})


def is_empty(text: str) -> bool:
    """Whether a cell holds nothing, also as pandas writes that."""
    return text.strip().lower() in _EMPTY


@lru_cache(maxsize=1 << 12)
def parts(text: str) -> tuple[str, ...]:
    """The values in ``a;b``, ``a|b`` or ``['a', 'b']``, in lower case."""
    text = text.strip().lower()
    if text.startswith("[") and text.endswith("]"):
        pieces = [piece.strip().removeprefix("'").removesuffix("'") for piece in re.split(r",\s|(?<='),", text[1:-1])]
        text = ";".join(piece.replace("\\'", "'") for piece in pieces)
    return tuple(piece.strip() for piece in re.split(r"[;|]", text) if not is_empty(piece))


def is_set(text: str) -> bool:
    """Whether a tag such as ``bridge`` has any value that does not mean no."""
    return any(part not in _NO for part in parts(text))


def is_yes(text: str) -> bool:
    """Whether a tag plainly says yes."""
    return not _YES.isdisjoint(parts(text))


def words(text: str) -> list[str]:
    """As ``parts``, with the words of each value joined as OpenStreetMap joins them."""
    return [re.sub(r"[\s-]+", "_", part) for part in parts(text)]


def speed_limit(text: str) -> float:
    """The lowest km/h in a ``maxspeed``; infinite for ``0``, ``signals`` and whatever else names no speed."""
    speeds = [6.0 if part == "walk" else _quantity(part, _KMH) for part in parts(text)]
    return min((speed for speed in speeds if speed >= 1), default=math.inf)


def weight_limit(text: str) -> float:
    """The lowest tonnes in a ``maxweight``; infinite for no limit, NaN where it cannot be read."""
    weights = [_quantity(part, _TONNES) for part in parts(text) if part not in _NO_LIMIT]
    # No road is signed for a thousand tonnes: such a number is in kilograms.
    return _lowest([weight / 1000 if weight >= 1000 else weight for weight in weights])


def length_limit(text: str) -> float:
    """The lowest metres in a ``maxheight`` or the like; infinite for no limit, NaN where it cannot be read."""
    heights = []
    for part in parts(text):
        if feet := _FEET.fullmatch(part):
            heights.append(_number(feet[1]) * 0.3048 + _number(feet[2] or "0") * 0.0254)
        elif part not in _NO_LIMIT:
            heights.append(_quantity(part, _METRES))
    return _lowest(heights)


def duration(text: str) -> float:
    """The minutes in ``45``, ``1:30``, ``01:30:00``, ``PT1H30M`` or ``1h 30min``; NaN where it cannot be read."""
    text = "".join(text.lower().split())
    if clock := _CLOCK.fullmatch(text):
        minutes = 60 * int(clock[1]) + int(clock[2]) + int(clock[3] or 0) / 60
    elif span := _SPAN.fullmatch(text):
        units = zip(span.groups(), (1440, 60, 1, 1 / 60), strict=True)
        minutes = sum(_number(number) * unit for number, unit in units if number)
    else:
        return math.nan
    return minutes or math.nan


def road_name(text: str) -> str:
    """A name as it is typed; empty for a placeholder such as ``Unknown``."""
    return "" if text.strip().lower() in _NO_NAME else text


def _lowest(limits: list[float]) -> float:
    if limits and all(map(math.isnan, limits)):
        return math.nan
    # Tables write 0 where a road has no limit.
    return min((limit for limit in limits if limit > 0), default=math.inf)


def _quantity(text: str, units: dict[str, float]) -> float:
    found = _QUANTITY.fullmatch(text)
    return _number(found[1]) * units.get(found[2], math.nan) if found else math.nan


def _number(text: str) -> float:
    text = text.replace(",", "" if re.fullmatch(r"\d+(,\d{3})+", text) else ".")
    return float(text) if text.count(".") < 2 else math.nan
