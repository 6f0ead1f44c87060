"""A graph in which every path obeys the turn restrictions.

A junction with a restriction is *split*: it gets a node for each arc that enters it, which only the permitted arcs
leave. A truck that must turn round does so at a junction without a restriction, or at a dead end. So the nodes in the
middle of the roads that lead there are split too, and no split node permits a U-turn.
"""

from typing import NamedTuple

import numpy as np

from vrpi_geo.arrays import Bools, Ints
from vrpi_geo.roads import ragged
from vrpi_geo.roads.components import components
from vrpi_geo.roads.network import RoadNetwork


class Turns(NamedTuple):
    """Arcs between nodes, of which the first are the network's own. A road arc may stand here several times."""

    nodes: int
    tail: Ints
    head: Ints
    arc: Ints
    barred: Ints
    """The road arc that may not follow: the way back, unless turning round may get past a restriction."""
    arrival: Ints
    """For each node of the network: where paths to it end. Paths from it begin at its own number."""


def with_turns(network: RoadNetwork, usable: Bools, sites: Ints) -> Turns:
    """The usable arcs, joined by the permitted turns. Trucks stop at the nodes ``sites`` in the middle of a trip."""
    nodes, tail, head = len(network.node_xy), network.arc_tail, network.arc_head
    forbidden = network.forbidden_turns[usable[network.forbidden_turns].all(axis=1)].astype(np.int64)
    split, degree = np.zeros(nodes, np.bool_), np.bincount(tail, minlength=nodes)
    split[head[forbidden[:, 0]]] = True
    if len(forbidden):
        split |= _middles(network, split, degree == 2)
    arcs = np.flatnonzero(usable)
    entering = arcs[split[head[arcs]]]
    state = head.astype(np.int64)
    state[entering] = nodes + np.arange(len(entering))

    leaving = arcs[split[tail[arcs]]]
    leaving = leaving[np.argsort(tail[leaving], kind="stable")]
    first, past = (np.searchsorted(tail[leaving], head[entering], side) for side in ("left", "right"))
    slots, offsets = ragged.spans(first[first < past], past[first < past] - 1)
    into, out = np.repeat(entering[first < past], np.diff(offsets)), leaving[slots]
    permitted = (out != into ^ 1) & ~np.isin(into * len(tail) + out, forbidden @ [len(tail), 1])

    may_arrive, may_leave = _at_stops(network, usable, forbidden[np.isin(head[forbidden[:, 0]], sites)])
    arc = np.append(arcs[may_leave[arcs]], out[permitted])
    origin = np.append(tail[arcs[may_leave[arcs]]], state[into[permitted]])
    arrival = np.where(split, nodes + len(entering) + np.cumsum(split) - 1, np.arange(nodes))
    ending = split[head[arc]] & may_arrive[arc]
    origin, end = np.append(origin, origin[ending]), np.append(state[arc], arrival[head[arc[ending]]])
    arc = np.append(arc, arc[ending])
    barred = np.where(split[tail[arc]], -1, arc ^ 1)
    return Turns(nodes + len(entering) + int(split.sum()), origin, end, arc, barred, arrival)


def _middles(network: RoadNetwork, junctions: Bools, in_middle: Bools) -> Bools:
    """The nodes in the middle of the roads that lead from these junctions to the next junction or dead end."""
    passed = in_middle | junctions
    inside = passed[network.tail] & passed[network.head]
    road = components(len(passed), network.tail[inside], network.head[inside])
    return np.isin(road, road[junctions])


def _at_stops(network: RoadNetwork, usable: Bools, forbidden: Ints) -> tuple[Bools, Bools]:
    """For each arc: whether a leg may end with it, and begin with it, given the forbidden turns at sites.

    A leg does not know the one before it, so every way to leave must be permitted after every way to arrive. Ways to
    leave are given up first. Turning round at a stop is always permitted.
    """
    may_arrive, may_leave, tail = usable.copy(), usable.copy(), network.arc_tail
    forbidden = forbidden[forbidden[:, 0] != forbidden[:, 1] ^ 1]
    for node in np.unique(tail[forbidden[:, 1]]):
        into, out = forbidden[tail[forbidden[:, 1]] == node].T
        exits = np.flatnonzero(usable & (tail == node))
        may_leave[out] = False
        if not may_leave[exits].any():
            kept = min(exits, key=lambda arc: np.count_nonzero(out == arc))
            may_leave[kept], may_arrive[into[out == kept]] = True, False
    return may_arrive, may_leave
