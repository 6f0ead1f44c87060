"""One annealing run's state, and plans going into it and out of it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from vrpi_geo.kernel_tables import columns, new_table
from vrpi_geo.model import Trip, Vehicle
from vrpi_geo.solve.objectives import Plan
from vrpi_geo.solve.search import MOST_TRIPS
from vrpi_geo.solve.service import parameters
from vrpi_geo.solve.service.kernels import state as tables
from vrpi_geo.solve.service.kernels.data import ServiceData
from vrpi_geo.solve.service.kernels.state import BEST, NONE, NOW, State
from vrpi_geo.solve.service.kernels.step import take_steps


class Worker:
    """Anneals one plan."""

    def __init__(self, data: ServiceData, seed: Sequence[int], start: Sequence[Vehicle]) -> None:
        """Begin from a plan, which is made valid and completed. Its trips may lack legs or break limits on a trip.

        The loads of each of its sites must be whole and within the stock, as ``starts.with_whole_loads`` gives them.
        """
        self.data, self.state = data, _new_state(data, start, seed)
        self.round_trip = float(columns(data.sites)["round_trip"][columns(data.neighbours)[0]].mean())
        _write(data, self.state, start)
        take_steps(data, self.state, 1, 0.0, parameters.STRICT_PRICE * self.round_trip, True)

    def run(self, steps: int, temperature: float, price: float) -> None:
        """Take so many steps. The temperature is in units of cost, and the penalty weight in round trips."""
        take_steps(self.data, self.state, steps, temperature, price * self.round_trip, False)

    @property
    def best(self) -> tuple[float, float]:
        """The deficit and the cost of the best plan."""
        totals = columns(self.state.totals)[BEST]
        return float(totals["deficit"]), float(totals["cost"])

    def plan(self) -> Plan:
        """The best plan so far."""
        totals = columns(self.state.totals)[BEST]
        visits = np.split(columns(self.state.visits), 3)[BEST][: totals["visits"]]
        loads = np.split(columns(self.state.loads), 3)[BEST]
        node, leg, after, backup = (visits[name].tolist() for name in ("node", "leg", "after", "backup"))
        vehicles = []
        for truck in np.split(columns(self.state.trucks), 3)[BEST][: totals["trucks"]]:
            visit, stops, trips = after[truck["first"]], [], []
            while visit != NONE:
                if node[visit] >= self.data.depots:
                    stops.append(visit)
                else:
                    sites, legs = tuple(node[stop] for stop in stops), tuple(leg[each] for each in (*stops, visit))
                    cargo = tuple(map(tuple, loads[stops].tolist()))
                    trips.append(Trip(sites, legs, cargo, tuple(backup[stop] for stop in stops)))
                    stops = []
                visit = after[visit]
            if trips:
                vehicles.append(Vehicle(int(truck["vehicle_type"]), tuple(trips)))
        return tuple(vehicles)


def _most_stops(data: ServiceData) -> int:
    """The stops that a good plan can have: each site's truckloads, a few parts, and its backups."""
    sites, types, goods = columns(data.sites), columns(data.types), columns(data.goods)
    needs = columns(data.needs)[sites["worth"] > 0]
    least_volume = max(types["volume"].min(), 1e-9)
    loads = needs @ goods["weight"] / max(types["capacity"].min(), 1e-9) + needs @ goods["volume"] / least_volume
    return int(min(2 * loads.sum(), 4 * MOST_TRIPS)) + len(needs) * (len(goods) + data.backups + 2)


def _new_state(data: ServiceData, start: Sequence[Vehicle], seed: Sequence[int]) -> State:
    stops = _most_stops(data) + sum(len(vehicle.stops) for vehicle in start)
    trucks = min(int(columns(data.pool_sizes).sum()), stops)
    visits, nodes, goods, keys = 2 * stops + trucks + 3, len(data.sites), len(data.goods), data.zones + trucks
    zeros: Any = np.zeros
    return State(
        visits=new_table(tables.Visit, 3 * visits),
        loads=zeros((3 * visits, goods)),
        trucks=new_table(tables.Truck, 3 * trucks),
        served=new_table(tables.Served, 3 * nodes),
        totals=new_table(tables.Totals, 3),
        choices=new_table(tables.Choices, 1),
        waiting=zeros(nodes, np.int64),
        sort_keys=zeros(nodes),
        insertions=new_table(tables.Insertion, 2 * visits + len(data.types) + 1),
        wanted=zeros(goods),
        packed=zeros(goods),
        stock_left=zeros((data.depots + 1, goods)),
        trucks_left=zeros(len(data.pool_sizes), np.int64),
        sources=new_table(tables.Source, keys),
        source_of=zeros(keys, np.int64),
        passing=zeros((keys, parameters.MOST_GROUPS)),
        group_loads=zeros((parameters.MOST_GROUPS, goods)),
        together=zeros(2**parameters.MOST_GROUPS),
        lowest=zeros(2**parameters.MOST_GROUPS),
        random=np.random.SeedSequence(seed).generate_state(1, np.uint64),
    )


def _write(data: ServiceData, state: State, plan: Sequence[Vehicle]) -> None:
    """Enter a plan with all its days marked as broken, so that the first step works out their sums."""
    visits, trucks = columns(state.visits), columns(state.trucks)
    served, totals = columns(state.served), columns(state.totals)
    goods, loads, used = columns(data.goods), columns(state.loads), 0
    served["first"], served["deficit"][: len(data.sites)] = NONE, columns(data.sites)["worth"]
    for truck, vehicle in enumerate(plan):
        depot, first = columns(data.types)["depot"][vehicle.vehicle_type], used
        visits["node"][used], visits["leg"][used] = depot, NONE
        used += 1
        for trip in vehicle.trips:
            own = slice(used, used + len(trip.stops) + 1)
            visits["node"][own], visits["leg"][own] = (*trip.stops, depot), trip.legs or NONE
            for stop, (site, load, backup) in enumerate(zip(trip.stops, trip.loads, trip.backups, strict=True), used):
                loads[stop], visits["backup"][stop] = load, backup
                visits["sibling"][stop], served["first"][site] = served["first"][site], stop
                served["backups"][site] += backup
            used = own.stop
        day = visits[first:used]
        day["truck"], day["before"], day["after"] = truck, np.arange(first, used) - 1, np.arange(first, used) + 1
        day["before"][0] = day["after"][-1] = NONE
        trucks["vehicle_type"][truck], trucks["first"][truck], trucks["broken"][truck] = (
            vehicle.vehicle_type,
            first,
            True,
        )
    visits["weight"][:used], visits["volume"][:used] = loads[:used] @ goods["weight"], loads[:used] @ goods["volume"]
    totals["visits"][NOW], totals["trucks"][NOW], totals["free"][NOW] = used, len(plan), NONE
    totals["deficit"][BEST] = math.inf
