"""One routing problem: depots, sites, legs and a fleet."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.model.legs import Legs

if TYPE_CHECKING:
    import networkx


@dataclass(frozen=True)
class VehicleType:
    """Trucks that are alike. Each makes one trip, from its depot and back."""

    capacity: float
    count: int | None = None
    """None means as many as are needed."""
    depot: int = 0
    fixed_cost: float = 0.0
    max_duration: float = math.inf
    """Minutes, with service and the way home."""
    name: str = ""


@dataclass(frozen=True, eq=False)
class Instance:
    """The complete graph of depots and sites. Depots are the first nodes.

    Arrays hold a float64 for each node; a depot has no demand, safety stock or service time.
    """

    ids: tuple[str, ...]
    depots: int
    legs: Legs
    fleet: tuple[VehicleType, ...]
    demand: Floats
    safety_stock: Floats
    priority: Floats
    service_time: Floats
    """Minutes spent at each stop."""
    depot_supply: Floats
    """The most that can be loaded at each depot (``depots`` long); infinite for no limit."""
    supply: float = math.inf
    """The most that can be loaded at all depots together."""
    min_reliability: float = 0.0
    whole_units: bool = False
    epsilon: float = 0.001
    name: str = ""
    depot_names: tuple[str, ...] = ()
    """What messages call the depots, where that is not their ids."""

    def depot_name(self, depot: int) -> str:
        """What to call a depot in a message."""
        return (self.depot_names or self.ids)[depot]

    @property
    def sites(self) -> range:
        """The nodes that are sites."""
        return range(self.depots, len(self.ids))

    def wanted(self, objective: str) -> Floats:
        """The expected delivery that each node must get under ``cost``, and may get under the other objectives."""
        return self.demand + self.safety_stock if objective == "cost" else self.demand

    def with_sites(self, sites: Ints) -> "Instance":
        """The same problem with all depots and only these site nodes."""
        nodes = np.concatenate([np.arange(self.depots), sites]).astype(np.int64)
        return replace(
            self,
            ids=tuple(self.ids[node] for node in nodes),
            legs=self.legs.among(nodes),
            demand=self.demand[nodes],
            safety_stock=self.safety_stock[nodes],
            priority=self.priority[nodes],
            service_time=self.service_time[nodes],
        )

    def to_networkx(self) -> "networkx.MultiDiGraph[str]":
        """A graph with a node for each id, and an edge for each leg with its cost and interdiction probability."""
        import networkx

        graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph(name=self.name)
        for node, name in enumerate(self.ids):
            graph.add_node(name, role="depot" if node < self.depots else "site", demand=float(self.demand[node]))
        legs = self.legs
        for leg, (origin, destination) in enumerate(zip(*legs.ends(), strict=True)):
            graph.add_edge(
                self.ids[origin],
                self.ids[destination],
                cost=float(legs.cost[leg]),
                travel_cost=float(legs.travel[leg]),
                duration=float(legs.duration[leg]),
                interdiction=float(1 - legs.survival[leg]),
            )
        return graph
