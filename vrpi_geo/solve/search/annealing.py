"""Annealing runs side by side, each in its own thread."""

import math
from collections import deque
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from vrpi_geo.kernel_tables import columns
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.flat_plan import FlatPlan
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.state import NOW
from vrpi_geo.solve.search.worker import Worker


@dataclass(frozen=True)
class Start:
    """What one run begins with."""

    data: SearchData
    plan: FlatPlan


@dataclass(frozen=True)
class Found:
    """The best plan of one run."""

    plan: FlatPlan
    missing: float
    """The weight that it lacks of the demand that must be met."""
    score: float
    passed: tuple[FlatPlan, ...] = ()
    """Other plans that the run has passed through. They have no time warp, but may miss demand."""

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better."""
        return self.missing, self.score


class Annealer:
    """Gives each run its own random numbers, so that results do not depend on how threads are scheduled."""

    def __init__(self, seed: int, workers: int) -> None:
        self.seed, self.workers = seed, workers
        self.latest: deque[FlatPlan] = deque(maxlen=parameters.LATEST_PLANS)
        self._runs = 0

    def anneal_each(self, budget: Budget, starts: Sequence[Start], heat: float) -> list[Found]:
        """Anneal each start for the budget's steps or time. A ``heat`` below 1 keeps more of the start."""
        seeds = [(self.seed, self._runs + index) for index in range(len(starts))]
        self._runs += len(starts)
        with ThreadPoolExecutor(self.workers) as threads:
            running = [threads.submit(_anneal, budget, heat, *each) for each in zip(seeds, starts, strict=True)]
            # Windows delivers no Ctrl-C during a wait without end.
            while wait(running, timeout=0.2).not_done:
                pass
        found = [each.result() for each in running]
        self.latest.extend(each.plan for each in found)
        return found

    def improve(self, data: SearchData, budget: Budget, start: FlatPlan, heat: float) -> FlatPlan | None:
        """The best plan that any worker makes of one start; None if none has all that sites must get."""
        best = min(self.anneal_each(budget, [Start(data, start)] * self.workers, heat), key=lambda found: found.rank)
        return None if best.missing else best.plan


def _anneal(budget: Budget, heat: float, seed: Sequence[int], start: Start) -> Found:
    worker, steps, pooling = Worker(start.data, seed, start.plan), 0, not start.data.optional
    passed: deque[FlatPlan] = deque(maxlen=parameters.LATEST_PLANS)
    hot, cold = _temperatures(worker)
    # Under shortage the range is wider, and the same part of the way down is skipped.
    hot = max(cold, hot * heat ** math.log(hot / cold, parameters.HOT / parameters.COLD))
    while (used := budget.used(steps)) < 1:
        burst = math.ceil(min(parameters.LONGEST_BURST, budget.steps / 12, 100 + steps / 4, budget.steps - steps))
        temperature = hot * (cold / hot) ** used if heat else 0.0
        worker.run(burst, temperature)
        steps += burst
        if pooling and temperature < cold * parameters.POOLED_HEAT and not worker.is_late:
            passed.append(worker.plan(NOW))
    return Found(worker.plan(), *worker.best, tuple(passed))


def _temperatures(worker: Worker) -> tuple[float, float]:
    """Scale the run to what one leg costs in the first plan. Under shortage the cargo lost on it counts too."""
    data, state = worker.data, worker.state
    routes = columns(state.routes)[: columns(state.counters)["routes"][0]]
    legs = int(routes["size"].sum() + np.count_nonzero(routes["size"])) or 1
    travel = float(routes["travel"] @ columns(data.types)["cost_factor"][routes["vehicle_type"]]) / legs
    travel = max(travel, data.usual_detour / 100)
    worth = 0.0
    if data.optional:
        demands, received = columns(data.demands), columns(state.received)
        arriving = received["amount"] - received["lost"]
        if (short := arriving < demands["may"] * (1 - 1e-6)).any():
            worth = float(np.median(demands["worth"][short])) * max(0.0, routes["load"].sum() - arriving.sum())
    return parameters.HOT * (travel + worth / legs), parameters.COLD * travel
