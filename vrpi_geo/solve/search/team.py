"""Several workers cooling side by side, each in its own thread."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from vrpi_geo.model import Route
from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.layout import NOW, Problem
from vrpi_geo.solve.search.problem import KNOBS
from vrpi_geo.solve.search.worker import Worker

STAGES = 20
"""The workers meet after each stage of a cooling."""
LONGEST_BURST = 500
"""The most steps between two looks at the clock."""


@dataclass(frozen=True)
class Cooling:
    """What one cooling found."""

    plans: list[tuple[Route, ...]]
    """Each worker's best plan, if that has all that sites must get. The best comes first."""
    seen: list[Route]
    """Routes of the plans that the workers held late in the cooling."""
    steps: int


class Team:
    def __init__(self, seed: int, workers: int) -> None:
        self._seed, self._workers, self._coolings = seed, workers, 0

    def cool(self, problem: Problem, budget: Budget, start: Sequence[Route] = (), heat: float = 1.0) -> Cooling:
        """Anneal from hot to cold within the budget. A ``heat`` below 1 starts cooler and keeps more of ``start``."""
        self._coolings += 1
        seeds = [(self._seed, self._coolings, index) for index in range(self._workers)]
        workers = [Worker(problem, seed, start) for seed in seeds]
        hot, cold = _temperatures(workers[0])
        seen: list[Route] = []
        with ThreadPoolExecutor(self._workers) as threads:
            for stage in range(1, STAGES + 1):
                advance = partial(_advance, budget=budget, until=stage / STAGES, hot=max(hot * heat, cold), cold=cold)
                list(threads.map(advance, workers))
                if budget.clock.expired:
                    break
                if stage > STAGES / 2:
                    seen += [route for worker in workers for route in worker.routes(NOW)]
                if stage >= KNOBS[16] and stage < STAGES:
                    leader = min(workers, key=lambda worker: worker.best)
                    for worker in workers:
                        if worker is not leader:
                            worker.copy_from(leader)
        workers.sort(key=lambda worker: worker.best)
        return Cooling([worker.routes() for worker in workers if not worker.best[0]], seen, workers[0].steps)


def _advance(worker: Worker, budget: Budget, until: float, hot: float, cold: float) -> None:
    while (used := budget.used(worker.steps)) < until:
        burst = min(LONGEST_BURST, 20 + worker.steps // 4, budget.steps * until - worker.steps)
        worker.run(max(1, math.ceil(burst)), hot * (cold / hot) ** used)


def _temperatures(worker: Worker) -> tuple[float, float]:
    """Scale the cooling to what one leg costs in a first plan. Under shortage the load lost on it counts too."""
    problem, routes = worker.problem, worker.routes()
    legs = sum(len(route.legs) for route in routes) or 1
    travel = sum(problem.legs["cost"][list(route.legs)].sum() for route in routes) / legs or problem.stop_cost
    got = worker.state.served["got"]
    short = got < problem.sites["may"] * (1 - 1e-6)
    worth = float(np.median(problem.sites["worth"][short])) if short.any() else 0.0
    lost = max(0.0, sum(sum(route.loads) for route in routes) - got.sum())
    return KNOBS[13] * (travel + worth * lost / legs), KNOBS[14] * travel
