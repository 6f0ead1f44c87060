"""Planning with and without one zone or road, in such a way that the luck of the search falls on both sides."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from vrpi_geo.analysis.effect import Effect
from vrpi_geo.model import Objective, Route
from vrpi_geo.model.solution import OPTIMALITY_GAP, expected_deliveries
from vrpi_geo.planning.prepared import Prepared
from vrpi_geo.planning.restart import starting_vehicles
from vrpi_geo.record.plan import PlanRecord, Stop, Trip
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.driver import default_time_limit
from vrpi_geo.solve.search import Budget, Search, repair
from vrpi_geo.solve.single_trips import as_routes, check, first_fault

TURNS = 2


class Side:
    """The best plan so far under one state of the roads. Where demand cannot be met, it delivers what it can."""

    def __init__(self, prepared: Prepared, plan: PlanRecord, epsilon: float | None = None) -> None:
        self.problem, self.plan = prepared.problem, plan
        instance = self.problem.instance
        if plan.objective == "cost" or prepared.settings.objective == "auto":
            instance = instance.with_demand(instance.needs(with_safety_stock=True))
        self.instance = instance = replace(instance, epsilon=instance.epsilon if epsilon is None else epsilon)
        objectives: list[Objective] = ["cost", "fulfillment"] if plan.objective == "cost" else [plan.objective]
        self._searches = [
            Search(instance, aim, prepared.settings.seed, 1) for aim in objectives if instance.demand.any()
        ]

    @property
    def routes(self) -> tuple[Route, ...]:
        for search in self._searches:
            if search.best is not None:
                check(self.instance, search.objective, search.best)
                return search.best
        return ()

    def trips(self) -> list[Trip]:
        """The routes by the ids of their places, which hold under any state of the roads."""
        instance, trips = self.instance, []
        for route in self.routes:
            kind = instance.fleet[route.vehicle_type]
            service = np.append(0, instance.service_time[list(route.stops)])
            times = np.cumsum(instance.legs.duration[list(route.legs)] + service)
            stops = [
                Stop(site=instance.ids[site], load=load, reach=reach, arrival=time)
                for site, load, reach, time in zip(route.stops, route.loads, route.reach(instance), times, strict=False)
            ]
            truck = {"vehicle_type": kind.name, "capacity": kind.capacity, "depot": instance.ids[kind.depot]}
            trips.append(
                Trip.model_validate(
                    {"vehicle": str(len(trips)), "travel_cost": 0, "stops": stops, "duration": times[-1], **truck}
                )
            )
        return trips

    def adopt(self, trips: Sequence[Trip]) -> None:
        """Take another side's plan stop for stop, on legs that are no worse, if that gives a better plan."""
        by_loads = {tuple((stop.site, stop.load) for stop in trip.stops if stop.load): trip for trip in trips}
        routes = []
        for route in self._start(trips):
            trip = by_loads.get(tuple(zip((self.instance.ids[site] for site in route.stops), route.loads, strict=True)))
            if legs := self._legs_like(route, trip):
                routes.append(replace(route, legs=legs))
        for search in self._searches:
            before = search.best
            search.consider(routes, Budget(Clock()))
            if search.best and first_fault(self.instance, search.objective, search.best):
                search.best = before
            if search.best is not None:
                break

    def improve(self, trips: Sequence[Trip], budget: Budget) -> None:
        """Search on from another side's plan, as ``start_from`` does."""
        self.adopt(trips)
        for search in self._searches:
            part = budget.part(0.5 if search.best is None else 1.0)
            if start := self._start(trips):
                repair(search, start, part)
            else:
                search.run(part.part(1.0, at_most=2000 + 2 * len(self.instance.sites) ** 3))
            if search.best is not None:
                break

    def figures(self) -> dict[str, float]:
        """Those of an Effect, each signed so that more is better."""
        instance, routes = self.instance, self.routes
        counted = np.minimum(expected_deliveries(instance, routes), instance.demand)
        needy = instance.demand > 0
        return {
            "delivery": float(counted.sum()),
            "weighted_delivery": float(counted @ instance.priority),
            "lowest_share": float(np.min(counted[needy] / instance.demand[needy], initial=1.0)),
            "cost": -sum(route.cost(instance) for route in routes),
            "travel_cost": -math.fsum(instance.legs.travel[list(route.legs)].sum() for route in routes),
            "trucks_stopped": -math.fsum(1 - instance.legs.survival[list(route.legs)].prod() for route in routes),
        }

    def _start(self, trips: Sequence[Trip]) -> list[Route]:
        return list(as_routes(starting_vehicles(self.plan.model_copy(update={"routes": list(trips)}), self.instance)))

    def _legs_like(self, route: Route, trip: Trip | None) -> tuple[int, ...] | None:
        """For each step, the cheapest leg that is as safe and as quick as the trip's, or else the nearest to that."""
        instance, legs = self.instance, self.instance.legs
        kind = instance.fleet[route.vehicle_type]
        marks = [(1.0, 0.0), *((stop.reach, stop.arrival or 0.0) for stop in trip.stops if stop.load)] if trip else []
        marks.append((0.0, trip.duration or 0.0) if trip else (0.0, 0.0))
        chosen = []
        for step, (origin, destination) in enumerate(pairwise((kind.depot, *route.stops, kind.depot))):
            if not (choice := np.array(legs.between(origin, destination))).size:
                return None
            (reach, time), (next_reach, next_time) = marks[step : step + 2] if trip else [(0, 0), (0, math.inf)]
            riskier = np.maximum(next_reach * (1 - 1e-9) - reach * legs.survival[choice], 0)
            slower = legs.duration[choice] + instance.service_time[origin] > next_time - time + 1e-6
            order = np.lexsort((legs.cost[choice], slower & math.isfinite(kind.max_duration), riskier))
            chosen.append(int(choice[order[0]]))
        return tuple(chosen)


@dataclass(frozen=True)
class Change:
    """One run: a zone that is cleared, or the edges of a stretch that is lost."""

    title: str
    zone: int | None = None
    edges: tuple[int, ...] = ()

    def __call__(self, prepared: Prepared) -> str:
        plan, settings, risk = prepared.earlier, prepared.settings, prepared.terrain.risk
        assert plan is not None
        risk = risk.with_closed(np.array(self.edges)) if self.zone is None else risk.without_zone(self.zone)
        today = Side(prepared, plan)
        changed = Side(prepared.with_risk(risk), plan, today.instance.epsilon)
        better, worse = (today, changed) if self.zone is None else (changed, today)
        today.adopt(plan.routes)
        changed.adopt(plan.routes)
        seconds = settings.time_limit or (math.inf if settings.iterations else default_time_limit(len(plan.sites)))
        steps = (settings.iterations or math.inf) / (2 * TURNS)
        clock, start = Clock(seconds), plan.routes
        for left, side in zip(range(2 * TURNS, 0, -1), (better, worse) * TURNS, strict=True):
            side.improve(start, Budget(clock.part(1 / left), steps, repeatable=settings.iterations is not None))
            start = side.trips()
        # Whatever either side has found by luck, the other now gets too.
        worse.adopt(better.trips())
        better.adopt(worse.trips())
        return _difference(better, worse).model_dump_json()


def _difference(better: Side, worse: Side) -> Effect:
    ours, theirs = better.figures(), worse.figures()
    gap = {
        key: 0.0 if math.isclose(ours[key], theirs[key], rel_tol=OPTIMALITY_GAP) else ours[key] - theirs[key]
        for key in ours
    }
    whole = better.problem.whole
    needy = {whole.ids[site] for site in np.flatnonzero(whole.wanted("cost"))}
    sites = [site for site in worse.problem.set_aside if site in needy and site not in better.problem.set_aside]
    aims = ["lowest_share"] * (better.plan.objective == "fair") + ["weighted_delivery", "cost"]
    if not sites and not any(gap[key] > 0 for key in aims):
        gap = dict.fromkeys(gap, 0.0)
    return Effect.model_validate({"basis": "replanned", "sites": sites, **gap})
