"""Ferries: the time of a crossing, one wait for each boarding, and no change of boat in open water.

At a landing each boat gets a node of its own, joined to the road by a ramp that takes half of the wait in each
direction. A truck drives two ramps for each boarding, and none where it stays on board.
"""

import json
import math
from dataclasses import replace
from itertools import combinations

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.roads import values
from vrpi_geo.roads.components import components
from vrpi_geo.roads.edges import bearings, inherited, select
from vrpi_geo.roads.network import RoadNetwork, Trait

RAMP_METRES = 1e-3
_SHARPEST_BEND = math.radians(120)
"""Two ferry ways that meet at a sharper bend both leave from there, so it is a landing although it has no road."""

Pairs = set[tuple[int, int]]


def with_crossings(network: RoadNetwork, wait: float) -> RoadNetwork:
    """Time the ferries, and add ``wait`` minutes to each boarding."""
    is_ferry = network.traits & Trait.FERRY != 0
    if not is_ferry.any():
        return network
    node, afloat = network.arc_tail, np.repeat(is_ferry, 2)
    has_road = np.bincount(node[~afloat], minlength=len(network.node_xy)) > 0
    leaving: dict[int, list[int]] = {}
    for arc in np.flatnonzero(afloat).tolist():
        leaving.setdefault(int(node[arc]), []).append(arc)

    origins: list[int] = []  # for each new node, the node that it is split from
    ramps: list[tuple[int, int, int]] = []  # the landing, the boat's node, and an edge of the boat
    turns: list[tuple[int, int]] = []
    for place, arcs in leaving.items():
        pairs = _same_boat(network, arcs, at_sea=not has_road[place])
        is_landing = has_road[place] or not pairs
        boat = components(len(arcs), *np.array([*pairs], dtype=np.int64).reshape(-1, 2).T)
        for number in range(boat.max() + 1):
            ends = np.flatnonzero(boat == number).tolist()
            own = node[[arcs[end] for end in ends]] = len(network.node_xy) + len(origins)
            origins.append(place)
            if is_landing:
                ramps.append((place, own, arcs[ends[0]] // 2))
            elif apart := set(combinations(ends, 2)) - pairs:
                # Where a line forks, no boat goes from one branch to the other.
                turns += [(arcs[one] ^ 1, arcs[other]) for pair in apart for one, other in (pair, pair[::-1])]
    if turns:
        turns += [(arc, arc ^ 1) for arc in np.flatnonzero(afloat).tolist()]  # nor does it turn round to get there
    parted = replace(
        network,
        node_xy=np.concatenate([network.node_xy, network.node_xy[origins]]),
        tail=node[::2].copy(),
        head=node[1::2].copy(),
        speed=_speeds(network, np.flatnonzero(is_ferry)),
        forbidden_turns=np.concatenate([network.forbidden_turns, np.array(turns, dtype=np.int64).reshape(-1, 2)]),
    )
    whole = _with_ramps(parted, np.array(ramps, dtype=np.int64).reshape(-1, 3), wait)
    return select(whole, np.arange(len(whole.tail)))


def _same_boat(network: RoadNetwork, arcs: list[int], at_sea: bool) -> Pairs:
    """Among the ferry arcs that leave one node, the positions of each two that one boat runs through."""
    edges, bearing = np.array(arcs) // 2, bearings(network, np.array(arcs))
    bend = np.abs((bearing[:, None] - bearing) % math.tau - math.pi)
    way, name = network.way[edges], network.name[edges]
    onward = bend < _SHARPEST_BEND
    same_name = (name[:, None] == name) & (name > 0)
    pairs: Pairs = set()
    for end in range(len(arcs)):
        for fits in (way == way[end], same_name[end] & onward[end], onward[end] & at_sea):
            if others := [other for other in np.flatnonzero(fits).tolist() if other != end]:
                other = others[int(bend[end, others].argmin())]
                pairs.add((min(end, other), max(end, other)))
                break
    return pairs


def _speeds(network: RoadNetwork, ferries: Ints) -> Floats:
    """The speed of every edge, where a ferry's ``duration`` is the time for the whole of its way."""
    tagsets, tagset = np.unique(network.rule[ferries, 0] // 2, return_inverse=True)
    texts = [json.loads(network.tagsets[index]).get("duration", "") for index in tagsets.tolist()]
    minutes = np.array([values.duration(text) for text in texts])[tagset]
    way = np.unique(network.way[ferries], return_inverse=True)[1]
    timed = np.bincount(way, network.length[ferries])[way] * 0.06 / minutes
    speed = network.speed.copy()
    speed[ferries] = np.where(timed > 0, timed, speed[ferries])
    return speed


def _with_ramps(network: RoadNetwork, ramps: Ints, wait: float) -> RoadNetwork:
    landing, boat, edge = ramps.T
    count = len(network.tail)
    own = inherited(network, np.append(np.arange(count), edge))
    own["oneway"][count:] = False
    if wait:
        own["speed"][count:] = RAMP_METRES * 0.06 / (wait / 2)
    return replace(
        network,
        tail=np.append(network.tail, landing),
        head=np.append(network.head, boat),
        points=np.concatenate([network.points, np.repeat(network.node_xy[landing], 2, axis=0)]),
        offsets=np.append(network.offsets, network.offsets[-1] + 2 * np.arange(1, len(edge) + 1)),
        length=np.append(network.length, np.full(len(edge), RAMP_METRES)),
        forbidden_turns=_turns_by_ramps(network, boat),
        **own,
    )


def _turns_by_ramps(network: RoadNetwork, boat: Ints) -> Ints:
    """The forbidden turns, where one on to a boat or off it is now a turn on to its ramp or off it."""
    ramp = np.full(len(network.node_xy), -1)
    ramp[boat] = 2 * (len(network.tail) + np.arange(len(boat)))
    turns = network.forbidden_turns
    nodes = network.arc_tail[turns ^ [1, 0]]
    is_parted = nodes[:, 0] != nodes[:, 1]
    moved = np.where(is_parted[:, None] & (ramp[nodes] >= 0), ramp[nodes] + [1, 0], turns)
    return np.asarray(moved[~is_parted | (ramp[nodes] >= 0).any(axis=1)])
