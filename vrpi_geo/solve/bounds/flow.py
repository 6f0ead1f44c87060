"""The flow model, in which cargo shrinks on each arc and every plan is a solution.

Each arc has a number of trucks, and cargo in truckloads that may not exceed it. Cargo at a state is counted as the
load that would have left the depot had it come with that state's best reach. The other columns are what is unloaded
at each state, the trucks used of each type, the share that each place gets of what it can get of each good, and a
level that all shares attain. The model minimises. Where a number is too large or small for the solver, it is moved in
the direction that relaxes the model.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.model.solution import OPTIMALITY_GAP
from vrpi_geo.solve.bounds.bound import SLACK, ratio, round_up
from vrpi_geo.solve.bounds.fleet_rows import limit_fleet, limit_loads
from vrpi_geo.solve.bounds.network import Network
from vrpi_geo.solve.bounds.rows import Rows

_TINY = 1e-7
_HUGE = 1e9
_MOST_WHOLE_UNITS = 1e6
"""In a truck; beyond it a unit is lost in the solver's tolerance."""
_SHORTFALL_PRICE = 1e6
_FEW_SITES = 8


@dataclass(frozen=True, eq=False)
class Flow:
    """The matrices, limits and costs of the model."""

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
    shares: Ints
    """For each place and good, its share among the other columns. Where demand must be met, all are the level."""
    worth: float
    """The plan's value for each unit of the model's objective: negative where the plan's value is maximised."""

    @property
    def must_meet(self) -> bool:
        """Whether a plan must have the level, which is the last column, at 1."""
        return self.network.outlook.objective.must_meet

    @property
    def offset(self) -> float:
        """What the model's objective lacks where it rewards the level for being at 1."""
        return _SHORTFALL_PRICE if self.must_meet else 0.0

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
        costs = self.network.arcs.cost, np.array([truck.fixed_cost for truck in self.network.outlook.instance.fleet])
        if self.must_meet and all(np.array_equal(part, np.rint(part)) for part in costs):
            bound = float(round_up(np.array(bound)))
        if known is not None and abs(bound - known) <= 3 * SLACK * abs(known) + 2 * _TINY * abs(self.worth):
            return known
        return float(bound) + 0.0


def flow_model(network: Network, counted: float) -> Flow:
    """Build the model. ``counted`` is a bound that is known already, which sets the scale of the objective."""
    outlook, arcs = network.outlook, network.arcs
    instance, objective, attainable = outlook.instance, outlook.objective, outlook.attainable
    states = len(network.place)
    used = states + np.arange(network.roots)
    level = states + network.roots + (0 if objective.must_meet else attainable.size)
    shares = np.minimum(states + network.roots + np.arange(attainable.size), level).reshape(attainable.shape)
    rows = Rows(trucks=len(arcs), cargo=len(arcs), others=level + 1)
    whole, filling = _carry_cargo(rows, network, shares)
    limit_fleet(rows, network, used, level)
    limit_loads(rows, network, shares)

    goal, other_cost = objective.goal(instance), np.zeros(level + 1)
    worth = (counted or float(arcs.cost.max(initial=0.0)) or 1.0) / 1000
    other_cost[used] = [min(goal.cost_weight * truck.fixed_cost / worth, _HUGE) for truck in instance.fleet]
    if objective.must_meet:
        other_cost[level] = -_SHORTFALL_PRICE
    elif objective.leximin:
        needy = attainable > 0
        levelled = rows.add(int(needy.sum()), lower=0.0)
        rows.put("others", levelled, shares[needy], 1.0)
        rows.put("others", levelled, level, -counted * outlook.wanted[needy] / attainable[needy])
        other_cost[level] = -counted / worth
    else:
        other_cost[shares] = -goal.worth * attainable / worth
    other_upper = np.ones(level + 1)
    other_upper[:states], other_upper[used] = np.where(filling > 0, np.inf, 0.0), np.inf
    return Flow(
        network,
        trucks=rows.take("trucks"),
        cargo=rows.take("cargo"),
        others=rows.take("others"),
        lower=rows.lower,
        upper=rows.upper,
        arc_cost=np.minimum(goal.cost_weight * arcs.cost / worth, _HUGE),
        other_cost=other_cost,
        other_upper=other_upper,
        whole=whole,
        filling=filling,
        shares=shares,
        worth=worth if objective.minimises else -worth,
    )


def _carry_cargo(rows: Rows, network: Network, shares: Ints) -> tuple[Bools, Floats]:
    """Add the rows by which trucks and cargo move on and fill the shares. Returns ``whole`` and ``filling``."""
    outlook, arcs, place = network.outlook, network.arcs, network.place
    arc, state, credit = np.arange(len(arcs)), np.arange(len(place)), outlook.credit(network.reach)
    capacity, amounts = outlook.capacity[network.vehicle_type], outlook.attainable * outlook.measure.size
    served = (credit > 0) & (outlook.unloads & (amounts > 0))[network.vehicle_type, place].any(axis=1)
    full_load = np.divide(amounts.sum(axis=1)[place], credit, out=np.ones(len(state)), where=served)
    in_units = outlook.instance.whole_units and len(outlook.instance.goods) == 1
    whole = served & network.known & in_units & (capacity <= _MOST_WHOLE_UNITS)
    step = np.where(whole, 1.0, np.minimum(full_load, capacity)) * served
    filling = np.clip(step / full_load, _TINY, 1.0) * served

    balance = rows.add(len(state), 0.0, 0.0)
    rows.put("trucks", balance[arcs.head], arc, 1.0)
    rows.put("trucks", balance[arcs.tail], arc, -1.0)

    on_board, carrying = rows.add(len(state), lower=0.0), network.arriving > 0
    surviving = np.maximum(ratio(network.arriving, credit[arcs.head]), _TINY)
    rows.put("cargo", on_board[arcs.head], arc, surviving * carrying)
    rows.put("cargo", on_board[arcs.tail], arc, -1.0 * (carrying & (arcs.tail >= network.roots)))
    rows.put("others", on_board, state, -ratio(step, capacity))

    received = rows.add(len(amounts), lower=0.0)
    rows.put("others", received[place], state, filling)
    rows.put("others", received[:, None], shares, -ratio(amounts, amounts.sum(axis=1, keepdims=True)))
    return whole, filling
