"""The columns of a table of roads as OpenStreetMap's tags."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vrpi_geo.arrays import Ints, Objects
from vrpi_geo.reading.cells import as_text, folded, objects
from vrpi_geo.reading.headers import named_column
from vrpi_geo.reading.layer import Table, counting
from vrpi_geo.roads import damage, ragged, tags, values
from vrpi_geo.roads.ways import Tags
from vrpi_geo.settings.roads import RoadSettings

Columns = Mapping[str, Objects | Sequence[Any]]

_SPELLINGS = {
    "highway": "highway fclass roadclass roadtype linktype class type category kind",
    "name": "name roadname streetname street fullname nombre nom nome",
    "oneway": "oneway isoneway direction dir",
    "maxspeed": "maxspeed speedlimit speedkph speedkmh speed kmh kph avgspeed speedmph maxspeedmph mph",
    "bridge": "bridge isbridge",
    "tunnel": "tunnel istunnel",
    "layer": "layer zlevel",
    "surface": "surface surfacetype",
    "motor_vehicle": "motorvehicle motorvehi",
    "maxaxleload": "maxaxleload maxaxleloa axleload",
    "damage": "damage damagegrade damagegra",
    "ref": "ref",
}
_SHAPEFILE_NAME = 10
_HSTORE = re.compile(r'"([^"]+)"=>"([^"]*)"')
_SIGNS_OF_OSM = ("osmid", "waterway", "railway", "aerialway", "barrier", "manmade")


def match_columns(
    columns: Columns, settings: RoadSettings, label: str, keys: frozenset[str] = tags.KEYS
) -> dict[str, str]:
    """The column that stands for each tag."""
    present = {folded(column): column for column in reversed(list(columns))}
    matched = {}
    for key in sorted(keys.union(_SPELLINGS) - {"area"}):
        found = [present[name] for name in _SPELLINGS.get(key, _own_names(key)).split() if name in present]
        if found:
            matched[key] = found[0]
    matched |= {column: column for column in columns if damage.names_event(column)}
    headings = Table(label=label, columns={column: objects([]) for column in columns}, numbers=counting(0))
    for key, column in settings.roads_columns.items():
        matched[key] = named_column(headings, column, f"roads_columns.{key}")
    return matched


def read_columns(
    columns: Columns, count: int, settings: RoadSettings, label: str, keys: frozenset[str] = tags.KEYS
) -> tuple[Ints, list[Tags], Objects]:
    """Each row's index into a list of distinct tag sets, that list, and each row's name."""
    matched = match_columns(columns, settings, label, keys)
    cells = {key: _texts(columns[column]) for key, column in matched.items()}
    if "other_tags" in columns:
        _add_other_tags(cells, columns["other_tags"])
    names = np.full(count, "", dtype=object)
    for key in ("ref", "name"):
        if key in cells:
            index, distinct = ragged.factorize(cells.pop(key))
            own = np.array([_name(text) for text in distinct], dtype=object)[index]
            names = np.where(own == "", names, own)
    if "oneway" in cells:
        cells["oneway"] = _spell_letters(cells["oneway"], matched)
    if "duration" in cells:
        # Only a ferry's counts, and a travel time on every row would make each row a tag set of its own.
        kinds = [cells[key] for key in ("route", "highway") if key in cells]
        is_ferry = [any("ferry" in text.lower() for text in row) for row in zip([""] * count, *kinds, strict=True)]
        cells["duration"] = np.where(is_ferry, cells["duration"], "")
    if folded(matched.get("maxspeed", "")).endswith("mph"):
        cells["maxspeed"] = np.where(cells["maxspeed"] == "", "", cells["maxspeed"] + " mph")
    if matched.get("highway", "").lower() == "highway":
        # A table of all OpenStreetMap's lines holds rivers and railways too.
        blank = np.flatnonzero(cells["highway"] == "")
        for name, column in columns.items():
            if folded(name) in _SIGNS_OF_OSM:
                cells["highway"][blank[_texts(objects(column)[blank]) != ""]] = "other_feature"
    tagset, rows = ragged.factorize(zip(*cells.values(), strict=True) if cells else [()] * count)
    return tagset, [{key: text for key, text in zip(cells, row, strict=True) if text} for row in rows], names


def _own_names(key: str) -> str:
    """A tag's name as a column, and what a Shapefile leaves of it if that fits no other tag."""
    cut = key[:_SHAPEFILE_NAME]
    is_clear = (
        all(other.startswith(key) for other in tags.KEYS if other.startswith(cut)) and folded(cut) not in tags.KEYS
    )
    return f"{folded(key)} {folded(cut) if is_clear else ''}"


def _texts(column: Objects | Sequence[Any]) -> Objects:
    index, distinct = ragged.factorize(map(str, column))
    return objects("" if values.is_empty(text) else as_text(text) for text in distinct)[index]


def _name(text: str) -> str:
    """A name as typed. The names in one of osmnx's lists are sorted, since their order varies from run to run."""
    if text.startswith(("['", '["')) and text.endswith("]"):
        names = (single or double for single, double in re.findall(r"""'([^']*)'|"([^"]*)\"""", text))
        return " / ".join(sorted(filter(values.road_name, names)))
    # A column of road numbers that was once stored as decimals says "104.0" for road 104.
    return values.road_name(re.sub(r"^([0-9]+)\.0$", r"\1", text))


def _spell_letters(oneway: Objects, matched: Mapping[str, str]) -> Objects:
    """F and T are forward and backward in Geofabrik's files, which have B for both; elsewhere false and true."""
    index, distinct = ragged.factorize(oneway)
    geofabrik = "B" in map(str.upper, distinct) or folded(matched.get("highway", "")) == "fclass"
    meanings = {"F": "yes", "T": "-1"} if geofabrik else {"F": "no", "T": "yes"}
    return np.array([meanings.get(text.upper(), text) for text in distinct], dtype=object)[index]


def _add_other_tags(cells: dict[str, Objects], other_tags: Objects | Sequence[Any]) -> None:
    """GDAL and QGIS put most of OpenStreetMap's tags, one-way and bridge among them, into this one column."""
    index, distinct = ragged.factorize(map(str, other_tags))
    parsed = [dict(_HSTORE.findall(text)) for text in distinct]
    for key in sorted(set().union(*parsed) - set(cells)):
        if key in tags.KEYS or key == "ref" or damage.names_event(key):
            cells[key] = np.array([own.get(key, "") for own in parsed], dtype=object)[index]
