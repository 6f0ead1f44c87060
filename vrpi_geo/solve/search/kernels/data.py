"""What stays fixed during a search, in the form that the kernels read. All workers share it.

The search minimises cost plus a price on whatever sites lack. A demand has two tiers: what the site *must* get, whose
penalty weight rises until it does, and what it *may* get, which has a fixed worth. All amounts of goods are weights.
"""

from typing import Any, NamedTuple

from vrpi_geo.kernel_tables import Index, Table
from vrpi_geo.solve.evaluate.limits import TruckLimits

NEVER = 1e200
"""The cost of the stand-in leg for a pair that has none."""
LEAST_SURVIVAL = 1e-12
"""Stands in for a survival of 0, by which the kernels would divide."""
LEAST_REACH = 1e-11
"""A stop with less reach than this counts as never reached."""
ROUNDING = 1e-10
"""Quantities that differ by this share are equal."""
FROM, TO = 0, 1
"""The two copies of a matrix: ``[FROM, i, j]`` and ``[TO, j, i]`` both describe the way from i to j."""


class LegData:
    """A leg of the instance, under the same number."""

    cost: float
    survival: float
    duration: float


class Pair:
    """The legs from one node to another, cheapest first. A pair that has none has one stand-in."""

    survival: float
    """That of the safest leg."""
    first: Index
    end: Index


class TypeData(TruckLimits):
    """A vehicle type. The fields are those of ``VehicleType``."""

    capacity: float
    """With one good it already allows for volume and whole units."""
    volume: float
    fixed_cost: float
    cost_factor: float
    shift_start: float
    shift_end: float
    reload_time: float
    depot: Index
    pool: Index
    """The index into ``SearchData.pool_sizes``."""
    trips: int
    profile: Index


class SiteData:
    """A node. Times are in minutes, as in ``Instance``."""

    service: float
    opens: float
    closes: float
    release: float
    least_drop: float
    reach: float
    """The best chance of getting here from any depot."""
    round_trip: float
    """The least cost of a trip to this site alone."""
    worth: float
    """The highest worth of any good here."""


class GoodData:
    """A good."""

    unit: float
    """The weight of one whole unit, or 0 where any amount can be loaded."""
    bulk: float
    """Cubic metres for a weight of 1."""


class Demand:
    """What one site wants of one good."""

    must: float
    may: float
    limit: float
    """The most that it can be sent where losses are not covered."""
    worth: float
    """What a weight of 1 is worth in cost, up to ``may``."""


class SearchData(NamedTuple):
    """An instance and a goal. The flags let a problem skip the work for features that it does not use."""

    legs: Table[LegData]
    pairs: Table[Pair]
    """By profile, origin and destination."""
    cheapest: Any
    """The least cost of a leg: by profile, ``FROM`` or ``TO``, and two nodes. Both copies read along a row."""
    quickest: Any
    """The least duration, laid out in the same way. It is empty unless ``timed``."""
    types: Table[TypeData]
    pool_sizes: Table[int]
    sites: Table[SiteData]
    goods: Table[GoodData]
    demands: Table[Demand]
    """By node and good."""
    stock: Table[float]
    """By depot and good. A last row holds the limit for all depots together."""
    may_serve: Table[bool]
    """By vehicle type and node."""
    may_carry: Table[bool]
    """By vehicle type and good."""
    neighbours: Any
    """For each node, all sites from the nearest on."""
    centres: Any
    """The sites round which steps take the plan apart."""
    familiar: Table[bool]
    """By site and route: whether the earlier plan has that stop. It is empty unless there is a ``change_cost``."""
    load_prices: Table[float]
    """The prices on a weight of 1 on board. Each step draws one, to weigh cost against safety."""
    depots: int
    min_reliability: float
    max_risk: float
    stop_cost: float
    change_cost: float
    """The price of a stop that the earlier plan did not have."""
    absence_cost: float
    """The price of leaving a site with no stop at all."""
    usual_detour: float
    """A typical cost of one more stop, which sets the scale of other prices."""
    capacity: float
    """That of the largest truck."""
    chain_steps: float
    """The share of steps that pass the rest of each truck's room on to the next site: see ``recreate.py``."""
    least_penalty: float
    """The lowest penalty weight for a weight of 1 that is missing from the first tier."""
    least_warp_penalty: float
    """The lowest penalty weight for a minute of time warp. It is infinite where no step may end with time warp."""
    split: bool
    covers_losses: bool
    """Whether a stop's amount is its expected delivery. If not, it is its load."""
    counts_losses: bool
    """Whether amounts are loads, but the tiers still count only what is expected to arrive."""
    risky: bool
    timed: bool
    has_windows: bool
    multi_trip: bool
    stocked: bool
    restricted: bool
    """Whether any vehicle type is barred from a site or a good."""
    whole_units: bool
    packed: bool
    """Whether room for weight alone does not tell what a stop can get, as with several goods or a least drop."""
    single_legs: bool
    """Whether no pair has more than one leg."""
    priced_types: bool
    """Whether vehicle types differ in their costs."""
    directed: bool
    """Whether it can matter which way round a route is driven."""
    optional: bool
    """Whether any demand has a second tier."""
    tiered: bool
    """Whether there is demand in both tiers."""
    exploring: bool
    """Whether steps also try splits that look poor, which finds rare plans but polishes more slowly."""
