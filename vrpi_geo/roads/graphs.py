"""Graphs as osmnx makes them, in memory or as GraphML."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import objects
from vrpi_geo.reading.crs import settle_crs, to_lonlat
from vrpi_geo.reading.layer import Request
from vrpi_geo.roads import damage, defaults, obstacles, ragged, values
from vrpi_geo.roads.columns import Columns, read_columns
from vrpi_geo.roads.ways import OSM_CREDIT, Source, Ways
from vrpi_geo.settings.roads import RoadSettings

LONGEST_MERGED_BRIDGE = 500.0
"""Metres. osmnx marks a whole edge as a bridge or a tunnel if any of the ways merged into it is one."""


@dataclass(frozen=True)
class Graph:
    """A graph's nodes and edges as columns."""

    label: str
    crs: Any
    directed: bool
    nodes: Sequence[Any]
    node_columns: Columns
    tails: Sequence[Any]
    heads: Sequence[Any]
    edge_columns: Columns


def from_networkx(graph: Any) -> Graph:
    """The columns of a networkx graph, which is left as it is."""
    edges = list(graph.edges(data=True))
    return Graph(
        label="The road graph",
        crs=graph.graph.get("crs"),
        directed=graph.is_directed(),
        nodes=list(graph),
        node_columns=_columns([data for _, data in graph.nodes(data=True)]),
        tails=[edge[0] for edge in edges],
        heads=[edge[1] for edge in edges],
        edge_columns=_columns([edge[2] for edge in edges]),
    )


def _columns(rows: list[Mapping[str, Any]]) -> Columns:
    return {str(key): [row.get(key) for row in rows] for key in sorted(set().union(*rows), key=str)}


def graph_ways(graph: Graph, settings: RoadSettings) -> Ways:
    """One way for each edge. In a directed graph each is one-way, until it is merged with its opposite."""
    if not graph.tails:
        raise InputError(f"{graph.label} has no edges. Give a graph of roads, as osmnx makes them.")
    number = {node: index for index, node in enumerate(graph.nodes)}
    try:
        tail, head = (np.array([number[node] for node in ends]) for ends in (graph.tails, graph.heads))
    except KeyError as error:
        raise InputError(
            f"{graph.label} has an edge at node {error}, but that node is missing. Save it again."
        ) from None
    columns = dict(graph.edge_columns)
    if not graph.directed and "from" in columns:
        # osmnx keeps the direction of an undirected graph's one-way streets in `from` and `to`.
        turned = np.array([str(start) != str(end) for start, end in zip(columns["from"], graph.tails, strict=True)])
        tail, head = np.where(turned, head, tail), np.where(turned, tail, head)
    node_xy = _node_positions(graph)
    xy, offsets = _shapes(graph, node_xy[tail], node_xy[head])
    if graph.directed:
        columns["oneway"] = ["yes"] * len(tail)
    lonlat, notes = _to_degrees(xy, graph, settings)
    ways = edge_ways(graph.label, lonlat, offsets, tail, head, columns, settings)
    tagset, tagsets, _ = read_columns(graph.node_columns, len(graph.nodes), RoadSettings(), graph.label, obstacles.KEYS)
    vertex_tags = {node: tagsets[own] for node, own in enumerate(tagset.tolist()) if tagsets[own]}
    return replace(ways, vertex_tags=vertex_tags, notes=notes + ways.notes)


def edge_ways(
    label: str, lonlat: Floats, offsets: Ints, tail: Ints, head: Ints, columns: Columns, settings: RoadSettings
) -> Ways:
    """Ways that meet only at their ends, which are the nodes ``tail`` and ``head``, numbered from 0."""
    vertex = -1 - np.arange(len(lonlat))
    vertex[offsets[:-1]], vertex[offsets[1:] - 1] = tail, head
    notes: list[str] = []
    ids = None
    if "osmid" in columns:
        ids, distinct = ragged.factorize(map(str, columns["osmid"]))
        merged = np.array([text.startswith("[") for text in distinct])[ids]
        long = np.flatnonzero(merged & (ragged.geodesic_lengths(lonlat, offsets) > LONGEST_MERGED_BRIDGE))
        for key in (key for key in ("bridge", "tunnel") if key in columns):
            cells = objects(columns[key])
            if doubtful := [edge for edge in long.tolist() if _is_sound_structure(str(cells[edge]))]:
                cells[doubtful] = None
                columns = {**columns, key: cells}
                notes.append(
                    f"Some edges ({len(doubtful):,}) are marked as a {key} and are over {LONGEST_MERGED_BRIDGE:.0f} m "
                    f"long. Only a part of each may be a {key}, so they are treated as ordinary roads. To place the "
                    f"{key}s exactly, use an OSM file or an unsimplified graph."
                )
    tagset, tagsets, names = read_columns(columns, len(tail), settings, label)
    credit = OSM_CREDIT if any(column.startswith("osmid") for column in columns) else ""
    return Ways(
        label, Source.GRAPH, lonlat, offsets, vertex, tagset, tagsets, names.tolist(), credit, tuple(notes), ids=ids
    )


def _is_sound_structure(text: str) -> bool:
    """Whether a value marks a bridge or tunnel and no danger. A collapsed or low bridge counts wherever it lies."""
    return (
        values.is_set(text)
        and not damage.ruin({"bridge": text}, is_way=True)
        and defaults.LOW_BRIDGES.isdisjoint(values.parts(text))
    )


def _node_positions(graph: Graph) -> Floats:
    try:
        xy = np.column_stack([np.array(graph.node_columns[axis], dtype=float) for axis in "xy"])
    except (KeyError, ValueError, TypeError) as error:
        raise InputError(
            f"{graph.label}: every node needs numbers `x` and `y` ({error}). Save the graph with osmnx."
        ) from None
    if len(lacking := np.flatnonzero(~np.isfinite(xy).all(axis=1))):
        raise InputError(f"{graph.label}, node {graph.nodes[lacking[0]]}: `x` or `y` is missing. Give it both.")
    return xy


def _shapes(graph: Graph, start: Floats, end: Floats) -> tuple[Floats, Ints]:
    """The vertices of each edge from its tail to its head: its geometry if it has one, else a straight line."""
    lines = shapely.linestrings(np.stack([start, end], axis=1))
    if "geometry" in graph.edge_columns:
        given = objects(graph.edge_columns["geometry"])
        text = np.array([isinstance(shape, str) and not values.is_empty(shape) for shape in given])
        with np.errstate(all="ignore"):
            given[text] = shapely.from_wkt(given[text], on_invalid="ignore")
        drawn = np.flatnonzero(shapely.is_geometry(given) | text)
        is_line = (shapely.get_num_points(given[drawn]) > 1) & np.isfinite(shapely.length(given[drawn]))
        if len(bad := drawn[~is_line]):
            raise InputError(
                f"{graph.label}, edge {graph.tails[bad[0]]} to {graph.heads[bad[0]]}: its geometry is not a line. "
                "Correct or remove it."
            )
        lines[drawn] = given[drawn]
    xy, offsets = shapely.get_coordinates(lines), ragged.offsets_of(shapely.get_num_coordinates(lines))
    first, last = offsets[:-1], offsets[1:] - 1
    gaps = np.array([np.hypot(*(xy[vertex] - start).T) for vertex in (first, last)])
    extent = np.hypot(*np.ptp(np.vstack([start, end]), axis=0))
    if len(astray := np.flatnonzero(gaps.min(axis=0) > 10 * extent + shapely.length(lines))):
        raise InputError(
            f"{graph.label}, edge {graph.tails[astray[0]]} to {graph.heads[astray[0]]}: its geometry lies far from its "
            "nodes, so they seem to be in different coordinate systems. Give the graph as it was before projecting."
        )
    turned = gaps[0] > gaps[1]
    return xy[ragged.spans(np.where(turned, last, first), np.where(turned, first, last))[0]], offsets


def _to_degrees(xy: Floats, graph: Graph, settings: RoadSettings) -> tuple[Floats, tuple[str, ...]]:
    request = Request(crs=settings.roads_crs, crs_key="roads_crs")
    crs, notes = settle_crs(xy, graph.crs, graph.label, request)
    lonlat = to_lonlat(xy, crs, graph.label, request)
    if len(beyond := lonlat[~(np.abs(lonlat[:, 1]) <= 90), 1]):
        raise InputError(
            f"{graph.label}: {beyond[0]:g} is not a latitude. `x` must be the longitude and `y` the latitude."
        )
    return lonlat, notes
