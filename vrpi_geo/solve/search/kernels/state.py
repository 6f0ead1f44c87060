"""One worker's plan, and its scratch space.

A *route* is one trip. A truck's day is a linked list of routes. A stop holds an *amount*, which is what counts against
the site's demand. Where losses are covered that is the expected delivery, and the load is the amount over the reach.
A *pool* is the vehicle types that share one number of trucks. It has nothing to do with the route pool.
"""

from typing import Any, NamedTuple

from vrpi_geo.kernel_tables import Index, Table

NONE = -1
"""In place of a route or a pool."""
UNCHOSEN = 2**32 - 1
"""In place of a leg that has yet to be picked."""
NOW, KEPT, BEST = 0, 1, 2
"""The three copies of each route: under change, as it was before this step, and in the best plan so far."""
FRESH, RELOADED, RESHAPED = 0, 1, 2
"""What a route needs: nothing; new sums; or first its empty stops dropped and its legs chosen."""
BEFORE, AFTER = 0, 1
"""The two pieces of a route that are kept at each position: from the depot up to it, and from it to the depot."""


class Stop:
    """A position in a route. The first and the last are the depot."""

    site: Index
    leg: Index
    """The way here."""
    cost: float
    """That of the leg, before the truck's cost factor."""
    amount: float
    """For all goods together."""
    reach: float
    """The chance of getting here, earlier trips included."""
    ahead: float
    """The load for this stop and the later ones of the trip."""


class Timing:
    """A stored ``DurationSegment``."""

    duration: float
    time_warp: float
    earliest: float
    latest: float
    release: float


class Route:
    """The sums of one trip, and its place in its truck's day."""

    size: int
    """The number of stops. A route with none is free for use."""
    vehicle_type: Index
    asked: int
    """The last request for which it was listed, so that it is listed only once."""
    stale: int
    """``FRESH``, ``RELOADED`` or ``RESHAPED``."""
    load: float
    volume: float
    travel: float
    """The cost of its legs, before the truck's cost factor."""
    surcharge: float
    """The price of its stops, of changes to an earlier plan, and the token prices."""
    cost: float
    """All that it adds to the plan's cost. The first trip of a day pays the truck's fixed cost."""
    time_warp: float
    """Its part of the plan's time warp."""
    ready: float
    """When the truck can leave for this trip."""
    home: float
    """When it is back at the earliest."""
    latest: float
    """The latest ``ready`` that adds no time warp to the day."""
    due: float
    """The latest ``home`` that adds no time warp to the day."""
    later_load: float
    """The load of the truck's later trips."""
    least_survival: float
    """The least factor by which its survival may be multiplied before a later trip is overloaded."""
    previous: int
    next: int
    """The truck's trips before and after this one, or ``NONE``."""
    trips: int
    """The number of trips in the truck's day."""
    pool: int
    """The pool in which it is counted as a truck. It is ``NONE`` for all trips but the first."""
    depot: Index
    """Where its load is counted against the stock."""
    touched: bool
    """Whether this step has changed it."""
    ruined: bool
    """Whether this step has removed a string from it."""
    unsaved: bool
    """Whether it may differ from its ``BEST`` copy."""


class Received:
    """What one site gets of one good."""

    amount: float
    lost: float
    """The part of that which is not expected to arrive. It stays 0 unless ``counts_losses``."""


class Shortfall:
    """What one site lacks."""

    price: float
    """The worth of all that it lacks, and the price of having no stop."""
    missing: float
    """The weight that it lacks in the first tier."""
    can_take_more: bool


class Visits:
    """How one site is served."""

    count: int
    waiting: bool
    """Whether this step has listed it in ``State.waiting``."""


class Insertion:
    """One way to deliver up to ``most`` to a site, at a price of ``fixed + rate * amount``."""

    fixed: float
    rate: float
    most: float
    reach: float
    """That of the stop."""
    extra: float
    """The further load that the later stops of the trip then need."""
    route: int
    """One of the first routes stands for a new trip of that vehicle type."""
    previous: int
    next: int
    """The trips between which a new trip goes. With neither, it takes a new truck."""
    position: int
    leg_in: Index
    """``UNCHOSEN`` means that the site already has the stop at ``position``, which gets more."""
    leg_out: Index


class Score:
    """The parts of a plan's score."""

    cost: float
    """It follows every change of a route. ``shortfall`` and ``missing`` follow only when ``appraise`` is called."""
    shortfall: float
    """The sum of ``Shortfall.price``: the worth of what sites may get and do not. It is part of the objective."""
    missing: float
    """The weight that sites must get and do not. It is a broken constraint, and has a penalty."""
    time_warp: float
    short_sites: int
    late_routes: int
    """The numbers of sites with missing demand and of routes with time warp. Unlike sums, they reach exactly 0."""


class Prices:
    """How the search weighs things. The first two are penalty weights, and the others are drawn for each step."""

    missing: float
    time_warp: float
    load: float
    """For a weight of 1 on board. A riskier way needs more load for the same delivery, and so pays more of it."""
    risk: float
    """For the odds that the truck is stopped, whatever it carries."""
    time: float
    """For a minute on a leg."""
    blink: float
    """The chance of overlooking a position."""
    split_bonus: float
    """The most by which a candidate that takes only a part of a request is made cheaper at random."""
    prorated: float
    """The share of a new trip's price that a site pays by the room that it takes. Above 0, the step is a chain step."""
    in_proportion: bool
    """Whether a stop gets the same share of each good, and not one good after the other."""
    leave_a_drop: bool
    """Whether a split delivery leaves at least the least drop for another truck."""


class Counters:
    """The lengths of lists, and counts of steps."""

    routes: int
    """No route from this one on has been used."""
    touched: int
    waiting: int
    requests: int
    routes_in_use: int
    stops: int
    """These two are counted only now and then."""
    steps: int
    complete_steps: int
    punctual_steps: int
    """The steps of this penalty period, and those that ended with no missing demand and with no time warp."""


class State(NamedTuple):
    """The first routes, one for each vehicle type, stay empty. They stand for a new trip when insertions are priced.

    Tables by route hold the ``KEPT`` and ``BEST`` copies too, at ``route + copy * slots``.
    """

    slots: int
    routes: Table[Route]
    stops: Table[Table[Stop]]
    """By route and position."""
    cargo: Table[float]
    """Amounts by route, position and good. It is empty where there is one good, whose amount is the stop's."""
    timings: Table[Timing]
    """By route, position, and ``BEFORE`` or ``AFTER``. It is empty unless ``timed``."""
    loads: Table[float]
    """By route and good."""
    position: Table[int]
    """By site and route: the site's place in the route, or 0."""
    visits: Table[Visits]
    visiting: Table[int]
    """For each site, the routes that stop there."""
    received: Table[Received]
    """By site and good."""
    shortfalls: Table[Shortfall]
    """By ``NOW`` or ``KEPT``, and site."""
    vehicles_used: Table[int]
    """By pool."""
    loaded: Table[float]
    """What is taken from the stock, laid out like it."""
    scores: Table[Score]
    """By ``NOW``, ``KEPT`` or ``BEST``."""
    prices: Table[Prices]
    counters: Table[Counters]
    """These two have one row."""
    touched: Table[int]
    """The routes that this step has changed."""
    waiting: Table[int]
    """The sites whose deliveries this step has changed or will try to raise."""
    sort_keys: Table[float]
    routes_to_try: Table[int]
    """The routes that are tried for one request."""
    bounds: Table[float]
    """By position: a lower limit on the price of a new stop in the route that is being tried."""
    insertions: Table[Insertion]
    """The insertion candidates for one request. The last two rows are scratch space for ``choose_mix``."""
    packing_order: Table[int]
    """The goods, in the order in which this step loads them."""
    packed: Table[float]
    """By good: the amounts that ``pack`` chose last."""
    price_merit: Table[float]
    """How often each load price has led to a better plan lately."""
    random: Any
    """The state of the generator of random numbers."""
