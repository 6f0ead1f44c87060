"""What OpenStreetMap's tags mean for a truck. Every source of roads is read through these rules."""

import math
import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from vrpi_geo.roads import defaults, values
from vrpi_geo.roads.network import Trait
from vrpi_geo.roads.ways import Tags
from vrpi_geo.settings.roads import RoadSettings

_ACCESS_KEYS = ("hgv", "motorcar", "motor_vehicle", "vehicle", "access")
_WEIGHT_KEYS = ("maxweight", "maxweight:hgv", "maxweightrating", "maxweightrating:hgv")
_HEIGHT_KEYS = ("maxheight", "maxheight:physical")
_SURFACE_KEYS = ("surface", "tracktype", "smoothness")
_SPEED_KEYS = ("maxspeed", "maxspeed:hgv")
_TRAITS = {"bridge": Trait.BRIDGE, "tunnel": Trait.TUNNEL, "ford": Trait.FORD, "embankment": Trait.EMBANKMENT}
KEYS = frozenset(
    {"highway", "route", "ferry", "area", "oneway", "junction", "layer", "emergency", "service", "motorroad", "barrier"}
).union(_ACCESS_KEYS, _WEIGHT_KEYS, _HEIGHT_KEYS, _SURFACE_KEYS, _SPEED_KEYS, _TRAITS)
"""The tags that these rules look at."""
OBSTACLE_KEYS = ("barrier", "ford", "highway", *_WEIGHT_KEYS, *_HEIGHT_KEYS)
"""The tags that can make a node stop a truck."""

_OPEN = frozenset({"yes", "true", "designated", "permissive", "destination", "delivery", "official", "emergency"})
_PRIVATE = frozenset({"private", "permit", "military", "restricted"})
_CLOSED = frozenset({"no", "false", "psv", "bus", "foot"})
_DIRECTIONS = {
    **dict.fromkeys(["yes", "y", "true", "1", "1.0", "ft", "forward", "oneway", "one-way", "one way"], 1),
    **dict.fromkeys(["-1", "-1.0", "tf", "reverse", "backward"], -1),
    **dict.fromkeys(["no", "n", "false", "0", "0.0", "b", "both", "alternating", "twoway", "two-way", "two way"], 0),
}
OVER_LIMIT = "weight or height limit"
NO_VEHICLE_FERRY = "ferry not tagged for vehicles"
UNKNOWN_CLASS = "unknown class"


class Road(NamedTuple):
    """A verdict on one set of tags."""

    left_out: str = ""
    """Why a truck cannot use the way; empty if it can."""
    kind: str = ""
    speed: float = 0.0
    direction: int = 0
    """1 for one-way as drawn, -1 for one-way against it, 0 for two-way."""
    traits: int = 0
    layer: int = 0
    doubts: tuple[tuple[str, str], ...] = ()
    """What was done about a value that could not be understood, and that value."""


def interpret(tags: Tags, settings: RoadSettings, any_class: bool) -> Road:
    """Decide whether and how a truck uses a way. With ``any_class``, a class that is not known counts as a road."""
    classes = [_spelling(part) for part in values.parts(tags.get("highway", ""))] or ["road"]
    if tags.get("route") == "ferry":
        classes = ["ferry"]
    own_speeds = {_spelling(kind): speed for kind, speed in settings.speeds.items()}
    # An edge that osmnx merged from several ways is only as good as the worst of them.
    speed, kind = min((_class_speed(kind, tags, own_speeds, any_class), kind) for kind in classes)
    known = kind in own_speeds or kind in defaults.CLASS_SPEEDS or kind in defaults.NO_ROADS
    if not speed:
        return Road(kind if known else UNKNOWN_CLASS)
    if reason := _unwanted(tags, classes, settings) or _restriction(tags, settings):
        return Road(reason)

    traits = _traits(tags, kind)
    surface_speeds = defaults.SURFACE_SPEEDS | {key.lower(): cap for key, cap in settings.surface_speeds.items()}
    caps = [surface_speeds.get(part, math.inf) for key in _SURFACE_KEYS for part in values.parts(tags.get(key, ""))]
    limit = min(values.speed_limit(tags.get(key, "")) for key in _SPEED_KEYS)
    if kind not in own_speeds and (kind == "road" or not known) and math.isfinite(limit):
        speed = defaults.CLASS_SPEEDS["motorway"]
    speed = min(speed, limit, defaults.FORD_SPEED if traits & Trait.FORD else math.inf, *caps)
    if not speed:
        return Road("surface")

    direction, doubts = _direction(tags, kind)
    if not known:
        doubts.append(("have a class that is not known and count as ordinary roads (set speeds; 0 drops one)", kind))
    doubts += [
        ("have a limit that cannot be read and count as having none", f"{key}={tags[key]}")
        for key, limit, _ in _limits(tags, settings)
        if math.isnan(limit)
    ]
    return Road("", kind, speed, direction, int(traits), _layer(tags, traits), tuple(doubts))


def blocks(tags: Tags, settings: RoadSettings) -> bool:
    """Whether a node with these tags stops the truck."""
    is_let_through = _for_emergencies(tags) or _access(tags) & _OPEN
    return bool(
        _restriction(tags, settings) or (tags.get("barrier") in defaults.BLOCKING_BARRIERS and not is_let_through)
    )


def idle_speeds(tagsets: Sequence[Tags], settings: RoadSettings) -> Iterator[str]:
    """Notes on the names in ``speeds`` and ``surface_speeds`` that are neither usual nor found on any road."""
    for key, own, usual, read, spelled in (
        ("speeds", settings.speeds, {*defaults.CLASS_SPEEDS, *defaults.NO_ROADS}, ("highway",), _spelling),
        ("surface_speeds", settings.surface_speeds, set(defaults.SURFACE_SPEEDS), _SURFACE_KEYS, str.lower),
    ):
        texts = {tags.get(tag, "") for tags in tagsets for tag in read} if own else set()
        known = usual | {spelled(part) for text in texts for part in values.parts(text)}
        for name in (name for name in own if spelled(name) not in known):
            hint = "".join(f" Did you mean {near}?" for near in get_close_matches(spelled(name), sorted(known), 1))
            yield f"{key} names {name!r}, which no road has, so it changes nothing.{hint}"


def _restriction(tags: Tags, settings: RoadSettings) -> str:
    """What stops the truck on a way or at a node with these tags; empty if nothing does."""
    if any(limit < truck for _, limit, truck in _limits(tags, settings)):
        return OVER_LIMIT
    if not settings.fords and _traits(tags, "") & Trait.FORD:
        return "ford"
    if _for_emergencies(tags):
        return ""
    access = _access(tags)
    if access & _CLOSED:
        return "no access"
    return "private" if access & _PRIVATE and not settings.private_roads else ""


def _spelling(kind: str) -> str:
    kind = re.sub(r"[\s-]+", "_", kind.strip().lower()).removesuffix("_road")
    kind = re.sub(r"^(\d+)\.0$", r"\1", kind)
    return defaults.CLASS_SPELLINGS.get(kind, kind)


def _class_speed(kind: str, tags: Tags, own_speeds: dict[str, float], any_class: bool) -> float:
    if kind in own_speeds:
        return own_speeds[kind]
    if kind in defaults.PATHS and (_for_emergencies(tags) or _access(tags, ("hgv",)) & _OPEN):
        return defaults.EMERGENCY_PATH_SPEED
    is_road = any_class and kind not in defaults.NO_ROADS
    return defaults.CLASS_SPEEDS.get(kind, defaults.CLASS_SPEEDS["road"] if is_road else 0.0)


def _unwanted(tags: Tags, classes: list[str], settings: RoadSettings) -> str:
    if values.is_set(tags.get("area", "")):
        return "area"
    if "reversible" in values.parts(tags.get("oneway", "")):
        return "reversible one-way"
    if "track" in classes and not settings.tracks:
        return "track"
    if "ferry" in classes and settings.ferries == "none":
        return "ferry"
    if tags.get("route") == "ferry" and settings.ferries == "vehicle":
        is_road = tags.get("ferry", tags.get("highway")) in defaults.CLASS_SPEEDS
        return "" if is_road or _access(tags, _ACCESS_KEYS[:4]) & _OPEN else NO_VEHICLE_FERRY
    return ""


def _access(tags: Tags, keys: tuple[str, ...] = _ACCESS_KEYS) -> set[str]:
    """The values of the most specific access tag."""
    return next((set(found) for key in keys if (found := values.parts(tags.get(key, "")))), set())


def _for_emergencies(tags: Tags) -> bool:
    return tags.get("emergency", "").lower() in _OPEN or tags.get("service") == "emergency_access"


def _limits(tags: Tags, settings: RoadSettings) -> list[tuple[str, float, float]]:
    """Each limit that is tagged and matters: its key, its value and the truck's figure."""
    checks = [
        (_WEIGHT_KEYS, values.weight_limit, settings.truck_weight),
        (_HEIGHT_KEYS, values.height_limit, settings.truck_height),
    ]
    return [(key, read(tags[key]), truck) for keys, read, truck in checks if truck for key in keys if key in tags]


def _traits(tags: Tags, kind: str) -> Trait:
    traits = Trait(sum(trait for key, trait in _TRAITS.items() if key in tags and values.is_set(tags[key])))
    if tags.get("tunnel") == "building_passage":
        traits &= ~Trait.TUNNEL
    traits |= _TRAITS.get(tags.get("highway", "").lower(), 0)
    if kind == "ferry":
        traits |= Trait.FERRY
    if kind.startswith("motorway") or tags.get("motorroad") == "yes" or traits & (Trait.TUNNEL | Trait.FERRY):
        traits |= Trait.NO_STOPPING
    return traits


def _direction(tags: Tags, kind: str) -> tuple[int, list[tuple[str, str]]]:
    said = {_DIRECTIONS.get(part) for part in values.parts(tags.get("oneway", ""))}
    understood = {direction for direction in said if direction is not None}
    implied = kind == "motorway" or not {"roundabout", "circular"}.isdisjoint(values.parts(tags.get("junction", "")))
    direction = max(understood, key=lambda direction: (abs(direction), direction), default=int(implied))
    if len(said) > 1 or None in said:
        return direction, [
            (f"have an unclear direction and count as {'one' if direction else 'two'}-way", tags["oneway"])
        ]
    return direction, []


def _layer(tags: Tags, traits: Trait) -> int:
    found = [re.fullmatch(r"([+-]?\d{1,2})(\.0)?", part) for part in values.parts(tags.get("layer", ""))]
    stated = max((int(number[1]) for number in found if number), key=abs, default=0)
    return stated or (1 if traits & Trait.BRIDGE else -1 if traits & Trait.TUNNEL else 0)
