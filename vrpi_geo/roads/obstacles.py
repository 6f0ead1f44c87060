"""What the tags of a node on a road mean for a truck."""

from collections.abc import Callable

from vrpi_geo.roads import access, damage, defaults, values
from vrpi_geo.roads.ways import Tags
from vrpi_geo.settings.roads import RoadSettings

STOPPING_KEYS = frozenset({"barrier", "ford", "locked"}) | access.LIMIT_KEYS | access.ACCESS_KEYS | damage.NODE_KEYS
"""The tags that can make a node stop a truck, besides ``highway=ford``."""
_CROSSING_KEYS = ("highway", "railway", "crossing")
KEYS = STOPPING_KEYS | access.CONDITIONAL_KEYS | {*_CROSSING_KEYS, "emergency", "kerb", "closed"}
"""The tags that these rules look at."""


def obstacle(tags: Tags, settings: RoadSettings) -> str:
    """What stops the truck at a node with these tags, for a person; empty if nothing does.

    A node has no direction, so a rule for either direction holds for both.
    """
    barriers = _barriers(tags)
    if ruin := damage.ruin(tags, is_way=False):
        return ruin.text
    if barriers and (key := damage.closure(tags)):
        return f"a closed {barriers[0].replace('_', ' ')[:40]} ({access.shown(tags, key)})"
    if bar := _either_way(_about_the_road(tags), settings, access.limit):
        return bar
    if not settings.fords and is_ford(tags):
        return "a ford (fords = false)"
    if values.is_yes(tags.get("locked", "")):
        return f"a locked {barriers[0].replace('_', ' ')[:40] if barriers else 'gate'} (locked=yes)"
    if _solid(tags):
        return f"a barrier ({access.shown(tags, 'barrier')})"
    # The access tags of a crossing or a bus stop are about using that, and not about driving past it.
    is_about_the_road = barriers or not any(key in tags for key in _CROSSING_KEYS)
    if is_about_the_road and (bar := _either_way(tags, settings, access.refusal)):
        return f"a {barriers[0].replace('_', ' ')[:40]} with {bar}" if barriers else bar
    return ""


def doubts(tags: Tags, settings: RoadSettings) -> list[tuple[str, str]]:
    """What was done about the values of a node that could not be understood, each with its value."""
    found = [*access.doubts(_about_the_road(tags), settings), *damage.doubts(tags)]
    for barrier in _solid(tags):
        if barrier not in defaults.BLOCKING_BARRIERS | damage.RUBBLE:
            found.append(("have a kind of barrier that is not known, and are treated as blocked", barrier))
    if settings.truck_height and "height_restrictor" in _barriers(tags) and not any("maxheight" in key for key in tags):
        found.append(("have a height bar with no maxheight, and are treated as open", access.shown(tags, "barrier")))
    return found


def depends_on_truck(tags: Tags) -> bool:
    """Whether a node that lets one kind of truck pass may stop another."""
    return is_ford(tags) or any(key in access.LIMIT_KEYS or key in access.CONDITIONAL_KEYS for key in tags)


def is_ford(tags: Tags) -> bool:
    """Whether a way or a node goes through water, or over a bridge that is built to be overflowed."""
    structure = (part for key in ("bridge", "bridge:structure") if key in tags for part in values.parts(tags[key]))
    return (
        ("ford" in tags and values.is_set(tags["ford"]))
        or tags.get("highway", "").lower() == "ford"
        or not defaults.LOW_BRIDGES.isdisjoint(structure)
    )


def _either_way(
    tags: Tags, settings: RoadSettings, rule: Callable[[Tags, RoadSettings, str], access.Bar | None]
) -> str:
    bars = (rule(tags, settings, heading) for heading in access.HEADINGS)
    return next((bar.text for bar in bars if bar), "")


def _about_the_road(tags: Tags) -> Tags:
    """The tags without a ``width`` that is of something else than a gate, such as a crossing."""
    is_gate = not defaults.OPEN_BARRIERS.isdisjoint(_barriers(tags))
    return tags if is_gate else {key: text for key, text in tags.items() if key != "width"}


def _barriers(tags: Tags) -> list[str]:
    return [part.replace(" ", "_") for part in values.parts(tags.get("barrier", "")) if values.is_set(part)]


def _solid(tags: Tags) -> list[str]:
    """The barriers at a node that neither open nor have a tag that lets the truck through."""
    is_low = tags.get("kerb") != "raised" or any(key in tags for key in _CROSSING_KEYS)
    solid = [kind for kind in _barriers(tags) if kind not in defaults.OPEN_BARRIERS and not (kind == "kerb" and is_low)]
    key, said = access.deciding(tags)
    if not access.for_emergencies(tags) and not said & access.OPEN:
        return solid
    # A plain access tag on a block speaks of those who fit past it.
    is_for_vehicles = access.for_emergencies(tags) or key != "access"
    return [kind for kind in solid if kind in damage.RUBBLE or (kind in defaults.ROAD_BLOCKS and not is_for_vehicles)]
