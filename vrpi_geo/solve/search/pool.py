"""The route pool: the parts of the plans that the search has passed through, and set partitioning over them.

A *group* is a set of trucks that between them give some sites all that those must get, and stop nowhere else. Without
split deliveries it is one truck. Any groups that serve each site once make a plan, so choosing among them needs no
variables for loads.
"""

from collections.abc import Sequence

import highspy
import numpy as np
from scipy.sparse import coo_array, csc_array, vstack
from scipy.sparse.csgraph import connected_components

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.kernel_tables import columns
from vrpi_geo.model import Instance
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip import highs
from vrpi_geo.solve.mip.partitioning import select_vehicles
from vrpi_geo.solve.mip.set_partitioning import OPTIONS, cheapest_columns
from vrpi_geo.solve.objectives import COST
from vrpi_geo.solve.search.flat_plan import FlatPlan
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.parameters import PARTITIONING_NODES, POOLED_DAYS, POOLED_STOPS

_BATCH = 100_000
"""Plans wait until they have so many stops together, since cutting them up one by one is slow."""


class RoutePool:
    """Keeps the cheapest group for each set of sites and trucks, where all demand must be met."""

    def __init__(self, instance: Instance, data: SearchData) -> None:
        self.instance, self.data = instance, data
        self._days = FlatPlan.of(instance, ())
        """The trucks of all groups, the newest first."""
        self._group_of_day: Ints = np.zeros(0, int)
        self._keys: Ints = np.zeros(0, np.int64)
        """For each group: a sum of random numbers, one for each of its sites and for each of its limited trucks."""
        self._costs: Floats = np.zeros(0)
        self._waiting: list[FlatPlan] = []
        random = np.random.default_rng(0)
        self._site_keys = random.integers(2**62, size=len(data.sites))
        pool_keys = random.integers(2**62, size=len(data.pool_sizes)) * [p.count is not None for p in instance.pools]
        self._type_keys = pool_keys[columns(data.types)["pool"]]

    def add(self, plans: Sequence[FlatPlan]) -> None:
        """Take in plans whose trucks keep every limit. They may miss demand."""
        self._waiting += plans
        if len(self._waiting) * len(self.data.sites) > _BATCH:
            self._sort_in()

    def best_mix(self, start: FlatPlan, clock: Clock) -> FlatPlan:
        """The cheapest plan found that is made of the pool's parts. ``start`` is one that meets all demand."""
        self._waiting.append(start)
        start_keys = self._sort_in()
        if self.data.multi_trip and not self.data.split:
            # That model also joins single trips from different days.
            days = self._days.only(np.arange(self._days.days) < POOLED_DAYS).vehicles(self.instance)
            found = select_vehicles(self.instance, COST, days, clock, start.vehicles(self.instance), PARTITIONING_NODES)
            return FlatPlan.of(self.instance, found) if found else start
        matrix, lower, upper = self._rows()

        def program(groups: Ints, integer: bool) -> highspy.Highs:
            most, whole = np.full(len(groups), 1.0 if integer else np.inf), np.arange(len(groups) * integer)
            options = OPTIONS if integer else {"presolve": "off"}
            return highs.linear_model(self._costs[groups], matrix[:, groups], lower, upper, most, whole, **options)

        nodes = PARTITIONING_NODES if clock.endless else None
        chosen = cheapest_columns(program, np.isin(self._keys, start_keys), clock, nodes)
        return self._days.only(chosen[self._group_of_day])

    def _rows(self) -> tuple[csc_array, Floats, Floats]:
        """Each site is in one group, and no pool of trucks and no stock is overdrawn."""
        data, days, groups = self.data, self._days, len(self._keys)
        stops, types = days.is_stop, columns(data.types)[days.types[days.firsts]]
        day = days.day_of_entry[stops]
        visits = _matrix(days.nodes[stops], self._group_of_day[day], 1.0, len(data.sites), groups).sign()
        blocks = [visits, _matrix(types["pool"], self._group_of_day, 1.0, len(data.pool_sizes), groups)]
        needy = columns(data.demands)["must"].any(axis=1)
        upper = [needy, columns(data.pool_sizes)]
        loads = (days.amounts / days.reach[:, None] if data.covers_losses else days.amounts)[stops]
        for (depot, good), stock in np.ndenumerate(columns(data.stock)):
            if 0 < stock < np.inf:
                share = loads[:, good] / stock * ((types["depot"][day] == depot) | (depot == data.depots))
                blocks.append(_matrix(0 * day, self._group_of_day[day], share, 1, groups))
                upper.append([1 + 1e-9])
        matrix = csc_array(vstack(blocks))
        return matrix, np.append(needy, np.zeros(matrix.shape[0] - len(needy))), np.concatenate(upper).astype(float)

    def _sort_in(self) -> Ints:
        """Cut the waiting plans into groups, keep the cheapest for each key, and return the last plan's keys."""
        plans, self._waiting = self._waiting[::-1], []
        days, group_of_day, keys, costs = self._groups_of(plans)
        last_keys = keys[group_of_day[: plans[0].days]]
        days = FlatPlan.joined([days, self._days])
        group_of_day = np.append(group_of_day, self._group_of_day + len(keys))
        keys, costs = np.append(keys, self._keys), np.append(costs, self._costs)
        order = np.lexsort((costs, keys))
        kept = order[np.unique(keys[order], return_index=True)[1]]
        kept = np.sort(kept[np.isfinite(costs[kept])])
        stops = np.bincount(group_of_day[days.day_of_entry], minlength=len(keys))[kept]
        kept = kept[(np.cumsum(stops) <= POOLED_STOPS) | np.isin(keys[kept], last_keys)]
        stays = np.isin(group_of_day, kept)
        self._days, self._group_of_day = days.only(stays), np.searchsorted(kept, group_of_day[stays])
        self._keys, self._costs = keys[kept], costs[kept]
        return last_keys

    def _groups_of(self, plans: Sequence[FlatPlan]) -> tuple[FlatPlan, Ints, Ints, Floats]:
        """All trucks, the group of each, and each group's key and cost. One that leaves a site short costs infinity."""
        data, days, nodes = self.data, FlatPlan.joined(plans), len(self.data.sites)
        day, kinds = days.day_of_entry[days.is_stop], days.types[days.firsts]
        # A place is a site in one of the plans. Trucks and places that are linked by stops form a group.
        place = np.repeat(np.arange(len(plans)), [plan.days for plan in plans])[day] * nodes + days.nodes[days.is_stop]
        size = days.days + len(plans) * nodes
        count, labels = connected_components(_matrix(day, days.days + place, 1.0, size, size), directed=False)
        of_day, of_place = labels[: days.days], labels[days.days :]
        keys = np.zeros(count, np.int64)
        np.add.at(keys, of_place, np.tile(self._site_keys, len(plans)))
        np.add.at(keys, of_day, self._type_keys[kinds])
        types = columns(data.types)[kinds]
        travel = np.bincount(days.day_of_entry, columns(data.legs)["cost"][days.legs], days.days)
        stops = np.bincount(day, minlength=days.days)
        sums = np.bincount(of_day, travel * types["cost_factor"] + types["fixed_cost"] + data.stop_cost * stops, count)
        got = np.bincount(place, days.amounts[days.is_stop].sum(axis=1), len(of_place))
        wanted = np.tile(columns(data.demands)["must"].sum(axis=1), len(plans))
        costs: Floats = sums.astype(float)
        costs[of_place[(got < wanted * (1 - 1e-8)) | (got == 0)]] = np.inf
        return days, of_day, keys, costs


def _matrix(rows: Ints, columns: Ints, entries: Floats | float, *shape: int) -> csc_array:
    return csc_array(coo_array((np.broadcast_to(entries, rows.shape), (rows, columns)), shape=shape))
