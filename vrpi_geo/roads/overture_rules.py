"""The rules of an Overture Maps segment as OpenStreetMap's tags."""

from collections.abc import Iterable, Mapping
from typing import Any

from vrpi_geo.roads import access, defaults

Rule = Mapping[str, Any]

COLUMNS = ("access_restrictions", "road_flags", "road_surface", "speed_limits", "level_rules")
"""The columns whose rules may hold for only a part of a segment."""
_MODES = {"hgv": "hgv", "truck": "hgv", "car": "motorcar", "motor_vehicle": "motor_vehicle", "vehicle": "vehicle"}
_HIERARCHY = (*access.VEHICLES, "access")
_FLAGS = {
    "is_bridge": {"bridge": "yes"},
    "is_tunnel": {"tunnel": "yes"},
    "is_abandoned": {"abandoned": "yes"},
    "is_under_construction": {"highway": "construction"},
}
_OUR_PURPOSES = frozenset({"at_destination", "to_deliver", "as_customer"})
_LIMITING = {True: ("greater_than", "greater_than_equal"), False: ("less_than", "less_than_equal")}
"""The comparisons that state a largest size, in a rule that denies and in one that allows."""


def tags_of(subtype: str, kind: str, is_link: bool, rules: Mapping[str, list[Rule]]) -> dict[str, str]:
    """The tags of a stretch of a segment, from the rules in each of ``COLUMNS`` that hold there."""
    tags = {"rail": {"highway": "railway"}, "water": {"route": "ferry"}}.get(subtype, {"highway": kind})
    flags = [flag for rule in rules["road_flags"] for flag in listed(rule.get("values", rule.get("value")))]
    if (is_link or "is_link" in flags) and f"{tags.get('highway')}_link" in defaults.CLASS_SPEEDS:
        tags["highway"] += "_link"
    for flag in flags:
        tags |= _FLAGS.get(flag, {})
    for column, key in (("road_surface", "surface"), ("level_rules", "layer")):
        if stated := [str(rule["value"]) for rule in rules[column] if rule.get("value") is not None]:
            tags[key] = stated[-1]
    speeds = [rule["max_speed"] for rule in rules["speed_limits"] if rule.get("max_speed") and vehicles(rule)]
    if speeds:
        tags["maxspeed"] = ";".join(map(_quantity, speeds))
    # Overture states every one-way road as a rule, so a motorway implies nothing.
    return {"oneway": "no", **tags, **_access(rules["access_restrictions"])}


def listed(value: Any) -> list[Any]:
    """A list, an array, one value or nothing, as a list."""
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | Mapping) else [value]


def scope(rule: Rule) -> Rule:
    """When a rule holds."""
    return rule.get("when") or {}


def vehicles(rule: Rule) -> list[str]:
    """The access keys that a rule sets for a truck; none if it is about other traffic."""
    modes = listed(scope(rule).get("mode"))
    return [_MODES[mode] for mode in modes if mode in _MODES] if modes else ["access"]


def _access(rules: list[Rule]) -> dict[str, str]:
    """A later rule replaces an earlier one, but a denial for a heading or a mode is not lifted by a wider rule."""
    tags: dict[str, str] = {}
    closed: set[str] = set()
    for rule in rules:
        when, value, keys = scope(rule), _value(rule), vehicles(rule)
        heading, sizes = when.get("heading"), listed(when.get("vehicle"))
        side = f":{heading}" if heading else ""
        if value == "yes" and "emergency" in listed(when.get("mode")) and not (heading or sizes or when.get("during")):
            tags["emergency"] = "yes"
        if not (value and keys):
            continue
        if len(sizes) == 1 and not when.get("during") and (key := _limit_key(sizes[0], denies=value == "no")):
            tags[key + side] = ";".join(filter(None, [tags.get(key + side), _quantity(sizes[0])]))
        elif sizes or when.get("during"):
            if value == "no":
                tags["access:conditional"] = f"no @ ({when.get('during') or 'some vehicles'})"
        elif heading and value == "no":
            closed.add(heading)
        elif heading and value == "yes":
            closed -= {heading} if keys != ["motorcar"] else set()
        else:
            for key in keys:
                narrower = _HIERARCHY[: _HIERARCHY.index(key)] if value == "no" else ()
                tags |= {own + side: value for own in (*filter(tags.__contains__, narrower), key)}
    if len(closed) > 1:
        tags["hgv"] = "no"
    elif closed:
        tags["oneway"] = "yes" if "backward" in closed else "-1"
    return tags


def _value(rule: Rule) -> str:
    """The access value that a rule amounts to; empty if it denies only people with other purposes."""
    purposes, statuses = (set(listed(scope(rule).get(key))) for key in ("using", "recognized"))
    is_ours = bool(purposes & _OUR_PURPOSES) or not (purposes or statuses)
    if rule["access_type"] == "denied":
        return "no" if is_ours else ""
    return "yes" if is_ours else "private"


def _limit_key(size: Rule, denies: bool) -> str:
    is_limit = size["dimension"] in ("weight", "height", "width", "length") and size["comparison"] in _LIMITING[denies]
    return f"max{size['dimension']}" if is_limit else ""


def _quantity(amount: Rule) -> str:
    return f"{amount['value']} {amount.get('unit') or ''}".strip()
