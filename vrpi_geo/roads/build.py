"""Ways to a network: what a truck may use, split into edges where ways meet."""

import json
from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Bools, Ints
from vrpi_geo.errors import InputError
from vrpi_geo.frame import Frame
from vrpi_geo.roads import accounts, obstacles, ragged, tags
from vrpi_geo.roads.barred import with_barred
from vrpi_geo.roads.edges import select
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.turns import with_turns
from vrpi_geo.roads.ways import Source, Ways
from vrpi_geo.settings.roads import RoadSettings


def build(ways: Ways, settings: RoadSettings) -> RoadNetwork:
    """The roads among ``ways``, joined where they share a vertex."""
    any_class = ways.source is not Source.OSM
    roads = [tags.interpret(tagset, settings, any_class) for tagset in ways.tagsets]
    left_out, notes = accounts.of_ways(roads, np.bincount(ways.tagset, minlength=len(roads)))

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
    tagged = np.flatnonzero(np.isin(vertex, list(ways.vertex_tags)))
    tagged = tagged[np.unique(vertex[tagged], return_index=True)[1]]
    own_tags = [ways.vertex_tags[number] for number in vertex[tagged].tolist()]
    stops = [obstacles.obstacle(own, settings) for own in own_tags]
    blocked = np.isin(vertex, vertex[tagged[np.flatnonzero([bool(text) for text in stops])]])
    limited = [at for at, own in enumerate(own_tags) if not stops[at] and obstacles.depends_on_truck(own)]

    first, last = _stretches(owner, vertex, blocked)
    way = owner[first]
    direction = each_way("direction")[way]
    first, last = np.where(direction < 0, last, first), np.where(direction < 0, first, last)
    ends = np.column_stack([first, last]).ravel()
    # Each edge that ends at a barrier gets a node of its own there.
    node = ragged.number_rows(np.where(blocked[ends], np.arange(len(ends)), -1), vertex[ends])
    vertices, offsets = ragged.spans(first, last)
    frame = Frame.around(lonlat[ends])
    xy = frame.to_xy(lonlat)
    node_xy = np.empty((node.max() + 1, 2))
    node_xy[node] = xy[ends]
    points = xy[vertices]
    points[offsets[:-1]], points[offsets[1:] - 1] = node_xy[node[::2]], node_xy[node[1::2]]

    kinds, kind = np.unique(each_way("kind")[usable], return_inverse=True)
    name, names = ragged.factorize(["", *np.array(ways.names, dtype=object)[usable]])
    rank = (np.cumsum(usable) - 1)[way]
    used, tagset = np.unique(ways.tagset[way], return_inverse=True)
    tagsets = [*(ways.tagsets[index] for index in used.tolist()), *(own_tags[at] for at in limited)]
    network = RoadNetwork(
        frame=frame,
        node_xy=node_xy,
        tail=node[::2].copy(),
        head=node[1::2].copy(),
        points=points,
        offsets=offsets,
        length=ragged.geodesic_lengths(lonlat[vertices], offsets),
        speed=each_way("speed")[way],
        oneway=direction != 0,
        kind=kind[rank],
        name=name[1:][rank],
        traits=each_way("traits")[way],
        layer=each_way("layer")[way],
        way=way if ways.ids is None else ways.ids[way],
        rule=2 * tagset[:, None] + np.column_stack([direction < 0, direction >= 0]),
        shut=np.zeros((len(way), 2), dtype=bool),
        tagsets=tuple(json.dumps(dict(own)) for own in tagsets),
        any_class=any_class,
        limited_points=xy[tagged[limited]],
        limited_tags=len(used) + np.arange(len(limited)),
        barred=np.zeros((0, 2, 2)),
        barred_by=np.zeros(0, dtype=np.int64),
        bars=(),
        kinds=tuple(kinds.tolist()),
        names=tuple(names),
        attribution=ways.attribution,
        notes=(*ways.notes, *notes, *accounts.of_nodes(own_tags, settings), *tags.idle_speeds(ways.tagsets, settings)),
        left_out=left_out,
    )
    network = _with_barred_ways(network, ways, roads)
    stop_names = [ways.names[way] for way in owner[tagged].tolist()]
    network = with_barred(network, xy[np.repeat(tagged, 2)], 2 * np.arange(len(tagged) + 1), stops, stop_names)
    if settings.turn_restrictions and ways.restrictions:
        network = with_turns(network, ways.restrictions, vertex[ends])
    return network if ways.source is Source.OSM else _merge_twins(network)


def _with_barred_ways(network: RoadNetwork, ways: Ways, roads: list[tags.Road]) -> RoadNetwork:
    texts = np.array([road.bars[0] or road.bars[1] for road in roads], dtype=object)[ways.tagset]
    chosen = np.flatnonzero(texts != "")
    if not len(chosen):
        return network
    vertices, offsets = ragged.spans(ways.offsets[chosen], ways.offsets[chosen + 1] - 1)
    names = [ways.names[way] for way in chosen.tolist()]
    return with_barred(network, network.frame.to_xy(ways.lonlat[vertices]), offsets, texts[chosen].tolist(), names)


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
    opposed |= tail != tail[first[road]]
    two_way = np.bincount(road, opposed | ~network.oneway) > 0
    # Each allowed arc stands for the arc of the first twin that runs the same way, and lends it its tags.
    arcs = np.arange(2 * len(road))
    merged = 2 * first[road[arcs // 2]] + (arcs % 2 ^ opposed[arcs // 2])
    allowed = np.flatnonzero(network.arc_allowed)
    lent, lender = np.unique(merged[allowed], return_index=True)
    rule = network.rule.flatten()
    rule[lent] = rule[allowed[lender]]
    joined = replace(
        network, oneway=~two_way[road], rule=rule.reshape(-1, 2), forbidden_turns=merged[network.forbidden_turns]
    )
    return select(joined, np.sort(first))
