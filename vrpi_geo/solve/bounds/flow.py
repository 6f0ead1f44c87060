"""The rows of the flow model, in which cargo shrinks on each arc and every plan is a solution.

Each arc has a number of trucks, and cargo in truckloads that may not exceed it. Cargo at a state is counted as the
load that would have left the depot had it come with that state's best reach. The other columns are what is unloaded
at each state, the share that each place gets of what it can get, and a level that all shares attain. The model
minimises. Where a number is too large or small for the solver, it is moved in the direction that relaxes the model.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.model.solution import OPTIMALITY_GAP
from vrpi_geo.solve.bounds.network import Network
from vrpi_geo.solve.bounds.outlook import SLACK, round_up

_TINY = 1e-7
_HUGE = 1e9
_MOST_WHOLE_UNITS = 1e6
"""In a truck; beyond it a unit is lost in the solver's tolerance."""
_SHORTFALL_PRICE = 1e6
_FEW_SITES = 8


@dataclass(frozen=True, eq=False)
class Flow:
    network: Network
    trucks: sparse.csc_array
    """Rows by arcs, like ``cargo``."""
    cargo: sparse.csc_array
    others: sparse.csc_array
    lower: Floats
    upper: Floats
    arc_cost: Floats
    other_cost: Floats
    other_upper: Floats
    whole: Bools
    """For each state, whether its column counts whole units."""
    filling: Floats
    """For each state, the share of its place that one unit of its column brings."""
    attainable: Floats
    """For each place, the expected delivery that is a share of 1."""
    worth: float
    """The plan's value for each unit of the model's objective: negative where the plan's value is maximised."""

    @property
    def shares(self) -> slice:
        """Where the shares lie among the other columns. The level is the last column."""
        return slice(len(self.whole), -1)

    @property
    def offset(self) -> float:
        """What the model's objective lacks: under ``cost`` it rewards the level, which a plan must have at 1."""
        return _SHORTFALL_PRICE if self.network.outlook.objective == "cost" else 0.0

    @property
    def gap(self) -> float:
        """The share by which a plan must be better to count. Small instances are solved to the last digits."""
        return 2 * SLACK if len(self.network.outlook.instance.sites) <= _FEW_SITES else 0.9 * OPTIMALITY_GAP

    def cutoff(self, value: float | None) -> float:
        """The objective that a plan must undercut to beat a known one of this value."""
        if value is None:
            return np.inf
        objective = value / self.worth
        return objective - self.gap * abs(objective) - _TINY

    def value(self, objective: float, known: float | None) -> float:
        """The bound that follows from one on the objective. Within rounding error of a ``known`` value, it is that."""
        bound = objective * self.worth
        costs = self.network.arcs.cost
        if self.network.outlook.objective == "cost" and np.all(costs % 1 == 0):
            bound = float(round_up(np.array(bound)))
        if known is not None and abs(bound - known) <= 3 * SLACK * abs(known) + 2 * _TINY * abs(self.worth):
            return known
        return float(bound) + 0.0


class _Rows:
    """Collects blocks of rows, and their entries in several groups of columns."""

    def __init__(self, **widths: int) -> None:
        self.lower: Floats = np.zeros(0)
        self.upper: Floats = np.zeros(0)
        self._widths = widths
        self._entries: dict[str, list[Any]] = {group: [] for group in widths}

    def add(self, count: int, lower: Floats | float = -np.inf, upper: Floats | float = np.inf) -> Ints:
        rows = np.arange(count) + len(self.lower)
        self.lower = np.concatenate([self.lower, np.broadcast_to(lower, count)])
        self.upper = np.concatenate([self.upper, np.broadcast_to(upper, count)])
        return rows

    def put(self, group: str, rows: Ints, columns: Ints | int, values: Floats | Bools | float) -> None:
        entries = np.broadcast_arrays(rows, columns, np.asarray(values, dtype=float))
        self._entries[group].append([part[entries[2] != 0] for part in entries])

    def matrix(self, group: str) -> sparse.csc_array:
        rows, columns, values = (np.concatenate(parts) for parts in zip(*self._entries[group], strict=True))
        return sparse.csc_array((values, (rows, columns)), shape=(len(self.lower), self._widths[group]))


def flow_model(network: Network, quick: float) -> Flow:
    """Build the model. ``quick`` is the quick bound, which sets the scale of the objective."""
    outlook, arcs, reach = network.outlook, network.arcs, network.reach
    instance, place = outlook.instance, network.place
    states, places = len(place), len(instance.ids)
    arc, state, share, level = np.arange(len(arcs)), np.arange(states), states + np.arange(places), states + places
    rows = _Rows(trucks=len(arcs), cargo=len(arcs), others=level + 1)
    kind, leaving = network.vehicle_type[arcs.tail], arcs.tail < network.roots
    capacity = outlook.capacity[network.vehicle_type]

    attainable = outlook.wanted
    if outlook.objective != "cost":
        attainable = np.minimum(attainable, outlook.best_reach * min(outlook.room, 1e300))
    served = (reach > 0) & (attainable[place] > 0)
    full_load = np.divide(attainable[place], reach, out=np.ones(states), where=served)
    whole = served & network.known & instance.whole_units & (capacity <= _MOST_WHOLE_UNITS)
    step = np.where(whole, 1.0, np.minimum(full_load, capacity)) * served
    filling = np.clip(step / full_load, _TINY, 1.0) * served

    balance = rows.add(states, 0.0, 0.0)
    rows.put("trucks", balance[arcs.head], arc, 1.0)
    rows.put("trucks", balance[arcs.tail], arc, -1.0)

    on_board = rows.add(states, lower=0.0)
    arriving = network.arriving()
    carrying = arriving > 0
    surviving = np.maximum(arriving[carrying] / reach[arcs.head[carrying]], _TINY)
    rows.put("cargo", on_board[arcs.head[carrying]], arc[carrying], surviving)
    rows.put("cargo", on_board[arcs.tail], arc, -1.0 * (carrying & ~leaving))
    rows.put("others", on_board[served], state[served], -step[served] / capacity[served])

    received = rows.add(places, lower=0.0)
    rows.put("others", received[place], state, filling)
    rows.put("others", received, share, -1.0)

    fleet = rows.add(network.roots, upper=outlook.count)
    rows.put("trucks", fleet[kind], arc, leaving)
    allowed = np.array([truck.max_duration for truck in instance.fleet])
    timed = np.isfinite(allowed[kind]) & (allowed[kind] > 0)
    in_time = rows.add(network.roots, upper=0.0)
    spent = arcs.minutes[timed] / (allowed[kind[timed]] * (1 + SLACK))
    rows.put("trucks", in_time[kind[timed]], arc[timed], spent - leaving[timed])

    largest = outlook.capacity.max()
    stock = rows.add(instance.depots + 1, upper=np.append(outlook.depot_supply, outlook.room) / largest)
    for row in stock[place[arcs.tail[leaving]]], stock[-1:]:
        rows.put("cargo", row, arc[leaving], outlook.capacity[kind[leaving]] / largest)

    other_cost = np.zeros(level + 1)
    worth = (quick or float(arcs.cost.max(initial=0.0)) or 1.0) / 1000
    if outlook.objective == "fulfillment":
        arc_cost = instance.epsilon * arcs.cost / worth
        other_cost[share] = -instance.priority * attainable / worth
    else:
        needy = np.flatnonzero(attainable)
        levelled = rows.add(len(needy), lower=0.0)
        rows.put("others", levelled, share[needy], 1.0)
        if outlook.objective == "fair":
            rows.put("others", levelled, level, -quick * outlook.wanted[needy] / attainable[needy])
            arc_cost, other_cost[level] = np.zeros(len(arcs)), -1000.0
        else:
            rows.put("others", levelled, level, -1.0)
            arc_cost, other_cost[level] = arcs.cost / worth, -_SHORTFALL_PRICE
    return Flow(
        network,
        trucks=rows.matrix("trucks"),
        cargo=rows.matrix("cargo"),
        others=rows.matrix("others"),
        lower=rows.lower,
        upper=rows.upper,
        arc_cost=np.minimum(arc_cost, _HUGE),
        other_cost=other_cost,
        other_upper=np.concatenate([np.where(served, np.inf, 0.0), np.ones(places + 1)]),
        whole=whole,
        filling=filling,
        attainable=attainable,
        worth=worth if outlook.objective == "cost" else -worth,
    )
