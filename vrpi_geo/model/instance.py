"""One routing problem: depots, sites, legs, goods and a fleet."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.model.fleet import VehiclePool, VehicleType, vehicle_pools
from vrpi_geo.model.goods import Good
from vrpi_geo.model.legs import Legs

if TYPE_CHECKING:
    import networkx

_NODE_DEFAULTS = {
    "priority": 1.0,
    "service_time": 0.0,
    "opens": 0.0,
    "closes": math.inf,
    "release": 0.0,
    "service_level": 0.0,
}
"""The fields that hold a value for each node, and the value that every node gets where one is left out."""


def _left_out() -> Floats:
    return np.zeros(0)


@dataclass(frozen=True, eq=False)
class Instance:
    """The complete graph of depots and sites. Depots are the first nodes.

    Arrays hold a float64 for each node. A depot has no demand, service time or time window: its hours are part of the
    shift of its trucks. Clock times are minutes after midnight.
    """

    ids: tuple[str, ...]
    depots: int
    legs: Legs
    fleet: tuple[VehicleType, ...]
    goods: tuple[Good, ...]
    """At least one."""
    priority: Floats = field(default_factory=_left_out)
    service_time: Floats = field(default_factory=_left_out)
    """Minutes spent at each stop."""
    opens: Floats = field(default_factory=_left_out)
    """The earliest start of unloading. A truck that comes earlier waits."""
    closes: Floats = field(default_factory=_left_out)
    """The latest start of unloading."""
    release: Floats = field(default_factory=_left_out)
    """The earliest departure of a trip that stops at the node."""
    min_reliability: float = 0.0
    """The least chance of reaching a stop that has a load, counted from the start of its own trip."""
    max_risk: float = 1.0
    """The highest chance that one trip is stopped, counted from its own start and with the way home."""
    cover_losses: bool = True
    """True: a site's expected delivery counts against its demand. False: what it is sent counts against it."""
    split: bool = True
    """Whether a site may get more than one stop."""
    min_load: float = 0.0
    """The least weight of a drop. See ``least_drop``."""
    stop_cost: float = 0.0
    """The price of each stop."""
    epsilon: float = 0.001
    name: str = ""
    depot_names: tuple[str, ...] = ()
    """What messages call the depots, where that is not their ids."""
    service_level: Floats = field(default_factory=_left_out)
    """The chance of its whole demand that each node asks for, or 0. Any level selects the objective ``service``."""
    backups: int = 2
    """The most backup loads for each site under that objective."""

    def __post_init__(self) -> None:
        for name, default in _NODE_DEFAULTS.items():
            if not len(getattr(self, name)):
                object.__setattr__(self, name, np.full(len(self.ids), default))

    def depot_name(self, depot: int) -> str:
        """What to call a depot in a message."""
        return (self.depot_names or self.ids)[depot]

    @property
    def sites(self) -> range:
        """The nodes that are sites."""
        return range(self.depots, len(self.ids))

    @cached_property
    def pools(self) -> tuple[VehiclePool, ...]:
        """The limits on the number of trucks."""
        return vehicle_pools(self.fleet)

    @cached_property
    def may_serve(self) -> Bools:
        """For each vehicle type and node: whether the type may stop there."""
        allowed = [[name not in kind.barred for name in self.ids] for kind in self.fleet]
        return np.array(allowed, dtype=np.bool_).reshape(len(self.fleet), len(self.ids))

    @cached_property
    def may_carry(self) -> Bools:
        """For each vehicle type and good: whether the type may carry it."""
        allowed = [[kind.goods is None or good in kind.goods for good in range(len(self.goods))] for kind in self.fleet]
        return np.array(allowed, dtype=np.bool_).reshape(len(self.fleet), len(self.goods))

    @cached_property
    def weights(self) -> Floats:
        """The weight of one unit of each good."""
        return np.array([good.weight for good in self.goods], dtype=np.float64)

    @cached_property
    def volumes(self) -> Floats:
        """The cubic metres of one unit of each good."""
        return np.array([good.volume for good in self.goods], dtype=np.float64)

    def needs(self, with_safety_stock: bool = False) -> Floats:
        """The demand as a table with a row for each node and a column for each good, in the goods' own units."""
        return np.column_stack([good.demand + with_safety_stock * good.safety_stock for good in self.goods])

    @cached_property
    def least_drop(self) -> Floats:
        """For each node: the least weight of a stop that has a load. It is ``min_load``, or a smaller whole demand."""
        whole = self.needs() @ self.weights
        return np.minimum(self.min_load, np.where(whole > 0, whole, self.safety_stock))

    @cached_property
    def demand(self) -> Floats:
        """The weight of each node's demand, for all goods together."""
        return self.needs() @ self.weights

    @cached_property
    def safety_stock(self) -> Floats:
        """The weight of each node's safety stock, for all goods together."""
        return np.sum([good.safety_stock * good.weight for good in self.goods], axis=0)

    @cached_property
    def depot_supply(self) -> Floats:
        """The weight of each depot's own stock, for all goods together; infinite for no limit."""
        return np.sum([good.depot_supply * good.weight for good in self.goods], axis=0)

    @property
    def supply(self) -> float:
        """The weight that can be loaded at all depots together; infinite for no limit."""
        return sum(good.supply * good.weight for good in self.goods)

    @property
    def whole_units(self) -> bool:
        """Whether any good is loaded in whole numbers only."""
        return any(good.whole_units for good in self.goods)

    def wanted(self, objective: str) -> Floats:
        """The weight that each node must get under ``cost``, and may get under the other objectives."""
        return self.demand + self.safety_stock if objective == "cost" else self.demand

    def with_demand(self, needs: Floats) -> "Instance":
        """The same problem with this table of demands, shaped as ``needs`` gives it, and with no safety stock."""
        goods = (
            replace(good, demand=demand.copy(), safety_stock=np.zeros(len(demand)))
            for good, demand in zip(self.goods, needs.T, strict=True)
        )
        return replace(self, goods=tuple(goods))

    def with_sites(self, sites: Ints) -> "Instance":
        """The same problem with all depots and only these site nodes."""
        nodes = np.concatenate([np.arange(self.depots), sites]).astype(np.int64)
        return replace(
            self,
            ids=tuple(self.ids[node] for node in nodes),
            legs=self.legs.among(nodes),
            goods=tuple(good.among(nodes) for good in self.goods),
            **{name: getattr(self, name)[nodes] for name in _NODE_DEFAULTS},
        )

    def to_networkx(self) -> "networkx.MultiDiGraph[str]":
        """A graph with a node for each id, and an edge for each leg with its cost and interdiction probability.

        Where kinds of truck have different roads, each edge also has the ``profile`` that it belongs to.
        """
        import networkx

        graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph(name=self.name)
        for node, name in enumerate(self.ids):
            graph.add_node(name, role="depot" if node < self.depots else "site", demand=float(self.demand[node]))
        legs = self.legs
        for leg, (origin, destination, profile) in enumerate(zip(*legs.ends(), legs.profile_of(), strict=True)):
            graph.add_edge(
                self.ids[origin],
                self.ids[destination],
                cost=float(legs.cost[leg]),
                travel_cost=float(legs.travel[leg]),
                duration=float(legs.duration[leg]),
                interdiction=float(1 - legs.survival[leg]),
                **({"profile": int(profile)} if legs.profiles > 1 else {}),
            )
        return graph
