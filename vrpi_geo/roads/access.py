"""The tags that keep a truck off a way or out of a node: damage, signs that limit its size, and access rules."""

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
IMPASSABLE = "impassable"
RUIN = "an impassable road"
"""How the text of every such bar begins."""
OVER_LIMIT = "weight or size limit"
OPEN = frozenset({"yes", "true", "designated", "permissive", "destination", "delivery", "official", "emergency"})

_ACCESS_KEYS = (*VEHICLES, "access")
_PRIVATE = frozenset({"private", "permit", "military", "restricted"})
_FARM = frozenset({"agricultural", "forestry"})
_CLOSED = frozenset({"no", "false", "psv", "bus", "foot"})
_RUINED = frozenset({"impassable", "collapsed", "destroyed", "washed_out", "washed out", "washed_away", "demolished"})
_OUT_OF_USE = frozenset({"closed", "blocked", "abandoned", "razed", "removed", "dismantled"})
STATE_KEYS = ("status", "bridge", "tunnel", "damage", "operational_status")
_RUIN_FLAGS = ("impassable", "destroyed", "collapsed", "destroyed:bridge", "collapsed:bridge")
_DISUSE_FLAGS = ("abandoned", "disused")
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
}
_SIDES = ("", *(f":{heading}" for heading in HEADINGS))
LIMIT_KEYS = frozenset(key + side for key in _LIMITS for side in _SIDES)
ACCESS_KEYS = frozenset(key + side for key in (*_ACCESS_KEYS, "goods") for side in _SIDES)
CONDITIONAL_KEYS = frozenset(f"{key}:conditional" for key in (*ACCESS_KEYS, *_MEASURES, "maxweight:hgv", "oneway"))
DAMAGE_KEYS = frozenset({*STATE_KEYS, *_RUIN_FLAGS, "passable"})
KEYS = frozenset({"emergency", "service", *_DISUSE_FLAGS}) | LIMIT_KEYS | ACCESS_KEYS | CONDITIONAL_KEYS | DAMAGE_KEYS
"""The tags that these rules look at."""


def damage(tags: Tags, is_way: bool) -> Bar | None:
    """The tag by which crisis mappers say that nothing gets through. No access tag overrules it.

    A node that is closed or disused may be a shop or a level crossing, so those words count only on a way.
    """
    states, flags = (_RUINED | _OUT_OF_USE, _RUIN_FLAGS + _DISUSE_FLAGS) if is_way else (_RUINED, _RUIN_FLAGS)
    for key, text in tags.items():
        if (
            (key in flags and values.is_set(text))
            or (key in STATE_KEYS and not states.isdisjoint(values.parts(text)))
            or (key == "passable" and not _CLOSED.isdisjoint(values.parts(text)))
        ):
            return Bar(IMPASSABLE, f"{RUIN} ({shown(tags, key)})")
    return None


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
    if said & _CLOSED:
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
        ("have a limit that cannot be read and count as having none", shown(tags, key)): None
        for heading in HEADINGS
        for key, _, most in _limits(tags, settings, heading)
        if math.isnan(most)
    }
    for key in sorted(CONDITIONAL_KEYS.intersection(tags)):
        stem, text = key.removesuffix(":conditional"), tags[key].strip().lower()
        if stem in _LIMITS:
            measure = _LIMITS[stem]
            binds = measure.read(text.partition("@")[0]) < (truck_figure(settings, measure.setting) or 0)
        else:
            said = set(re.findall(r"(?:^|;)\s*([\w-]+)\s*@", text))
            binds = bool(said & ({"yes", "-1"} if stem == "oneway" else _CLOSED | _PRIVATE))
        if binds and not _ABOVE.fullmatch(text):
            found["are restricted only under some condition and count as open", shown(tags, key)] = None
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
