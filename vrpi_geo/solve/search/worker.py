"""One search's state, and plans going into it and out of it."""

from collections.abc import Sequence

import numpy as np

from vrpi_geo.model import Route
from vrpi_geo.solve.search.anneal import anneal
from vrpi_geo.solve.search.layout import BEST, NOW, OFFER, ROUTE, SERVED, STOP, TALLY, UNCHOSEN, Problem, State
from vrpi_geo.solve.search.offers import NEW_TRUCKS

MOST_TRIPS = 5000
"""The most trips that one plan may need."""


def route_slots(problem: Problem) -> int:
    """The routes that a state needs room for, those that stand for new trucks included."""
    sites = problem.sites[problem.sites["reach"] >= problem.min_reach]
    loads = sites["may"] / np.maximum(sites["reach"] / 2, problem.min_reach)
    trips = np.minimum(loads.sum(), problem.supply) / np.maximum(problem.kinds["capacity"], problem.capacity * 1e-6)
    needed = np.minimum(problem.kinds["trucks"], len(problem.sites) + np.ceil(trips)).sum()
    return len(problem.kinds) + int(min(needed, 4 * MOST_TRIPS))


def within_fleet(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """The routes for which there are trucks, first come, first served."""
    left = problem.kinds["trucks"].tolist()
    kept = []
    for route in routes:
        if left[route.vehicle_type]:
            left[route.vehicle_type] -= 1
            kept.append(route)
    return kept


def _most_stops(problem: Problem) -> int:
    """The sites that fit into one truck whole, and a few more that get a part of their demand."""
    smallest = np.where(problem.sites["must"] > 0, problem.sites["must"], problem.sites["may"])
    fitting = np.searchsorted(np.cumsum(np.sort(smallest[smallest > 0])), problem.capacity)
    return min(len(problem.sites) - problem.depots, int(fitting) + 8)


class Worker:
    """Anneals one plan. Its loads are in the form of expected amounts only while they are inside."""

    def __init__(self, problem: Problem, seed: Sequence[int], start: Sequence[Route] = ()) -> None:
        """Begin from the given routes, mended and completed; from none, that is a randomised greedy construction."""
        self.problem = problem
        nodes, kinds = len(problem.sites), len(problem.kinds)
        slots = max(route_slots(problem), kinds + len(start))
        width = max([_most_stops(problem), *(len(route.stops) for route in start)]) + 2
        self.state = State(
            stops=np.zeros((3, slots, width), STOP),
            routes=np.zeros((3, slots), ROUTE),
            served=np.zeros(nodes, SERVED),
            position=np.zeros((nodes, slots), np.int16),
            trucks_used=np.zeros(kinds, np.int64),
            depot_loaded=np.zeros(problem.depots),
            touched=np.zeros(slots, np.int64),
            waiting=np.zeros(nodes, np.int64),
            order=np.zeros(nodes),
            candidates=np.zeros(slots + 1, np.int64),
            offers=np.zeros(slots + kinds * NEW_TRUCKS + 3, OFFER),
            price_merit=np.ones(len(problem.load_prices)),
            tally=np.zeros(1, TALLY),
            random=np.random.SeedSequence(seed).generate_state(1, np.uint64),
        )
        self._write(start)
        self.state.tally["urgency"] = 1e3 * problem.least_urgency
        self.state.tally["best_missing"] = np.inf
        anneal(problem, self.state, 1, 0.0, True)
        if problem.bold and not self.state.tally["missing"][0]:
            self.state.tally["urgency"] = 6 * problem.least_urgency

    def run(self, steps: int, temperature: float) -> None:
        anneal(self.problem, self.state, steps, temperature, False)

    @property
    def best(self) -> tuple[float, float]:
        """What the best plan misses of the demand that must be met, and its score. Lower is better."""
        return float(self.state.tally["best_missing"][0]), float(self.state.tally["best_score"][0])

    def routes(self) -> tuple[Route, ...]:
        """The best plan so far."""
        found = []
        summaries = self.state.routes[BEST]
        for slot in np.flatnonzero(summaries["size"]):
            stops = self.state.stops[BEST, slot, 1 : summaries["size"][slot] + 2]
            loads = stops["ahead"][:-1] - stops["ahead"][1:]
            if not self.problem.whole_units:
                loads = stops["amount"][:-1] / stops["reach"][:-1]
            columns = stops["site"][:-1].tolist(), stops["leg"].tolist(), loads.tolist()
            found.append(Route(int(summaries["kind"][slot]), *map(tuple, columns)))
        return tuple(found)

    def _write(self, start: Sequence[Route]) -> None:
        problem, state = self.problem, self.state
        kinds = len(problem.kinds)
        state.routes["kind"][:, :kinds] = np.arange(kinds)
        state.routes["kind"][NOW, kinds : kinds + len(start)] = [route.vehicle_type for route in start]
        depots = problem.kinds["depot"][state.routes["kind"][NOW]]
        ends = state.stops[NOW, :, :2]
        ends["site"], ends["reach"], ends["leg"] = depots[:, None], 1.0, problem.pairs["first"][0, 0]
        lacks = problem.sites["may"].copy()
        for slot, route in enumerate(start, kinds):
            sites, stops = list(route.stops), state.stops[NOW, slot, 1 : len(route.stops) + 2]
            stops["site"], stops["leg"] = [*sites, depots[slot]], route.legs or UNCHOSEN
            reach = np.cumprod(problem.legs["survival"][list(route.legs[:-1])]) if route.legs else 1.0
            stops["amount"][:-1] = np.minimum(np.multiply(route.loads, reach), lacks[sites])
            lacks[sites] -= stops["amount"][:-1]
            state.routes["size"][NOW, slot] = len(sites)
        state.tally["top"] = kinds + len(start)
