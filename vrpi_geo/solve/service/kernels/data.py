"""The problem as the kernels read it. Amounts are in the goods' own units."""

from typing import NamedTuple

from vrpi_geo.kernel_tables import Table
from vrpi_geo.solve.search.kernels.data import TypeData

ROUNDING = 1e-9
"""Amounts and chances that differ by less than this share are equal."""


class LegData:
    cost: float
    survival: float
    duration: float
    own: float
    """The chance of getting through the risks that are drawn for this truck alone."""
    first: int
    past: int
    """Its passages through shared zones are ``passages[first:past]``."""


class PassageData:
    zone: int
    survival: float
    floor: float
    """1 less the depth. However often a truck passes this deep, its chance in the zone stays at least this high."""


class SiteData:
    level: float
    """The chance at which the site has its whole worth."""
    worth: float
    """As a multiple of the mean. It is 0 where nothing is to be sent."""
    best_alone: float
    best_together: float
    """The highest chance that the direct ways allow: for one load, and for any number of loads."""
    weight: float
    """Of its whole demand."""
    least_drop: float
    round_trip: float
    """The cost of a truck that goes there alone."""
    service: float
    opens: float
    closes: float
    release: float


class GoodData:
    weight: float
    volume: float
    whole_units: bool


class ServiceData(NamedTuple):
    legs: Table[LegData]
    passages: Table[PassageData]
    start: Table[int]
    """As in ``Legs``."""
    cheapest: Table[float]
    quickest: Table[float]
    """These two are by profile, origin and destination."""
    types: Table[TypeData]
    pool_sizes: Table[int]
    sites: Table[SiteData]
    goods: Table[GoodData]
    needs: Table[float]
    """By node and good."""
    stock: Table[float]
    """By depot and good. The last row is for all depots together."""
    may_serve: Table[bool]
    may_carry: Table[bool]
    neighbours: Table[int]
    """For each node, the sites that have a worth, the nearest first."""
    depots: int
    zones: int
    backups: int
    min_reliability: float
    max_risk: float
    stop_cost: float
    capacity: float
    """That of the largest truck."""
    tie: float
    """A token price on stops, load and lost cargo, which decides between plans of equal cost."""
    split: bool
    timed: bool
    stocked: bool
