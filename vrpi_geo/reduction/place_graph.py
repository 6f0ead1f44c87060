"""The roads between the places of a terrain, with their turns and levels. Every path that is driven is found here."""

from dataclasses import dataclass, field, replace

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.memory import hand_back
from vrpi_geo.reduction.arcs import travel_costs
from vrpi_geo.reduction.dijkstra import ShortestPaths, path_to, search
from vrpi_geo.reduction.entries import rules_of, standing_at
from vrpi_geo.reduction.graph import HAZARD, Graph, build_graph
from vrpi_geo.reduction.shortcuts import Shortcuts, shorten
from vrpi_geo.reduction.stops import always_behind
from vrpi_geo.reduction.turns import with_turns
from vrpi_geo.risk.levels import NO_RUNS
from vrpi_geo.risk.road_risk import RoadRisk


@dataclass(frozen=True, eq=False)
class PlaceGraph:
    """A graph whose labels are road arcs or shortcuts, and where each place lies in it."""

    graph: Graph
    risk: RoadRisk
    node: Ints
    """Each place's node in the road network."""
    depots: int
    usable: Bools
    """For each road arc: whether the graph was made with it."""
    leave: Ints
    """For each place, the node of ``graph`` at which paths from it begin."""
    arrive: Ints
    """For each place, the node at which paths to it end."""
    passed: tuple[Floats, ...]
    """For each place, the runs that every truck has passed shortly before it gets there."""
    shortcuts: Shortcuts = field(default_factory=Shortcuts)

    @classmethod
    def of(cls, risk: RoadRisk, node: Ints, depots: int, usable: Bools, cost: str) -> "PlaceGraph":
        """The graph of the usable arcs, in which the network's nodes keep their numbers. Depots come first."""
        hand_back()
        network, sites = risk.network, np.setdiff1d(node[depots:], node[:depots])
        turns, node = with_turns(network, usable, sites), np.maximum(node, 0)
        arc, edge = turns.arc, turns.arc // 2
        measures = np.column_stack([travel_costs(network, cost)[edge], np.zeros(len(arc)), network.minutes[edge]])
        joints = np.column_stack([arc, turns.barred])
        graph = build_graph(turns.nodes, turns.tail, turns.head, measures, arc, network.length[edge], joints)
        arrive = turns.arrival[node]
        del turns, arc, edge, measures, joints
        return cls(graph, risk, node, depots, usable, node, arrive, (NO_RUNS,) * len(node)).under(risk)

    def under(self, risk: RoadRisk) -> "PlaceGraph":
        """The same arcs with the hazards of another risk on the same network. The graph must have no shortcuts."""
        arcs, measures = self.graph.label.astype(np.int64), self.graph.measures.copy()
        measures[:, HAZARD] = risk.hazard[arcs]
        graph = self.graph._replace(measures=measures).with_runs(*risk.runs_along(arcs), rules_of(risk))
        return replace(self, graph=graph, risk=risk)

    def shortened(self, spared: Bools | None = None) -> "PlaceGraph":
        """A smaller graph for many searches. Each of the road arcs in ``spared`` stays in it, and in no shortcut."""
        kept = np.append(self.leave, self.arrive)
        graph, kept, shortcuts = shorten(self.graph, self.risk, kept, spared)
        leave, arrive = np.split(kept, 2)
        passed = always_behind(graph, leave, arrive, self.risk, self.node, self.depots)
        return replace(self, graph=graph, leave=leave, arrive=arrive, passed=passed, shortcuts=shortcuts)

    def behind(self, place: int) -> Floats:
        """The runs that a truck has paid for when it leaves a place."""
        return np.concatenate([self.passed[place], standing_at(self.risk, self.node[place])])

    def setting_out(self, place: int) -> float:
        """The hazard of leaving a place at all: a depot's own level, and nothing at a site."""
        return float(self.risk.node_level[self.node[place]]) if place < self.depots else 0.0

    def ends(self, origin: int, places: Ints) -> Ints:
        """The nodes at which the paths from one place to others end."""
        return np.where(self.node[places] == self.node[origin], self.leave[origin], self.arrive[places])

    def search(self, origin: int, weights: Floats, places: Ints) -> ShortestPaths:
        """The best paths from one place to others, for these weights of travel, hazard and minutes."""
        return search(self.graph, self.leave[origin], weights, self.ends(origin, places), self.behind(origin))

    def totals(self, origin: int, weights: Floats, places: Ints) -> Floats:
        """``(places, 3)``: the measures of those paths, a depot's own level included. Infinite where there is none."""
        totals = self.search(origin, weights, places).totals(self.ends(origin, places))
        totals[:, HAZARD] += self.setting_out(origin)
        return totals

    def paths(self, origin: int, weights: Floats, places: Ints) -> list[Ints | None]:
        """The road arcs of those paths, or None where there is none."""
        tree, ends = self.search(origin, weights, places), self.ends(origin, places)
        found = self.shortcuts.expand([path_to(self.graph, tree, end) for end in ends])
        return [arcs if tree.reaches(end) else None for arcs, end in zip(found, ends, strict=True)]
