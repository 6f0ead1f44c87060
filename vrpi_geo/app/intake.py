"""From a file to a part of the scenario: what ``inspect`` finds in it, and the edit that brings it in."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any, Literal

from vrpi_geo.app import forms
from vrpi_geo.app.document import Document
from vrpi_geo.app.project import Project
from vrpi_geo.app.setting_edits import layer_name
from vrpi_geo.app.site_edits import OF_THE_FILE
from vrpi_geo.errors import InputError
from vrpi_geo.inspection import Finding, inspect_file
from vrpi_geo.reading.documents import read_toml
from vrpi_geo.reading.text import read_text
from vrpi_geo.settings.paths import with_paths
from vrpi_geo.settings.roads import ROAD_SOURCES

Use = Literal["roads", "sites", "hazard"]
OF_THE_ROADS = (*ROAD_SOURCES, "roads_layer", "roads_crs", "roads_columns", "refresh_roads")
_ROAD_LAYER = re.compile(r"(?i)road|street|highway|transport|route|edge")
_GUESSES = re.compile(r"(?m)^(probability = .*placeholder.*|demand = 1 .*|demand_factor = 1 .*)$")
"""What ``inspect`` fills in only so that its lines can be pasted. Here the user must say it."""


def inspected(project: Project, file: str) -> dict[str, Any]:
    """The ways to read a file, the likeliest first, each with the values that its form starts with."""
    path = project.confines.readable(project.located(file))
    if path.suffix.lower() == ".toml":
        return {"file": file, "readings": [], "scenario": True}
    found = inspect_file(path, None)
    readings = [
        _reading(finding, found.layers) for finding in found.findings if finding.kind in ("roads", "sites", "hazard")
    ]
    if not readings:
        raise InputError(f"{path} holds no roads, no list of sites and no hazard, so it was not used.")
    values = project.values()

    def unlikeliness(reading: dict[str, Any]) -> tuple[bool, int, bool]:
        """Points with no demand are more likely hazards than a new list of sites. Not every line is a road."""
        use, has_demand = reading["use"], "demand_column" in reading["values"]
        doubtful = use == "sites" and not has_demand and ("sites" in values or bool(found.layers))
        rank = (1 if use in values and found.layers else -1) if use == "roads" else int(doubtful)
        return bool(reading["error"]), rank, use == "roads" and not _ROAD_LAYER.search(reading["layer"] or "")

    return {"file": file, "readings": sorted(readings, key=unlikeliness), "scenario": False}


def bring_in(document: Document, use: Use, file: str, texts: Mapping[str, Any], row: int | None) -> str:
    """Make a file the roads or the sites, or a hazard layer: a new one, or the one in ``row``."""
    if use == "hazard":
        at = len(document.rows("risk")) if row is None else row
        values = forms.typed(texts, "risk")
        document.set_row("risk", at, {"name": values.get("name"), "file": file, **values})
        forms.check(document.rows("risk")[at], "risk")
        return f"{'Added' if row is None else 'Changed'} the hazard {layer_name(document.rows('risk')[at])}"
    another = document.values.get(use) != file
    stale = dict.fromkeys(OF_THE_ROADS if use == "roads" else OF_THE_FILE) if another else {}
    document.set({**stale, use: file, **forms.typed(texts)})
    if document.rows("goods"):
        document.set({"demand_column": None} if use == "sites" else {})
    forms.check({key: value for key, value in document.values.items() if key not in forms.TABLES})
    return f"Took the {use} from {PurePosixPath(file).name}"


def adopted(project: Project, file: str) -> str:
    """The text of another scenario in the folder, with paths that lead to its files from this one's place."""
    path = project.confines.inside(file)
    read_toml(path)
    document, home = Document(read_text(path)), PurePosixPath(file).parent

    def moved(key: str, old: str) -> str | None:
        if key in ("out", "start_from"):
            return None
        new = old if Path(old).is_absolute() else (home / old.replace("\\", "/")).as_posix()
        if not project.confines.readable(project.located(new)).exists():
            raise InputError(f"{path.name} names {old}, which did not come with it. Drop its whole folder here.")
        return new

    with_other_paths(document, moved)
    return document.text()


def with_other_paths(document: Document, change: Any) -> None:
    """Put ``change(key, path)`` in place of every path."""
    before = document.values
    after = with_paths(before, change)
    document.set({key: value for key, value in after.items() if key not in forms.TABLES and value != before[key]})
    for row, (old, new) in enumerate(zip(before.get("risk", ()), after.get("risk", ()), strict=True)):
        if old != new:
            document.set_row("risk", row, {"file": new["file"]})


def layer_form(layer: Mapping[str, Any]) -> dict[str, Any]:
    """A ``[[risk]]`` table as its form's texts. ``classes`` and ``curve`` have a text for each number."""
    texts: dict[str, Any] = forms.shown(layer, "risk")
    with suppress(AttributeError, TypeError, ValueError):
        if "classes" in layer:
            texts["classes"] = {name: f"{100 * chance:g}" for name, chance in layer["classes"].items()}
        if "curve" in layer:
            texts["curve"] = [[forms.number_text(at), f"{100 * chance:g}"] for at, chance in layer["curve"]]
    return texts


def _reading(finding: Finding, layers: Sequence[str]) -> dict[str, Any]:
    keys = tomllib.loads(_GUESSES.sub("", finding.settings))
    asks = finding.kind == "hazard" and bool(_GUESSES.search(finding.settings))
    values = layer_form(next(iter(keys.get("risk", ())), {})) if finding.kind == "hazard" else forms.shown(keys)
    if finding.kind == "hazard" and finding.layer and layers[1:]:
        shared = set.intersection(*(set(layer.split("_")) for layer in layers))
        values["name"] = " ".join(part for part in finding.layer.split("_") if part not in shared)
    return {
        "use": finding.kind,
        "layer": finding.layer,
        "values": values | ({"probability": ""} if asks else {}),
        "description": finding.description,
        "error": finding.error,
    }
