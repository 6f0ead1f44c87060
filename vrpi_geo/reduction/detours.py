"""Ways that avoid given zones: for a backup truck that must not share a hazard, and for a truck that finds one."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.model import Legs
from vrpi_geo.reduction.dijkstra import path_to, search
from vrpi_geo.reduction.graph import TRAVEL
from vrpi_geo.reduction.place_graph import PlaceGraph
from vrpi_geo.reduction.road_graph import Reduction
from vrpi_geo.reduction.sweep import FREE, SAFEST, weights
from vrpi_geo.reduction.tracing import trace
from vrpi_geo.risk.levels import END, START

Request = tuple[int, int, Collection[int]]
"""An origin and a destination, numbered as the terrain's places, and the zones to avoid."""


class Way(NamedTuple):
    """A path with its figures."""

    arcs: Ints
    travel: float
    """Minutes or km, as the reduction's ``cost`` says."""
    hazard: float
    """-ln of the chance of getting through."""
    minutes: float


class Detours:
    """Searches all roads of one reduction, under its truck's rules. Make one and ask it often, from one thread."""

    def __init__(self, reduction: Reduction) -> None:
        self.reduction, own = reduction, reduction.roads
        # Shortcuts leave out the roads that are never best, and a detour needs just those.
        roads = PlaceGraph.of(own.risk, reduction.terrain.node, own.depots, own.usable, reduction.cost)
        self._roads, self._heads = replace(roads, passed=own.passed), own.risk.network.arc_head
        self._zone_arcs: dict[int, Ints] = {}
        for layer in own.risk.layers:
            zone = layer.edge_zone[roads.graph.label // 2]
            order = np.argsort(zone, kind="stable")
            zones, starts = np.unique(zone[order], return_index=True)
            self._zone_arcs |= zip(zones.tolist(), np.split(order, starts)[1:], strict=True)

    def ways_round(
        self, driven: Ints, origin: int, destinations: Collection[int], avoid: Collection[int], safest: bool = False
    ) -> dict[int, Way]:
        """The cheapest way, or the ``safest``, to each place that can be reached off the roads of some zones.

        The truck has left the place ``origin`` by the arcs ``driven``, which may be none, and stands at their end. It
        may turn round there, but takes no forbidden turn. Levels that it has just passed are no new entry.
        """
        roads, risk = self._roads, self._roads.risk
        node = self._heads[driven[-1]] if len(driven) else roads.node[origin]
        ways = {place: Way(np.zeros(0, np.int64), 0.0, 0.0, 0.0) for place in destinations if roads.node[place] == node}
        others = (place for place in destinations if place not in ways and place not in self.reduction.unreachable)
        if not (ends := {place: roads.arrive[place] for place in others if not self._inside(place, avoid)}):
            return ways
        turns, exits = risk.network.forbidden_turns, np.arange(*roads.graph.start[node : node + 2], dtype=np.int64)
        banned = exits[np.isin(roads.graph.label[exits], turns[np.isin(turns[:, 0], driven[-1:]), 1])]
        price, behind = SAFEST if safest else max(self.reduction.loss_cost, FREE), self._behind(origin, driven)
        with self._without(avoid, banned):
            found = search(roads.graph, node, weights(TRAVEL, price), np.array([*ends.values()]), behind)
        reached = {place: end for place, end in ends.items() if found.reaches(end)}
        return ways | {
            place: Way(path_to(roads.graph, found, end), *found.totals(end).tolist()) for place, end in reached.items()
        }

    def add_legs(self, requests: Sequence[Request]) -> tuple[Reduction, list[list[int]]]:
        """Give pairs of places their cheapest and their safest leg among those that avoid some zones.

        Returns the reduction with the new legs, which is also kept for the next call, and for each request the tags of
        its legs: none where there is no way. A path that is a leg already keeps its tag. The new legs need not be
        Pareto-optimal, and they move the numbers of the others in ``legs``. Requests with the same origin and zones
        share their searches.
        """
        reduction, ways = self.reduction, self._ways(requests)
        pairs = {request[:2] for request, own in zip(requests, ways, strict=True) if own}
        keys = [(*pair, int(reduction.legs.tag[leg])) for pair in pairs for leg in reduction.legs.between(*pair)]
        known = {(*key[:2], arcs.tobytes()): key[2] for key, arcs in zip(keys, trace(reduction, keys), strict=True)}
        paths, rows, tags = list(reduction.detours), [], []
        for (origin, destination, _), own in zip(requests, ways, strict=True):
            for arcs, *figures in own:
                if (key := (origin, destination, arcs.tobytes())) not in known:
                    known[key] = ~len(paths)
                    paths.append(arcs)
                    rows.append((origin * reduction.legs.size + destination, known[key], *figures))
            tags.append(list(dict.fromkeys(known[origin, destination, way.arcs.tobytes()] for way in own)))
        if rows:
            legs = _merged(reduction.legs, np.array(rows), reduction.loss_cost)
            self.reduction = replace(reduction, legs=legs, detours=tuple(paths))
        return self.reduction, tags

    def _ways(self, requests: Sequence[Request]) -> list[list[Way]]:
        roads, together = self._roads, defaultdict(list)
        for number, (origin, destination, avoid) in enumerate(requests):
            joined = self.reduction.legs.between(origin, destination)
            if joined and not self._inside(origin, avoid) and not self._inside(destination, avoid):
                together[origin, frozenset(avoid)].append(number)
        ways: list[list[Way]] = [[] for _ in requests]
        for (origin, avoid), numbers in together.items():
            with self._without(avoid):
                for price in (max(self.reduction.loss_cost, FREE), SAFEST):
                    places = np.array([requests[number][1] for number in numbers], dtype=np.int64)
                    found, risky = roads.search(origin, weights(TRAVEL, price), places), []
                    for number, end in zip(numbers, roads.ends(origin, places), strict=True):
                        if found.reaches(end):
                            travel, hazard, minutes = found.totals(end).tolist()
                            arcs = path_to(roads.graph, found, end)
                            ways[number].append(Way(arcs, travel, hazard + roads.setting_out(origin), minutes))
                            risky += [number] * (hazard > 0)
                    if not (numbers := risky):
                        break
        return ways

    def _behind(self, origin: int, driven: Ints) -> Floats:
        """The runs that a truck has passed since shortly before a place, with metres up to 0 where it now stands."""
        risk = self._roads.risk
        (owner, runs), metres = risk.runs_along(driven), np.append(0, np.cumsum(risk.network.length[driven // 2]))
        runs[:, START : END + 1] += metres[owner, None]
        runs = np.concatenate([self._roads.behind(origin), runs])
        runs[:, START : END + 1] -= metres[-1]
        return runs

    def _inside(self, place: int, zones: Collection[int]) -> bool:
        return any(layer.node_zone[self._roads.node[place]] in zones for layer in self._roads.risk.layers)

    @contextmanager
    def _without(self, zones: Collection[int], *others: Ints) -> Iterator[None]:
        """Take the arcs of some zones, and others by their position, out of the graph for a while."""
        own = (self._zone_arcs[zone] for zone in zones if zone in self._zone_arcs)
        with self._roads.graph.changed(np.concatenate([np.zeros(0, np.int64), *own, *others]), TRAVEL, np.inf):
            yield


def _merged(legs: Legs, rows: Floats, loss_cost: float) -> Legs:
    """The legs with more, each given as its pair, tag, travel, hazard and minutes. Each pair stays cheapest first."""
    pair, tag, travel, hazard, minutes = rows.T
    pair = np.append(np.repeat(np.arange(legs.size**2), np.diff(legs.start)), pair.astype(np.int64))
    cost = np.append(legs.cost, travel + loss_cost * hazard)
    order = np.lexsort((cost, pair))
    return replace(
        legs,
        start=np.searchsorted(pair[order], np.arange(legs.size**2 + 1)),
        cost=cost[order],
        survival=np.append(legs.survival, np.exp(-hazard))[order],
        travel=np.append(legs.travel, travel)[order],
        duration=np.append(legs.duration, minutes)[order],
        tag=np.append(legs.tag, tag.astype(np.int64))[order],
    )
