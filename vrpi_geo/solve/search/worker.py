"""One annealing run's state, and plans going into it and out of it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from vrpi_geo.kernel_tables import columns, new_table
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.flat_plan import FlatPlan
from vrpi_geo.solve.search.kernels import state as tables
from vrpi_geo.solve.search.kernels.data import LEAST_REACH, SearchData
from vrpi_geo.solve.search.kernels.state import BEST, NONE, NOW, RESHAPED, State
from vrpi_geo.solve.search.kernels.step import take_steps

MOST_TRIPS = 5000
"""The most trips that one plan may need."""


class Worker:
    """Anneals one plan."""

    def __init__(self, data: SearchData, seed: Sequence[int], start: FlatPlan) -> None:
        """Begin from the given plan, made valid and completed. From an empty one, that is a randomised greedy start.

        Where the data has a ``change_cost``, it is paid for each stop that this plan does not have.
        """
        slots = len(data.types) + max(_most_routes(data), len(start.sizes))
        self.state = _new_state(data, slots, max(_most_stops(data), int(start.sizes.max(initial=0))) + 2, seed)
        _write(data, self.state, start)
        if data.change_cost:
            familiar: Any = np.zeros((len(data.sites), slots), bool)
            familiar[start.nodes, len(data.types) + start.trip_of_entry] = True
            data = data._replace(familiar=familiar)
        self.data = data
        prices, scores = columns(self.state.prices), columns(self.state.scores)
        prices["missing"], prices["time_warp"] = parameters.FIRST_PENALTY * data.least_penalty, np.inf
        scores["missing"][BEST] = np.inf
        take_steps(self.data, self.state, 1, 0.0, True)
        prices["time_warp"] = data.least_warp_penalty * parameters.FIRST_WARP_PENALTY / parameters.LEAST_WARP_PENALTY
        if data.exploring and not scores["missing"][NOW]:
            prices["missing"] = parameters.FIRST_EXPLORING_PENALTY * data.least_penalty

    def run(self, steps: int, temperature: float) -> None:
        """Take so many steps. The temperature is in units of cost."""
        take_steps(self.data, self.state, steps, temperature, False)

    @property
    def best(self) -> tuple[float, float]:
        """What the best plan misses of the demand that must be met, and its score. Lower is better."""
        score = columns(self.state.scores)[BEST]
        return float(score["missing"]), float(score["cost"] + score["shortfall"])

    @property
    def is_late(self) -> bool:
        """Whether the present plan has time warp."""
        return bool(columns(self.state.scores)["late_routes"][NOW])

    def plan(self, copy: int = BEST) -> FlatPlan:
        """The best plan so far, or with ``NOW`` the present one."""
        offset = copy * self.state.slots
        routes = columns(self.state.routes)[offset : offset + columns(self.state.counters)["routes"][0]]
        order = np.flatnonzero((routes["size"] > 0) & (routes["previous"] == NONE))
        if self.data.multi_trip:
            following, trips = routes["next"].tolist(), []
            for route in order.tolist():
                while route != NONE:
                    trips.append(route)
                    route = following[route]
            order = np.array(trips, int)
        sizes = routes["size"][order].astype(int)
        entries = _entries(offset + order, sizes)
        stops = columns(self.state.stops)[entries]
        amounts = columns(self.state.cargo)[entries] if len(self.data.goods) > 1 else stops["amount"][:, None]
        by_trip = routes["vehicle_type"][order].astype(int), routes["previous"][order] == NONE, sizes
        nodes = stops["site"].astype(int)
        amounts = amounts * (nodes >= self.data.depots)[:, None]
        return FlatPlan(*by_trip, nodes, stops["leg"].astype(int), stops["reach"], amounts)


def _most_routes(data: SearchData) -> int:
    """The trips that a good plan can have: one for each site, and one for each truckload."""
    sites, types, demand = columns(data.sites), columns(data.types), columns(data.demands)["may"].sum(axis=1)
    least = max(data.min_reliability, 10 * LEAST_REACH)
    load = (demand / np.maximum(sites["reach"] / 2, least))[sites["reach"] >= least * (1 - 1e-9)].sum()
    loads = min(load, columns(data.stock)[-1].sum()) / np.maximum(types["capacity"], data.capacity * 1e-6)
    if bulk := columns(data.goods)["bulk"].max():
        loads += load * bulk / np.maximum(types["volume"], 1e-9)
    needed = len(sites) * (len(data.goods) if data.restricted else 1) + np.ceil(loads)
    possible = columns(data.pool_sizes)[types["pool"]] * types["trips"].astype(float)
    return int(min(np.minimum(possible, needed).sum(), needed.max(), 4 * MOST_TRIPS))


def _most_stops(data: SearchData) -> int:
    """The sites that fit into one truck whole, and a few more that get a part of their demand."""
    demands = columns(data.demands)
    amounts = np.where(demands["must"] > 0, demands["must"], demands["may"])
    smallest = amounts.ravel() if data.restricted else amounts.sum(axis=1)
    fitting = np.searchsorted(np.cumsum(np.sort(smallest[smallest > 0])), data.capacity)
    return min(len(data.sites) - data.depots, int(fitting) + 8)


def _new_state(data: SearchData, slots: int, width: int, seed: Sequence[int]) -> State:
    nodes, goods, rows = len(data.sites), len(data.goods), 3 * slots
    zeros: Any = np.zeros
    order: Any = np.arange(goods)
    return State(
        slots=slots,
        routes=new_table(tables.Route, rows),
        stops=new_table(tables.Stop, rows, int(width)),
        cargo=zeros((rows * (goods > 1), width, goods)),
        timings=new_table(tables.Timing, rows * data.timed, int(width), 2),
        loads=zeros((rows, goods)),
        position=zeros((nodes, slots), np.uint16),
        visits=new_table(tables.Visits, nodes),
        visiting=zeros((nodes, slots), np.uint16),
        received=new_table(tables.Received, nodes, goods),
        shortfalls=new_table(tables.Shortfall, 2, nodes),
        vehicles_used=zeros(len(data.pool_sizes), np.int64),
        loaded=zeros((data.depots + 1, goods)),
        scores=new_table(tables.Score, 3),
        prices=new_table(tables.Prices, 1),
        counters=new_table(tables.Counters, 1),
        touched=zeros(slots, np.uint32),
        waiting=zeros(nodes, np.uint32),
        sort_keys=zeros(nodes),
        routes_to_try=zeros(slots + 1, np.uint32),
        bounds=zeros(width),
        insertions=new_table(tables.Insertion, 3 * slots + len(data.types) * parameters.NEW_VEHICLES + 3),
        packing_order=order,
        packed=zeros(goods),
        price_merit=zeros(len(data.load_prices)) + 1,
        random=np.random.SeedSequence(seed).generate_state(1, np.uint64),
    )


def _entries(routes: Any, sizes: Any) -> tuple[Any, Any]:
    """The route and the position of each entry of a flat plan whose trips are in these routes."""
    starts = np.cumsum(sizes + 1) - (sizes + 1)
    return np.repeat(routes, sizes + 1), np.arange((sizes + 1).sum()) - np.repeat(starts, sizes + 1) + 1


def _write(data: SearchData, state: State, plan: FlatPlan) -> None:
    """Set up the empty route of each vehicle type, and put the plan's trips into the routes after those."""
    routes, stops, types = columns(state.routes), columns(state.stops), len(data.types)
    used = columns(state.counters)["routes"] = types + len(plan.sizes)
    routes["previous"] = routes["next"] = routes["pool"] = NONE
    routes["vehicle_type"][:used] = np.append(np.arange(types), plan.types)
    routes["ready"][:types], routes["due"][:types] = (columns(data.types)[end] for end in ("shift_start", "shift_end"))
    ends = stops[:used, :2]
    ends["site"] = columns(data.types)["depot"][routes["vehicle_type"][:used], None]
    ends["reach"], ends["leg"] = 1.0, len(data.legs) - 2
    columns(state.timings)["latest"][:types, :2] = np.inf

    slots, later = np.arange(types, used), np.flatnonzero(~plan.firsts) + types
    routes["size"][slots], routes["stale"][slots] = plan.sizes, RESHAPED
    routes["previous"][later], routes["next"][later - 1] = later - 1, later
    entries = _entries(slots, plan.sizes)
    stops["site"][entries], stops["leg"][entries] = plan.nodes, plan.legs
    stops["reach"][entries], stops["amount"][entries] = plan.reach, plan.amounts.sum(axis=1)
    if len(data.goods) > 1:
        columns(state.cargo)[entries] = plan.amounts
