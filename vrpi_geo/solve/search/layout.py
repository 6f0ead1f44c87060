"""The arrays that the search's kernels work on.

The search minimises cost plus a price on whatever sites lack. A site's demand has two tiers: the part that it must
get, whose price rises until it does, and the part that it may get, which has a fixed worth. ``cost`` has only the
first tier, ``fulfillment`` only the second, and ``fair`` both.

A stop holds its expected delivery, its *amount*. The load that this needs is the amount over the stop's reach, so the
effect of an insertion on all later stops is one multiplication.
"""

from typing import Any, NamedTuple

import numpy as np

Records = Any
"""A numpy array with one of the record types below. Kernels read its fields as attributes."""

NEVER = 1e200
"""The duration of the stand-in leg for a pair that has none; it breaks every truck's limit."""
ROUNDING = 1e-10
"""Quantities that differ by this share are equal."""
NOW, KEPT, BEST = 0, 1, 2
"""The copies of each route: under change, as it was before this step, and in the best plan so far."""
UNCHOSEN = -1
"""In place of a leg that has yet to be picked."""


def _record(floats: str = "", ints: str = "") -> np.dtype[Any]:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i4") for name in ints.split()]
    return np.dtype(fields, align=True)


LEG = _record("cost survival duration")
# A pair's legs are first..end; survival and duration are the best that any of them has.
PAIR = _record("survival duration", "first end")
KIND = _record("capacity fixed_cost max_duration", "depot trucks")
# must and may: the tiers' upper ends. worth: of a unit in the second. reach and trip: the best from any depot.
SITE = _record("must may worth reach trip service")

# leg and cost: of the way into the stop. ahead: the load for this stop and all after it.
STOP = _record("amount reach ahead cost", "site leg")
# touched: 1 once this step has changed it, 2 if it lost a string. asked: the last search that listed it.
ROUTE = _record("cost load duration", "size kind touched asked")
# route: one that served the site lately, as a hint.
SERVED = _record("got", "visits route waiting")
# One way to deliver up to `most`, for fixed + rate * amount. With no leg_in, it adds to the stop at `position`.
OFFER = _record("fixed rate most", "route position leg_in leg_out")
# top: no route from here on is in use. touched, waiting: the lengths of those lists.
# load_price, time_price, blink (the chance of overlooking a position) and split_bonus hold for one step.
# urgency: the price of a unit missing from the first tier.
TALLY = _record(
    "cost loaded urgency load_price time_price blink split_bonus score missing best_score best_missing",
    "top touched waiting searches steps met",
)


class Problem(NamedTuple):
    """What stays fixed during a search, shared by all workers."""

    legs: Records
    pairs: Records
    cheapest: Any
    """``[0, i, j]`` is the least cost from i to j, and ``[1, j, i]`` the same, so that both read along a row."""
    kinds: Records
    sites: Records
    neighbours: Any
    """For each node, all sites from the nearest on."""
    depot_supply: Any
    familiar: Any
    """``[site, route]`` is true where the earlier plan has that stop."""
    load_prices: Any
    """The prices on a unit of a truck's room, from which each step draws one to weigh cost against safety."""
    depots: int
    supply: float
    min_reach: float
    whole_units: bool
    plain: bool
    """One leg for each pair and one kind of truck, so that no choice of either is left."""
    directed: bool
    """Whether it can matter which way round a route is driven."""
    timed: bool
    optional: bool
    """Whether any site has a second tier."""
    tiered: bool
    """Whether any site has both."""
    capacity: float
    """Of the largest truck."""
    change_cost: float
    """The price of a stop that the earlier plan did not have."""
    absence_cost: float
    """The price of leaving a site with no stop at all."""
    stop_cost: float
    """A typical cost of one more stop."""
    least_urgency: float
    bold: bool
    """Whether steps also try splits that look poor, which finds rare plans but polishes more slowly."""


class State(NamedTuple):
    """One worker's plan and scratch space.

    ``stops[copy, route]`` begins with the depot, has ``size`` sites, and ends with the depot. The first routes, one
    for each kind of truck, stay empty: they stand for a new truck when offers are gathered.
    """

    stops: Records
    routes: Records
    served: Records
    position: Any
    """``[site, route]`` is the site's place in the route, or 0."""
    trucks_used: Any
    depot_loaded: Any
    touched: Any
    """The routes that this step has changed."""
    waiting: Any
    """The sites that this step will try to fill."""
    order: Any
    candidates: Any
    offers: Records
    price_merit: Any
    """How often each load price has led to a better plan lately."""
    tally: Records
    random: Any
