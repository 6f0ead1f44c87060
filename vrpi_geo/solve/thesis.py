"""The heuristic of Xu (2017, chapter 5): Algorithms 2 and 3 generate routes, and the route models choose among them.

``docs/thesis.md`` lists where this departs from the text.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Trip, Vehicle
from vrpi_geo.model.features import Feature, unsupported_feature
from vrpi_geo.progress import log
from vrpi_geo.solve.check import exceeds
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.evaluate import Evaluator
from vrpi_geo.solve.mip.partitioning import select_vehicles
from vrpi_geo.solve.objectives import Objective, Plan

SUPPORTED = frozenset(
    {
        Feature.FIXED_COST,
        Feature.MAX_DURATION,
        Feature.SUPPLY,
        Feature.WHOLE_UNITS,
        Feature.MIN_RELIABILITY,
        Feature.SHIFT,
        Feature.GOODS,
        Feature.VOLUME,
        Feature.COST_FACTOR,
        Feature.ACCESS,
        Feature.NO_SPLIT,
        Feature.MIN_LOAD,
        Feature.STOP_COST,
        Feature.MAX_RISK,
        Feature.UNCOVERED_LOSSES,
    }
)
"""The route models honour these. The algorithms have no rule for choosing a depot, a truck, a trip or a time."""
MOST_ROUTES = 5000
"""Algorithm 2 doubles its routes with each stop, so generation ends here."""
_LEAST_ROUTES = 200
"""So many are generated however short the time is."""
_TYPICAL_ARCS = 7
"""The threshold on reach is the survival of this many arcs of mean risk."""


class _Path(NamedTuple):
    stops: tuple[int, ...]
    cost: float
    """Up to the last stop."""
    reach: float
    demand: float


def unsupported(instance: Instance, objective: Objective) -> str | None:
    """The setting that the thesis's algorithms have no rule for, if any."""
    if objective.leximin:
        return f"objective = {objective.name}"
    feature = unsupported_feature(instance, SUPPORTED)
    return feature.value if feature else None


def solve_thesis(instance: Instance, objective: Objective, clock: Clock) -> Plan | None:
    """The best plan over the routes that the algorithms generate. It proves nothing about other routes."""
    plan = select_vehicles(instance, objective, candidate_vehicles(instance, objective, clock), clock.part(0.6))
    if plan is None and not clock.stopped:
        log.info("The routes of Algorithm 2 cannot meet demand, so routes that split a delivery are added")
        plan = select_vehicles(instance, objective, candidate_vehicles(instance, objective, clock, widened=True), clock)
    return plan


def candidate_vehicles(instance: Instance, objective: Objective, clock: Clock, widened: bool = False) -> list[Vehicle]:
    """A route to each site alone, then the set Ω of Algorithm 2 for ``cost`` or of Algorithm 3 for ``fulfillment``.

    ``widened`` runs both algorithms, starts from every site, and lets a route's last site take demands past Q.
    """
    network, part = _Network(instance, objective.wanted(instance) @ instance.weights, widened), clock.part(0.3)
    alone = [trip for site in instance.sites if network.wanted[site] for trip in network.trips_to(site)]
    paths = _algorithm_3(network, part) if widened or not objective.must_meet else []
    if objective.must_meet:
        paths += _algorithm_2(network, part)
    trips = dict.fromkeys([*alone, *filter(None, (network.route(path.stops) for path in paths))])
    return [Vehicle(0, (trip,)) for trip in trips]


def _algorithm_2(network: "_Network", clock: Clock) -> list[_Path]:
    """Extend routes by the nearest and by the safest next site, and drop those that another dominates."""
    trucks = None if network.widened else network.instance.fleet[0].count
    safest_first = sorted(network.instance.sites, key=lambda site: -network.survival[0, site])
    waiting = deque(network.path((site,)) for site in safest_first[:trucks])
    pareto: dict[frozenset[int], list[_Path]] = defaultdict(list, {frozenset(p.stops): [p] for p in waiting})
    done: list[_Path] = []
    while waiting and _goes_on(len(done), clock):
        path = waiting.popleft()
        if path not in pareto[frozenset(path.stops)]:
            continue
        done.append(path)
        for longer in (network.extended(path, network.cost), network.extended(path, network.risk)):
            if longer:
                rivals = pareto[frozenset(longer.stops)]
                if not any(network.dominates(rival, longer) for rival in rivals):
                    rivals[:] = [*(rival for rival in rivals if not network.dominates(longer, rival)), longer]
                    waiting.append(longer)
    return done


def _algorithm_3(network: "_Network", clock: Clock) -> list[_Path]:
    """Start from the most reliable path to each site, and extend it by the safest next site."""
    waiting = deque(network.path(stops) for stops in network.most_reliable_paths())
    done: list[_Path] = []
    while waiting and _goes_on(len(done), clock):
        done.append(waiting.popleft())
        if longer := network.extended(done[-1], network.risk):
            waiting.append(longer)
    return done


def _goes_on(routes: int, clock: Clock) -> bool:
    if routes < MOST_ROUTES and (routes < _LEAST_ROUTES or not clock.expired):
        return True
    log.info("The thesis's route generation was cut short at %d routes", routes)
    return False


class _Network:
    """The thesis's complete graph: a matrix's own arcs, or on roads each pair's cheapest leg."""

    def __init__(self, instance: Instance, wanted: Floats, widened: bool) -> None:
        self.instance, self.wanted, self.widened = instance, wanted, widened
        legs = instance.legs
        if legs.arcs is None:
            self.cost = legs.least_cost()
            self.survival = np.zeros(self.cost.shape)
            joined = np.isfinite(self.cost)
            self.survival[joined] = legs.survival[legs.start[:-1][joined.ravel()]]
        else:
            self.cost, self.survival = legs.arcs
        self.risk = 1 - self.survival
        self.passable = (self.survival > 0) & ~np.eye(legs.size, dtype=bool)
        mean = self.survival[self.passable].mean() if self.passable.any() else 1.0
        self.threshold = max(mean**_TYPICAL_ARCS, instance.min_reliability) * (1 - 1e-9)

    def path(self, stops: tuple[int, ...]) -> _Path:
        arcs = (0, *stops[:-1]), stops
        demand = float(self.wanted[list(stops)].sum())
        return _Path(stops, float(self.cost[arcs].sum()), float(self.survival[arcs].prod()), demand)

    def extended(self, path: _Path, measure: Floats) -> _Path | None:
        """The path with the site of least ``measure`` added, if demands stay under Q and reach over the threshold."""
        last = path.stops[-1]
        free = self.passable[last].copy()
        free[[0, *path.stops]] = False
        if not free.any():
            return None
        sites = np.flatnonzero(free)
        site = int(sites[np.lexsort((self.cost[last, sites], measure[last, sites]))[0]])
        longer = self.path((*path.stops, site))
        fits = (path if self.widened else longer).demand < self.instance.fleet[0].capacity
        return longer if fits and longer.reach > self.threshold else None

    def dominates(self, first: _Path, second: _Path) -> bool:
        """Of two routes through the same sites, whether the first is neither dearer nor less safe."""
        costs = [path.cost + self.cost[path.stops[-1], 0] for path in (first, second)]
        return bool(costs[0] <= costs[1] and first.reach >= second.reach)

    def most_reliable_paths(self) -> Iterator[tuple[int, ...]]:
        """The sites along the path of least hazard from the depot to each site that has one."""
        # scipy takes a weight of 0 for no arc, and the trifle also breaks ties towards fewer arcs.
        hazard = np.where(self.passable, 1e-12 - np.log(np.where(self.passable, self.survival, 1.0)), 0.0)
        before = dijkstra(csr_array(hazard), indices=0, return_predecessors=True)[1].tolist()
        for site in self.instance.sites:
            stops = [site]
            while before[stops[-1]] > 0:
                stops.append(before[stops[-1]])
            if before[site] >= 0:
                yield tuple(reversed(stops))

    def route(self, stops: tuple[int, ...]) -> Trip | None:
        """The route whose legs are the cheapest that are as safe as the arcs. None if it has no way home."""
        legs, chosen = self.instance.legs, []
        for origin, end in pairwise((0, *stops, 0)):
            needed = self.survival[origin, end] if end else 0.0
            chosen += [leg for leg in legs.between(origin, end) if not exceeds(needed, legs.survival[leg])][:1]
        return Trip(stops, tuple(chosen)) if len(chosen) > len(stops) else None

    def trips_to(self, site: int) -> list[Trip]:
        """The direct trip to a site alone; or where that breaks a limit, the trips that do not."""
        legs, evaluator = self.instance.legs, Evaluator(self.instance)
        direct = self.route((site,)) if self.passable[0, site] else None
        if direct and evaluator.is_drivable(Vehicle(0, (direct,))):
            return [direct]
        trips = (Trip((site,), pair) for pair in product(legs.between(0, site), legs.between(site, 0)))
        return [trip for trip in trips if evaluator.is_drivable(Vehicle(0, (trip,)))]
