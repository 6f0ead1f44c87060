"""Coolings side by side, each in its own thread."""

import math
from collections import deque
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace

import numpy as np

from vrpi_geo.model import Route
from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.layout import NOW, Problem
from vrpi_geo.solve.search.worker import Worker

HOT, COLD = 0.2, 0.005
"""The first and the last temperature of a full cooling, as shares of the mean cost of a leg."""
LONGEST_BURST = 500
"""The most steps between two looks at the clock."""
REMEMBERED = 200
"""The latest plans are kept for their routes."""


@dataclass(frozen=True)
class Found:
    """The best plan of one cooling."""

    routes: tuple[Route, ...]
    missing: float
    """What it lacks of the demand that must be met."""
    score: float

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better."""
        return self.missing, self.score


class Team:
    """Gives each cooling its own random numbers, so that results do not depend on how threads are scheduled."""

    def __init__(self, seed: int, workers: int) -> None:
        self.seed, self.workers = seed, workers
        self._coolings = 0
        self._latest: deque[Found] = deque(maxlen=REMEMBERED)

    def cool_each(
        self, problem: Problem, budget: Budget, starts: Sequence[Sequence[Route]], heat: float = 1.0
    ) -> list[Found]:
        """Anneal each start for the budget's steps or time. A ``heat`` below 1 keeps more of the start."""
        seeds = [(self.seed, self._coolings + index) for index in range(len(starts))]
        self._coolings += len(starts)
        with ThreadPoolExecutor(self.workers) as threads:
            running = [threads.submit(_cool, problem, budget, heat, *each) for each in zip(seeds, starts, strict=True)]
            # Windows delivers no Ctrl-C during a wait without end.
            while wait(running, timeout=0.2).not_done:
                pass
        found = [each.result() for each in running]
        self._latest.extend(found)
        return found

    def improve(
        self, problem: Problem, budget: Budget, start: Sequence[Route], heat: float
    ) -> tuple[Route, ...] | None:
        """The best plan that any worker makes of one start; None if none has all that sites must get."""
        best = min(self.cool_each(problem, budget, [start] * self.workers, heat), key=lambda found: found.rank)
        return None if best.missing else best.routes

    def latest_routes(self) -> list[Route]:
        """The distinct routes of the latest plans, without loads, the newest first."""
        routes = (route for found in reversed(self._latest) for route in found.routes)
        return list(dict.fromkeys(replace(route, loads=()) for route in routes))


def _cool(problem: Problem, budget: Budget, heat: float, seed: Sequence[int], start: Sequence[Route]) -> Found:
    worker, steps = Worker(problem, seed, start), 0
    hot, cold = _temperatures(worker)
    # Under shortage the range is wider, and the same part of the way down is skipped.
    hot = max(cold, hot * heat ** math.log(hot / cold, HOT / COLD))
    while (used := budget.used(steps)) < 1:
        burst = math.ceil(min(LONGEST_BURST, budget.steps / 12, 100 + steps / 4, budget.steps - steps))
        worker.run(burst, hot * (cold / hot) ** used)
        steps += burst
    return Found(worker.routes(), *worker.best)


def _temperatures(worker: Worker) -> tuple[float, float]:
    """Scale the cooling to what one leg costs in the first plan. Under shortage the load lost on it counts too."""
    problem, routes, got = worker.problem, worker.state.routes[NOW], worker.state.served["got"]
    routes = routes[routes["size"] > 0]
    legs = int(routes["size"].sum()) + len(routes) or 1
    travel = float((routes["cost"] - problem.kinds["fixed_cost"][routes["kind"]]).sum()) / legs
    travel = max(travel, problem.stop_cost / 100)
    short = got < problem.sites["may"] * (1 - 1e-6)
    worth = float(np.median(problem.sites["worth"][short])) if short.any() else 0.0
    lost = max(0.0, float(routes["load"].sum() - got.sum()))
    return HOT * (travel + worth * lost / legs), COLD * travel
