"""Which ways round which zones a plan with backup loads may need.

The reduction drops a way that is longer than another and just as risky. But where it passes other zones, it is the way
that a backup truck needs. So each way that is found leads to requests for ways that avoid its zones too.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from vrpi_geo.model import Instance, Legs

Pair = tuple[int, int]
Request = tuple[int, int, frozenset[int]]
"""An origin, a destination and the zones to avoid."""
Zones = tuple[int, ...]
"""The shared zones that one way passes, the riskiest first."""
Finder = Callable[[Sequence[Request]], list[list[Zones]]]
"""Adds the legs for some requests, and tells for each the ways that it found."""

_ALL_PAIRS, _NEAREST = 30, 8
"""Beyond so many places, ways between sites are sought only to each site's nearest neighbours."""
_ZONES_ALONE = 3
"""So many zones of a way are avoided one at a time. Another request avoids all that can be avoided."""
_FROM_DEPOT, _FROM_SITE = 24, 6
"""The most requests for one pair."""


def seek_ways(instance: Instance, legs: Legs, find: Finder, searches: int) -> None:
    """Call ``find`` in rounds, for at most so many different origins with their zones. Depots come first.

    ``legs`` are those of one profile, with their passages.
    """
    found = {pair: ways for pair in _pairs(instance, legs) if (ways := _known_ways(legs, pair))}
    asked: dict[Pair, set[frozenset[int]]] = defaultdict(set)
    unavoidable: dict[Pair, set[int]] = defaultdict(set)
    for from_depots in (True, False):
        most = _FROM_DEPOT if from_depots else _FROM_SITE
        pairs = [pair for pair in found if (pair[0] < instance.depots) == from_depots]
        while searches > 0:
            together: dict[tuple[int, frozenset[int]], list[Request]] = defaultdict(list)
            for pair in pairs:
                for avoid in _next_sets(found[pair], unavoidable[pair]):
                    if avoid not in asked[pair] and len(asked[pair]) < most:
                        asked[pair].add(avoid)
                        together[pair[0], avoid].append((*pair, avoid))
            chosen = sorted(together.values(), key=len, reverse=True)[:searches]
            if not (requests := [request for group in chosen for request in group]):
                break
            searches -= len(chosen)
            for (origin, destination, avoid), new in zip(requests, find(requests), strict=True):
                found[origin, destination] += [(avoid, zones) for zones in new]
                if not new and len(avoid) == 1:
                    unavoidable[origin, destination] |= avoid


def riskiest_first(passages: Sequence[tuple[int, float]]) -> Zones:
    """The zones of some passages, which are given with their probabilities."""
    return tuple(dict.fromkeys(zone for zone, risk in sorted(passages, key=lambda each: -each[1]) if risk))


def _pairs(instance: Instance, legs: Legs) -> list[Pair]:
    """Ways home matter only where another trip follows."""
    wanted = np.ones((legs.size, legs.size), np.bool_)
    if legs.size > _ALL_PAIRS:
        cost = legs.least_cost()
        wanted = cost <= np.partition(cost, _NEAREST, axis=1)[:, _NEAREST, None]
        wanted |= wanted.T
    wanted[: instance.depots] = True
    wanted[:, : instance.depots] = any(kind.trips > 1 for kind in instance.fleet)
    wanted[: instance.depots, : instance.depots] = False
    return [(origin, destination) for origin, destination in np.argwhere(wanted).tolist()]


def _known_ways(legs: Legs, pair: Pair) -> list[tuple[frozenset[int], Zones]]:
    """None where the cheapest way has no shared risk, since no other can then do better."""
    if not (passages := legs.passages):
        return []
    ways = [
        riskiest_first([(zone, risk) for zone, risk, _ in passages.of(leg) if passages.shared[zone]])
        for leg in legs.between(*pair)
    ]
    return [(frozenset(), zones) for zones in dict.fromkeys([ways[0], ways[-1], *ways])] if ways and ways[0] else []


def _next_sets(found: Sequence[tuple[frozenset[int], Zones]], unavoidable: set[int]) -> Iterator[frozenset[int]]:
    for avoided, zones in found:
        if avoidable := [zone for zone in zones if zone not in unavoidable]:
            yield avoided.union(avoidable)
            yield from (avoided | {zone} for zone in avoidable[:_ZONES_ALONE])
