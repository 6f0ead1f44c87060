"""Ways to a network: what a truck may use, split into edges where ways meet."""

from collections import Counter
from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Bools, Ints
from vrpi_geo.errors import InputError
from vrpi_geo.frame import Frame
from vrpi_geo.roads import ragged, tags
from vrpi_geo.roads.edges import select
from vrpi_geo.roads.network import RoadNetwork, Trait
from vrpi_geo.roads.ways import Source, Ways
from vrpi_geo.settings.roads import RoadSettings

_WORTH_A_NOTE = {
    tags.OVER_LIMIT: "have a weight or height limit below the truck's",
    tags.NO_VEHICLE_FERRY: 'are ferries not tagged as carrying vehicles (ferries = "all" uses them)',
    tags.UNKNOWN_CLASS: "have a highway value that is not known (speeds can add one)",
}


def build(ways: Ways, settings: RoadSettings) -> RoadNetwork:
    """The roads among ``ways``, joined where they share a vertex."""
    roads = [tags.interpret(tagset, settings, any_class=ways.source is not Source.OSM) for tagset in ways.tagsets]
    left_out, notes = _account(roads, np.bincount(ways.tagset, minlength=len(roads)))

    def each_way(field: str) -> np.ndarray:
        return np.array([getattr(road, field) for road in roads])[ways.tagset]

    owner = ragged.owners(ways.offsets)
    repeats = np.append(False, (np.diff(ways.vertex) == 0) & (np.diff(owner) == 0))
    usable = np.array([not road.left_out for road in roads], dtype=bool)[ways.tagset]
    usable &= np.bincount(owner[~repeats], minlength=len(usable)) > 1
    if not usable.any():
        found = ", ".join(f"{count:,} {reason}" for reason, count in left_out[:6]) or "no line of any length"
        raise InputError(f"{ways.label} holds no road that a truck may use ({found}). Check the file and its area.")
    kept = np.flatnonzero(usable[owner] & ~repeats)
    owner, vertex, lonlat = owner[kept], ways.vertex[kept], ways.lonlat[kept]
    if ways.source is Source.LINES:
        vertex = ragged.number_rows(vertex, each_way("layer")[owner])
    blocked = np.isin(vertex, ways.obstacles)

    first, last = _stretches(owner, vertex, blocked)
    way = owner[first]
    direction = each_way("direction")[way]
    first, last = np.where(direction < 0, last, first), np.where(direction < 0, first, last)
    ends = np.column_stack([first, last]).ravel()
    # Each edge that ends at a barrier gets a node of its own there.
    node = ragged.number_rows(np.where(blocked[ends], np.arange(len(ends)), -1), vertex[ends])
    vertices, offsets = ragged.spans(first, last)
    frame = Frame.around(lonlat[ends])
    points = frame.to_xy(lonlat)
    node_xy = np.empty((node.max() + 1, 2))
    node_xy[node] = points[ends]
    points = points[vertices]
    points[offsets[:-1]], points[offsets[1:] - 1] = node_xy[node[::2]], node_xy[node[1::2]]

    length = ragged.geodesic_lengths(lonlat[vertices], offsets)
    traits, speed = each_way("traits")[way], each_way("speed")[way]
    ferry = np.flatnonzero(traits & Trait.FERRY)
    crossing_km = np.maximum(np.bincount(way, length)[way[ferry]] / 1000, 1e-6)
    speed[ferry] = crossing_km / (crossing_km / speed[ferry] + settings.ferry_wait / 60)
    kinds, kind = np.unique(each_way("kind")[usable], return_inverse=True)
    name, names = ragged.factorize(["", *np.array(ways.names, dtype=object)[usable]])
    rank = (np.cumsum(usable) - 1)[way]
    network = RoadNetwork(
        frame=frame,
        node_xy=node_xy,
        tail=node[::2].copy(),
        head=node[1::2].copy(),
        points=points,
        offsets=offsets,
        length=length,
        speed=speed,
        oneway=direction != 0,
        kind=kind[rank],
        name=name[1:][rank],
        traits=traits,
        layer=each_way("layer")[way],
        kinds=tuple(kinds.tolist()),
        names=tuple(names),
        attribution=ways.attribution,
        notes=(*ways.notes, *notes, *tags.idle_speeds(ways.tagsets, settings)),
        left_out=left_out,
    )
    return network if ways.source is Source.OSM else _merge_twins(network)


def _stretches(owner: Ints, vertex: Ints, blocked: Bools) -> tuple[Ints, Ints]:
    """The first and last vertex of each stretch of a way between its ends, junctions and barriers."""
    _, which, uses = np.unique(vertex, return_inverse=True, return_counts=True)
    changes = np.diff(owner) != 0
    nodes = np.flatnonzero(np.append(True, changes) | np.append(changes, True) | (uses[which] > 1) | blocked)
    same_way = np.diff(owner[nodes]) == 0
    return nodes[:-1][same_way], nodes[1:][same_way]


def _merge_twins(network: RoadNetwork) -> RoadNetwork:
    """Make one edge of those that are the same road, as the two directions of a street are in osmnx."""
    starts, tail, head = network.offsets[:-1], network.tail, network.head
    # Sums of whole centimetres are the same in both directions, with no rounding error.
    shape = np.add.reduceat(np.rint(network.points * 100).astype(np.int64), starts).T
    ends = np.minimum(tail, head), np.maximum(tail, head)
    road = ragged.number_rows(*shape, *ends, network.speed, network.kind, network.traits, network.layer)
    _, first = np.unique(road, return_index=True)
    if len(first) == len(road):
        return network
    opposed = (network.points[starts + 1] != network.points[starts[first[road]] + 1]).any(axis=1)
    two_way = np.bincount(road, opposed | (tail != tail[first[road]]) | ~network.oneway) > 0
    return select(replace(network, oneway=~two_way[road]), np.sort(first))


def _account(roads: list[tags.Road], counts: Ints) -> tuple[tuple[tuple[str, int], ...], tuple[str, ...]]:
    """How many ways are left out for each reason, and notes on what a user may not expect."""
    left_out: Counter[str] = Counter()
    doubts: dict[str, Counter[str]] = {}
    for road, count in zip(roads, counts.tolist(), strict=True):
        if count and road.left_out:
            left_out[road.left_out] += count
        for doubt, value in road.doubts if count else ():
            doubts.setdefault(doubt, Counter())[value] += count
    notes = [
        f"Roads left out because they {text}: {left_out[reason]:,}."
        for reason, text in _WORTH_A_NOTE.items()
        if reason in left_out
    ]
    for doubt, seen in doubts.items():
        examples = ", ".join(repr(value[:40]) for value, _ in seen.most_common(5))
        notes.append(f"Roads that {doubt}: {seen.total():,}, such as {examples}.")
    return tuple(left_out.most_common()), tuple(notes)
