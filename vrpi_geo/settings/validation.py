"""Checking settings, with messages that name the file, the key, the value and the fix."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from vrpi_geo.errors import InputError
from vrpi_geo.settings.base import keys_of, table_of
from vrpi_geo.settings.scenario import Settings

_MOST_FAULTS = 8
_OTHER_WORDS = {
    "trucks": "vehicles",
    "hours": "shift",
    "cargo": "goods",
    "count": "vehicles",
    "hazard": "risk",
    "hazards": "risk",
    "network": "roads",
    "output": "out",
    "path": "file",
    "stock": "supply",
    "timeout": "time_limit",
    "warehouse": "depot",
}
_UNITS = {"truck_weight": "tonnes", "truck_height": "metres"}
_OBJECTS = {"roads": "an osmnx graph or a GeoDataFrame", "sites": "a DataFrame", "file": "a GeoDataFrame"}
_NO_LAYER = "it should be a path, FILE=PROBABILITY or a table of keys and values, or from Python a GeoDataFrame."
_SHOULD_BE = {
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
    "int_type": "a whole number",
    "float_parsing": "a number, with a point for decimals and no unit or thousands separator",
    "float_type": "a number",
    "string_type": "text in quotes",
    "path_type": "a path in quotes",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "tuple_type": "a list in [brackets]",
    "dict_type": "a table in {braces}",
    "model_type": "a table of keys and values",
}


def validated(values: Mapping[str, Any], source: str = "") -> Settings:
    """The settings, or an InputError that lists their faults. ``source`` names their file."""
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        faults: dict[str, str] = {}
        for fault in error.errors():
            place, complaint = _explain(fault, values)
            faults.setdefault(place, ": ".join(filter(None, [source, place, complaint])))
        raise InputError("\n".join(list(faults.values())[:_MOST_FAULTS])) from None


def _explain(fault: ErrorDetails, values: Mapping[str, Any]) -> tuple[str, str]:
    """Where the fault is, and what to do about it."""
    location, table, within = fault["loc"], "", ""
    if len(location) > 1 and table_of(Settings, str(location[0])) and isinstance(location[1], int):
        table, within = str(location[0]), f"[[{location[0]}]] table {location[1] + 1}"
        values, location = values[table][location[1]], location[2:]
    if not location:
        return within, _NO_LAYER if table == "risk" and fault["type"] == "model_type" else complaint_about(fault)
    key = str(location[0])
    within += ", " if within else ""
    if fault["type"] == "extra_forbidden":
        return f"{within}{key}", _unknown(key, values[key], table)
    if key not in values:
        return f"{within}{key}", f"it is missing. Add {key} = ..."
    value = values[key]
    if isinstance(value, Mapping) and len(location) > 1 and location[1] in value:
        key, value = f"{key}.{location[1]}", value[location[1]]
    if fault["type"] == "path_type" and key in _OBJECTS and not isinstance(value, int | float | Mapping):
        return (
            f"{within}{key}",
            f"a {type(value).__name__} cannot be read. Give one path, or from Python {_OBJECTS[key]}.",
        )
    place = f"{within}{key} = {repr(value) if isinstance(value, str) else str(value):.200}"
    if key == "curve" and fault["type"] in ("tuple_type", "missing", "too_short", "too_long"):
        return place, "it should be two or more [value, probability] pairs, such as [[0.3, 0], [1.1, 1]]."
    if key in _UNITS and fault["type"] == "less_than_equal":
        return place, f"{complaint_about(fault)} Give it in {_UNITS[key]}."
    if key == "bbox" and fault["type"] != "value_error":
        return place, "it should be four numbers: west, south, east, north."
    return place, complaint_about(fault)


def complaint_about(fault: ErrorDetails) -> str:
    kind, value, context = fault["type"], fault["input"], fault.get("ctx", {})
    if isinstance(value, Mapping) and kind.endswith("_type") and len(fault["loc"]) == 1:
        return "this key takes one value. Write it at the top of the scenario, with no [heading] above it."
    if kind == "float_parsing" and "%" in str(value):
        return "it should be a number, not a percentage. For 30 % write 0.3."
    if kind in _SHOULD_BE:
        return f"it should be {_SHOULD_BE[kind]}."
    complaint = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should").rstrip(".") + "."
    if kind == "literal_error":
        return complaint + _suggestion(str(value), context["expected"].split("'")[1::2])
    return complaint


def _unknown(key: str, value: Any, table: str) -> str:
    known = keys_of(table_of(Settings, table) or Settings)
    if table and key in Settings.model_fields:
        return (
            f"this key belongs to the whole scenario, but everything below a [[{table}]] line is part of that table. "
            "Move it above the first table."
        )
    homes = [name for name in Settings.model_fields if (group := table_of(Settings, name)) and key in keys_of(group)]
    if homes:
        meant = f" Did you mean {_OTHER_WORDS[key]}?" if _OTHER_WORDS.get(key) in known else ""
        return f"this key belongs in a [[{homes[0]}]] table. Move it below such a line.{meant}"
    if isinstance(value, Mapping) and value and set(value) <= set(known):
        return f"a scenario has no such heading. Remove the line [{key}] and keep the keys below it."
    suggestion = _suggestion(key, known) or (table and _suggestion(key, keys_of(Settings)))
    return "unknown key." + (suggestion or f" The keys are {', '.join(known)}.")


def _suggestion(word: str, known: Iterable[str]) -> str:
    words = {name: name for name in known}
    words |= {other: name for other, name in _OTHER_WORDS.items() if name in words}
    nearest = difflib.get_close_matches(word.lower().replace("-", "_"), words, n=1)
    return f" Did you mean {words[nearest[0]]}?" if nearest else ""
