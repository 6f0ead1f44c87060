"""The goods that trucks carry."""

import math
from dataclasses import dataclass, replace

from vrpi_geo.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Good:
    """One kind of cargo, with the demand for it and its stock. All amounts are in its own units.

    A problem that names no goods has one, with no name and a weight of 1.
    """

    demand: Floats
    """For each node; 0 at a depot."""
    safety_stock: Floats
    """For each node: what the objective ``cost`` aims for above the demand."""
    depot_supply: Floats
    """The most that can be loaded at each depot; infinite for no limit."""
    supply: float = math.inf
    """The most that can be loaded at all depots together."""
    whole_units: bool = False
    name: str = ""
    unit: str = ""
    weight: float = 1.0
    """Of one unit, in the units of a truck's capacity. It is above 0."""
    volume: float = 0.0
    """Of one unit, in cubic metres."""
    priority: float = 1.0
    """What delivering a weight of 1 is worth under ``fulfillment``. It is multiplied by the site's priority."""

    def among(self, nodes: Ints) -> "Good":
        """The same good for these nodes only. They must begin with all depots."""
        return replace(self, demand=self.demand[nodes], safety_stock=self.safety_stock[nodes])
