"""Bounds by counting, which take a moment at any size."""

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.model import Instance
from vrpi_geo.solve.bounds.outlook import SLACK, Outlook, distances, look_out, round_up
from vrpi_geo.solve.outcome import Outcome


def most_deliverable(instance: Instance) -> float:
    """A limit on the total expected delivery, counting each site up to its demand and safety stock."""
    outlook = look_out(instance, "cost")
    return _fill(outlook.best_reach, outlook.least_loads(), outlook.room)


def quick_bound(outlook: Outlook) -> Outcome:
    """The bound that follows if every load travels by its site's safest way and is charged for its cheapest."""
    instance, loads = outlook.instance, outlook.least_loads()
    cut_off = bool(np.any((outlook.wanted > 0) & (loads == 0)))
    if outlook.objective == "fair":
        share = min(1.0, outlook.room / float(loads.sum())) if loads.any() else 1.0
        return Outcome(bound=0.0 if cut_off else float(share))
    if outlook.objective == "cost":
        loads = outlook.least_loads(instance.whole_units)
        if cut_off or loads.sum() > outlook.room * (1 + SLACK):
            return Outcome(infeasible=True)
    if not loads.any():
        return Outcome(bound=0.0)

    # All depots become node 0, and sites follow it.
    first, driven = instance.depots, np.flatnonzero(outlook.count)
    depots = [instance.fleet[kind].depot for kind in driven]
    cost = outlook.cost[first - 1 :, first - 1 :].copy()
    cost[0, 1:], cost[1:, 0] = outlook.cost[depots, first:].min(axis=0), outlook.cost[first:, depots].min(axis=1)
    out, home = distances(cost, 0, 1), distances(cost.T, 0, 1)
    needy = np.flatnonzero(loads)
    trips = (out + home)[needy - first + 1]
    capacity = outlook.capacity[driven]
    fixed = np.array([instance.fleet[kind].fixed_cost for kind in driven])
    if outlook.objective == "fulfillment":
        unit_cost = trips / capacity.max() + (fixed / capacity).min()
        worth = (instance.priority * outlook.best_reach)[needy] - instance.epsilon * unit_cost
        return Outcome(bound=_fill(worth, loads[needy], outlook.room))

    farthest_first = np.argsort(-trips)
    trucks_beyond = round_up(np.cumsum(loads[needy][farthest_first]) / capacity.max())
    radial = float(np.diff(trucks_beyond, prepend=0.0) @ trips[farthest_first])
    hire = max(trucks_beyond[-1] * fixed.min(), loads.sum() * (fixed / capacity).min())
    return Outcome(bound=float(hire + _travel(cost, out, home, loads[first - 1 :] > 0, radial)))


def _fill(worth: Floats, loads: Floats, room: float) -> float:
    """The most that ``room`` is worth, filled with parts of ``loads`` at ``worth`` for each unit."""
    order = np.argsort(-worth)
    taken = np.diff(np.minimum(np.cumsum(loads[order]), room), prepend=0.0)
    return float(taken @ np.maximum(worth[order], 0.0))


def _travel(cost: Floats, out: Floats, home: Floats, needy: Bools, radial: float) -> float:
    """The least travel cost, given that going out and back alone costs ``radial``.

    A leg's cost is the progress that it makes outwards or homewards, plus a sideways rest. A route's progress adds up
    to at least the round trip to its farthest stop, and the legs of a plan join every needy site to a depot.
    """
    usable = np.flatnonzero(np.isfinite(out + home))
    cost, out, home = cost[np.ix_(usable, usable)], out[usable], home[usable]
    outwards, homewards = out - out[:, None], home[:, None] - home
    sideways = np.maximum(cost - np.maximum(outwards, homewards), 0.0)
    progress = np.abs(outwards - homewards) / 2
    return max(
        share * radial + _spanning_tree(sideways + (1 - share) * progress, needy[usable]) for share in (0.0, 0.7, 1.0)
    )


def _spanning_tree(lengths: Floats, needy: Bools) -> float:
    """The length of the shortest tree that joins the needy nodes to the others, which count as joined already."""
    lengths = np.minimum(lengths, lengths.T)
    joined = np.where(needy, 0.0, np.inf)
    nearest = lengths[joined > 0].min(axis=0) + joined
    total = 0.0
    for _ in range(np.count_nonzero(needy)):
        node = nearest.argmin()
        total += nearest[node]
        joined[node] = np.inf
        nearest = np.minimum(nearest, lengths[node]) + joined
    return float(total)
