"""Among loads that serve the objective equally well, those that a warehouse can issue most easily."""

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.solve.mip.balancing import balance
from vrpi_geo.solve.mip.items import ROUNDING, Items, grouped, sums
from vrpi_geo.solve.mip.load_program import LoadProgram

_TRIAL_WORK = 120_000
"""The trials in one stage, times the items that each trial has to carry."""
_CRUMB = 0.2
"""A drop is a crumb if it is under this share of the most that its stop could take."""


def thinned(program: LoadProgram) -> Floats:
    """Go on from a solved program, and give up nothing that it holds.

    Close the trucks, trips and stops that can be spared, and load the rest with the least loss. Then, at no further
    loss, keep each site's goods together, make crumbs larger, and put each good for a site on as few stops as can be.
    """
    items = program.items
    trials = _Trials(program, _TRIAL_WORK)
    costs = np.array([vehicle.cost(items.instance) for vehicle in items.vehicles])
    trip_costs, stop_costs = _costs(items)
    for keys, cost in ((items.vehicle, costs), (items.trip, trip_costs)):
        carried = sums(keys, program.loads * items.weight, len(cost))
        trials.close(keys, np.lexsort((carried, -cost / np.maximum(carried, 1e-100))), keeping=trials.left // 2)
        if len(trip_costs) == len(costs):
            break
    trials.close(items.stop, np.lexsort((items.drops(program.loads), -stop_costs)))
    program.set_open(np.flatnonzero(_unloaded(program)[items.stop]), False)
    if program.minimise(loss_price(items)):
        program.keep_optimal()
        if len(items.instance.goods) > 1:
            balance(program)
        trials = _Trials(program, _TRIAL_WORK // 2)
        trials.enlarge_crumbs()
        if len(items.instance.goods) > 1:
            trials.close(np.arange(len(items)), np.argsort(program.loads * items.weight, kind="stable"))
    return program.loads


def loss_price(items: Items) -> Floats:
    """The weight that one unit loads, plus the weight that it loses on average."""
    return items.weight * (2 - items.reach)


class _Trials:
    """Changes to a program, each of which is kept if the program still has a solution."""

    def __init__(self, program: LoadProgram, work: int) -> None:
        self.program, self.items = program, program.items
        self.left = work // len(program.items)

    def close(self, keys: Ints, order: Ints, keeping: int = 0) -> None:
        """Try to do without the items of each key in turn, until only ``keeping`` trials are left."""
        program, members = self.program, grouped(keys)
        for key in order.tolist():
            group = np.array(members.get(key, []), dtype=np.int64)
            columns = group[program.open[group]]
            if np.all(program.values[columns] <= ROUNDING):
                program.set_open(columns, False)
            elif self.left > keeping and not self._are_needed(columns):
                self._try_without(columns)

    def enlarge_crumbs(self) -> None:
        """Try to give each crumb more of its site's load, the smallest first."""
        program, items = self.program, self.items
        loaded = ~_unloaded(program)
        shared = np.bincount(items.stop_site, loaded)[items.stop_site] > 1
        sizes = np.minimum(program.heaviest, items.room[items.stop_trip])
        drops = items.drops(program.loads)
        for stop in sorted(np.flatnonzero(loaded & shared), key=lambda stop: drops[stop]):
            row = program.drop_rows[[stop]]
            for least in _CRUMB * sizes[stop] / program.heaviest[stop] * np.array([1, 1 / 2, 1 / 5]):
                now, before = float(items.drops(program.loads)[stop] / program.heaviest[stop]), program.lower[row]
                if least > program.upper[row[0]] or least <= before[0]:
                    break
                program.set_rows(row, least)
                if now >= least or self._solves():
                    break
                program.set_rows(row, before)

    def _try_without(self, columns: Ints) -> None:
        program = self.program
        program.set_open(columns, False)
        stops = np.setdiff1d(self.items.stop[columns], self.items.stop[program.open])
        rows = program.drop_rows[stops]
        least = program.lower[rows]
        program.set_rows(rows, 0.0)
        if not self._solves():
            program.set_open(columns, True)
            program.set_rows(rows, least)

    def _solves(self) -> bool:
        self.left -= 1
        return self.left >= 0 and self.program.solve()

    def _are_needed(self, columns: Ints) -> bool:
        """Whether some need of these items has too little room in its other open items."""
        program, items = self.program, self.items
        others = np.where(program.open, items.most, 0.0)
        others[columns] = 0.0
        needs = items.need[columns]
        least = np.maximum(program.lower[program.credit_rows[needs]], program.lower[program.share_rows[needs]])
        return bool(np.any(items.credited(others)[needs] < least * items.wanted[needs] * (1 - 1e-6)))


def _unloaded(program: LoadProgram) -> Bools:
    return program.items.drops(program.loads) <= ROUNDING * program.heaviest


def _costs(items: Items) -> tuple[Floats, Floats]:
    """What leaving out each trip would save, and each stop, by the cheapest leg that passes it by."""
    instance, legs = items.instance, items.instance.legs
    trips, stops = [], []
    for vehicle in items.vehicles:
        kind = instance.fleet[vehicle.vehicle_type]
        for trip in vehicle.trips:
            nodes, costs = (kind.depot, *trip.stops, kind.depot), legs.cost[list(trip.legs)].tolist()
            trips.append(kind.cost_factor * sum(costs) + instance.stop_cost * len(trip.stops))
            for place in range(len(trip.stops)):
                bypass = legs.between(nodes[place], nodes[place + 2], kind.profile)
                detour = costs[place] + costs[place + 1] - (legs.cost[bypass[0]] if bypass else 0.0)
                stops.append(kind.cost_factor * detour)
    return np.array(trips), np.array(stops)
