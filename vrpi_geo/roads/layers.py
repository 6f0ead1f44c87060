"""Line layers: files that GDAL reads, and GeoDataFrames."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from vrpi_geo.arrays import Floats, Ints, Objects
from vrpi_geo.errors import InputError
from vrpi_geo.frame import EARTH
from vrpi_geo.reading.cells import as_text, folded
from vrpi_geo.reading.shapes import simple_parts
from vrpi_geo.reading.vectors import list_layers, read_layer
from vrpi_geo.roads import overture, ragged
from vrpi_geo.roads.columns import Columns, match_columns, read_columns
from vrpi_geo.roads.graphs import edge_ways
from vrpi_geo.roads.ways import OSM_CREDIT, Source, Ways
from vrpi_geo.settings.roads import RoadSettings

_ROAD_LAYER = re.compile(r"(?<!rail)road|street|highway|^edges$|^links?$|^lines$", re.IGNORECASE)
_NODE_COLUMNS = (("from", "to"), ("u", "v"), ("anode", "bnode"), ("source", "target"), ("fromnodeid", "tonodeid"))
_SAME_NODE = 5.0
"""Metres within which line ends with one node id must lie for the ids to be believed."""


def layer_ways(source: Path | Any, settings: RoadSettings) -> Ways:
    """The lines of a layer. One that names the nodes at the ends of its lines is a graph, and keeps its topology."""
    name = (settings.roads_layer or _road_layer(source)) if isinstance(source, Path) else None
    layer = read_layer(source, name, settings.roads_crs, layer_key="roads_layer", crs_key="roads_crs")
    lines, feature = _lines(layer.geometry)
    if not len(lines):
        raise InputError(f"{layer.label} holds no lines. Give a layer of road centre lines, or set `roads_layer`.")
    columns = {name: column[feature] for name, column in layer.columns.items()}
    lonlat, offsets = shapely.get_coordinates(lines), ragged.offsets_of(shapely.get_num_coordinates(lines))
    notes = list(layer.notes)
    if others := len(layer.geometry) - len(np.unique(feature)):
        notes.append(f"Some features of the road layer ({others:,}) are not lines, so they are left out.")

    if overture.is_overture(columns):
        ways = overture.segment_ways(layer.label, lonlat, offsets, columns, settings)
    elif (nodes := _end_nodes(columns, lonlat[offsets[:-1]], lonlat[offsets[1:] - 1])) is not None:
        ways = edge_ways(layer.label, lonlat, offsets, *nodes, columns, settings)
    else:
        tagset, tagsets, names = read_columns(columns, len(lines), settings, layer.label)
        credit = OSM_CREDIT if {"osmid", "highway", "fclass"} & set(map(folded, columns)) else ""
        vertex = ragged.number_spots(lonlat)
        ways = Ways(layer.label, Source.LINES, lonlat, offsets, vertex, tagset, tagsets, names.tolist(), credit)
    return replace(
        ways,
        notes=(*notes, *ways.notes),
        ids=feature if ways.ids is None else ways.ids,
        columns=match_columns(columns, settings, layer.label),
    )


def _road_layer(path: Path) -> str | None:
    """The one layer among several that is named like roads."""
    names = list_layers(path)
    likely = [name for name in names if _ROAD_LAYER.search(name)]
    return likely[0] if len(likely) == 1 < len(names) else None


def _lines(geometry: Objects) -> tuple[Objects, Ints]:
    """Each single line, and the feature that it is part of."""
    geometry, feature = simple_parts(geometry)
    is_line = shapely.get_num_points(geometry) > 1
    return geometry[is_line], feature[is_line]


def _end_nodes(columns: Columns, starts: Floats, ends: Floats) -> tuple[Ints, Ints] | None:
    """The nodes at both ends of each line, if the layer is a graph."""
    named = {folded(name): column for name, column in columns.items()}
    places = np.concatenate([starts, ends])
    for pair in _NODE_COLUMNS:
        if all(name in named for name in pair):
            node, _ = ragged.factorize(as_text(cell) for name in pair for cell in named[name])
            first = np.unique(node, return_index=True)[1][node]
            if len(set(first)) < len(node) and EARTH.inv(*places.T, *places[first].T)[2].max() <= _SAME_NODE:
                return node[: len(starts)], node[len(starts) :]
    if "u" in named and "v" in named:
        # An undirected osmnx graph names the ends in either order.
        node = ragged.number_rows(ragged.number_spots(places))
        return node[: len(starts)], node[len(starts) :]
    return None
