"""Fields of forms from the settings' own schema, and what is typed into them as values."""

import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any, Literal, TypedDict

from pydantic import ValidationError

from vrpi_geo.app.document import inline
from vrpi_geo.app.faults import FieldError
from vrpi_geo.reading.cells import as_text, quoted
from vrpi_geo.reading.numbers import readings
from vrpi_geo.settings.base import Group, keys_of, table_of
from vrpi_geo.settings.paths import is_path
from vrpi_geo.settings.scenario import GROUPS, MATRIX_ONLY, Settings
from vrpi_geo.settings.validation import complaint_about

TABLES = ("risk", "fleet", "goods")
_NOT_OFFERED = MATRIX_ONLY | {"place", "bbox", "refresh_roads", "tiles"}
"""The last four would have the app, or a map that it saves, go online without being asked."""
_YES = dict.fromkeys(("true", "yes", "y", "x", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)

Kind = Literal["text", "number", "percent", "switch", "choice", "list"]


class Field(TypedDict):
    key: str
    kind: Kind
    """A percent is typed from 0 to 100 and saved from 0 to 1. A list, or a table of names, is typed as in TOML."""
    help: str
    default: str
    choices: list[str]


@cache
def fields(table: str | None = None) -> dict[str, Field]:
    """The fields of the scenario itself, or of one of its ``TABLES``. No field names a file."""
    group = _group(table)
    schema = group.model_json_schema()["properties"]
    keys = [key for key in keys_of(group) if not (key in _NOT_OFFERED or is_path(group, key) or table_of(group, key))]
    return {key: _field(key, schema[key]) for key in keys}


def description() -> dict[str, Any]:
    """All fields, as the page takes them."""
    groups = {name: [key for key in group.model_fields if key in fields()] for name, group in GROUPS.items()}
    tables = {table: fields(table) for table in TABLES}
    return {"fields": {"scenario": fields(), **tables}, "groups": {name: keys for name, keys in groups.items() if keys}}


def shown(values: Mapping[str, Any], table: str | None = None) -> dict[str, str]:
    """The text that each field shows for these values."""
    return {key: _text(field["kind"], values[key]) for key, field in fields(table).items() if key in values}


def typed(texts: Mapping[str, Any], table: str | None = None, row: int | None = None) -> dict[str, Any]:
    """The value of each field from its text. An empty text gives None, and what is no text is taken as it is."""
    values = {}
    for key, text in texts.items():
        if key not in fields(table):
            raise FieldError(f"{quoted(key)} is no setting that the app can change.", key, row)
        try:
            values[key] = _value(fields(table)[key]["kind"], text) if isinstance(text, str) else _in_full(key, text)
        except ValueError as error:
            raise FieldError(str(error), key, row) from None
    return values


def check(values: Mapping[str, Any], table: str | None = None, row: int | None = None) -> None:
    """Raise FieldError for the first value that the settings refuse."""
    try:
        _group(table).model_validate(values)
    except ValidationError as error:
        fault = error.errors()[0]
        key = str(fault["loc"][0]) if fault["loc"] else None
        words = "Fill this in too." if fault["type"] == "missing" else complaint_about(fault)
        raise FieldError(
            words[0].upper() + words[1:].replace("leave the key out", "leave it empty"), key, row
        ) from None


def number(text: str) -> float:
    """A number as people type it, with either decimal mark. Raises ValueError with the fix."""
    meanings = sorted(set(readings(text).values()))
    if not meanings:
        raise ValueError(f"{quoted(text)} is not a number. Type digits alone, with no unit.")
    if meanings[1:]:
        small, large = sorted(meanings, key=abs)
        raise ValueError(f"{quoted(text)} may mean {large:g} or {small:g}. Type {large:g} or {small:.4f}.")
    return int(meanings[0]) if meanings[0].is_integer() and abs(meanings[0]) < 2**53 else meanings[0]


def number_text(value: float) -> str:
    """A number in a form that has one meaning: 1.125 could also be a thousand and more."""
    text = f"{value:.15g}"
    return f"{text}0" if len(set(readings(text).values())) > 1 else text


def chance(text: object) -> float:
    """A percentage as a probability. Raises ValueError with the fix."""
    typed = as_text(text).removesuffix("%").strip()
    percent = min(readings(typed).values(), default=-1.0)
    if not 0 <= percent <= 100:
        raise ValueError("Type a chance from 0 to 100 %.")
    return round(percent / 100, 10)


def _group(table: str | None) -> type[Group]:
    return table_of(Settings, table or "") or Settings


def _field(key: str, schema: dict[str, Any]) -> Field:
    shape = next(option for option in schema.get("anyOf", [schema]) if option.get("type") != "null")
    kinds: dict[str, Kind] = {"boolean": "switch", "string": "text", "number": "number", "integer": "number"}
    kind = "choice" if "enum" in shape else kinds.get(shape.get("type", ""), "list")
    kind = "percent" if shape.get("type") == "number" and shape.get("maximum") == 1 else kind
    default = "" if schema.get("default") is None else _text(kind, schema["default"])
    choices = shape.get("enum", [])
    return {"key": key, "kind": kind, "help": schema.get("description", ""), "default": default, "choices": choices}


def _text(kind: Kind, value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{100 * value:.10g}" if kind == "percent" else number_text(value)
    return value if isinstance(value, str) else inline(value)


def _value(kind: Kind, text: str) -> Any:
    if not (text := as_text(text)):
        return None
    if kind == "list":
        return _listed(text)
    if kind == "switch":
        return _YES.get(text.lower(), text)
    return chance(text) if kind == "percent" else number(text) if kind == "number" else text


def _listed(text: str) -> Any:
    if text[0] not in "[{":
        return [name.strip() for name in text.split(",")]
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        raise ValueError('Type a list as ["a", "b"], and a table of names as { track = 15, primary = 50 }.') from None


def _in_full(key: str, value: Any) -> Any:
    """A hazard's ``classes`` and ``curve`` have a field for each number."""
    if key == "classes" and isinstance(value, dict):
        return {name: chance(text) for name, text in value.items()}
    if key == "curve" and isinstance(value, list):
        return [[number(str(at)), chance(text)] for at, text in value]
    return value
