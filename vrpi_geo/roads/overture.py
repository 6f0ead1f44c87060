"""Overture Maps segments, whose rules are nested lists that may each hold for a part of the line."""

import ast
import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.errors import InputError
from vrpi_geo.frame import EARTH
from vrpi_geo.reading.cells import as_text, objects, quoted
from vrpi_geo.roads import ragged, values
from vrpi_geo.roads.columns import Columns
from vrpi_geo.roads.graphs import edge_ways
from vrpi_geo.roads.overture_rules import COLUMNS, Rule, listed, scope, tags_of, vehicles
from vrpi_geo.roads.ways import OSM_CREDIT, Restriction, Source, Ways
from vrpi_geo.settings.roads import RoadSettings

_CREDIT = f"{OSM_CREDIT}, Overture Maps Foundation"
_NESTED = (*COLUMNS, "connectors", "prohibited_transitions")
_HEADINGS = {"forward": 0, "backward": 1}
_SAME_SPOT = 0.05
"""Metres within which a position along a line is taken to be one of its vertices."""


def is_overture(columns: Columns) -> bool:
    """Whether these are the columns of Overture's segments."""
    subtypes = set(map(as_text, columns.get("subtype", ())))
    return "access_restrictions" in columns or (
        "class" in columns and {"road"} <= subtypes <= {"road", "rail", "water"}
    )


def segment_ways(label: str, lonlat: Floats, offsets: Ints, columns: Columns, settings: RoadSettings) -> Ways:
    """A way for each stretch between connectors and changes of rule. With no connectors, they join as lines do."""
    count = len(offsets) - 1
    ids = [as_text(cell) for cell in columns.get("id", [""] * count)]
    number = {name: row for row, name in enumerate(ids) if name}
    nodes: dict[Any, int] = {}
    lines, rows, ends, tagsets = [], [], [], []
    restrictions: list[Restriction] = []
    connected = True
    for row in range(count):
        cells = {key: column[row] for key, column in columns.items()}
        try:
            rules = {key: _rules(cells.get(key)) for key in _NESTED}
            joints = {float(rule["at"]): rule["connector_id"] for rule in rules["connectors"] if "at" in rule}
            connected &= bool(joints)
            for start, end, line, tags in _stretches(lonlat[offsets[row] : offsets[row + 1]], cells, rules, joints):
                lines.append(line)
                rows.append(row)
                ends.append([nodes.setdefault(joints.get(at, (row, at)), len(nodes)) for at in (start, end)])
                tagsets.append(tags)
            restrictions += _restrictions(rules["prohibited_transitions"], row, number, nodes)
        except (ValueError, SyntaxError, KeyError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(
                f"{label}, segment {ids[row] or row + 1}: its Overture rules cannot be read ({error}). "
                "Download the segments again as GeoJSON, which keeps them whole."
            ) from None

    own = {key: objects(column)[rows] for key, column in columns.items() if key not in _NESTED}
    for key in sorted(set().union(*tagsets)):
        given = own.get(key, [None] * len(rows))  # a column that the user has added comes first
        own[key] = objects(as_text(cell) or tags.get(key) for cell, tags in zip(given, tagsets, strict=True))
    lonlat, offsets = np.concatenate(lines), ragged.offsets_of(np.array([len(line) for line in lines]))
    tail, head = np.array(ends).T
    ways = replace(
        edge_ways(label, lonlat, offsets, tail, head, own, settings), attribution=_CREDIT, ids=np.array(rows)
    )
    if connected:
        return replace(ways, restrictions=restrictions)
    unplaced = [rule._replace(via=None) for rule in restrictions]
    return replace(ways, source=Source.LINES, vertex=ragged.number_spots(lonlat), restrictions=unplaced)


def _rules(cell: Any) -> list[Rule]:
    """The rules in a cell, which tables hold as JSON or as Python prints them."""
    if isinstance(cell, str) and cell.lstrip().startswith(("[", "{")):
        try:
            cell = json.loads(cell)
        except ValueError:
            try:
                cell = ast.literal_eval(cell.strip())
            except (ValueError, SyntaxError, MemoryError):
                raise ValueError(f"{quoted(cell)} is not JSON") from None
    elif not isinstance(cell, list | tuple | np.ndarray | Mapping) and values.is_empty(as_text(cell)):
        return []
    return [rule if isinstance(rule, Mapping) else {"value": rule} for rule in listed(cell)]


def _stretches(
    line: Floats, cells: Mapping[str, Any], rules: Mapping[str, list[Rule]], joints: Mapping[float, str]
) -> Iterator[tuple[float, float, Floats, dict[str, str]]]:
    """The start, the end, the vertices and the tags of each stretch. Positions are shares of the segment's length."""
    spans = {key: [(rule, _span(rule)) for rule in rules[key]] for key in COLUMNS}
    breaks = {0.0, 1.0, *joints, *(at for own in spans.values() for _, span in own for at in span)}
    if not all(0 <= at <= 1 for at in breaks):
        raise ValueError("a position is not between 0 and 1")
    subtype, kind, subclass = (as_text(cells.get(key)).lower() for key in ("subtype", "class", "subclass"))
    names = _rules(cells.get("names")) or [{"primary": cells.get("names.primary", cells.get("names_primary"))}]
    name = as_text(names[0].get("primary", names[0].get("value")))
    for start, end in pairwise(sorted(breaks)):
        holding = {key: [rule for rule, (low, high) in own if low <= start < high] for key, own in spans.items()}
        tags = tags_of(subtype, kind, subclass == "link", holding) | {"name": name}
        yield start, end, line if len(breaks) == 2 else _part(line, start, end), tags


def _span(rule: Rule) -> tuple[float, float]:
    low, high = listed(rule.get("between")) or (0, 1)
    return float(low), float(high)


def _part(line: Floats, start: float, end: float) -> Floats:
    along = np.append(0.0, np.cumsum(EARTH.line_lengths(line[:, 0], line[:, 1])))
    ends = np.array([start, end]) * along[-1]
    nearest = along[np.abs(along - ends[:, None]).argmin(axis=1)]
    low, high = np.where(np.abs(nearest - ends) < _SAME_SPOT, nearest, ends)
    metres = np.concatenate([[low], along[(along > low) & (along < high)], [high]])
    return np.column_stack([np.interp(metres, along, axis) for axis in line.T])


def _restrictions(
    rules: list[Rule], row: int, number: Mapping[str, int], nodes: Mapping[Any, int]
) -> list[Restriction]:
    found = []
    for rule in filter(vehicles, rules):
        steps, when = listed(rule["sequence"]), scope(rule)
        if all(step["segment_id"] in number for step in steps):
            is_conditional = any(listed(when.get(key)) for key in ("during", "vehicle", "using", "recognized"))
            found.append(
                Restriction(
                    tags={"restriction:conditional" if is_conditional else "restriction": "no_entry"},
                    origins=[row],
                    via=nodes.get(steps[0]["connector_id"]) if len(steps) == 1 else None,
                    targets=[number[step["segment_id"]] for step in steps[-1:]],
                    headings=(_HEADINGS.get(when.get("heading", "")), _HEADINGS.get(rule.get("final_heading", ""))),
                )
            )
    return found
