"""The tags that keep a truck off a way or out of a node: signs that limit its size, and access rules."""

import math
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from vrpi_geo.roads import values
from vrpi_geo.roads.ways import Tags
from vrpi_geo.settings.roads import RoadSettings

VEHICLES = ("hgv", "motorcar", "motor_vehicle", "vehicle")
"""The classes of vehicle that a truck belongs to, the narrowest first."""
HEADINGS = ("forward", "backward")
OVER_LIMIT = "weight or size limit"
OPEN = frozenset({"yes", "true", "designated", "permissive", "destination", "delivery", "official", "emergency"})

_ACCESS_KEYS = (*VEHICLES, "access")
_PRIVATE = frozenset({"private", "permit", "military", "restricted"})
_FARM = frozenset({"agricultural", "forestry"})
_CLOSED = frozenset({"no", "false", "closed", "blocked", "prohibited", "forbidden", "unsuitable", "impassable"})
_FOR_OTHERS = frozenset({"psv", "bus", "taxi", "foot", "bicycle", "motorcycle", "moped"})
_KNOWN = OPEN | _PRIVATE | _FARM | _CLOSED | _FOR_OTHERS | {"customers", "discouraged", "public", "unknown", "open"}
_AXLE_SHARE, _HEAVIEST_AXLE = 2 / 3, 10.0
_ABOVE = re.compile(r"no\s*@\s*\(?\s*(weight|weightrating|axleload|height|width|length)\s*>=?([^();]{1,20})\)?")


class Bar(NamedTuple):
    """What stops a truck."""

    reason: str
    """The heading under which such ways are counted."""
    text: str
    """This one for a person, such as ``a weight limit (maxweight=3.5)``."""


class _Measure(NamedTuple):
    setting: str
    called: str
    read: Callable[[str], float]


_WEIGHT = _Measure("truck_weight", "a weight limit", values.weight_limit)
_MEASURES = {
    "maxweight": _WEIGHT,
    "maxweightrating": _WEIGHT,
    "maxgcweight": _WEIGHT,
    "maxaxleload": _Measure("truck_axle_load", "an axle load limit", values.weight_limit),
    "maxheight": _Measure("truck_height", "a height limit", values.length_limit),
    "maxwidth": _Measure("truck_width", "a width limit", values.length_limit),
    "maxlength": _Measure("truck_length", "a length limit", values.length_limit),
}
_LIMITS = {
    stem + scope: measure for stem, measure in _MEASURES.items() for scope in ("", ":hgv", ":goods", ":physical")
} | {"width": _MEASURES["maxwidth"]._replace(called="a narrow place")}
_SIDES = ("", *(f":{heading}" for heading in HEADINGS))
LIMIT_KEYS = frozenset(key + side for key in _LIMITS for side in _SIDES)
ACCESS_KEYS = frozenset(key + side for key in (*_ACCESS_KEYS, "goods") for side in _SIDES)
CONDITIONAL_KEYS = frozenset(f"{key}:conditional" for key in (*ACCESS_KEYS, *_MEASURES, "maxweight:hgv", "oneway"))
KEYS = frozenset({"emergency", "service"}) | LIMIT_KEYS | ACCESS_KEYS | CONDITIONAL_KEYS
"""The tags that these rules look at."""


def limit(tags: Tags, settings: RoadSettings, heading: str) -> Bar | None:
    """A limit that the truck exceeds, going ``forward`` or ``backward`` along the way as it is drawn."""
    for key, measure, most in _limits(tags, settings, heading):
        if most < (truck_figure(settings, measure.setting) or 0):
            return Bar(OVER_LIMIT, f"{measure.called} ({shown(tags, key)})")
    return None


def refusal(tags: Tags, settings: RoadSettings, heading: str) -> Bar | None:
    """The access tag that keeps the truck out, going ``forward`` or ``backward``."""
    if for_emergencies(tags):
        return None
    key, said = deciding(tags, heading)
    if not key.startswith("hgv") and (goods := deciding(tags, heading, ("goods",)))[1] & _CLOSED:
        key, said = goods  # a ban on vans holds for trucks too, but leave for vans does not
    if said & _CLOSED or (said & _FOR_OTHERS and not said & OPEN):
        return Bar("no access", f"a ban on entry ({shown(tags, key)})")
    if not settings.private_roads and (said & _PRIVATE or (said & _FARM and not said & OPEN)):
        return Bar("private", f"private access ({shown(tags, key)}; private_roads = true allows it)")
    return None


def deciding(tags: Tags, heading: str = "", keys: tuple[str, ...] = _ACCESS_KEYS) -> tuple[str, set[str]]:
    """The most specific access tag, and its values."""
    for stem in keys:
        for key in (f"{stem}:{heading}", stem):
            if key in tags and (found := values.parts(tags[key])):
                return key, set(found)
    return "", set()


def for_emergencies(tags: Tags) -> bool:
    """Whether emergency vehicles, and so relief trucks, may pass whatever the access tags say."""
    return tags.get("emergency", "").lower() in OPEN or tags.get("service") == "emergency_access"


def doubts(tags: Tags, settings: RoadSettings) -> list[tuple[str, str]]:
    """The rules among these tags that are not applied, each with its tag."""
    found = {
        ("have a weight or size limit that cannot be read, so it is ignored", shown(tags, key)): None
        for heading in HEADINGS
        for key, _, most in _limits(tags, settings, heading)
        if math.isnan(most)
    }
    for key, said in (deciding(tags, heading) for heading in HEADINGS):
        if said and not said & _KNOWN:
            found["have an access value that is not known, and are treated as open", shown(tags, key)] = None
    for key in sorted(CONDITIONAL_KEYS.intersection(tags)):
        stem, text = key.removesuffix(":conditional"), tags[key].strip().lower()
        if stem in _LIMITS:
            measure = _LIMITS[stem]
            binds = measure.read(text.partition("@")[0]) < (truck_figure(settings, measure.setting) or 0)
        else:
            said = set(re.findall(r"(?:^|;)\s*([\w-]+)\s*@", text))
            binds = bool(said & ({"yes", "-1"} if stem == "oneway" else _CLOSED | _FOR_OTHERS | _PRIVATE))
        if binds and not _ABOVE.fullmatch(text):
            found[
                "are restricted only under some condition, such as the time of day, and are treated as open",
                shown(tags, key),
            ] = None
    return list(found)


def truck_figure(settings: RoadSettings, setting: str) -> float | None:
    """One of the truck's measures in tonnes or metres, if it is known."""
    figure: float | None = getattr(settings, setting)
    if figure is None and setting == "truck_axle_load" and settings.truck_weight:
        return min(_AXLE_SHARE * settings.truck_weight, _HEAVIEST_AXLE)
    return figure


def shown(tags: Tags, key: str) -> str:
    """A tag for a message."""
    return f"{key}={tags[key][:60]}"


def _limits(tags: Tags, settings: RoadSettings, heading: str) -> Iterator[tuple[str, _Measure, float]]:
    """Each limit for this heading on a measure of the truck that is known: its key, its measure and its value."""
    for key, text in tags.items():
        stem = key.removesuffix(":conditional").removesuffix(f":{heading}")
        if key in LIMIT_KEYS and f"{key}:{heading}" not in tags:
            measure = _LIMITS.get(stem)
        elif stem in _ACCESS_KEYS and (above := _ABOVE.fullmatch(text.strip().lower())):
            measure, text = _MEASURES[f"max{above[1]}"], above[2]
        else:
            continue
        if measure and truck_figure(settings, measure.setting):
            yield key, measure, measure.read(text)
