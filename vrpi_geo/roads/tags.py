"""What OpenStreetMap's tags mean for a truck. Every source of roads is read through these rules."""

import math
import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from vrpi_geo.roads import access, damage, defaults, values
from vrpi_geo.roads.access import Bar
from vrpi_geo.roads.ferry_routes import carries_vehicles
from vrpi_geo.roads.network import Trait
from vrpi_geo.roads.traits import TRAIT_KEYS, layer_of, season_key, traits_of
from vrpi_geo.roads.ways import Tags
from vrpi_geo.settings.roads import RoadSettings

_SURFACE_KEYS = ("surface", "tracktype", "smoothness")
_SPEED_KEYS = ("maxspeed", "maxspeed:hgv")
_ONEWAY_KEYS = (*(f"oneway:{vehicle}" for vehicle in access.VEHICLES), "oneway")
KEYS = access.KEYS.union(
    {"highway", "route", "ferry", "duration", "area", "barrier", "locked", "reversed"},
    damage.KEYS,
    TRAIT_KEYS,
    *(_SURFACE_KEYS, _SPEED_KEYS, _ONEWAY_KEYS),
)
"""The tags that these rules look at. osmnx sets ``reversed`` on an edge that runs against its way."""

_DIRECTIONS = {
    **dict.fromkeys(["yes", "y", "true", "1", "1.0", "ft", "forward", "oneway", "one-way", "one way"], 1),
    **dict.fromkeys(["-1", "-1.0", "tf", "reverse", "backward"], -1),
    **dict.fromkeys(["no", "n", "false", "0", "0.0", "b", "both", "alternating", "twoway", "two-way", "two way"], 0),
}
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
    bars: tuple[str, str] = ("", "")
    """What stops this truck as the way is drawn and against that, for a person. A one-way rule is not among them."""


def interpret(tags: Tags, settings: RoadSettings, any_class: bool) -> Road:
    """Decide whether and how a truck uses a way. With ``any_class``, a class that is not known counts as a road."""
    classes = [spelling(part) for part in values.parts(tags.get("highway", ""))] or ["road"]
    if tags.get("route") == "ferry":
        classes = ["ferry"]
    own_speeds = {spelling(kind): speed for kind, speed in settings.speeds.items()}
    # An edge that osmnx merged from several ways is only as good as the worst of them.
    speed, kind = min((_class_speed(kind, tags, own_speeds, any_class), kind) for kind in classes)
    known = kind in own_speeds or kind in defaults.CLASS_SPEEDS or kind in defaults.NO_ROADS
    if not speed:
        text = f"a class of road that speeds leaves out ({kind})" if kind in own_speeds else ""
        return _left_out(Bar(kind if known else UNKNOWN_CLASS, text))
    traits = traits_of(tags, kind)
    cap, surface = _surface_speed(tags, settings)
    if bar := _unwanted(tags, classes, traits, settings):
        return _left_out(bar)
    direction, doubts = _direction(tags, implied=kind == "motorway" or Trait.ROUNDABOUT in traits)
    along, against = _bars(tags, settings)
    if (along or direction < 0) and (against or direction > 0) and (bar := against if direction < 0 else along):
        return _left_out(bar)
    if not cap:
        return _left_out(Bar("surface", f"a surface that the truck cannot use ({surface})"))

    limit = min(values.speed_limit(tags.get(key, "")) for key in _SPEED_KEYS)
    if kind not in own_speeds and (kind == "road" or not known) and math.isfinite(limit):
        speed = defaults.CLASS_SPEEDS["motorway"]
    speed = min(speed, limit, defaults.FORD_SPEED if traits & Trait.FORD else math.inf, cap)
    if not known:
        doubts.append(
            (
                "have a class that is not known, and are treated as ordinary roads. "
                "Give each class its km/h in speeds, or 0 to leave it out",
                kind,
            )
        )
    doubts += [*access.doubts(tags, settings), *_cautions(tags, kind)]
    bars = along.text if along and direction >= 0 else "", against.text if against and direction <= 0 else ""
    direction = direction or (-1 if along else 1 if against else 0)
    return Road("", kind, speed, direction, int(traits), layer_of(tags, traits), tuple(doubts), bars)


def idle_speeds(tagsets: Sequence[Tags], settings: RoadSettings) -> Iterator[str]:
    """Notes on the names in ``speeds`` and ``surface_speeds`` that are neither usual nor found on any road."""
    for key, own, usual, read, spelled in (
        ("speeds", settings.speeds, {*defaults.CLASS_SPEEDS, *defaults.NO_ROADS}, ("highway",), spelling),
        ("surface_speeds", settings.surface_speeds, set(defaults.SURFACE_SPEEDS), _SURFACE_KEYS, str.lower),
    ):
        texts = {tags.get(tag, "") for tags in tagsets for tag in read} if own else set()
        known = usual | {spelled(part) for text in texts for part in values.parts(text)}
        for name in (name for name in own if spelled(name) not in known):
            hint = "".join(f" Did you mean {near}?" for near in get_close_matches(spelled(name), sorted(known), 1))
            yield f"{key} names {name!r}, which no road has, so it changes nothing.{hint}"


def spelling(kind: str) -> str:
    """A class of road as OpenStreetMap writes it."""
    kind = re.sub(r"[\s-]+", "_", kind.strip().lower()).removesuffix("_road")
    kind = re.sub(r"^(\d+)\.0$", r"\1", kind)
    return defaults.CLASS_SPELLINGS.get(kind, kind)


def _left_out(bar: Bar) -> Road:
    return Road(bar.reason, bars=(bar.text, bar.text))


def _class_speed(kind: str, tags: Tags, own_speeds: dict[str, float], any_class: bool) -> float:
    if kind in own_speeds:
        return own_speeds[kind]
    if kind in defaults.PATHS and (
        access.for_emergencies(tags) or access.deciding(tags, "", ("hgv",))[1] & access.OPEN
    ):
        return defaults.EMERGENCY_PATH_SPEED
    is_road = any_class and kind not in defaults.NO_ROADS
    return defaults.CLASS_SPEEDS.get(kind, defaults.CLASS_SPEEDS["road"] if is_road else 0.0)


def _surface_speed(tags: Tags, settings: RoadSettings) -> tuple[float, str]:
    """The highest km/h that the surface allows, and the tag that sets it."""
    caps = defaults.SURFACE_SPEEDS | {key.lower(): cap for key, cap in settings.surface_speeds.items()}
    found = [(key, part) for key in _SURFACE_KEYS if key in tags for part in values.parts(tags[key])]
    return min(((caps[part], f"{key}={part}") for key, part in found if part in caps), default=(math.inf, ""))


def _unwanted(tags: Tags, classes: list[str], traits: Trait, settings: RoadSettings) -> Bar | None:
    """What keeps the truck off a way in both directions."""
    if values.is_set(tags.get("area", "")):
        return Bar("area", "")
    if ruin := damage.ruin(tags, is_way=True):
        return ruin
    if not (defaults.ROAD_BLOCKS | damage.RUBBLE).isdisjoint(values.words(tags.get("barrier", ""))):
        return Bar(damage.IMPASSABLE, f"a barrier ({access.shown(tags, 'barrier')})")
    if values.is_yes(tags.get("locked", "")):
        return Bar("no access", f"a locked gate ({access.shown(tags, 'locked')})")
    if "reversible" in values.parts(tags.get("oneway", "")):
        return Bar("reversible one-way", "a road whose direction changes (oneway=reversible)")
    for reason, applies, text in (
        ("track", "track" in classes and not settings.tracks, "a track (tracks = false)"),
        ("ford", not settings.fords and traits & Trait.FORD, "a ford (fords = false)"),
        (
            "seasonal",
            not settings.seasonal_roads and traits & Trait.SEASONAL,
            "a seasonal road (seasonal_roads = false)",
        ),
        ("ferry", "ferry" in classes and settings.ferries == "none", 'a ferry (ferries = "none")'),
    ):
        if applies:
            return Bar(reason, text)
    if tags.get("route") == "ferry" and settings.ferries == "vehicle":
        is_road = tags.get("ferry", tags.get("highway")) in defaults.CLASS_SPEEDS
        if not is_road and not carries_vehicles(tags):
            return Bar(NO_VEHICLE_FERRY, 'a ferry that is not tagged as carrying trucks (ferries = "all" uses it)')
    return None


def _bars(tags: Tags, settings: RoadSettings) -> tuple[Bar | None, Bar | None]:
    """The limit or access rule that stops the truck as the line is drawn, and the one against that."""
    forward, backward = (
        access.limit(tags, settings, heading) or access.refusal(tags, settings, heading) for heading in access.HEADINGS
    )
    turn = _turned(tags)
    if not turn:
        return forward or backward, forward or backward
    return (forward, backward) if turn > 0 else (backward, forward)


def _turned(tags: Tags) -> int:
    """1 for a line that runs as its way is drawn, -1 for one against it, 0 for one merged from both sorts."""
    said = {values.is_set(part) for part in values.parts(tags["reversed"])} if "reversed" in tags else set()
    return 0 if len(said) > 1 else -1 if True in said else 1


def _cautions(tags: Tags, kind: str) -> Iterator[tuple[str, str]]:
    """What a user should check about a road that counts as open."""
    if key := season_key(tags):
        yield (
            "are seasonal or on ice, and are treated as open. To leave them out, set seasonal_roads = false",
            access.shown(tags, key),
        )
    yield from damage.doubts(tags)
    if kind == "ferry" and "duration" in tags and math.isnan(values.duration(tags["duration"])):
        yield (
            "are ferries with a duration that cannot be read, so the usual speed of a ferry is used",
            access.shown(tags, "duration"),
        )


def _direction(tags: Tags, implied: bool) -> tuple[int, list[tuple[str, str]]]:
    turn = _turned(tags)
    key = next((key for key in _ONEWAY_KEYS if turn and key in tags), "oneway")
    said = {_DIRECTIONS.get(part) for part in values.parts(tags.get(key, ""))}
    understood = {direction for direction in said if direction is not None}
    direction = max(understood, key=lambda direction: (abs(direction), direction), default=int(implied))
    if key != "oneway":
        direction *= turn  # osmnx has already applied the plain tag to its edges
    if len(said) > 1 or None in said:
        return direction, [
            (f"have an unclear direction, and are treated as {'one' if direction else 'two'}-way", tags[key])
        ]
    return direction, []
