"""One worker's plan, and its scratch space.

A truck's day is a linked list of *visits*. It begins with one at the depot, and each trip ends with another.
A site's *deficit* is the part of its worth that its chance does not earn.
"""

from typing import Any, NamedTuple

from vrpi_geo.jit import inner
from vrpi_geo.kernel_tables import Table

NONE = -1
"""In place of a visit, a truck or a leg."""
NOW, KEPT, BEST = 0, 1, 2
"""The three copies of the plan: under change, as it was before this step, and the best so far."""
TUNED, SAFEST, QUICKEST = 0, 1, 2
"""The legs that a ruined day has while it is filled again."""


class Visit:
    node: int
    leg: int
    """The way here. It is ``NONE`` at the start of a day, and where a stop before this one was just removed."""
    truck: int
    before: int
    after: int
    """The neighbours in the day. ``after`` also links the visits that are free for use."""
    sibling: int
    """The next stop of the same site."""
    trip: int
    """The visit to the depot at which its trip begins."""
    backup: bool
    weight: float
    volume: float
    """Of the load for a stop. At the depot, these two are for the whole trip that begins there."""
    early: float
    """The earliest time at which the truck can drive on."""
    late: float
    """The latest arrival that lets the truck keep the closing times that follow, and its shift."""


class Truck:
    vehicle_type: int
    first: int
    """The visit at which its day begins."""
    trips: int
    """With none, the truck is not in use and may take any type."""
    cost: float
    deficit: float
    """What its very small drops count as."""
    broken: bool
    """Whether stops were removed, so that it needs mending."""
    touched: bool
    """Whether this step has changed it."""


class Served:
    """How one site is served."""

    first: int
    """One of its stops, from which ``sibling`` leads to the others."""
    backups: int
    deficit: float
    waiting: bool
    """Whether this step has listed it in ``State.waiting``."""


class Totals:
    cost: float
    deficit: float
    visits: int
    trucks: int
    """No visit and no truck from these on has been used."""
    free: int
    """The first visit that is free for use again."""


class Choices:
    """What is set for a run or drawn for a step."""

    price: float
    """The penalty weight: the cost that a deficit of 1 is worth."""
    caution: float
    """How much the chance of a main load counts, as a multiple of the cost of a round trip for the site's worth."""
    split_price: float
    rest_price: float
    """For leaving a rest to another stop, and for each truckload of that rest, as multiples of a round trip."""
    evenly: bool
    """Whether a demand of several truckloads is split into equal loads, of which one backup can replace any."""
    small_drops: bool
    """Whether a part of a load may be very small."""
    thorough: bool
    """Whether to try for a higher chance than the direct ways allow."""
    legs: int
    """``TUNED``, ``SAFEST`` or ``QUICKEST``."""
    first_good: int
    """The good that is packed first."""
    waiting: int
    """The length of ``State.waiting``."""


class Insertion:
    """A place for a new stop."""

    price: float
    """At first a lower bound. Once the legs are chosen it is exact, with the penalty for all deficits."""
    rest: float
    """The part of the price that stands for the load which does not fit."""
    vehicle_type: int
    before: int
    """The visit that the stop follows."""
    new_trip: bool
    leg_in: int
    leg_out: int


class Source:
    """Scratch space for one source of chance: a shared zone, or a truck's own luck."""

    key: int
    survival: float
    floor: float


class State(NamedTuple):
    """The first five tables hold the ``KEPT`` and ``BEST`` copies too, in their second and last third."""

    visits: Table[Visit]
    loads: Table[float]
    """By visit and good."""
    trucks: Table[Truck]
    served: Table[Served]
    totals: Table[Totals]
    choices: Table[Choices]
    """It has one row."""
    waiting: Table[int]
    """The sites that this step will try to give a higher chance."""
    sort_keys: Table[float]
    insertions: Table[Insertion]
    wanted: Table[float]
    packed: Table[float]
    """By good: what is still to be placed, and what ``pack`` chose last."""
    stock_left: Table[float]
    trucks_left: Table[int]
    """By pool."""
    sources: Table[Source]
    source_of: Table[int]
    """By key: 1 more than its row in ``sources``, or 0. The keys are the zones, and then the trucks."""
    passing: Table[float]
    """By source and group of stops: the chance that the source lets the group through."""
    group_loads: Table[float]
    together: Table[float]
    lowest: Table[float]
    """These two are by set of groups."""
    random: Any
    """The state of the generator of random numbers."""


@inner
def copy_plan(state: State, source: int, target: int) -> None:
    """Make one copy of the plan equal to another."""
    totals = state.totals[source]
    state.totals[target] = totals
    visits, trucks, nodes = len(state.visits) // 3, len(state.trucks) // 3, len(state.served) // 3
    for visit in range(totals.visits):
        state.visits[target * visits + visit] = state.visits[source * visits + visit]
        for good in range(len(state.wanted)):
            state.loads[target * visits + visit, good] = state.loads[source * visits + visit, good]
    for truck in range(totals.trucks):
        state.trucks[target * trucks + truck] = state.trucks[source * trucks + truck]
    for node in range(nodes):
        state.served[target * nodes + node] = state.served[source * nodes + node]


@inner
def new_visit(state: State, node: int) -> int:
    """A visit that belongs to no day yet. The caller has made sure that there is one."""
    totals = state.totals[NOW]
    number = totals.free
    if number == NONE:
        number = totals.visits
        totals.visits += 1
    else:
        totals.free = state.visits[number].after
    visit = state.visits[number]
    visit.node, visit.backup, visit.weight, visit.volume = node, False, 0.0, 0.0
    visit.leg = visit.before = visit.after = visit.sibling = NONE
    return number


@inner
def free_visit(state: State, visit: int) -> None:
    """Give back a visit that belongs to no day."""
    state.visits[visit].after, state.totals[NOW].free = state.totals[NOW].free, visit


@inner
def link(state: State, visit: int, before: int) -> None:
    """Put a visit into a day, after another."""
    new, earlier = state.visits[visit], state.visits[before]
    new.before, new.after, new.truck = before, earlier.after, earlier.truck
    if earlier.after != NONE:
        state.visits[earlier.after].before = visit
    earlier.after = visit


@inner
def unlink(state: State, visit: int) -> None:
    """Take a visit out of its day."""
    old = state.visits[visit]
    state.visits[old.before].after = old.after
    if old.after != NONE:
        state.visits[old.after].before = old.before
