"""A scenario file and the options that win over it, as one set of settings."""

import os
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from vrpi_geo.errors import InputError
from vrpi_geo.reading.documents import read_toml
from vrpi_geo.settings.paths import with_paths
from vrpi_geo.settings.roads import ROAD_SOURCES
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.settings.shorthand import spelled_out
from vrpi_geo.settings.validation import validated

_DATA_SUFFIX = re.compile(r"\.([ct]sv|xlsx?|ods|geojson|km[lz]|shp|gpkg|zip|tiff?|osm|pbf|graphml)", re.IGNORECASE)


def configure(scenario: Path | None, options: Mapping[str, Any], objects: Collection[str] = ()) -> Settings:
    """Read the scenario, if there is one, and lay the options over it. An option that is None is not given.

    ``objects`` are the options that hold an object in place of a path. They are left out of the result.
    """
    if "roads" in objects and (others := [key for key in ROAD_SOURCES[1:] if options.get(key) is not None]):
        raise InputError(f"roads and {others[0]} each name a source of roads. Keep only one of them.")
    options = with_paths(spelled_out(options), lambda key, path: _located(key, path, Path(), ""))
    written = _read(scenario) if scenario else {}
    kept = _not_overridden(written, options)
    validated(kept, str(scenario))  # first by itself, so that the file is blamed for its own faults only
    values = {key: value for key, value in {**kept, **options}.items() if key not in objects}
    if "risk" in kept and "risk" in options:
        values["risk"] = _layers(kept["risk"], options["risk"])
    if len(kept.get("fleet", ())) == 1:
        sizes = {key: values.pop(key) for key in ("vehicles", "capacity") if key in options}
        values["fleet"] = [{**kept["fleet"][0], **sizes}]
    return validated(values)


def _read(scenario: Path) -> dict[str, Any]:
    if scenario.suffix.lower() in (".json", ".vrp", ".sd"):
        raise InputError(f"{scenario} is not a scenario, which is a TOML file. For a matrix instance, use solve.")
    if _DATA_SUFFIX.fullmatch(scenario.suffix):
        raise InputError(f"{scenario} is not a scenario, which is a TOML file. Give it as --sites, --roads or --risk.")
    content = read_toml(scenario)
    try:
        written = spelled_out(content)
    except InputError as error:
        raise InputError(f"{scenario}: {error}") from None
    return with_paths(written, lambda key, path: _located(key, path, scenario.parent, f"{scenario}: "))


def _located(key: str, path: str, folder: Path, where: str) -> Path:
    """A path as it was typed, on any system, as a path from the working folder."""
    if not path.strip():
        raise InputError(f"{where}{key} is empty. Give a path, or leave the key out.")
    if any(letter < " " for letter in path):
        raise InputError(
            f"{where}{key} = {path!r}: between double quotes a backslash starts a special character. "
            "Write the path with forward slashes, or between 'single quotes'."
        )
    if "://" in path:
        raise InputError(f"{where}{key} = {path!r} is a web address. Download the file, and give its path.")
    as_typed = folder / os.path.expanduser(path)  # noqa: PTH111 (pathlib raises on a name that is no user's)
    return folder / path.replace("\\", "/") if "\\" in path and not as_typed.exists() else as_typed


def _not_overridden(written: dict[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """The scenario without the keys that an option replaces, or says in another way."""
    dropped = set(options) - {"risk"}
    if any(key in options for key in ROAD_SOURCES):
        dropped.update(ROAD_SOURCES)
    if "fleet" in options:
        dropped.update(("vehicles", "capacity"))
    elif "vehicles" in options and "capacity" in options and len(written.get("fleet", ())) > 1:
        dropped.add("fleet")
    if "iterations" in options:
        dropped.add("time_limit")
    return {key: value for key, value in written.items() if key not in dropped}


def _layers(written: list[Any], added: list[Any]) -> list[Any]:
    """Options add hazards and never remove one. An option that names a file of the scenario amends its table."""
    layers = list(written)
    for layer in added:
        same = [index for index, table in enumerate(written) if _file(table) and _file(table) == _file(layer)]
        if len(same) == 1:
            layers[same[0]] = {**written[same[0]], **layer}
        else:
            layers.append(layer)
    return layers


def _file(table: Any) -> Path | None:
    file = table.get("file") if isinstance(table, Mapping) else None
    return file.resolve() if isinstance(file, Path) else None
