"""The tags by which crisis mappers say that a road is destroyed, blocked or in doubt."""

import re
from collections.abc import Iterator

from vrpi_geo.roads import values
from vrpi_geo.roads.access import Bar, shown
from vrpi_geo.roads.ways import Tags

IMPASSABLE = "impassable"
RUIN = "an impassable road"
"""How the text of every such bar begins."""
RUBBLE = frozenset({"debris", "rubble", "landslide", "mudslide", "rockfall", "rockslide", "fallen_tree", "washout"})
"""The values of ``barrier`` and ``obstacle`` that nobody put there, so that no permission gets a truck past."""

# The wiki's page on the Ecuador earthquake also spells it "impassible".
_RUINED = frozenset(
    {"impassable", "impassible", "unpassable", "not_passable", "non_passable", "impracticable", "blocked"}
    | {"road_blocked", "road_closed", "collapsed", "destroyed", "completely_destroyed", "demolished", "washed_out"}
    | {"washed_away"}
)
_OUT_OF_USE = frozenset({"abandoned", "razed", "removed", "dismantled", "suspended", "out_of_service"})
_WORST_GRADES = frozenset({"complete", "total"})
_DAMAGED = frozenset(
    {"damaged", "possibly_damaged", "severely_damaged", "severe", "major", "significant", "partially_collapsed"}
    | {"flooded", "landslide"}
)
_STATE_KEYS = frozenset(
    {"status", "operational_status", "road_status", "condition", "road_condition", "practicability", "passability"}
    | {"bridge", "bridge:status", "bridge:condition", "tunnel", "damage", "damage:type"}
    | {f"{event}:damage" for event in ("earthquake", "flood", "hurricane", "tsunami", "typhoon")}
)
_EVENT_KEY = re.compile(r"damage:[^:]+|(?!source:)[^:]+:damage")
_RUIN_FLAGS = frozenset(
    {"impassable", "impassible", "destroyed", "collapsed", "destroyed:bridge", "collapsed:bridge", "destroyed:highway"}
)
_DISUSE_FLAGS = frozenset({"abandoned", "disused"})
_GONE_BRIDGES = frozenset(f"{state}:bridge" for state in ("demolished", "razed", "removed", "abandoned"))
_DOUBT_FLAGS = ("flooded", "damaged", "construction", "4wd_only")

NODE_KEYS = _STATE_KEYS | _RUIN_FLAGS | {"passable", "blocked", "obstacle"}
"""The tags by which a node alone can close a road."""
KEYS = NODE_KEYS | _DISUSE_FLAGS | _GONE_BRIDGES | {"closed", "ruins", *_DOUBT_FLAGS}
"""The tags that these rules look at, besides those that name an event."""


def names_event(key: str) -> bool:
    """Whether a key grades the damage of one event, as ``damage:Chido`` does."""
    return "damage" in key and bool(_EVENT_KEY.fullmatch(key))


def ruin(tags: Tags, is_way: bool) -> Bar | None:
    """The tag that says that nothing gets through. No access tag overrules it.

    A node that is closed or disused may be a shop or a level crossing, so those words count only on a way.
    """
    for key in tags:
        if _is_ruined(tags, key) or (is_way and _is_out_of_use(tags, key)):
            return Bar(IMPASSABLE, f"{RUIN} ({shown(tags, key)})")
    return None


def closure(tags: Tags) -> str:
    """The key that says that a gate or a checkpoint is shut."""
    return next((key for key in tags if _is_shut(tags, key)), "")


def doubts(tags: Tags) -> Iterator[tuple[str, str]]:
    """The tags that say that a truck may not get through, each with what was done about it."""
    for key, text in tags.items():
        if (key in _DOUBT_FLAGS and values.is_yes(text)) or _states(tags, key) & _DAMAGED:
            yield "may be impassable, but are treated as open. To close them, add a hazard layer", shown(tags, key)


def _is_ruined(tags: Tags, key: str) -> bool:
    text = tags[key]
    if key in _RUIN_FLAGS:
        return values.is_set(text)
    if key == "blocked":
        return values.is_yes(text)
    if key == "passable":
        return not {"no", "n", "false", "0", "0.0"}.isdisjoint(values.parts(text))
    if key == "obstacle":
        return not RUBBLE.isdisjoint(values.words(text))
    states = _states(tags, key)
    return bool(states & _RUINED or ("damage" in key and states & _WORST_GRADES))


def _is_out_of_use(tags: Tags, key: str) -> bool:
    text = tags[key]
    if key in _DISUSE_FLAGS:
        return values.is_set(text)
    if key in _GONE_BRIDGES:
        return values.is_set(text) and not any(values.is_set(tags.get(new, "")) for new in ("bridge", "ford", "tunnel"))
    if key == "ruins":
        return values.is_yes(text) and values.is_set(tags.get("bridge", ""))
    return _is_shut(tags, key) or bool(_states(tags, key) & _OUT_OF_USE)


def _is_shut(tags: Tags, key: str) -> bool:
    return values.is_yes(tags[key]) if key == "closed" else "closed" in _states(tags, key)


def _states(tags: Tags, key: str) -> set[str]:
    return set(values.words(tags[key])) if key in _STATE_KEYS or names_event(key) else set()
