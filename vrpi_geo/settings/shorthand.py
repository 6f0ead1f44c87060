"""The short forms in which settings are typed, spelled out as the model wants them."""

import re
from collections.abc import Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from vrpi_geo.errors import InputError


def spelled_out(values: Mapping[str, Any]) -> dict[str, Any]:
    """The same settings with ``risk``, ``fleet`` and ``goods`` as lists of tables, and ``bbox`` as a list."""
    spelled = _unpadded({key: value for key, value in values.items() if value is not None})
    for key, table in (("risk", _layer), ("fleet", _trucks), ("goods", _good)):
        if key in spelled:
            entries = spelled[key] if isinstance(spelled[key], list | tuple) else [spelled[key]]
            spelled[key] = [_unpadded(table(_set_fields(entry))) for entry in entries]
    if isinstance(spelled.get("bbox"), str):
        spelled["bbox"] = re.split(r"[,;\s]+", spelled["bbox"].strip("[]() "))
    return spelled


def is_frame(value: Any) -> bool:
    """Whether this is a DataFrame, a GeoDataFrame or a GeoSeries, found out without importing pandas."""
    return hasattr(value, "columns") or hasattr(value, "to_crs")


def _unpadded(table: Any) -> Any:
    """A path must lose its spaces here, before a folder is put in front of it."""
    if not isinstance(table, Mapping):
        return table
    return {key: value.strip(" \xa0") if type(value) is str else value for key, value in table.items()}


def _set_fields(entry: Any) -> Any:
    return {key: getattr(entry, key) for key in entry.model_fields_set} if isinstance(entry, BaseModel) else entry


def _layer(entry: Any) -> Any:
    """``FILE``, ``FILE=PROBABILITY`` or a GeoDataFrame as a ``[[risk]]`` table."""
    if is_frame(entry):
        return {"data": entry}
    if isinstance(entry, Mapping):
        # A path is a file and a frame is data, whichever of the two keys it was given under.
        sources = [key for key in ("file", "data") if entry.get(key) is not None]
        if len(sources) == 1:
            rest = {key: value for key, value in entry.items() if key not in ("file", "data")}
            return {"data" if is_frame(entry[sources[0]]) else "file": entry[sources[0]], **rest}
    if not isinstance(entry, str | PathLike):
        return entry
    file, _, probability = fspath(entry).rpartition("=")
    if file and not re.search(r"[/\\]|\.[A-Za-z]", probability) and not Path(entry).exists():
        return {"file": file, "probability": probability}
    return {"file": entry}


def _trucks(entry: Any) -> Any:
    return _pairs(entry, "fleet", "one kind of truck", "name=big,vehicles=2,capacity=9000,depot=Port")


def _good(entry: Any) -> Any:
    """A name by itself will do, and so will a name before the other keys."""
    if isinstance(entry, str) and "=" not in entry.partition(",")[0] and ("=" in entry or "," not in entry):
        entry = f"name={entry}"
    return _pairs(entry, "goods", "one good", "name=tents,weight=55")


def _pairs(entry: Any, key: str, what: str, example: str) -> Any:
    """``KEY=VALUE,KEY=VALUE`` as a table. A value may hold commas, as ``LAT,LON`` does."""
    if not isinstance(entry, str):
        return entry
    before, *pairs = re.split(r"(?:^|[,;\s])\s*([A-Za-z_-]+)\s*=", entry)
    keys = [name.replace("-", "_") for name in pairs[::2]]
    if before.strip() or not keys or len(set(keys)) < len(keys):
        raise InputError(
            f"{key} = {entry!r} is not a list of KEY=VALUE with each key once. Write {what} in each, such as {example}"
        )
    return {name: value.strip() for name, value in zip(keys, pairs[1::2], strict=True)}
